// SPDX-License-Identifier: GPL-2.0-only
/* The corners of the believed time: latency, pulses, and who may move it or the PHC. */
#include "sim.h"

static void start(s64 error_ms, unsigned int steering, bool pulse)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim.steering = steering;
	sim.pulse = pulse;
	sim_reload(error_ms * NSEC_PER_MSEC);
}

/* Only the arrival of reports shows where seconds begin. */
static void start_rough(void)
{
	start(5700, OCP_PHC_USER_STEERS, false);
}

static void expect_seconds_to_begin_at(int ms)
{
	sim_run_to((ms - 10) * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai - 1);
	sim_run_to((ms + 10) * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	sim_finish_second();
}

static void allow_step(bool allow)
{
	ocp_tracker_allow_step(&sim.tracker, allow);
}

static void fail_to_read_phc(void)
{
	ocp_tracker_tick(&sim.tracker, &(struct ocp_moment){ .mono_ns = sim.now.mono_ns });
}

TEST(with_no_pulse_seconds_begin_at_the_median_arrival)
{
	static const int orders[][3] = {
		{ 100, 400, 800 }, { 100, 800, 400 }, { 400, 100, 800 },
		{ 400, 800, 100 }, { 800, 100, 400 }, { 800, 400, 100 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		unit_case("order %zu", i);
		start_rough();
		sim_seconds(GXUTC1, 3, say.delay_ms = orders[i][3 - left]);
		expect_seconds_to_begin_at(400);
	}
}

TEST(with_no_pulse_the_time_follows_a_new_latency_at_500_ppm)
{
	for (int later = 0; later < 2; later++) {
		start_rough();
		sim_seconds(GXUTC1, 5, say.delay_ms = later ? 100 : 900);
		sim_seconds(GXUTC1, 410, say.delay_ms = later ? 900 : 100);
		expect_seconds_to_begin_at(later ? 300 : 700);
		expect(!(sim.events & OCP_EVENT_TAI_JUMP));
	}
}

TEST(a_report_that_began_before_the_last_does_not_move_the_time)
{
	struct ocp_timebase base = { };

	ocp_timebase_adopt(&base, &(struct ocp_mark){ 100, OCP_SECONDS(50) }, true);
	ocp_timebase_bear_out(&base, &(struct ocp_mark){ 100, OCP_MSECS(49500) });
	expect_eq(ocp_timebase_when(&base, 100), OCP_SECONDS(50));
}

TEST(a_pulse_alone_does_not_round_a_late_time_to_the_next_second)
{
	start_rough();
	sim_seconds(GXUTC1, 5, say.delay_ms = 800);
	sim.pulse = true;
	sim_silence(5);
	expect_seconds_to_begin_at(800);
}

TEST(seconds_that_come_at_the_wrong_rate_are_no_time)
{
	struct say say;

	start_rough();
	say = sim_honest(GXUTC1);
	for (int ms = 0; ms < 20000; ms += 1600) {
		while (sim.tai < JAN_2018 + 37 - 100 * DAY + ms / 1000)
			sim_finish_second();
		say.delay_ms = ms % 1000;
		sim_send(&say);
		say.tai++;
	}
	expect_eq(sim_value(OCP_UTC_TAI_TIME), NO_VALUE);
}

TEST(two_messages_may_name_one_second_from_either_end_of_it)
{
	start(0, 0, true);
	for (int i = 0; i < 3; i++) {
		struct say first = sim_honest(TIMEUTC1);

		expect_phc("unverified");
		first.delay_ms = 20;
		sim_send(&first);
		sim_seconds(UBX1, 1, say.delay_ms = 900);
	}
	expect_phc("locked");
}

TEST(a_backlog_is_a_few_seconds_in_a_receiver_that_was_on_time)
{
	for (int late = 3; late <= 4; late++) {
		sim_establish(GXUTC1, JAN_9_2018, 0, 0);
		sim_silence(late);
		sim_seconds(GXUTC1, 100, say.tai -= late);
		expect_reason(late == 3 ? "none" : "time");
		expect_eq(sim_claims(0).time_error, late == 3 ? 0 : -4);
	}

	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim_seconds(GXUTC2, 3, say.tai--);
	expect_reason("time");
}

TEST(a_report_just_after_the_pulse_is_not_doubted_over_many_seconds)
{
	start(37000, 0, true);
	sim_seconds(GXUTC1, 4, say.delay_ms = 2);
	expect_eq(sim_phc_error_ns(), 0);
}

TEST(a_jump_that_was_refused_is_not_excused_by_a_long_silence)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim_seconds(GXUTC1, 5, say.tai++);
	sim.pulse = false;
	sim_silence(150 * DAY);
	sim_seconds(GXUTC1, 5, say.tai++);
	expect_reason("time");
}

TEST(a_time_that_the_host_has_carried_for_an_hour_may_be_a_second_out)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim.steering = OCP_PHC_SLEWED;
	sim.pulse = false;
	sim_silence(3600);
	sim.tai++;
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
}

