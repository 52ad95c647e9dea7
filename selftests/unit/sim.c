// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "sim.h"
#include "stream.h"

#define BYTE_NS		86806		/* 115200 baud */
#define POLL_NSEC	600000000	/* when the driver's one-second work runs */
#define PHC_WRAP	(NSEC_PER_SEC << 32)
#define GPS_START	(315964800 + 19)
#define WEEK		(7 * DAY)

struct sim sim;

s64 sim_instant(void)
{
	return sim.midnight + sim.offset - (sim.direction < 0);
}

int sim_true_offset(void)
{
	return sim.offset + (sim.tai >= sim_instant() ? sim.direction : 0);
}

s64 sim_phc_error_ns(void)
{
	return sim.now.phc_ns - sim.tai * NSEC_PER_SEC - sim.nsec;
}

s64 sim_value(enum ocp_utc_value value)
{
	return ocp_utc_known(&sim.view, value) ? sim.view.value[value] : NO_VALUE;
}

const char *sim_summary(void)
{
	static char text[80];
	char offset[24] = "?";

	if (sim_value(OCP_UTC_TAI_OFFSET) != NO_VALUE)
		snprintf(offset, sizeof(offset), "%lld", sim_value(OCP_UTC_TAI_OFFSET));
	snprintf(text, sizeof(text), "%s %s %s %s%s", ocp_utc_state_name(sim.view.state),
		 ocp_utc_source_name(sim.view.source), offset, ocp_utc_leap_name(sim.view.leap),
		 sim.view.conflict ? " conflict" : "");
	return text;
}

void sim_look(void)
{
	s64 offset = sim_value(OCP_UTC_TAI_OFFSET), leap_time = sim_value(OCP_UTC_LEAP_TIME);
	unsigned int events = ocp_tracker_take_events(&sim.tracker);
	struct ocp_utc_view old = sim.view;
	struct ocp_moment now = sim.now;

	/* Like a read of sysfs, this leaves the PHC alone if it may. */
	now.phc_valid &= ocp_tracker_needs_phc(&sim.tracker, now.mono_ns);
	ocp_tracker_view(&sim.tracker, &now, &sim.view);

	expect(sim.view.generation >= old.generation);
	if (sim.view.state != old.state || sim.view.source != old.source ||
	    sim.view.leap != old.leap || sim.view.conflict != old.conflict ||
	    sim_value(OCP_UTC_TAI_OFFSET) != offset || sim_value(OCP_UTC_LEAP_TIME) != leap_time)
		expect(sim.view.generation != old.generation);

	offset = sim_value(OCP_UTC_TAI_OFFSET);
	sim.unknown += offset == NO_VALUE;
	sim.wrong += offset != NO_VALUE && offset != sim_true_offset();
	sim.leaps += !!(events & OCP_EVENT_LEAP);
	sim.events |= events;
}

static void shift_phc(s64 ns)
{
	sim.now.phc_ns = ((sim.now.phc_ns + ns) % PHC_WRAP + PHC_WRAP) % PHC_WRAP;
}

void sim_reload(s64 phc_error_ns)
{
	shift_phc(phc_error_ns);
	ocp_tracker_init(&sim.tracker, &sim.now);
	ocp_tracker_phc_status(&sim.tracker, sim.phc_status);
	ocp_tracker_view(&sim.tracker, &sim.now, &sim.view);
}

void sim_start(s64 midnight, int offset, int direction, s64 before)
{
	sim = (struct sim){
		.midnight = midnight,
		.offset = offset,
		.direction = direction,
		.now = { .mono_ns = 3141592653, .phc_valid = true },
		.phc_status = OCP_PHC_IN_SYNC,
	};
	sim.tai = sim_instant() - before;
	sim_reload((u32)sim.tai * NSEC_PER_SEC);
}

void sim_start_2016(s64 before)
{
	sim_start(JAN_2017, 36, 1, before);
}

