// SPDX-License-Identifier: GPL-2.0-only
/* The corners of the tracker's rules, but for the PHC's second. */
#include "sim.h"

#define APR_2017	1491004800LL

static void lock_with_no_leap(s64 before)
{
	sim_start_quiet(before);
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 36 none");
}

static bool write_manual(s32 offset)
{
	bool taken = ocp_tracker_manual(&sim.tracker, offset, &sim.now);

	sim_look();
	return taken;
}

TEST(nothing_is_known_before_the_third_report)
{
	s32 offset;

	sim_start_2016(DAY);
	sim_honest_seconds(GXUTC1, 2);
	expect_view("unknown none ? unknown");
	expect_eq(sim_known(), 0);
	expect(!ocp_tracker_offset_at(&sim.tracker, &sim.now, &offset));
	sim_honest_seconds(GXUTC1, 1);
	expect_view("locked gnss1-gxutc 36 insert");
	expect_eq(sim.rejected, 0);
}

TEST(reports_from_different_sources_do_not_confirm_each_other)
{
	sim_start_quiet(DAY);
	for (int i = 0; i < 8; i++)
		sim_honest_seconds(i % 4, 1);
	expect_view("unknown none ? unknown");
}

TEST(reports_must_agree_with_the_time_between_them)
{
	s64 first;

	sim_start_quiet(DAY);
	first = sim.tai;
	sim_seconds(GXUTC1, 10, say.tai = first);
	sim_seconds(GXUTC1, 10, say.tai += 2 * (sim.tai - first));
	for (int i = 0; i < 12; i++) {
		struct say say = sim_honest(GXUTC1);

		say.tai += i < 6 ? 0 : i;
		say.delay_ms = 70 * i;
		sim_send(&say);
	}
	expect_view("unknown none ? unknown");
}

TEST(reports_may_be_sparse_or_arrive_anywhere_in_their_second)
{
	sim_start_quiet(DAY);
	for (int i = 0; i < 3; i++) {
		sim_silence(59);
		sim_seconds(GXUTC1, 1, say.delay_ms = i % 2 ? 900 : 5);
	}
	expect_view("locked gnss1-gxutc 36 none");
}

TEST(each_field_is_used_without_the_others)
{
	sim_start_2016(DAY);
	sim_seconds(GXUTC1, 3, say.status = TAI_OK);
	expect_view("unknown none ? unknown");
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);

	sim_start_2016(DAY);
	sim_seconds(GXUTC1, 3, say.status = OFFSET_OK);
	expect_view("locked gnss1-gxutc 36 unknown");
	expect_eq(sim_value(OCP_UTC_TAI_TIME), NO_VALUE);
	sim_seconds(GXUTC1, 3, say.status &= ~(OFFSET_OK | TAI_OK));
	expect_view("locked gnss1-gxutc 36 insert");
}

TEST(a_countdown_snaps_to_midnight_from_two_seconds_and_no_further)
{
	for (int miss = -3; miss <= 3; miss++) {
		unit_case("a miss of %d s", miss);
		sim_start(APR_2017, 37, 1, 30);
		sim_seconds(GXUTC1, 10, say.countdown += miss);
		expect_eq(sim_value(OCP_UTC_LEAP_TIME), miss % 3 || !miss ? APR_2017 : NO_VALUE);
		expect_eq(sim.rejected, miss % 3 || !miss ? 0 : 10);
		sim_silence(30);
		expect_eq(!sim.wrong, !sim.rejected);
	}
}

TEST(a_flag_alone_counts_only_on_the_last_day_of_june_or_december)
{
	sim_start(JUL_2016, 36, 1, DAY + 20);
	sim_seconds(GXUTC1, 20, say.status &= ~COUNTDOWN_OK);
	expect_view("locked gnss1-gxutc 36 none");
	sim_seconds(GXUTC1, 3, say.status &= ~COUNTDOWN_OK);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2016);

	sim_start(APR_2017, 37, 1, 100);
	sim_seconds(GXUTC1, 20, say.status &= ~COUNTDOWN_OK);
	expect_eq(sim.events + sim.rejected, 0);
}

TEST(a_clamped_countdown_is_no_date)
{
	sim_start_2016(100);
	sim_seconds(GXUTC1, 5, say.countdown = -99999999);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JAN_2017);

	sim_start(JAN_2017, 36, 1, -99999999 + 3);
	sim_honest_seconds(GXUTC1, 1);
	sim_seconds(GXUTC1, 5, say.countdown = -99999999);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
}

