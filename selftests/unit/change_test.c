// SPDX-License-Identifier: GPL-2.0-only
/* What the tracker keeps and drops when a story changes, or when there are two. */
#include "sim.h"

#define FLAG_ALONE	(OFFSET_OK | LEAP_OK | INSERT | TAI_OK)

static void start_announced(s64 before)
{
	sim_start_2016(before);
	sim_honest_seconds(GXUTC1, 5);
	expect_view("locked gnss1-gxutc 36 insert");
	sim.events = 0;
}

TEST(a_pending_leap_may_change_its_direction_or_its_date)
{
	start_announced(100 * DAY);
	sim.direction = -1;
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 36 delete");
	sim.midnight = JUL_2017;
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2017);
}

TEST(a_flag_with_a_negative_countdown_is_neither_a_leap_nor_rejected)
{
	sim_start_2016(-5000);
	sim_seconds(GXUTC1, 10, say.status |= INSERT, say.countdown = -7);
	expect_view("locked gnss1-gxutc 37 none");
	expect_eq(sim.events + sim.rejected, 0);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
}

TEST(a_flag_that_stuck_counts_again_once_it_has_been_off)
{
	start_announced(20);
	sim_seconds(GXUTC1, 40, say.status |= INSERT);
	sim_honest_seconds(GXUTC1, 3);
	sim_silence(JUL_2017 - sim.tai);
	sim_seconds(GXUTC1, 3, say.status = FLAG_ALONE);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2017);
}

TEST(a_change_against_the_flag_does_not_use_it_up)
{
	sim_start_2016(100 * DAY);
	sim_seconds(GXUTC1, 5, say.status = FLAG_ALONE, say.offset = 38);
	sim_seconds(GXUTC1, 5, say.status = FLAG_ALONE);
	sim_silence(100 * DAY - 100);
	sim_seconds(GXUTC1, 3, say.status = FLAG_ALONE);
	expect_view("locked gnss1-gxutc 36 insert");
}

TEST(a_first_value_is_taken_just_before_midnight_if_nothing_is_in_doubt)
{
	for (int direction = -1; direction <= 1; direction++) {
		unit_case("direction %d", direction);
		sim_start(JAN_2017, 36, direction, 6);
		sim_honest_seconds(GXUTC1, 3);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
	}
}

TEST(a_first_value_waits_for_the_announcement_that_comes_with_it)
{
	sim_start_2016(DAY);
	sim_seconds(GXUTC1, 2, say.status &= ~LEAP_OK);
	sim_honest_seconds(GXUTC1, 2);
	expect_view("unknown none ? unknown");
	sim_honest_seconds(GXUTC1, 1);
	expect_view("locked gnss1-gxutc 36 insert");
}

TEST(a_second_that_is_told_twice_counts_once)
{
	sim_start_2016(DAY);
	for (int i = 0; i < 3; i++) {
		expect_view("unknown none ? unknown");
		sim_send_honest(GXUTC1);
		sim_honest_seconds(GXUTC1, 1);
	}
	expect_view("locked gnss1-gxutc 36 insert");

	sim_send_honest(GXUTC1);
	sim_seconds(GXUTC1, 1, say.status |= DELETE);
	expect_eq(sim.rejected, 1);
}

TEST(only_the_best_source_gives_the_time)
{
	start_announced(30);
	for (int i = 0; i < 40; i++) {
		sim_send_honest(GXUTC1);
		sim_seconds(GXUTC2, 1, say.tai += 1000, say.status = OFFSET_OK | TAI_OK);
		expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	}
	expect_eq(sim.events, OCP_EVENT_LEAP);
	expect_eq(sim.wrong + sim.steps, 0);
}

TEST(a_receiver_that_was_early_before_the_announcement_never_leads)
{
	sim_start_2016(100 * DAY);
	for (int i = 0; i < 20; i++) {
		struct say first = sim_honest(GXUTC1);

		first.status &= i < 5 ? ~INSERT : ~0;
		if (i < 8)
			sim_send(&first);
		sim_seconds(GXUTC2, i < 7, say.offset = 37, say.status &= ~LEAP_OK);
		sim_silence(i >= 7);
		expect(sim.view.source != OCP_SOURCE_GNSS2_GXUTC);
	}
	expect_eq(sim.wrong, 0);
}

