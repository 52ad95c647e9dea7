/* SPDX-License-Identifier: GPL-2.0-only */
/* Something that 'timecard serve' keeps informed. */
#ifndef CONSUMER_H
#define CONSUMER_H

#include "card.h"
#include "format.h"

#define SECOND_MS	1000
#define GLANCE_MS	10
#define NO_BOUND	LLONG_MAX	/* on holdover */

struct consumer {
	const char *name;

	/*
	 * Called after each change, also while the card is absent. Returns the
	 * milliseconds after which it wants to be called in any case.
	 */
	int (*update)(struct consumer *c, const struct card *card, struct snapshot *s);
	/* Optional. Under --withdraw it is called with no update before it. */
	void (*stop)(struct consumer *c);
	/*
	 * For what sends no notice and cannot wait. While this is set, it is called
	 * every GLANCE_MS, and returns whether an update is due. It must be cheap.
	 */
	bool (*glance)(struct consumer *c, const struct card *card);

	long long due_ms;
	char said[512];
};

/* Logs what the consumer now has, or why it has nothing, unless that was also said last. */
__printf(2, 3) void consumer_say(struct consumer *c, const char *format, ...);

/* Exits if memory is short, which only start-up can meet. */
void *consumer_new(size_t size, const char *name,
		   int (*update)(struct consumer *, const struct card *, struct snapshot *));

long long monotonic_ms(void);

/*
 * Why the card's time must not be served, given a bound of @holdover seconds,
 * as a clause. NULL if it may be.
 */
const char *time_withheld(const struct snapshot *s, long long holdover);

struct ptp4l_options {
	const char *socket;
	int domain, transport;
	bool quality;
	long long holdover;
};

struct consumer *table_consumer(const char *path);
struct consumer *kernel_consumer(bool arm_leap);
struct consumer *ptp4l_consumer(const struct ptp4l_options *options);
struct consumer *chrony_consumer(const char *socket, long long holdover);
struct consumer *leapfile_consumer(const char *path, const char *history);
struct consumer *prometheus_consumer(const char *path);

/* NULL unless a service manager has asked for signs of life. */
struct consumer *watchdog_consumer(void);

#endif