void sim_start_quiet(s64 before)
{
	sim_start(JAN_2017, 36, 0, before);
}

void sim_move_phc(s64 ns)
{
	shift_phc(ns);
	ocp_tracker_tick(&sim.tracker, &sim.now);
	sim_look();
}

static void pass_time(s64 ns)
{
	sim.tai += (sim.nsec + ns) / NSEC_PER_SEC;
	sim.nsec = (sim.nsec + ns) % NSEC_PER_SEC;
	sim.now.mono_ns += ns;
	shift_phc(ns);
}

static void run(s64 ns)
{
	s64 end = sim.now.mono_ns + ns, deadline;

	while (!sim.asleep && (deadline = ocp_tracker_deadline(&sim.tracker)) <= end) {
		if (deadline > sim.now.mono_ns)
			pass_time(deadline - sim.now.mono_ns);
		sim_move_phc(0);
		/* Or the timer would spin. */
		expect(ocp_tracker_deadline(&sim.tracker) > sim.now.mono_ns);
	}
	pass_time(end - sim.now.mono_ns);
	sim_look();
}

static void poll_card(void)
{
	s64 step;

	ocp_tracker_phc_status(&sim.tracker, sim.phc_status);
	step = ocp_tracker_take_step(&sim.tracker, &sim.now);
	sim.steps += !!step;
	sim_move_phc(step * NSEC_PER_SEC);
}

void sim_run_to(s32 nsec)
{
	if (!sim.asleep && sim.nsec < POLL_NSEC && nsec >= POLL_NSEC) {
		run(POLL_NSEC - sim.nsec);
		poll_card();
	}
	if (nsec > sim.nsec)
		run(nsec - sim.nsec);
}

void sim_finish_second(void)
{
	sim_run_to(NSEC_PER_SEC - 1);
	run(1);
}

static void report_frame(void *context, const struct ocp_frame *frame)
{
	struct ocp_moment start = sim.now;

	if (frame->refusal)
		return;

	start.mono_ns -= frame->len * BYTE_NS;
	start.phc_ns -= frame->len * BYTE_NS;
	sim.rejected += ocp_tracker_report(&sim.tracker, context != sim.scanners, &frame->report,
					   &start, &sim.now);
	sim_look();
}

void sim_send_bytes(unsigned int port, const void *bytes, size_t len)
{
	run(len * BYTE_NS);
	ocp_scan(&sim.scanners[port], bytes, len, report_frame, &sim.scanners[port]);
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

static u32 tod_status(const struct say *say)
{
	return (say->offset & 0xff) | (say->status & OFFSET_OK ? 0x100 : 0) |
	       (say->status & DELETE ? 0x3000 : 0) | (say->status & INSERT ? 0x5000 : 0) |
	       (say->status & LEAP_OK ? 0x10000 : 0) | (say->status & COUNTDOWN_OK ? 0x20000 : 0);
}

void sim_send(const struct say *say)
{
	static struct stream s;
	s64 countdown = say->countdown;

	sim_run_to(say->delay_ms * NSEC_PER_MSEC);
	if (say->channel == TOD) {
		ocp_tracker_tod(&sim.tracker, tod_status(say), countdown, &sim.now);
		sim_look();
		return;
	}

	if (countdown > 99999999 || countdown < -99999999)
		countdown = countdown < 0 ? -99999999 : 99999999;
	s.len = 0;
	if (say->channel >= UBX1)
		put_as_timels(&s, say);
	else
		put_sentence(&s, "GNUTC,%015lld,%03d,%08lld,%02X", say->tai, say->offset, countdown,
			     say->status);
	sim_send_bytes(say->channel % 2, s.bytes, s.len);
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

/* A long silence is taken in one stride, but for its last half minute. */
void sim_silence(s64 seconds)
{
	if (seconds > 30) {
		run((seconds - 30) * NSEC_PER_SEC);
		seconds = 30;
	}
	while (seconds-- > 0)
		sim_finish_second();
}