TEST(a_flag_found_on_just_after_a_leap_is_left_over)
{
	sim_start_2016(-100);
	sim_seconds(GXUTC1, 5, say.status = OFFSET_OK | LEAP_OK | INSERT | TAI_OK);
	sim_silence(JUL_2017 - sim.tai);
	sim_seconds(GXUTC1, 60, say.status = OFFSET_OK | LEAP_OK | INSERT | TAI_OK);
	expect_eq(sim.events + sim.wrong, 0);
}

TEST(a_flag_that_outlasts_a_leap_nobody_saw_announces_no_other)
{
	for (int before = 0; before <= 1; before++) {
		unit_case("%s", before ? "seen before the leap" : "first seen after it");
		lock_with_no_leap(100 * DAY);
		sim.direction = 1;
		sim_seconds(GXUTC1, before ? 5 : 0, say.status &= ~COUNTDOWN_OK);
		sim_silence(110 * DAY);
		expect_view("expired gnss1-gxutc ? unknown");

		sim_seconds(GXUTC1, 5, say.status = OFFSET_OK | LEAP_OK | INSERT | TAI_OK);
		sim_silence(JUL_2017 - sim.tai);
		sim_seconds(GXUTC1, 60, say.status = OFFSET_OK | LEAP_OK | INSERT | TAI_OK);
		expect_eq(sim.leaps + sim.wrong, 0);
	}
}

TEST(nav_timels_whose_time_makes_no_sense_gives_an_offset_but_no_leap)
{
	for (int direction = 0; direction <= 1; direction++) {
		struct say recorded;

		sim_start(JAN_2017, 36, direction, DAY);
		recorded = sim_honest(UBX1);
		sim_seconds(UBX1, 3, say = recorded);
		expect_view(direction ? "unknown none ? unknown" : "locked gnss1-ubx 36 none");
	}
}

TEST(a_receiver_that_freezes_before_a_leap_does_not_undo_it)
{
	struct say frozen;

	sim_start_2016(30);
	sim_honest_seconds(UBX1, 5);
	frozen = sim_honest(UBX1);
	frozen.status &= ~INSERT;
	sim_seconds(UBX1, 60, say = frozen);
	expect_view("holdover gnss1-ubx 37 none");
	expect_eq(sim.wrong, 0);
}

TEST(a_receiver_that_was_silent_through_one_leap_can_announce_the_next)
{
	sim_start_2016(100);
	sim_honest_seconds(GXUTC1, 5);
	sim_silence(100 * DAY);
	sim.offset = 37;
	sim.midnight = JUL_2017;
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2017);
}

TEST(invalid_leap_info_withdraws_nothing)
{
	sim_start_2016(60);
	sim_honest_seconds(GXUTC1, 5);
	sim_seconds(GXUTC1, 80, say.status = OFFSET_OK | TAI_OK);
	expect_eq(sim.leaps, 1);
	expect_eq(sim.wrong, 0);
}

TEST(either_offset_is_accepted_within_ten_seconds_of_the_instant)
{
	for (int lag = -10; lag <= 11; lag++) {
		for (int direction = -1; direction <= 1; direction += 2) {
			unit_case("lag %d, direction %d", lag, direction);
			sim_start(JAN_2017, 36, direction, 30);
			while (sim.tai < sim_instant() + 30) {
				bool late = sim.tai >= sim_instant() + lag;

				sim_seconds(GXUTC1, 1, say.offset = 36 + late * direction,
					    say.status &= late ? ~(INSERT | DELETE) : ~0);
				expect(sim_value(OCP_UTC_AGE) <= 0);
			}
			expect_eq(sim.wrong + sim.rejected, 0);
			expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_LEAP);
		}
	}
}

TEST(an_announcement_confirmed_at_the_last_moment_still_makes_the_leap)
{
	for (int before = 2; before < 6; before++) {
		unit_case("%d s before", before);
		lock_with_no_leap(30);
		sim_honest_seconds(GXUTC1, 27 - before);
		sim.direction = 1;
		sim_seconds(GXUTC1, before + 1, say.status |= INSERT, say.offset = 36);
		sim_honest_seconds(GXUTC1, 20);
		expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_LEAP);
		expect_eq(!sim.wrong, before > 2);
	}
}

