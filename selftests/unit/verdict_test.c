// SPDX-License-Identifier: GPL-2.0-only
/* The corners of what is believed of the offset and the leap, and what readers are told. */
#include "sim.h"

#define APR_2018	1522540800LL
#define NO_LEAP_INFO	(OFFSET_OK | TAI_OK)
#define FLAG_ALONE	(NO_LEAP_INFO | LEAP_OK | INSERT)

static void write_manual(s32 offset)
{
	expect(ocp_tracker_manual(&sim.tracker, offset, &sim.now));
	sim_look();
}

/* Whether the UTC clock will read so much later, if the tracker hears nothing meanwhile. */
static bool utc_reads_in(s64 seconds)
{
	struct ocp_moment latch = sim.now;
	s32 offset;

	latch.mono_ns += OCP_SECONDS(seconds);
	latch.phc_ns += OCP_SECONDS(seconds);
	return ocp_tracker_offset_at(&sim.tracker, &latch, &offset);
}

TEST(a_new_source_bears_nothing_out_before_its_third_report)
{
	sim_start_quiet(1000);
	write_manual(36);
	sim_honest_seconds(GXUTC1, 2);
	expect_view("manual manual 36 unknown");
	sim_seconds(GXUTC1, 1, say.status = NO_LEAP_INFO);
	sim_silence(20);
	sim_honest_seconds(GXUTC2, 2);
	expect_view("holdover gnss1-gxutc 36 unknown");

	sim_start_2016(-5000);
	sim_seconds(GXUTC1, 5, say.status = NO_LEAP_INFO);
	sim_seconds(GXUTC1, 2, say.status |= INSERT);
	expect_view("locked gnss1-gxutc 37 unknown");
	sim_seconds(GXUTC1, 10, say.countdown -= sim.tai % 2 * (JAN_2017 - JUL_2016));
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
}

TEST(a_source_with_the_wrong_time_bears_nothing_out)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim_silence(20);
	sim_seconds(GXUTC1, 2, say.tai += 100);
	expect_view("holdover gnss1-gxutc 37 none");
	sim_seconds(GXUTC1, 1, say.tai += 100);
	sim_seconds(GXUTC1, 10, say.status &= ~TAI_OK);
	expect_view("holdover gnss1-gxutc 37 none conflict");
}

TEST(a_slow_source_ends_its_conflict_with_one_report)
{
	sim_establish(UBLOX1, JAN_9_2018, 0, 0);
	for (int i = 0; i < 4; i++) {
		sim_seconds(UBX1, 1, say.offset = 38);
		sim_honest_seconds(TIMEUTC1, 254);
	}
	expect_reason("offset");
	sim_honest_seconds(UBX1, 1);
	expect_reason("none");
}

TEST(a_conflict_ends_at_once_when_the_other_receiver_comes_round)
{
	sim_start_2016(10 * DAY);
	sim_seconds(GXUTC1, 5, say.status &= ~INSERT);
	sim_beside_gnss2(GXUTC1, 5, say.status &= ~INSERT);
	expect_reason("receivers");
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 36 insert");
}

TEST(a_relearn_ends_the_conflict_of_a_receiver_that_has_fallen_silent)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim_seconds(GXUTC1, 5, say.offset = 38);
	sim_silence(20);
	expect_reason("offset");
	sim_relearn();
	expect_view("holdover gnss1-gxutc 37 none");
}

TEST(a_written_offset_ends_a_conflict_over_the_offset_but_not_over_the_time)
{
	for (int time = 0; time < 2; time++) {
		sim_establish(GXUTC1, JAN_9_2018, 0, 0);
		sim_seconds(GXUTC1, 5, say.tai += 100 * time, say.offset += !time);
		sim_silence(20);
		expect_reason(time ? "time" : "offset");
		write_manual(38);
		expect_reason(time ? "time" : "none");
	}
}

TEST(a_slow_source_may_say_the_offset_twice_in_a_burst)
{
	sim_start_quiet(100 * DAY);
	for (int i = 0; i < 4; i++) {
		sim_send_honest(TIMEGPS1);
		sim_honest_seconds(UBX1, 1);
		sim_silence(59);
	}
	expect_view("locked gnss1-ubx 36 none");
}

TEST(reports_that_are_many_hours_apart_are_no_regular_source)
{
	sim_start_quiet(100 * DAY);
	for (int i = 0; i < 4; i++) {
		sim_silence(65536 + 99);
		sim_honest_seconds(UBX1, 1);
	}
	sim_silence(10);
	expect_view("holdover gnss1-ubx 36 none");
}

