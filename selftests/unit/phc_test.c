// SPDX-License-Identifier: GPL-2.0-only
/* The PHC's second: when to step it, when not to, and keeping time while it is wrong. */
#include "sim.h"

static void start_with_error(s64 before, s64 error_ms, unsigned int steering)
{
	unit_case("an error of %lld ms, steering %#x", error_ms, steering);
	sim_start_2016(before);
	sim.steering = steering;
	sim_reload(error_ms * NSEC_PER_MSEC);
}

static void start_locked(void)
{
	start_with_error(100 * DAY, 0, 0);
	sim_honest_seconds(GXUTC1, 5);
	sim.events = 0;
}

/* Each sentence comes @delay_ms after the start of the second that it names. */
static void delayed_seconds(int seconds, int delay_ms)
{
	sim_seconds(GXUTC1, seconds, say.tai -= delay_ms / 1000, say.countdown += delay_ms / 1000,
		    say.delay_ms = delay_ms % 1000);
}

TEST(small_errors_are_stepped_out_exactly_once)
{
	for (int error = -3; error <= 3; error++) {
		start_with_error(DAY, error * 1000, 0);
		sim_honest_seconds(GXUTC1, 5);
		expect_eq(sim_phc_error_ns(), 0);
		sim_honest_seconds(GXUTC1, 60);
		expect_eq(sim.steps, !!error);
	}
}

TEST(a_wrong_phc_is_shown_but_left_alone_when_it_is_not_ours_to_step)
{
	static const unsigned int reasons[] = { 0, OCP_PHC_USER_STEERS, OCP_PHC_TIME_CODE };

	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++) {
		start_with_error(30, -37000, reasons[i]);
		ocp_tracker_allow_step(&sim.tracker, reasons[i]);
		sim_honest_seconds(GXUTC1, 90);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), -37);
		expect(!sim_utc_reads());
		expect_eq(sim.steps + sim.wrong, 0);

		ocp_tracker_allow_step(&sim.tracker, true);
		sim.steering = 0;
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(sim_phc_error_ns(), 0);
		expect(sim_utc_reads());
	}
}

TEST(a_step_that_is_not_made_is_offered_again_only_after_new_reports)
{
	start_with_error(DAY, 5000, 0);
	sim.asleep = true;
	for (int i = 1; i <= 9; i++) {
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(ocp_tracker_survey(&sim.tracker, OCP_PHC_IN_SYNC, &sim.now).step_ns,
			  i % 3 ? 0 : OCP_SECONDS(-5));
	}
}

TEST(late_sentences_are_no_reason_to_step)
{
	static const int delays[] = { 1001, 1040, 1100, 1300, 1990, 2500, 3400 };

	for (size_t i = 0; i < ARRAY_SIZE(delays); i++) {
		start_locked();
		unit_case("a delay of %d ms", delays[i]);
		sim_silence(delays[i] / 1000);
		for (int second = 0; second < 100; second++) {
			delayed_seconds(1, delays[i]);
			expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
			expect_view("locked gnss1-gxutc 36 insert");
		}
		sim_honest_seconds(GXUTC1, 10);
		expect_eq(sim.steps, 0);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
	}
}

TEST(a_delay_that_lasts_for_minutes_is_believed_in_the_end)
{
	start_locked();
	sim_silence(1);
	delayed_seconds(260, 1100);
	expect_eq(sim.steps, 0);
	delayed_seconds(20, 1100);
	expect_eq(sim_phc_error_ns(), -NSEC_PER_SEC);
}

TEST(a_backlog_that_grows_past_the_pps_is_no_reason_to_step)
{
	start_locked();
	for (int delay = 100; delay < 1900; delay += 15) {
		if (delay == 1000)
			sim_silence(1);
		delayed_seconds(1, delay);
	}
	expect_eq(sim.steps + sim.events, 0);
}

TEST(sentences_that_straddle_the_pps_are_no_reason_to_step)
{
	start_with_error(DAY, 0, 0);
	sim_seconds(GXUTC1, 60, say.delay_ms = 998);
	expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
	expect_eq(sim.steps, 0);

	start_with_error(DAY, 0, 0);
	sim_seconds(GXUTC1, 60, say.delay_ms = 998, say.tai++, say.countdown--);
	expect_eq(sim.steps, 0);

	start_with_error(DAY, -37000, 0);
	sim_seconds(GXUTC1, 60, say.delay_ms = 998);
	expect_eq(sim_phc_error_ns(), 0);
}

