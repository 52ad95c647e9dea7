// SPDX-License-Identifier: GPL-2.0-only
/* A burst for each solution. */
#include <stdlib.h>
#include <string.h>

#include "feed.h"

/* In the order they are sent, so that other traffic surrounds the reports */
static const struct {
	const char *name;
	void (*add)(struct burst *burst, const struct receiver *receiver,
		    const struct epoch *epoch);
	bool of_pulse;		/* sent once a second at any rate */
} messages[] = {
	{ "nmea", nmea_fix, false },
	{ "ubx", ubx_fix, false },
	{ "timegps", ubx_timegps, false },
	{ "timeutc", ubx_timeutc, false },
	{ "timels", ubx_timels, false },
	{ "gxutc", nmea_utc, true },
	{ "tsip", tsip_timing, true },
	{ "tsip1", tsip1_timing, true },
	{ "esip", nmea_esip, true },
	{ "ubx", ubx_sky, false },
	{ "nmea", nmea_sky, false },
};

_Static_assert(ARRAY_SIZE(messages) <= MAX_MESSAGES, "struct schedule lacks room");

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

static unsigned int messages_due(const struct schedule *schedule, long long tai, int msec)
{
	unsigned int due = schedule->messages;

	for (size_t i = 0; i < ARRAY_SIZE(messages); i++) {
		long long every = schedule->every[i] ?: messages[i].of_pulse;

		if (every && (msec || (tai - schedule->start) % every))
			due &= ~(1U << i);
	}

	return due;
}

static void add_messages(struct burst *burst, unsigned int due, const struct receiver *receiver,
			 const struct epoch *epoch)
{
	for (size_t i = 0; i < ARRAY_SIZE(messages); i++)
		if (due & 1U << i)
			messages[i].add(burst, receiver, epoch);
}

static void play_solution(const struct schedule *schedule, const struct receiver *receiver,
			  long long tai, int msec)
{
	/* With its start and stop bits, a byte is ten bits long. */
	size_t once, room = schedule->baud / 10 / schedule->rate;
	unsigned int due = messages_due(schedule, tai, msec);
	bool gxutc = schedule->messages & schedule_messages("gxutc");
	struct burst burst = {};
	struct epoch epoch;

	epoch_at(receiver, tai + (gxutc ? 0 : receiver->tai_error), &epoch);
	epoch.msec = msec;
	add_messages(&burst, due, receiver, &epoch);
	once = burst.len;

	while (schedule->flood && once && burst.len + once <= room)
		add_messages(&burst, due, receiver, &epoch);
	while (schedule->noise_seed != UNSET && burst.len < room)
		burst_add(&burst, &(unsigned char){ lrand48() >> 16 }, 1);

	burst_flush(&burst, tai, schedule->latency + msec * (NSEC_PER_SEC / 1000));
}

void schedule_play(const struct schedule *schedule, const struct receiver *receiver)
{
	srand48(schedule->noise_seed);

	for (long long tai = schedule->start; tai < schedule->start + schedule->seconds; tai++) {
		if (in_gap(schedule, tai))
			continue;

		for (int i = 0; i < schedule->rate; i++)
			play_solution(schedule, receiver, tai, i * 1000 / schedule->rate);
	}
}