TEST(an_early_leap_is_no_conflict_once_the_leap_has_come)
{
	sim_establish(UBLOX1, JUL_2018, 1, 100);
	sim_seconds(UBLOX1, 5, say.offset = 18);
	expect_reason("offset");
	sim_seconds(UBLOX1, 5, say.offset = 38);
	expect_reason("early-leap");
	sim_silence(95);
	expect_view("holdover gnss1-ubx 38 none");
}

TEST(a_correction_is_no_early_leap_unless_it_is_the_announced_one)
{
	sim_start_2016(100 * DAY);
	sim_seconds(GXUTC1, 5, say.offset = 34, say.status = NO_LEAP_INFO);
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 36 insert");

	sim_start_2016(-5000);
	sim_seconds(GXUTC1, 5, say.offset = 36, say.status = NO_LEAP_INFO);
	sim_seconds(GXUTC1, 3, say.status |= INSERT);
	expect_view("locked gnss1-gxutc 37 none");
}

TEST(a_correction_moves_the_instant_of_a_pending_leap)
{
	sim_start_2016(100);
	sim_seconds(GXUTC1, 5, say.offset = 30, say.status = FLAG_ALONE);
	sim_seconds(GXUTC1, 5, say.status = FLAG_ALONE);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), 90);
}

TEST(a_corrected_offset_may_not_leap_early_either)
{
	sim_start_2016(100);
	sim_seconds(GXUTC1, 5, say.offset = 30, say.status = FLAG_ALONE);
	sim_seconds(GXUTC1, 5, say.status = FLAG_ALONE);
	sim_seconds(GXUTC1, 5, say.offset = 37, say.status = FLAG_ALONE);
	expect_reason("early-leap");
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
}

TEST(a_leap_that_passed_unseen_is_not_mistaken_for_the_next_one_made_early)
{
	sim_start_2016(100);
	sim_honest_seconds(TIMEGPS1, 5);
	sim_silence(100 * DAY);
	sim.offset = 37;
	sim.midnight = JUL_2017;
	sim_honest_seconds(GXUTC1, 3);
	expect_view("locked gnss1-gxutc 37 insert");
}

TEST(after_a_suspend_the_first_offset_may_differ_from_the_established_one)
{
	sim_establish(UBLOX1, JAN_9_2018, 0, 0);
	ocp_tracker_resume(&sim.tracker, &sim.now, OCP_ORIGIN_RUNNING);
	sim_seconds(UBLOX1, 3, say.offset = 40);
	expect_view("locked gnss1-ubx 40 none");
}

TEST(a_first_offset_brings_along_live_word_on_leaps_from_other_reports)
{
	sim_start_quiet(1000);
	sim_seconds(GXUTC1, 5, say.status &= ~OFFSET_OK);
	sim_seconds(GXUTC1, 3, say.status = NO_LEAP_INFO);
	expect_view("locked gnss1-gxutc 36 none");
}

TEST(reports_with_no_countdown_do_not_break_the_run_of_those_that_date_the_last_leap)
{
	sim_start_2016(-5000);
	sim_seconds(GXUTC1, 10, say.status &= left % 2 ? ~0 : ~COUNTDOWN_OK);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), JAN_2017);
}

TEST(the_last_leap_is_not_dated_by_a_report_with_no_countdown)
{
	sim_start_2016(-2);
	sim_honest_seconds(GXUTC1, 6);
	sim_seconds(GXUTC1, 20, say.status = NO_LEAP_INFO, say.countdown = 0);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), NO_VALUE);
}

TEST(a_first_offset_does_not_wait_for_word_that_there_is_no_leap)
{
	sim_start_quiet(DAY);
	sim_seconds(GXUTC1, 2, say.status = NO_LEAP_INFO);
	sim_honest_seconds(GXUTC1, 1);
	expect_view("locked gnss1-gxutc 36 unknown");
}

TEST(a_first_offset_does_not_revive_old_word_on_leaps)
{
	sim_start_quiet(1000);
	sim_seconds(GXUTC1, 5, say.status &= ~OFFSET_OK);
	sim_silence(60);
	sim_seconds(GXUTC1, 5, say.status = NO_LEAP_INFO);
	expect_view("locked gnss1-gxutc 36 unknown");

	/* This announcement is still live, but its leap has gone by. */
	sim_start_2016(45);
	for (int i = 0; i < 3; i++) {
		sim_seconds(GXUTC1, 1, say.status = FLAG_ALONE);
		sim_silence(i < 2 ? 19 : 9);
	}
	expect_view("unknown none ? unknown");
	sim_seconds(GXUTC1, 15, say.status = NO_LEAP_INFO);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
	expect_eq(sim.leaps + sim.wrong, 0);
}

