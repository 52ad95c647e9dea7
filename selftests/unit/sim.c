// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim.h"

#define BYTE_NS		86806		/* 115200 baud */
#define POLL_NSEC	600000000	/* when the driver's one-second work runs */
#define PHC_WRAP	OCP_SECONDS(1LL << 32)
#define SERVO_NS	(50 * NSEC_PER_MSEC)	/* the most that it slews in a second */
#define SERVO_GOOD	4

struct sim sim;

s64 sim_instant(void)
{
	return sim.midnight + sim.offset - (sim.direction < 0);
}

static int offset_at(s64 tai)
{
	return sim.offset + (tai >= sim_instant() ? sim.direction : 0);
}

int sim_true_offset(void)
{
	return offset_at(sim.tai);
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

const char *sim_phc_state(void)
{
	return ocp_phc_state_name(sim.view.phc_state);
}

const char *sim_reason(void)
{
	return ocp_conflict_name(sim.view.conflict);
}

bool sim_utc_reads(void)
{
	s32 offset;

	return ocp_tracker_offset_at(&sim.tracker, &sim.now, &offset);
}

static void read_utc_clock(void)
{
	s32 offset;

	if (!ocp_tracker_offset_at(&sim.tracker, &sim.now, &offset))
		sim.no_utc++;
	else
		sim.wrong_utc += llabs(sim_phc_error_ns()) >= NSEC_PER_SEC ||
				 offset != offset_at(sim.now.phc_ns / NSEC_PER_SEC);
}

void sim_look(void)
{
	s64 offset = sim_value(OCP_UTC_TAI_OFFSET), leap_time = sim_value(OCP_UTC_LEAP_TIME);
	struct ocp_utc_view old = sim.view;
	unsigned int events;

	read_utc_clock();

	/* Like a read of sysfs, this leaves the PHC alone if it may. */
	if (!ocp_tracker_glance(&sim.tracker, sim.now.mono_ns))
		ocp_tracker_tick(&sim.tracker, &sim.now);
	events = ocp_tracker_take_events(&sim.tracker);
	sim.view = sim.tracker.view;

	expect(sim.view.generation >= old.generation);
	if (sim.view.state != old.state || sim.view.source != old.source ||
	    sim.view.leap != old.leap || sim.view.conflict != old.conflict ||
	    sim.view.phc_state != old.phc_state ||
	    sim_value(OCP_UTC_TAI_OFFSET) != offset || sim_value(OCP_UTC_LEAP_TIME) != leap_time)
		expect(sim.view.generation != old.generation);

	offset = sim_value(OCP_UTC_TAI_OFFSET);
	sim.unknown += offset == NO_VALUE;
	sim.wrong += offset != NO_VALUE && offset != sim_true_offset();
	sim.conflicts += !!sim.view.conflict;
	sim.leaps += !!(events & OCP_EVENT_LEAP);
	sim.events |= events;
}

static void shift_phc(s64 ns)
{
	sim.now.phc_ns = ((sim.now.phc_ns + ns) % PHC_WRAP + PHC_WRAP) % PHC_WRAP;
}

void sim_forget(void)
{
	sim.wrong = 0;
	sim.unknown = 0;
	sim.wrong_utc = 0;
	sim.no_utc = 0;
	sim.conflicts = 0;
	sim.steps = 0;
	sim.events = 0;
}

static s64 phase_ns(void)
{
	s64 error = sim.now.phc_ns - sim.nsec;

	return error - OCP_SECONDS(ocp_nearest_second(error));
}

/* As in the driver, a clock with no date gets the host's. This host has none either. */
void sim_load(enum ocp_origin origin)
{
	if (sim.now.phc_ns < OCP_SECONDS(365 * DAY))
		origin = OCP_ORIGIN_GUESS;
	sim.good = phase_ns() || origin != OCP_ORIGIN_RUNNING ? 0 : SERVO_GOOD;
	sim.orders = (struct ocp_phc_orders){ };
	ocp_tracker_init(&sim.tracker, &sim.now, origin);
	sim.view = sim.tracker.view;
}

void sim_reload(s64 phc_error_ns)
{
	shift_phc(phc_error_ns);
	sim_load(OCP_ORIGIN_RUNNING);
}

void sim_power_on(s64 phase_ns)
{
	shift_phc(phase_ns - sim_phc_error_ns() - OCP_SECONDS(sim_true_offset()));
	sim_load(OCP_ORIGIN_GUESS);
}

void sim_start(s64 midnight, int offset, int direction, s64 before)
{
	sim = (struct sim){
		.midnight = midnight,
		.offset = offset,
		.direction = direction,
		.now = { .mono_ns = 3141592653, .phc_valid = true },
		.pulse = true,
	};
	sim.tai = sim_instant() - before;
	sim_reload(OCP_SECONDS((u32)sim.tai));
}

void sim_start_2016(s64 before)
{
	sim_start(JAN_2017, 36, 1, before);
}

void sim_start_quiet(s64 before)
{
	sim_start(JAN_2017, 36, 0, before);
}

void sim_start_clock(s64 error_ms, unsigned int steering, bool pulse)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim.steering = steering;
	sim.pulse = pulse;
	sim_reload(error_ms * NSEC_PER_MSEC);
}

