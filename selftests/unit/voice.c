// SPDX-License-Identifier: GPL-2.0-only
/* The receivers of the simulated card: what each sends for what it is told to say. */
#include "sim.h"
#include "stream.h"

#define GPS_START	(315964800 + 19)
#define WEEK		(7 * DAY)

const enum channel sim_receivers[] = {
	GXUTC1, UBX1, UBLOX1, TRIMBLE1, FURUNO1, TIMEGPS1, THUNDERBOLT1
};

int sim_next_receiver(int channel, int count)
{
	for (int i = 0; i < count; i++) {
		if (channel == (i ? (int)sim_receivers[i - 1] : -1)) {
			unit_case("channel %d", sim_receivers[i]);
			return sim_receivers[i];
		}
	}
	return -1;
}

struct say sim_honest(enum channel channel)
{
	struct say say = {
		.channel = channel,
		.tai = sim.tai,
		.offset = sim_true_offset(),
		.countdown = sim_instant() - sim.tai,
		.status = OFFSET_OK | LEAP_OK | COUNTDOWN_OK | TAI_OK,
		.delay_ms = 100,
	};

	if (sim.direction && say.countdown > 0)
		say.status |= sim.direction > 0 ? INSERT : DELETE;
	/* With no leap in sight, receivers count to a day that has none. */
	if (!sim.direction)
		say.countdown -= 45 * DAY;
	return say;
}

static void put_as_timels(struct stream *s, const struct say *say)
{
	s64 gps = say->tai - GPS_START;
	s64 last_day = (gps + say->countdown - (say->offset - 19) - DAY / 2) / DAY;
	struct timels t = {
		.offset_source = say->guessed ? 0 : 2,
		.gps_utc = say->offset - 19,
		.change_source = say->status & LEAP_OK ? 2 : 0,
		.change = !!(say->status & INSERT) - !!(say->status & DELETE),
		.countdown = say->countdown,
		.valid = (say->status & OFFSET_OK) | (say->status & COUNTDOWN_OK ? 2 : 0),
	};

	if (say->status & TAI_OK && gps > WEEK) {
		t.time_of_week_ms = gps % WEEK * 1000;
		t.week = last_day / 7;
		t.day = last_day % 7 + 1;
	}
	put_timels(s, &t);
}

static struct solution solution_of(const struct say *say)
{
	int leap = !!(say->status & INSERT) - !!(say->status & DELETE);
	bool sixty = sim.direction > 0 && say->tai == sim_instant() && say->offset > sim.offset;

	return (struct solution){
		.tai = say->tai,
		.offset = say->offset - sixty,
		.inserted = sixty,
		.leap = sixty ? 1 : leap,
		.midnight = leap || sixty ?
			    say->tai + say->countdown - say->offset + (leap < 0) + sixty : 0,
		.no_time = !(say->status & TAI_OK),
		.no_offset = !(say->status & OFFSET_OK) || say->guessed,
	};
}

/* A Furuno speaks of the coming second. */
static void put_as_perdcrw(struct stream *s, struct say say)
{
	struct solution n;

	say.tai++;
	if (!--say.countdown && say.status & (INSERT | DELETE)) {
		say.offset += say.status & INSERT ? 1 : -1;
		say.status &= ~(INSERT | DELETE);
	}
	n = solution_of(&say);
	put_perdcrw(s, &n);
}

static void put_burst(struct stream *s, const struct say *say)
{
	struct solution n = solution_of(say);
	s64 countdown = say->countdown;

	switch (say->channel & ~1) {
	case GXUTC1:
		if (countdown > 99999999 || countdown < -99999999)
			countdown = countdown < 0 ? -99999999 : 99999999;
		put_sentence(s, "GNUTC,%015lld,%03d,%08lld,%02X", say->tai, say->offset, countdown,
			     say->status);
		break;
	case UBLOX1:
		put_timeutc(s, &n);
		put_as_timels(s, say);
		break;
	case UBX1:
		put_as_timels(s, say);
		break;
	case TIMEGPS1:
		put_timegps(s, &n);
		break;
	case TIMEUTC1:
		put_timeutc(s, &n);
		break;
	case TRIMBLE1:
		put_a100(s, &n);
		put_a300(s, &n);
		break;
	case THUNDERBOLT1:
		put_8fab(s, &n);
		put_8fac(s, &n);
		break;
	default:
		put_as_perdcrw(s, *say);
	}
}

static u32 tod_status(const struct say *say)
{
	return (say->offset & 0xff) | (say->status & OFFSET_OK ? 0x100 : 0) |
	       (say->status & DELETE ? 0x3000 : 0) | (say->status & INSERT ? 0x5000 : 0) |
	       (say->status & LEAP_OK ? 0x10000 : 0) | (say->status & COUNTDOWN_OK ? 0x20000 : 0);
}

void sim_send(const struct say *say)
{
	static struct stream s;

	sim_run_to(say->delay_ms * NSEC_PER_MSEC);
	if (say->channel == TOD) {
		ocp_tracker_tod(&sim.tracker, tod_status(say), say->countdown, &sim.now);
		sim_look();
		return;
	}

	s.len = 0;
	put_burst(&s, say);
	sim_send_bytes(say->channel % 2, s.bytes, s.len);
}

void sim_send_honest(enum channel channel)
{
	struct say say = sim_honest(channel);

	sim_send(&say);
}

void sim_second(const struct say *say)
{
	s64 second = sim.tai;

	sim_send(say);
	if (sim.tai == second)
		sim_finish_second();
}

void sim_honest_seconds(enum channel channel, s64 seconds)
{
	sim_seconds(channel, seconds);
}