TEST(a_leap_that_the_phc_cannot_date_ends_the_values_by_the_clock_of_the_host)
{
	sim_start_2016(60);
	sim_reload(OCP_SECONDS(-10 * DAY));
	sim_honest_seconds(TOD, 50);
	expect_view("locked tod 36 unknown");
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), NO_VALUE);
	expect(utc_reads_in(7) && !utc_reads_in(9));

	/* The core stops counting, and keeps the old offset for as long as it may. */
	sim_seconds(TOD, 20, say.status = OFFSET_OK, say.offset = 36);
	expect_view("expired tod ? unknown");
	expect(!sim_utc_reads());
	expect_eq(sim_value(OCP_UTC_AGE), 12);
}

TEST(a_garbled_countdown_does_not_displace_a_pending_leap)
{
	s64 zero;

	sim_start_2016(1000);
	sim_honest_seconds(TOD, 15);
	zero = sim.tai + 20;
	sim_seconds(TOD, 10, say.countdown = zero - sim.tai);
	sim_silence(20);
	expect_view("holdover tod 36 insert");
}

TEST(a_leap_that_was_denied_may_still_be_made_a_little_early_or_one_receiver_at_a_time)
{
	sim_establish(GXUTC1, JUL_2018, 0, 8);
	sim_seconds(GXUTC1, 8, say.offset = 38);
	expect_view("locked gnss1-gxutc 37 none");
	sim_seconds(GXUTC1, 2, say.offset = 38);
	expect_view("locked gnss1-gxutc 38 none");
	expect_eq(sim.conflicts, 0);

	sim_establish(GXUTC1, JUL_2018, 0, 8);
	sim_beside_gnss2(GXUTC1, 8, (void)0);
	sim_beside_gnss2(GXUTC1, 8, say.offset = 38);
	sim.offset = 38;
	sim_beside_gnss2(GXUTC1, 3, (void)0);
	expect_view("locked gnss1-gxutc 38 none");
	expect_eq(sim.conflicts, 0);
}

TEST(a_change_that_can_be_no_leap_is_a_conflict_just_before_midnight_too)
{
	for (int april = 0; april < 2; april++) {
		sim_establish(GXUTC1, april ? APR_2018 : JUL_2018, 0, 8);
		sim_seconds(GXUTC1, 3, say.offset = april ? 38 : 42);
		expect_reason("offset");
	}
}

TEST(a_half_year_end_that_passed_quietly_excuses_no_later_change)
{
	sim_establish(UBLOX1, JUL_2018, 0, -60);
	sim_seconds(UBLOX1, 5, say.offset = 38);
	expect_reason("offset");
}

TEST(a_receiver_that_is_refused_does_not_contest_the_offset_after_an_open_midnight)
{
	sim_establish(TIMEGPS1, JAN_2019, 0, 30);
	sim_beside_gnss2(TIMEGPS1, 60, say.offset = 42);
	expect_view("locked gnss2-ubx 37 unknown conflict");
}

TEST(an_offset_is_not_established_with_no_date_nor_after_a_write_or_a_suspend)
{
	sim_start_quiet(100 * DAY);
	sim_reload(-sim.now.phc_ns);
	sim_honest_seconds(TOD, HISTORY);
	sim_seconds(TOD, 3, say.offset = 38);
	expect_view("locked tod 38 none");

	for (int suspend = 0; suspend < 2; suspend++) {
		sim_establish(UBLOX1, JAN_9_2018, 0, 0);
		sim_silence(20);
		if (suspend)
			ocp_tracker_resume(&sim.tracker, &sim.now, OCP_ORIGIN_RUNNING);
		else
			write_manual(34);
		sim_honest_seconds(UBLOX1, suspend ? 5 : 0);
		sim_seconds(UBLOX1, 3, say.offset = 40);
		expect_view("locked gnss1-ubx 40 none");
	}
}

TEST(an_announcement_that_a_written_offset_cancels_leaves_its_midnight_open)
{
	sim_start_2016(100);
	sim_honest_seconds(GXUTC1, 5);
	sim_silence(20);
	write_manual(35);
	sim_honest_seconds(TIMEGPS1, 5);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
}

TEST(a_flag_with_no_direction_opens_its_midnight_unless_it_is_left_over_or_gainsaid)
{
	sim_start_quiet(1000);
	sim_honest_seconds(THUNDERBOLT1, 5);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
	sim_seconds(THUNDERBOLT1, 3, say.status |= INSERT);
	expect_view("locked gnss1-tsip 36 unknown");
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
	expect_eq(sim_claims(0).leap, OCP_LEAP_UNKNOWN);
	sim_seconds(THUNDERBOLT1, 10, sim_send_honest(UBLOX2), say.status |= INSERT);
	expect_reason("receivers");

	sim_start_2016(30);
	sim_seconds(THUNDERBOLT1, 90, sim_send_honest(UBLOX2), say.status |= INSERT);
	expect_eq(sim.conflicts + sim.wrong, 0);
}