TEST(a_new_second_label_voids_only_a_time_that_came_from_gxutc)
{
	for (int i = 0; i < 3; i++) {
		enum channel channel = i == 2 ? UBLOX1 : GXUTC1;

		unit_case("case %d", i);
		sim_establish(channel, JAN_9_2018, 0, 0);
		ocp_tracker_set_label(&sim.tracker, i);
		sim_honest_seconds(channel, i == 2 ? 300 : 0);
		expect_eq(sim.conflicts, 0);
		sim_seconds(channel, 5, say.tai += 100, say.countdown -= 100);
		expect_reason(i == 1 ? "none" : "time");
	}
}

TEST(only_reports_that_bear_the_time_out_call_for_a_step)
{
	start(0, 0, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_step_phc(OCP_SECONDS(5));
	sim_honest_seconds(GXUTC2, 4);
	expect_eq(sim.steps, 0);
	sim_honest_seconds(GXUTC2, 1);
	expect_eq(sim.steps, 1);
}

TEST(with_no_pulse_an_error_of_one_second_takes_sixteen_reports)
{
	for (int error = -2; error <= 2; error++) {
		int reports = error == 1 || error == -1 ? 16 : 3;

		unit_case("%d s", error);
		start(error * 1000, 0, false);
		sim_honest_seconds(GXUTC1, reports - 1);
		expect_eq(sim.steps, 0);
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(sim_phc_error_ns(), 0);
	}
}

TEST(an_error_that_has_been_seen_for_minutes_is_stepped_as_soon_as_that_is_allowed)
{
	for (int seconds = 254; seconds < 260; seconds++) {
		start(5000, 0, true);
		allow_step(false);
		sim_honest_seconds(GXUTC1, seconds);
		allow_step(true);
		sim_silence(1);
		expect_eq(sim_phc_error_ns(), 0);
	}
}

TEST(no_step_is_made_on_old_evidence)
{
	for (int unreadable = 0; unreadable < 2; unreadable++) {
		start(5000, OCP_PHC_SLEWED, false);
		allow_step(false);
		sim_honest_seconds(GXUTC1, 5);
		sim.now.phc_valid = !unreadable;
		for (int i = 0; !unreadable && i < 20; i++) {
			sim.now.phc_ns += 100 * NSEC_PER_MSEC;
			sim_silence(1);
		}
		allow_step(true);
		sim_silence(3);
		expect_eq(sim.steps, 0);
	}
}

TEST(a_phase_is_jumped_by_a_pulse_that_came_with_the_servo_stopped_and_the_clock_unmoved)
{
	for (int i = 0; i < 3; i++) {
		unit_case("case %d", i);
		start(0, 0, true);
		sim_power_on(0);
		/* As the ToD core leaves it: right, or a second ahead. */
		sim_move_phc((i == 1 ? 1450 : 450) * NSEC_PER_MSEC - sim_phc_error_ns());
		sim_honest_seconds(GXUTC1, 3);
		expect(sim.orders.hold_servo);
		if (i == 2)
			sim_move_phc(-600 * NSEC_PER_MSEC);
		sim_honest_seconds(GXUTC1, i == 2 ? 2 : 1);
		expect_eq(sim_phc_error_ns(), 0);
	}
}

TEST(the_servo_is_not_kept_waiting_for_a_gnss_pulse_that_has_gone)
{
	start(0, 0, true);
	sim_power_on(300 * NSEC_PER_MSEC);
	sim_honest_seconds(GXUTC1, 2);
	sim.pulse = false;
	sim.sma_pulse = true;
	sim_honest_seconds(GXUTC1, 20);
	expect_phc("locked");
}

TEST(a_stamp_that_cannot_be_of_a_recent_pulse_is_passed_over)
{
	static const int ages_ms[] = { -300, 1300, 300 };

	for (size_t i = 0; i < ARRAY_SIZE(ages_ms); i++) {
		unit_case("%d ms old", ages_ms[i]);
		start(0, OCP_PHC_USER_STEERS, false);
		sim_honest_seconds(GXUTC1, 5);
		if (i == 2)
			sim_step_phc(ages_ms[i] * NSEC_PER_MSEC);
		ocp_tracker_pulse(&sim.tracker, sim.now.phc_ns - OCP_MSECS(ages_ms[i]), &sim.now);
		sim_look();
		expect_eq(sim_value(OCP_UTC_PHC_OFFSET), NO_VALUE);
		expect(!sim.tracker.stages.phc.had_pulse);
	}
}

TEST(a_clock_that_a_program_steers_is_steered_without_a_break_or_not_at_all)
{
	u32 generation;

	start(0, OCP_PHC_USER_STEERS, true);
	sim_honest_seconds(GXUTC1, 5);
	generation = sim.view.generation;
	sim_honest_seconds(GXUTC1, 5);
	expect_eq(sim.view.generation, generation);

	start(0, OCP_PHC_NO_SERVO, false);
	sim_honest_seconds(GXUTC1, 5);
	expect_phc("acquiring");
	sim_step_phc(100);
	allow_step(false);
	sim_silence(1);
	expect_phc("steered");
}

TEST(a_daemon_keeps_its_clock_over_a_suspend_only_if_the_clock_ran_on)
{
	for (int ran = 0; ran < 2; ran++) {
		start(0, OCP_PHC_NO_SERVO, true);
		sim_step_phc(OCP_SECONDS(5));
		ocp_tracker_resume(&sim.tracker, &sim.now,
				   ran ? OCP_ORIGIN_RUNNING : OCP_ORIGIN_GUESS);
		sim_honest_seconds(GXUTC1, 10);
		expect_phc(ran ? "wrong" : "steered");
	}
}

TEST(a_failed_reading_of_the_phc_is_no_jump_and_no_pulse)
{
	start(0, 0, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_forget();
	sim_run_to(700 * NSEC_PER_MSEC);
	fail_to_read_phc();
	expect(!ocp_utc_known(&sim.tracker.view, OCP_UTC_PHC_ERROR));
	expect_eq(sim.tracker.view.value[OCP_UTC_TAI_TIME], sim.tai);
	sim_honest_seconds(GXUTC1, 2);
	expect_eq(sim.events + sim.no_utc, 0);

	/* Nor can a program vouch for a time that nobody has seen. */
	sim_power_on(0);
	ocp_tracker_phc_moved(&sim.tracker, OCP_MOVED_BY_SET, 0,
			      &(struct ocp_moment){ .mono_ns = sim.now.mono_ns });
	sim_look();
	expect_phc("unset");
}

static void start_on_the_tod_core(s64 before, enum ocp_origin origin)
{
	sim_start_2016(before + 15);
	sim_load(origin);
	sim_honest_seconds(TOD, 15);
	expect_view("locked tod 36 insert");
}

TEST(a_countdown_that_fits_the_date_keeps_a_program_from_changing_it)
{
	start_on_the_tod_core(1000, OCP_ORIGIN_RUNNING);
	sim_step_phc(OCP_SECONDS(2));
	expect_phc("acquiring");
	sim_step_phc(OCP_SECONDS(100));
	expect_phc("wrong");
	expect_eq(sim_value(OCP_UTC_PHC_ERROR), 100);

	start_on_the_tod_core(1000, OCP_ORIGIN_HOST_TAI);
	sim_step_phc(OCP_SECONDS(100));
	expect_phc("acquiring");

	sim_start_2016(1000);
	sim_write_table("36 %lld %lld 37", JUL_2017, JAN_2017);
	sim_step_phc(OCP_SECONDS(100));
	expect_phc("acquiring");
}

TEST(a_clock_that_jumps_against_a_countdown_is_wrong_until_the_leap_is_over)
{
	start_on_the_tod_core(20, OCP_ORIGIN_RUNNING);
	sim_move_phc(OCP_SECONDS(100));
	sim.steering = OCP_PHC_TOD_WIRED;
	sim_honest_seconds(TOD, 25);
	expect_phc("wrong");
	sim.steering = 0;
	sim_honest_seconds(TOD, 10);
	expect_phc("unset");
}

TEST(a_clock_that_jumps_by_itself_is_unset_unless_a_core_can_have_set_it)
{
	for (int wired = 0; wired < 2; wired++) {
		start(0, wired ? OCP_PHC_TOD_WIRED : 0, false);
		sim_silence(15);
		sim_move_phc(300 * NSEC_PER_MSEC);
		sim_silence(2);
		expect_phc(wired ? "acquiring" : "unset");
	}

	/* A jump that leaves it in 1970 is neither a setting nor a reset. */
	start(0, OCP_PHC_TOD_WIRED, false);
	sim_reload(-sim.now.phc_ns);
	sim_silence(15);
	sim_move_phc(OCP_SECONDS(1000));
	sim_silence(2);
	expect_phc("unset");
	expect_eq(sim.steps, 0);
}

TEST(the_tod_core_vouches_for_nothing_while_the_driver_hears_its_receiver)
{
	start(0, OCP_PHC_TOD_WIRED, true);
	for (int i = 0; i < 6; i++) {
		sim_seconds(GXUTC1, 1, say.status = 0);
		sim_honest_seconds(TOD, 5);
	}
	expect_phc("unverified");
}