TEST(a_confirmed_jump_in_tai_moves_the_phc)
{
	static const struct {
		s64 jump;
		int reports;
	} cases[] = { { 1, 3 }, { 1000, 3 }, { -1000, 3 }, { -2, 3 }, { -1, 5 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start_locked();
		unit_case("a jump of %lld s", cases[i].jump);
		sim.tai += cases[i].jump;
		sim_honest_seconds(GXUTC1, cases[i].reports - 1);
		expect_eq(sim.steps, 0);
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(sim_phc_error_ns(), 0);
		expect(sim.events & OCP_EVENT_TAI_JUMP);
		expect_view("locked gnss1-gxutc 36 insert");
	}
}

TEST(a_jump_in_tai_across_a_leap_neither_makes_nor_undoes_it)
{
	start_locked();
	sim.tai += 200 * DAY;
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 37 none");
	expect_eq(sim.leaps, 0);

	sim_start_2016(20);
	sim_honest_seconds(GXUTC1, 40);
	sim_seconds(GXUTC1, 10, say.tai -= 1024 * 7 * DAY);
	expect_eq(sim.wrong, 0);
}

TEST(second_label_next_takes_one_from_tai_and_keeps_the_leap)
{
	sim_start_2016(60);
	ocp_tracker_set_label(&sim.tracker, true);
	for (int i = 0; i < 90; i++) {
		struct say say;

		sim.tai++;
		say = sim_honest(GXUTC1);
		sim.tai--;
		sim_second(&say);
	}
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	expect_eq(sim.steps + sim.wrong + sim.rejected, 0);
	expect_eq(sim.leaps, 1);

	ocp_tracker_set_label(&sim.tracker, false);
	sim_seconds(GXUTC1, 3, say.tai++);
	expect_eq(sim_phc_error_ns(), NSEC_PER_SEC);
	ocp_tracker_set_label(&sim.tracker, true);
	sim_seconds(GXUTC1, 5, say.tai++);
	expect_eq(sim_phc_error_ns(), 0);
}

TEST(a_phc_that_is_set_is_known_wrong_at_once_and_put_back)
{
	static const s64 errors[] = { 1, -1, 500, -400 * DAY };

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		start_locked();
		unit_case("set by %lld s", errors[i]);
		sim.now.phc_ns += errors[i] * NSEC_PER_SEC;
		expect(!sim_utc_reads());
		sim_move_phc(0);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), errors[i]);
		expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
		expect_eq(sim.events, OCP_EVENT_PHC_JUMP);
		sim_honest_seconds(GXUTC1, 2);
		expect_eq(sim.steps, 0);
		sim_honest_seconds(GXUTC1, 3);
		expect_eq(sim_phc_error_ns(), 0);
	}
}

TEST(setting_the_phc_in_holdover_does_not_move_the_leap)
{
	static const s64 errors_ms[] = { 100000, -100400, 400 * DAY * 1000LL, -JAN_2017 * 999 };

	for (size_t i = 0; i < 3 * ARRAY_SIZE(errors_ms); i++) {
		sim_start_2016(80);
		unit_case("case %zu", i);
		sim_honest_seconds(i % 3 * 2, 20);
		sim_silence(20);
		sim.pulse = false;
		sim.unknown = 0;
		sim_move_phc(errors_ms[i / 3] * NSEC_PER_MSEC);
		sim_silence(45);
		expect_eq(sim.leaps, 1);
		expect_eq(sim.wrong + sim.unknown + sim.wrong_utc, 0);
		/* Only a clock that has been reset is set again with no receiver. */
		expect_eq(sim.steps, i / 3 == 3);
	}
}

TEST(a_phase_that_is_still_being_pulled_in_causes_no_step)
{
	for (int phase = -490; phase <= 490; phase += 70) {
		for (int delay = 20; delay < 1000; delay += 190) {
			start_with_error(DAY, phase, 0);
			delayed_seconds(40, delay);
			expect_eq(sim.steps, 0);
			expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
		}
	}
}

TEST(a_phc_in_1970_with_any_phase_ends_up_right)
{
	for (int phase = 0; phase < 1000; phase += 70) {
		for (int delay = 20; delay < 1000; delay += 190) {
			start_with_error(DAY, -(JAN_2017 - 2 * DAY) * 1000 + phase, 0);
			unit_case("phase %d, delay %d", phase, delay);
			delayed_seconds(25, delay);
			expect_eq(sim_phc_error_ns(), 0);
			expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
			expect(sim.steps <= 2);
		}
	}
}

TEST(a_free_running_phc_is_not_stepped_to_and_fro_by_jitter)
{
	start_with_error(DAY, -100, 0);
	sim.pulse = false;
	sim_seconds(GXUTC1, 600, say.delay_ms = sim.tai / 5 % 2 ? 80 : 120);
	expect_eq(sim.steps, 0);
}