TEST(the_view_crosses_a_leap_with_no_update_at_all)
{
	u32 generation;

	sim_start_2016(30);
	sim_honest_seconds(GXUTC1, 28);
	generation = sim.view.generation;
	sim.asleep = true;
	sim_silence(2);
	expect_view("locked gnss1-gxutc 37 inserting");
	sim_silence(1);
	expect_view("locked gnss1-gxutc 37 none");
	sim_silence(10);
	expect_view("holdover gnss1-gxutc 37 none");
	sim_silence(200 * DAY);
	expect_view("expired gnss1-gxutc ? unknown");
	expect_eq(sim.view.generation, generation + 4);

	sim_move_phc(0);
	expect_eq(sim.view.generation, generation + 4);
	expect_eq(sim.leaps, 1);
}

static s64 seconds_to_deadline(void)
{
	return (ocp_tracker_deadline(&sim.tracker) - sim.now.mono_ns) / NSEC_PER_SEC;
}

TEST(the_deadline_is_the_instant_and_only_then_is_the_phc_needed)
{
	sim_start_2016(20);
	sim_honest_seconds(GXUTC1, 15);
	expect_eq(ocp_tracker_deadline(&sim.tracker), sim.now.mono_ns + OCP_SECONDS(5));
	expect(ocp_tracker_glance(&sim.tracker, sim.now.mono_ns));
	sim_honest_seconds(GXUTC1, 4);
	expect(!ocp_tracker_glance(&sim.tracker, sim.now.mono_ns));
	sim_honest_seconds(GXUTC1, 1);
	expect_eq(ocp_tracker_deadline(&sim.tracker), sim.now.mono_ns + NSEC_PER_SEC);
	sim_honest_seconds(GXUTC1, 1);
	expect(ocp_tracker_glance(&sim.tracker, sim.now.mono_ns));
}

TEST(the_timer_is_also_due_when_the_lock_or_the_values_end_and_otherwise_never)
{
	sim_start_quiet(100);
	expect_eq(ocp_tracker_deadline(&sim.tracker), S64_MAX);
	sim_honest_seconds(TIMEGPS1, 5);
	expect_eq(seconds_to_deadline(), 9);
	sim_silence(20);
	expect_eq(seconds_to_deadline(), 100 - 25 - 2);

	unit_case("a leap that the PHC cannot date");
	sim_start_2016(60);
	sim_reload(OCP_SECONDS(-10 * DAY));
	sim_honest_seconds(TOD, 15);
	sim_silence(20);
	expect(seconds_to_deadline() >= 60 - 35 - 3 && seconds_to_deadline() <= 60 - 35 - 2);
}

TEST(a_latch_from_the_instant_has_the_new_offset_before_the_timer_has_run)
{
	struct ocp_moment latch;
	s32 offset;

	sim_start_2016(20);
	sim_honest_seconds(GXUTC1, 19);
	latch = sim.now;
	latch.mono_ns += NSEC_PER_SEC;
	latch.phc_ns += NSEC_PER_SEC;
	expect(ocp_tracker_offset_at(&sim.tracker, &latch, &offset));
	expect_eq(offset, 37);
}

TEST(an_offset_that_is_written_in_an_inserted_second_owes_nothing_to_that_leap)
{
	struct ocp_moment latch;
	s32 offset;

	sim_start_2016(20);
	sim_honest_seconds(GXUTC1, 5);
	sim_silence(14);
	latch = sim.now;
	sim_silence(1);
	expect_view("holdover gnss1-gxutc 37 inserting");

	expect(ocp_tracker_manual(&sim.tracker, 30, &sim.now));
	sim_look();
	expect_view("manual manual 30 none");
	expect(ocp_tracker_offset_at(&sim.tracker, &latch, &offset));
	expect_eq(offset, 30);
}

TEST(a_latch_from_before_the_instant_keeps_the_old_offset)
{
	struct ocp_moment latch;
	s32 offset;

	sim_start_2016(20);
	sim_honest_seconds(GXUTC1, 19);
	sim_run_to(NSEC_PER_SEC - 1);
	latch = sim.now;
	sim_finish_second();
	expect_eq(sim.leaps, 1);
	expect(ocp_tracker_offset_at(&sim.tracker, &latch, &offset));
	expect_eq(offset, 36);
}

