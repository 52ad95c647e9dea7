// SPDX-License-Identifier: GPL-2.0-only
/*
 * --chrony: UTC samples for a "refclock SOCK".
 *
 * chronyd could read the PHC itself, but would then need a leap table to get
 * from TAI to UTC, and would count the card as a vote against any leap.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

#include "consumer.h"
#include "phc.h"

#define SAMPLE_MAGIC	0x534f434b	/* "SOCK" */

/* chronyd wants four samples for each poll. At one a second, "poll 2" would often miss. */
#define SAMPLE_MS	500

/* This close to a leap, the system clock and the card may be on different sides of it. */
#define LEAP_GUARD	2

enum { SAMPLE_NO_LEAP, SAMPLE_INSERT, SAMPLE_DELETE };

/* chronyd's datagram, in host byte order. */
struct sample {
	struct timeval system_time;
	double true_minus_system;
	int pulse;
	int leap;
	int padding;
	int magic;
};

struct chrony {
	struct consumer consumer;
	struct sockaddr_un address;
	long long holdover;
};

static bool near_leap(const struct snapshot *s)
{
	return s->leap == LEAP_INSERTING ||
	       (s->time_to_leap != UNKNOWN && llabs(s->time_to_leap) <= LEAP_GUARD);
}

static void send_sample(struct chrony *chrony, const struct snapshot *s,
			const struct phc_sample *t)
{
	const char *path = chrony->address.sun_path;
	struct consumer *c = &chrony->consumer;
	/* The field has no date, so it is set on the leap's own day only. */
	int fd, leap = leap_within(s, DAY);
	struct sample sample = {
		.system_time = { t->system.tv_sec, t->system.tv_nsec / 1000 },
		.true_minus_system = (t->phc.tv_sec - s->tai_offset - t->system.tv_sec) +
				     (t->phc.tv_nsec - t->system.tv_nsec) / 1e9,
		.leap = leap > 0 ? SAMPLE_INSERT : leap < 0 ? SAMPLE_DELETE : SAMPLE_NO_LEAP,
		.magic = SAMPLE_MAGIC,
	};

	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd >= 0 && sendto(fd, &sample, sizeof(sample), 0, (struct sockaddr *)&chrony->address,
			      sizeof(chrony->address)) >= 0)
		consumer_say(c, "%s: sending samples%s", path,
			     leap > 0 ? " that announce an insertion" :
			     leap < 0 ? " that announce a deletion" : "");
	else if (errno == ENOENT || errno == ECONNREFUSED)
		consumer_say(c, "%s: no chronyd with this 'refclock SOCK'; will keep trying", path);
	else
		consumer_say(c, "%s: %s; will keep trying", path, strerror(errno));
	if (fd >= 0)
		close(fd);
}

/*
 * For version 1.0 of the driver, which stays loaded after an upgrade and has no
 * phc_state. A card that has never had a fix holds whatever was put there at
 * probe, and a write of the offset does not make that TAI.
 */
static bool phc_unvouched(const struct card *card, struct snapshot *s)
{
	if (s->phc_state != PHC_NOT_TOLD || s->state != STATE_MANUAL || s->phc_error != UNKNOWN)
		return false;
	card_read_details(card, s);
	return strcmp(s->gnss_sync, "SYNC");
}

static int chrony_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	struct chrony *chrony = (struct chrony *)c;
	const char *withheld = time_withheld(s, chrony->holdover);
	struct phc_sample times;

	if (withheld)
		consumer_say(c, "no samples while %s", withheld);
	else if (phc_unvouched(card, s))
		consumer_say(c, "no samples while the offset is manual and the GNSS pulse is lost");
	else if (card->phc < 0)
		consumer_say(c, "cannot open the card's clock: %s", strerror(card->phc_errno));
	else if (!phc_compare(card->phc, &times))
		consumer_say(c, "cannot read the card's clock: %s", strerror(errno));
	/* The snapshot vouches for the second that it saw, not for one stepped to since. */
	else if (!near_leap(s) && s->tai_now != UNKNOWN && times.phc.tv_sec >= s->tai_now &&
		 times.phc.tv_sec <= s->tai_now + 1)
		send_sample(chrony, s, &times);
	return withheld ? SECOND_MS : SAMPLE_MS;
}

struct consumer *chrony_consumer(const char *socket, long long holdover)
{
	struct chrony *chrony = consumer_new(sizeof(*chrony), "chrony", chrony_update);

	chrony->holdover = holdover;
	chrony->address.sun_family = AF_UNIX;
	snprintf(chrony->address.sun_path, sizeof(chrony->address.sun_path), "%s", socket);
	return &chrony->consumer;
}
