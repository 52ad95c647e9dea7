/* SPDX-License-Identifier: GPL-2.0-only */
/* Something that 'timecard serve' keeps informed. */
#ifndef CONSUMER_H
#define CONSUMER_H

#include "card.h"
#include "format.h"

#define SECOND_MS	1000

struct consumer {
	const char *name;

	/*
	 * Called after each change, also while the card is absent. Returns the
	 * milliseconds after which it wants to be called in any case.
	 */
	int (*update)(struct consumer *c, const struct card *card, struct snapshot *s);
	void (*stop)(struct consumer *c);	/* optional */

	long long due_ms;
	char said[512];
};

/* Logs what the consumer now has, or why it has nothing, unless that was also said last. */
__printf(2, 3) void consumer_say(struct consumer *c, const char *format, ...);

/* Exits if memory is short, which only start-up can meet. */
void *consumer_new(size_t size, const char *name,
		   int (*update)(struct consumer *, const struct card *, struct snapshot *));

struct consumer *kernel_consumer(bool arm_leap);
struct consumer *ptp4l_consumer(const char *socket, int domain, int transport);
struct consumer *chrony_consumer(const char *socket);
struct consumer *leapfile_consumer(const char *path, const char *history);
struct consumer *prometheus_consumer(const char *path);

#endif