TEST(a_receiver_with_another_offset_settles_no_half_year)
{
	sim_start_quiet(1000);
	for (int i = 0; i < 10; i++) {
		struct say first = sim_honest(GXUTC1);

		first.status &= ~LEAP_OK;
		sim_send(&first);
		sim_seconds(GXUTC2, 1, say.offset = 30);
	}
	expect_view("locked gnss1-gxutc 36 unknown conflict");
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
}

TEST(one_agreeing_report_does_not_end_a_conflict)
{
	sim_start_quiet(100 * DAY);
	for (int i = 0; i < 12; i++) {
		sim_send_honest(GXUTC1);
		sim_seconds(GXUTC2, 1, say.offset += i != 5 && i < 9);
		expect_eq(sim.view.conflict, i >= 2 && i < 11);
	}
}

TEST(the_tod_core_may_correct_itself_as_it_announces_a_leap)
{
	sim_start_2016(100 * DAY);
	sim_seconds(TOD, 15, say.offset = 35, say.status &= ~LEAP_OK);
	sim_honest_seconds(TOD, 3);
	expect_view("locked tod 36 insert");
}

TEST(a_jump_back_in_time_keeps_a_pending_leap)
{
	start_announced(1000);
	sim_seconds(GXUTC1, 15, say.tai -= 1024 * 7 * DAY, say.status &= ~LEAP_OK);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JAN_2017);
	expect(!(sim.events & OCP_EVENT_WITHDRAWN));
}

TEST(a_jump_to_just_before_a_leap_keeps_it)
{
	start_announced(1000);
	sim.tai = sim_instant() - 6;
	sim_seconds(GXUTC1, 10, say.status &= ~LEAP_OK);
	expect_eq(sim.leaps, 1);
}

TEST(a_simulator_may_play_the_same_leap_again)
{
	start_announced(30);
	sim_seconds(GXUTC1, 50, say.status |= INSERT);
	sim.tai = sim_instant() - 30;
	sim_honest_seconds(GXUTC1, 10);
	expect_view("locked gnss1-gxutc 36 insert");
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
	sim.wrong = 0;
	sim_honest_seconds(GXUTC1, 40);
	expect_eq(sim.leaps, 2);
	expect_eq(sim.wrong, 0);
}

TEST(holdover_through_a_leap_expires_at_the_next_midnight_by_the_new_offset)
{
	start_announced(30);
	sim.asleep = true;
	sim_silence(JUL_2017 + 37 - 3 - sim.tai);
	expect_view("holdover gnss1-gxutc 37 none");
	sim_silence(1);
	expect_view("expired gnss1-gxutc ? unknown");
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), JAN_2017);
}

TEST(a_leap_beyond_expiry_is_not_shown_to_have_happened)
{
	start_announced(200 * DAY);
	sim.asleep = true;
	sim_silence(201 * DAY);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);

	sim_seconds(GXUTC1, 3, say.status = OFFSET_OK | TAI_OK);
	expect_view("locked gnss1-gxutc 37 unknown");
}

TEST(nothing_heard_before_suspend_counts_after_it)
{
	start_announced(1000);
	ocp_tracker_resume(&sim.tracker, &sim.now, OCP_ORIGIN_RUNNING);
	sim_seconds(GXUTC1, 2, say.status &= ~LEAP_OK);
	expect_eq(sim_known(), 0);
	sim_seconds(GXUTC1, 1, say.status &= ~LEAP_OK);
	expect_view("locked gnss1-gxutc 36 unknown");
}

TEST(a_flag_that_was_off_before_its_leap_can_still_stick)
{
	sim_start_2016(40);
	sim_seconds(GXUTC1, 5, say.status &= ~INSERT);
	sim_seconds(GXUTC1, 60, say.status |= INSERT);
	sim_silence(100 * DAY);
	sim_seconds(GXUTC1, 5, say.status |= INSERT, say.countdown = JUL_2017 + 37 - sim.tai);
	expect_view("locked gnss1-gxutc 37 none");
}

TEST(the_timer_does_not_spin_after_decades_without_a_phc)
{
	sim_start_quiet(100 * DAY);
	sim.now.phc_valid = false;
	sim_silence(70LL * 365 * DAY);
	sim_seconds(TOD, 15, say.status = OFFSET_OK);
	sim_silence(20);
	expect_view("holdover tod 36 unknown");
}