TEST(an_unannounced_change_is_taken_after_three_reports_and_is_no_leap)
{
	lock_with_no_leap(100 * DAY);
	sim_seconds(GXUTC1, 2, say.offset = 37);
	expect_view("locked gnss1-gxutc 36 none");
	sim_seconds(GXUTC1, 1, say.offset = 37);
	expect_view("locked gnss1-gxutc 37 none");
	expect_eq(sim.events, OCP_EVENT_UNANNOUNCED);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
}

TEST(a_leap_that_the_receiver_does_not_make_stays_made)
{
	sim_start_2016(20);
	sim_seconds(GXUTC1, 31, say.offset = 36);
	expect_view("locked gnss1-gxutc 37 none");
	sim_seconds(GXUTC1, 3, say.offset = 36);
	expect_view("holdover gnss1-gxutc 37 none conflict");
}

TEST(gxutc_dates_the_last_leap_unless_none_was_seen_there)
{
	sim_start_2016(-5000);
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), JAN_2017);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), -5003);

	sim_start_2016(-5000);
	sim_honest_seconds(UBX1, 10);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);

	lock_with_no_leap(30);
	sim_seconds(GXUTC1, 60, say.countdown = sim_instant() - sim.tai);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
}

TEST(the_best_live_source_that_agrees_is_named)
{
	static const char * const names[] = {
		"gnss1-gxutc", "gnss2-gxutc", "gnss1-ubx", "gnss2-ubx", "gnss1-tsip", "gnss2-tsip",
		"gnss1-esip", "gnss2-esip", "tod",
	};
	static const enum channel ranks[] = {
		GXUTC1, GXUTC2, UBX1, UBX2, TRIMBLE1, TRIMBLE2, FURUNO1, FURUNO2, TOD
	};
	const int last = ARRAY_SIZE(ranks) - 1;

	sim_start_quiet(100 * DAY);
	expect(write_manual(30));
	for (int best = last; best >= -last; best--) {
		int from = best < 0 ? -best : best;

		unit_case("from rank %d on", from);
		for (int i = 0; i < 14; i++) {
			for (int rank = from; rank <= last; rank++)
				sim_send_honest(ranks[rank]);
			sim_finish_second();
		}
		expect_text(ocp_utc_source_name(sim.view.source), names[from]);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
	}
}

TEST(a_worse_source_gives_the_leap_if_the_best_has_no_leap_info)
{
	sim_start_2016(100 * DAY);
	for (int i = 0; i < 5; i++) {
		sim_send_honest(UBX2);
		sim_seconds(GXUTC1, 1, say.status = OFFSET_OK | TAI_OK);
	}
	expect_view("locked gnss1-gxutc 36 insert");
}

TEST(receivers_that_change_together_are_no_conflict)
{
	sim_start_quiet(60);
	for (int i = 0; i < 90; i++) {
		sim.direction = i >= 10;
		sim.offset += i == 80;
		sim_send_honest(GXUTC1);
		expect(!sim.view.conflict);
		sim_honest_seconds(GXUTC2, 1);
		expect(!sim.view.conflict);
	}
	expect_view("locked gnss1-gxutc 38 none");
}

TEST(a_source_back_from_silence_undoes_a_change_only_once_nobody_bears_that_out)
{
	lock_with_no_leap(100 * DAY);
	sim.direction = 1;
	sim_seconds(GXUTC2, 20, say.offset = 34);
	expect_view("locked gnss2-gxutc 34 insert");
	sim.direction = 0;
	sim_honest_seconds(GXUTC1, 2);
	expect_view("locked gnss2-gxutc 34 insert");
	sim_honest_seconds(GXUTC1, 1);
	expect_view("locked gnss2-gxutc 34 insert conflict");
	sim_honest_seconds(GXUTC1, 8);
	expect_view("locked gnss1-gxutc 36 none");
}

TEST(the_tod_core_counts_after_ten_seconds_without_a_report_on_gnss1)
{
	sim_start_quiet(100 * DAY);
	sim_silence(20);
	sim_seconds(GXUTC1, 1, say.status = 0, say.delay_ms = 200);
	for (int i = 0; i < 11; i++) {
		struct say other = sim_honest(UBX2);

		expect_view("unknown none ? unknown");
		other.status = 0;
		sim_send(&other);
		sim_honest_seconds(TOD, 1);
	}
	expect_view("locked tod 36 none");
}

