// SPDX-License-Identifier: GPL-2.0-only
/* The corners of who may move the PHC, and what it is worth afterwards. */
#include "sim.h"

static void allow_step(bool allow)
{
	ocp_tracker_allow_step(&sim.tracker, allow);
}

static void fail_to_read_phc(void)
{
	ocp_tracker_tick(&sim.tracker, &(struct ocp_moment){ .mono_ns = sim.now.mono_ns });
}

TEST(only_reports_that_bear_the_time_out_call_for_a_step)
{
	sim_start_clock(0, 0, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_step_phc(OCP_SECONDS(5));
	sim_honest_seconds(GXUTC2, 4);
	expect_eq(sim.steps, 0);
	sim_honest_seconds(GXUTC2, 1);
	expect_eq(sim.steps, 1);
}

TEST(two_messages_that_name_one_second_are_one_call_for_a_step)
{
	sim_start_clock(0, 0, true);
	sim_honest_seconds(UBLOX1, 5);
	sim_step_phc(OCP_SECONDS(5));
	sim_honest_seconds(UBLOX1, 2);
	expect_eq(sim.steps, 0);
	sim_honest_seconds(UBLOX1, 1);
	expect_eq(sim.steps, 1);
}

TEST(with_no_pulse_an_error_of_one_second_takes_sixteen_reports)
{
	for (int error = -2; error <= 2; error++) {
		int reports = error == 1 || error == -1 ? 16 : 3;

		unit_case("%d s", error);
		sim_start_clock(error * 1000, 0, false);
		sim_honest_seconds(GXUTC1, reports - 1);
		expect_eq(sim.steps, 0);
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(sim_phc_error_ns(), 0);
	}
}

TEST(an_error_that_has_been_seen_for_minutes_is_stepped_as_soon_as_that_is_allowed)
{
	for (int seconds = 254; seconds < 260; seconds++) {
		sim_start_clock(5000, 0, true);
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
		sim_start_clock(5000, OCP_PHC_SLEWED, false);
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
		sim_start_clock(0, 0, true);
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

TEST(a_second_and_a_phase_that_fall_due_together_take_one_pulse_each)
{
	sim_start_clock(0, 0, false);
	sim_power_on(0);
	sim_move_phc(1200 * NSEC_PER_MSEC - sim_phc_error_ns());
	sim_honest_seconds(GXUTC1, 8);
	sim.pulse = true;
	sim_honest_seconds(GXUTC1, 4);
	expect_eq(sim_phc_error_ns(), 0);
	expect_eq(sim.steps, 2);
}

TEST(the_servo_is_not_kept_waiting_for_a_gnss_pulse_that_has_gone)
{
	sim_start_clock(0, 0, true);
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
		sim_start_clock(0, OCP_PHC_USER_STEERS, false);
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

	sim_start_clock(0, OCP_PHC_USER_STEERS, true);
	sim_honest_seconds(GXUTC1, 5);
	generation = sim.view.generation;
	sim_honest_seconds(GXUTC1, 5);
	expect_eq(sim.view.generation, generation);

	sim_start_clock(0, OCP_PHC_NO_SERVO, false);
	sim_honest_seconds(GXUTC1, 5);
	expect_phc("acquiring");
	sim_step_phc(100);
	allow_step(false);
	sim_silence(1);
	expect_phc("steered");
}

TEST(a_clock_that_keeps_to_the_pulse_is_steered_whatever_rate_that_takes)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS | OCP_PHC_SLEWED, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_run_to(700 * NSEC_PER_MSEC);
	expect_phc("steered");
}

TEST(allowing_steps_takes_no_clock_from_the_program_that_clock_source_gave_it_to)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS, false);
	sim_honest_seconds(GXUTC1, 5);
	sim_step_phc(100);
	allow_step(true);
	sim_silence(1);
	expect_phc("steered");
}

TEST(a_slew_is_no_jump_where_no_receiver_has_given_a_time)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS | OCP_PHC_SLEWED, false);
	for (int i = 0; i < 20; i++) {
		sim.now.phc_ns += 50 * NSEC_PER_MSEC;
		sim_silence(1);
	}
	expect_phc("unverified");
}

TEST(a_daemon_keeps_its_clock_over_a_suspend_only_if_the_clock_ran_on)
{
	for (int ran = 0; ran < 2; ran++) {
		sim_start_clock(0, OCP_PHC_NO_SERVO, true);
		sim_step_phc(OCP_SECONDS(5));
		ocp_tracker_resume(&sim.tracker, &sim.now,
				   ran ? OCP_ORIGIN_RUNNING : OCP_ORIGIN_GUESS);
		sim_honest_seconds(GXUTC1, 10);
		expect_phc(ran ? "wrong" : "steered");
	}
}

TEST(a_failed_reading_of_the_phc_is_no_jump_and_no_pulse)
{
	sim_start_clock(0, 0, true);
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

TEST(a_set_is_a_jump_however_near_it_lands)
{
	sim_start_clock(0, 0, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_forget();
	ocp_tracker_phc_moved(&sim.tracker, OCP_MOVED_BY_SET, 0, &sim.now);
	sim_look();
	expect_eq(sim.events, OCP_EVENT_PHC_JUMP);
	expect_phc("acquiring");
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
		sim_start_clock(0, wired ? OCP_PHC_TOD_WIRED : 0, false);
		sim_silence(15);
		sim_move_phc(300 * NSEC_PER_MSEC);
		sim_silence(2);
		expect_phc(wired ? "acquiring" : "unset");
	}

	/* A jump that leaves it in 1970 is neither a setting nor a reset. */
	sim_start_clock(0, OCP_PHC_TOD_WIRED, false);
	sim_reload(-sim.now.phc_ns);
	sim_silence(15);
	sim_move_phc(OCP_SECONDS(1000));
	sim_silence(2);
	expect_phc("unset");
	expect_eq(sim.steps, 0);
}

TEST(the_tod_core_vouches_for_nothing_while_the_driver_hears_its_receiver)
{
	sim_start_clock(0, OCP_PHC_TOD_WIRED, true);
	for (int i = 0; i < 6; i++) {
		sim_seconds(GXUTC1, 1, say.status = 0);
		sim_honest_seconds(TOD, 5);
	}
	expect_phc("unverified");
}

TEST(reports_with_no_time_do_not_keep_the_tod_core_from_vouching)
{
	sim_start_clock(0, OCP_PHC_TOD_WIRED, false);
	sim_seconds(GXUTC1, 15, say.status = OFFSET_OK);
	sim_move_phc(300 * NSEC_PER_MSEC);
	sim_seconds(GXUTC1, 2, say.status = OFFSET_OK);
	expect_phc("acquiring");
}

TEST(the_tod_core_does_not_take_over_the_time_of_a_receiver_that_has_fallen_silent)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim_honest_seconds(TOD, 30);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
}