void sim_move_phc(s64 ns)
{
	shift_phc(ns);
	ocp_tracker_tick(&sim.tracker, &sim.now);
	sim_look();
}

void sim_reset_phc(void)
{
	sim.good = 0;
	sim.orders = (struct ocp_phc_orders){ };
	sim_move_phc(-sim.now.phc_ns);
}

static void step_phc(enum ocp_mover mover, s64 ns)
{
	ocp_tracker_tick(&sim.tracker, &sim.now);
	shift_phc(ns);
	sim.good = 0;
	ocp_tracker_phc_moved(&sim.tracker, mover, ns, &sim.now);
	sim_look();
}

void sim_step_phc(s64 ns)
{
	step_phc(OCP_MOVED_BY_STEP, ns);
}

void sim_write_table(const char *format, ...)
{
	struct ocp_table table;
	char text[128];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	expect(ocp_table_parse(text, &table));
	ocp_tracker_set_table(&sim.tracker, &table, &sim.now);
	sim_look();
}

void sim_relearn(void)
{
	ocp_tracker_relearn(&sim.tracker, &sim.now);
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

static bool servo_has_pulse(void)
{
	return (sim.pulse || sim.sma_pulse) &&
	       !(sim.steering & (OCP_PHC_USER_STEERS | OCP_PHC_NO_SERVO));
}

/* A second begins. The servo pulls the phase towards the nearest second. */
static void give_pulse(void)
{
	s64 phase = phase_ns();

	if (sim.pulse && !sim.asleep && sim.now.phc_valid) {
		ocp_tracker_pulse(&sim.tracker, sim.now.phc_ns, &sim.now);
		sim_look();
	}
	if (!servo_has_pulse() || sim.orders.hold_servo)
		return;

	sim.good = phase ? 0 : sim.good + 1;
	shift_phc(phase > SERVO_NS ? -SERVO_NS : phase < -SERVO_NS ? SERVO_NS : -phase);
}

static void poll_card(void)
{
	unsigned int status = sim.steering;

	if (servo_has_pulse())
		status |= sim.good >= SERVO_GOOD ? OCP_PHC_IN_SYNC : OCP_PHC_PULLING;

	sim.orders = ocp_tracker_survey(&sim.tracker, status, &sim.now);
	sim.steps += !!sim.orders.step_ns;
	if (sim.orders.step_ns)
		step_phc(OCP_MOVED_BY_DRIVER, sim.orders.step_ns);
	else
		sim_look();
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
	give_pulse();
}

static void report_frame(void *context, const struct ocp_frame *frame)
{
	if (frame->refusal)
		return;

	sim.rejected += ocp_tracker_report(&sim.tracker, context != sim.scanners, &frame->report,
					   (frame->len + frame->after) * BYTE_NS, &sim.now);
	sim_look();
}

void sim_send_bytes(unsigned int port, const void *bytes, size_t len)
{
	s64 end = sim.nsec + len * BYTE_NS;

	if (end >= NSEC_PER_SEC)
		sim_finish_second();
	sim_run_to(end % NSEC_PER_SEC);
	ocp_scan(&sim.scanners[port], bytes, len, report_frame, &sim.scanners[port]);
}

/* A long silence is taken in one stride, but for its first and last quarter minutes. */
void sim_silence(s64 seconds)
{
	if (seconds > 30) {
		sim_silence(15);
		run((seconds - 30) * NSEC_PER_SEC);
		seconds = 15;
	}
	while (seconds-- > 0)
		sim_finish_second();
}

void sim_establish(enum channel channel, s64 midnight, int direction, s64 before)
{
	sim_start(midnight, 37, direction, before + HISTORY);
	sim.steering = OCP_PHC_TOD_WIRED;
	sim_power_on(0);
	sim_honest_seconds(channel, HISTORY);
	expect_phc("locked");
	expect_eq(sim.wrong + sim.wrong_utc + sim.conflicts, 0);
	sim_forget();
}

struct ocp_receiver_view sim_claims(unsigned int port)
{
	struct ocp_receiver_view view;

	ocp_tracker_receiver(&sim.tracker, port, sim.now.mono_ns, &view);
	return view;
}