TEST(with_no_usable_phc_the_leap_is_late_by_the_latency_of_the_reports)
{
	for (int unreadable = 0; unreadable < 2; unreadable++) {
		start_with_error(30, 5700, OCP_PHC_USER_STEERS);
		sim.now.phc_valid = !unreadable;
		sim.pulse = false;
		sim_honest_seconds(GXUTC1, 30);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), unreadable ? NO_VALUE : 5);
		sim_run_to(99 * NSEC_PER_MSEC);
		expect_view("locked gnss1-gxutc 36 insert");
		sim_run_to(101 * NSEC_PER_MSEC);
		expect_view("locked gnss1-gxutc 37 inserting");
	}
}

TEST(a_slewed_monotonic_clock_does_not_move_the_leap)
{
	for (int slew_ms = -80; slew_ms <= 80; slew_ms += 160) {
		sim_start_2016(200);
		for (int i = 0; i < 220; i++) {
			sim.now.mono_ns += slew_ms * NSEC_PER_MSEC;
			if (i < 100)
				sim_honest_seconds(GXUTC1, 1);
			else
				sim_silence(1);
		}
		expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_LEAP);
		expect_eq(sim.wrong + sim.steps, 0);
	}
}

TEST(ubx_places_the_leap_whatever_the_phc_says)
{
	static const s64 errors[] = { -37, -2, -1, 1, 2, 200 * DAY, -JAN_2017 };

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		start_with_error(30, errors[i] * 1000, OCP_PHC_USER_STEERS);
		sim_honest_seconds(UBX1, 60);
		expect_eq(sim.leaps, 1);
		expect_eq(sim.wrong + sim.steps + sim.rejected, 0);
		expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), errors[i]);
	}
}

TEST(a_leap_that_a_wrong_phc_cannot_date_makes_the_offset_unknown_for_a_while)
{
	for (int i = 0; i < 8; i++) {
		enum channel channel = i & 1 ? TOD : UBX1;
		bool silent = i & 4;

		start_with_error(60, i & 2 ? -JAN_2017 * 999 : -37000, 0);
		sim_seconds(channel, 40, say.status &= ~TAI_OK);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
		expect_eq(sim.view.leap, OCP_LEAP_UNKNOWN);
		/* The old offset lingers for as long as it may. */
		sim_seconds(channel, silent ? 0 : 31, say.status &= ~TAI_OK, say.offset = 36);
		sim_silence(silent ? 31 : 0);
		expect_eq(sim.view.state, OCP_STATE_EXPIRED);
		sim_seconds(channel, 40, say.status &= ~TAI_OK);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
		expect_eq(sim.wrong, 0);
	}
}

TEST(the_tod_registers_get_their_date_once_the_phc_is_set)
{
	start_with_error(60, -JAN_2017 * 1000, OCP_PHC_TOD_WIRED);
	sim_honest_seconds(TOD, 20);
	sim_move_phc(-sim_phc_error_ns());
	sim_honest_seconds(TOD, 4);
	expect_view("locked tod 36 insert");
	sim.unknown = 0;
	sim_honest_seconds(TOD, 60);
	expect_eq(sim.wrong + sim.unknown, 0);
}

TEST(a_phc_that_resets_to_zero_leaves_the_tod_registers_their_date)
{
	sim_start_quiet(100 * DAY);
	sim_honest_seconds(TOD, 15);
	sim_move_phc(-sim.tai * NSEC_PER_SEC);
	sim_honest_seconds(TOD, 5);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
}

TEST(between_updates_the_instant_is_still_that_of_the_phc)
{
	for (int slew_ms = -80; slew_ms <= 80; slew_ms += 160) {
		start_with_error(20, 0, 0);
		sim_honest_seconds(GXUTC1, 19);
		sim.asleep = true;
		sim.now.mono_ns += slew_ms * NSEC_PER_MSEC;
		sim_silence(2);
		expect_eq(sim.wrong, 0);
	}
}

TEST(sentences_seen_just_after_the_pps_take_longer_to_call_the_phc_ahead)
{
	start_with_error(DAY, 0, 0);
	delayed_seconds(29, 1002);
	expect_eq(sim_value(OCP_UTC_PHC_ERROR), NO_VALUE);
	expect_eq(sim.steps, 0);
	delayed_seconds(3, 1002);
	expect_eq(sim.steps, 1);
}

TEST(writing_the_same_second_label_changes_nothing)
{
	start_with_error(DAY, 0, 0);
	sim_seconds(GXUTC1, 3, ocp_tracker_set_label(&sim.tracker, false));
	expect_view("locked gnss1-gxutc 36 insert");
}
