// SPDX-License-Identifier: GPL-2.0-only
/* A burst for each second. */
#include <stdlib.h>
#include <string.h>

#include "feed.h"

/* In the order they are sent, so that other traffic surrounds the reports */
static const struct {
	const char *name;
	void (*add)(struct burst *burst, const struct receiver *receiver,
		    const struct epoch *epoch);
} messages[] = {
	{ "nmea", nmea_fix },
	{ "ubx", ubx_fix },
	{ "timeutc", ubx_timeutc },
	{ "timels", ubx_timels },
	{ "gxutc", nmea_utc },
	{ "ubx", ubx_sky },
	{ "nmea", nmea_sky },
};

/* Returns the bits that stand for the name, or 0 if it is unknown. */
unsigned int schedule_messages(const char *name)
{
	unsigned int bits = 0;

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		if (!strcmp(name, messages[i].name))
			bits |= 1U << i;

	return bits;
}

static bool in_gap(const struct schedule *schedule, long long tai)
{
	for (int i = 0; i < schedule->gap_count; i++)
		if (tai >= schedule->gaps[i].first && tai <= schedule->gaps[i].last)
			return true;

	return false;
}

static void add_messages(struct burst *burst, const struct schedule *schedule,
			 const struct receiver *receiver, const struct epoch *epoch)
{
	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		if (schedule->messages & 1U << i)
			messages[i].add(burst, receiver, epoch);
}

void schedule_play(const struct schedule *schedule, const struct receiver *receiver)
{
	/* With its start and stop bits, a byte is ten bits long. */
	size_t room = schedule->baud / 10;
	struct burst burst = {};
	struct epoch epoch;

	srand48(schedule->noise_seed);

	for (long long tai = schedule->start; tai < schedule->start + schedule->seconds; tai++) {
		size_t once;

		if (in_gap(schedule, tai))
			continue;

		epoch_at(receiver, tai, &epoch);
		add_messages(&burst, schedule, receiver, &epoch);
		once = burst.len;

		while (schedule->flood && once && burst.len + once <= room)
			add_messages(&burst, schedule, receiver, &epoch);
		while (schedule->noise_seed != UNSET && burst.len < room)
			burst_add(&burst, &(unsigned char){ lrand48() >> 16 }, 1);

		burst_flush(&burst, tai, schedule->latency);
	}
}