TEST(a_manual_offset_holds_until_a_receiver_speaks_and_then_is_forgotten)
{
	s32 offset;

	sim_start_quiet(100 * DAY);
	expect(write_manual(35));
	sim_silence(400 * DAY);
	expect_view("manual manual 35 unknown");
	expect_eq(sim_known(), BIT(OCP_UTC_TAI_OFFSET));
	expect(ocp_tracker_offset_at(&sim.tracker, &sim.now, &offset));
	expect_eq(offset, 35);

	sim_honest_seconds(GXUTC1, 3);
	expect(!write_manual(34));
	sim_silence(20);
	expect_view("holdover gnss1-gxutc 36 none");
	expect(write_manual(34));
	sim_honest_seconds(GXUTC1, 2);
	expect_view("manual manual 34 none");
}

TEST(a_manual_offset_keeps_a_pending_leap_only_if_it_agrees)
{
	for (int offset = 36; offset <= 37; offset++) {
		sim_start_2016(100);
		sim_honest_seconds(GXUTC1, 5);
		sim_silence(20);
		expect(write_manual(offset));
		sim_silence(100);
		expect_view("manual manual 37 none");
		expect_eq(sim.leaps, offset == 36);
	}
}

TEST(holdover_begins_ten_seconds_after_the_last_accepted_report)
{
	lock_with_no_leap(100 * DAY);
	sim_seconds(GXUTC1, 9, say.status = TAI_OK);
	expect_view("locked gnss1-gxutc 36 none");
	expect_eq(sim_value(OCP_UTC_AGE), 9);
	sim_silence(1);
	expect_view("holdover gnss1-gxutc 36 none");
	sim_silence(990);
	expect_eq(sim_value(OCP_UTC_AGE), 1000);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	sim_honest_seconds(GXUTC1, 1);
	expect_view("locked gnss1-gxutc 36 none");
}

TEST(values_expire_at_the_first_unsettled_half_year_and_need_confirming_again)
{
	lock_with_no_leap(100 * DAY);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
	sim_silence(sim_instant() - sim.tai - 3);
	sim_run_to(NSEC_PER_SEC - 1);
	expect_view("holdover gnss1-gxutc 36 none");
	sim_finish_second();
	expect_view("expired gnss1-gxutc ? unknown");
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);

	sim_silence(100);
	sim_honest_seconds(GXUTC1, 2);
	expect_view("expired gnss1-gxutc ? unknown");
	sim_honest_seconds(GXUTC1, 1);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
}

TEST(only_valid_leap_info_in_the_last_twelve_hours_settles_a_half_year)
{
	lock_with_no_leap(DAY / 2 + 3);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
	sim_seconds(GXUTC1, 5, say.status &= ~LEAP_OK);
	sim_seconds(GXUTC1, 5, say.status |= INSERT | DELETE);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
}

TEST(an_announcement_settles_its_own_half_year_until_it_is_withdrawn)
{
	sim_start_2016(100 * DAY);
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
	sim.direction = 0;
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);

	sim_start_2016(200 * DAY);
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2016);
	sim.asleep = true;
	sim_silence(201 * DAY);
	sim_move_phc(0);
	expect_view("expired gnss1-gxutc ? unknown");
	expect_eq(sim.leaps, 0);
}

TEST(holdover_with_no_date_lasts_a_day)
{
	sim_start_quiet(100 * DAY);
	sim_reload(-sim.now.phc_ns);
	sim_honest_seconds(TOD, 15);
	sim_silence(DAY - 5);
	expect_view("holdover tod 36 none");
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), NO_VALUE);
	sim_silence(10);
	expect_view("expired tod ? unknown");
}

TEST(after_suspend_only_a_manual_offset_is_still_known)
{
	sim_start_2016(60);
	sim_honest_seconds(GXUTC1, 5);
	/* Neither clock has counted the time asleep. */
	sim.tai += 100;
	ocp_tracker_resume(&sim.tracker, &sim.now, OCP_ORIGIN_RUNNING);
	sim_look();
	expect_view("unknown none ? unknown");
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 37 none");
	expect_eq(sim.wrong + sim_phc_error_ns(), 0);

	sim_start_quiet(DAY);
	write_manual(35);
	ocp_tracker_resume(&sim.tracker, &sim.now, OCP_ORIGIN_RUNNING);
	sim_look();
	expect_view("manual manual 35 unknown");
}

TEST(the_state_for_one_port_is_under_two_kibibytes)
{
	/* Two ports share a tracker. */
	expect(sizeof(struct ocp_scanner) + sizeof(struct ocp_tracker) / 2 < 2048);
}