TEST(a_flag_counts_as_stuck_only_if_it_was_seen_on_just_after_its_leap)
{
	for (int before = 0; before < 2; before++) {
		sim_start_2016(100 * DAY);
		sim_honest_seconds(GXUTC1, 5);
		sim_seconds(GXUTC1, before ? 5 : 0, say.status = FLAG_ALONE);
		sim_silence(200 * DAY);
		sim.offset = 37;
		sim.midnight = JUL_2017;
		sim_seconds(GXUTC1, before ? 0 : 5, say.status = FLAG_ALONE);
		sim_honest_seconds(GXUTC1, 3);
		expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2017);
	}
}

TEST(a_flag_that_was_off_for_three_reports_after_its_leap_may_announce_the_next)
{
	sim_start_2016(10);
	sim_honest_seconds(GXUTC1, 13);
	sim.offset = 37;
	sim.midnight = JUL_2017;
	sim_honest_seconds(GXUTC1, 3);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2017);
}

TEST(the_values_expire_by_the_old_offset_if_the_pending_leap_comes_later)
{
	sim_start_2016(JAN_2017 - JUL_2016 + DAY);
	sim_honest_seconds(GXUTC1, 5);
	sim_silence(DAY - 5 - 3);
	expect(utc_reads_in(0) && !utc_reads_in(1));
}

TEST(the_values_expire_by_the_new_offset_if_the_pending_leap_comes_first)
{
	s64 left;

	sim_start_2016(100);
	sim_honest_seconds(GXUTC1, 5);
	left = JUL_2017 + 37 - 2 - sim.tai;
	expect(utc_reads_in(left - 1) && !utc_reads_in(left));
}

TEST(the_values_keep_their_age_when_the_date_is_learnt_or_goes_back)
{
	sim_start_quiet(100 * DAY);
	sim_reload(-sim.now.phc_ns);
	sim_honest_seconds(TOD, 15);
	sim_honest_seconds(TIMEUTC2, 3);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JAN_2017);
	sim_seconds(TIMEUTC2, 3, say.tai -= 100 * DAY);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2016);
}

TEST(the_values_expire_when_the_date_goes_forward_over_an_open_midnight)
{
	sim_start_quiet(100 * DAY);
	sim_honest_seconds(TIMEGPS1, 5);
	sim_silence(20);
	sim_seconds(TIMEUTC1, 3, say.tai += 200 * DAY);
	expect_view("expired gnss1-ubx ? unknown");
}

TEST(a_report_is_not_rejected_for_what_it_does_not_say)
{
	unit_case("a countdown, with no offset to read it by");
	sim_start_2016(1000);
	sim_seconds(GXUTC1, 5, say.status &= ~OFFSET_OK);
	expect_eq(sim.rejected, 0);

	unit_case("no word on leaps, after an impossible one");
	sim_seconds(GXUTC1, 1, say.status |= DELETE);
	sim_seconds(GXUTC1, 5, say.status = NO_LEAP_INFO);
	expect_eq(sim.rejected, 1);

	unit_case("a default offset that happens to be the next");
	sim_start_2016(1000);
	sim_honest_seconds(GXUTC2, 5);
	sim_seconds(UBX1, 1, say.guessed = true);
	sim_seconds(TIMEGPS1, 5, say.offset = 37);
	expect_eq(sim.rejected, 0);
}

TEST(a_receiver_shows_what_it_claims_for_as_long_as_it_is_live)
{
	sim_start_2016(100 * DAY);
	sim_seconds(GXUTC1, 5, say.status = FLAG_ALONE);
	sim_seconds(GXUTC1, 1, say.status = FLAG_ALONE, say.offset = 50);
	expect(sim_claims(0).has_time && sim_claims(0).has_offset);
	expect_eq(sim_claims(0).offset, 36);
	sim_seconds(GXUTC1, 3, say.status = FLAG_ALONE);
	expect_eq(sim_claims(0).leap, OCP_LEAP_INSERT);

	sim_silence(10);
	expect(!sim_claims(0).has_time && !sim_claims(0).has_offset);
	expect_eq(sim_claims(0).leap, OCP_LEAP_UNKNOWN);

	sim_start_2016(-100);
	sim_seconds(GXUTC1, 5, say.status |= INSERT);
	expect_eq(sim_claims(0).leap, OCP_LEAP_UNKNOWN);
}

TEST(a_value_of_zero_differs_from_one_that_is_not_known)
{
	const struct ocp_utc_view zero = { .known = BIT(OCP_UTC_TAI_OFFSET) }, none = { };

	expect(ocp_utc_differs(&zero, &none, OCP_UTC_TAI_OFFSET));
}
