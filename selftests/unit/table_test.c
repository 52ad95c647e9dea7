// SPDX-License-Identifier: GPL-2.0-only
/* The leap table, as one more witness. */
#include "sim.h"

#define JUN_28_2017	1498608000LL
#define NOV_2016	1477958400LL
#define DEC_28_2016	1482883200LL

static void write_2016_table(void)
{
	if (sim.direction)
		sim_write_table("36 %lld %lld %d\n", JUN_28_2017, JAN_2017, 36 + sim.direction);
	else
		sim_write_table("36 %lld\n", JUN_28_2017);
}

TEST(a_table_is_read_as_written)
{
	struct ocp_table table;

	expect(ocp_table_parse(" 36\t1498608000 1483228800  35\r\n", &table));
	expect(table.offset == 36 && table.expires == JUN_28_2017);
	expect(table.midnight == JAN_2017 && table.direction == -1);
	expect(ocp_table_parse("-128 1", &table));
	expect(table.offset == -128 && table.expires == 1 && !table.direction);
	expect(ocp_table_parse("36 1483228800 1483228800 37", &table));
	expect(ocp_table_parse("none\n", &table));
	expect_eq(table.expires, 0);
}

TEST(a_malformed_table_is_refused_and_changes_nothing)
{
	static const char * const texts[] = {
		"", "\n", "37", "37 x", "37x 1498608000", "37 1498608000x", "37,1498608000",
		"37-1498608000", "- 1498608000", "0x25 1498608000", "37.0 1498608000", "37 0",
		"37 -5", "129 1498608000", "37 1498608000000", "none 1", "nonesuch", "None",
		"36 1498608000 1483228800", "36 1498608000 1483228800 36",
		"36 1498608000 1483228800 38", "36 1498608000 1483228801 37",
		"36 1498608000 1483142400 37", "36 1483228799 1483228800 37",
		"36 1498608000 0 37", "128 1498608000 1483228800 129",
		"36 1498608000 1483228800 37 1", "0 1498608000 1483228800-1",
		"1 1498608000 1483228800",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct ocp_table table = { .expires = 5, .offset = 7 };

		unit_case("\"%s\"", texts[i]);
		expect(!ocp_table_parse(texts[i], &table));
		expect(table.expires == 5 && table.offset == 7);
	}
}

TEST(with_a_table_nav_timegps_alone_is_right_throughout_a_half_year_end)
{
	for (int i = 0; i < 2 * 3; i++) {
		enum channel channel = i % 2 ? THUNDERBOLT1 : TIMEGPS1;

		unit_case("channel %d, direction %d", channel, i / 2 - 1);
		sim_start(JAN_2017, 36, i / 2 - 1, 60);
		write_2016_table();
		sim_honest_seconds(channel, 120);
		expect_eq(sim.wrong + sim.unknown + sim.wrong_utc + sim.no_utc + sim.conflicts, 0);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect_eq(sim.leaps, !!sim.direction);
	}
}

TEST(a_table_carries_holdover_across_the_half_year_ends_that_it_covers)
{
	for (int direction = 0; direction <= 1; direction++) {
		sim_start(JAN_2017, 36, direction, 2 * DAY);
		write_2016_table();
		sim_honest_seconds(UBLOX1, 20);
		sim.pulse = false;
		sim_silence(4 * DAY);
		expect_view(direction ? "holdover table 37 none" : "holdover table 36 none");
		expect_phc("holdover");
		expect_eq(sim.wrong + sim.unknown + sim.no_utc, 0);

		/* No leap can fall between its expiry and the end of June. */
		expect_eq(sim_value(OCP_UTC_VALID_UNTIL), direction ? JUL_2017 : JUN_28_2017);
		sim_silence(JUL_2017 + 100 - sim.tai);
		expect_view("expired gnss1-ubx ? unknown");
	}
}

TEST(a_cold_receiver_with_no_offset_yet_gives_utc_at_once_with_a_table)
{
	for_each_receiver() {
		/* A Furuno's time is in UTC, and NAV-TIMELS has none without the almanac. */
		if (channel == FURUNO1 || channel == UBX1)
			continue;

		sim_start_quiet(100 * DAY);
		sim_power_on(200 * NSEC_PER_MSEC);
		write_2016_table();
		expect(!sim_utc_reads());
		sim_seconds(channel, 5, say.offset = 34, say.status = TAI_OK);
		expect_view("holdover table 36 none");
		expect(sim_utc_reads());
		expect_eq(sim.wrong + sim.wrong_utc, 0);
	}
}

TEST(a_current_table_outvotes_a_receiver_from_its_first_report)
{
	for_each_receiver() {
		sim_start_quiet(100 * DAY);
		write_2016_table();
		sim_seconds(channel, 1200, say.offset = 34);
		expect_view("holdover table 36 none conflict");
		expect_reason("table");
		expect_eq(sim.wrong + sim.unknown, 0);
		expect(!ocp_tracker_manual(&sim.tracker, 34, &sim.now));

		sim_write_table("none");
		expect_view("unknown none ? unknown");
		expect(!sim_utc_reads());
		sim_seconds(channel, 1, say.offset = 34);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 34);
	}
}

TEST(the_report_that_dates_a_table_is_already_judged_by_it)
{
	sim_start_quiet(100 * DAY);
	sim_reload(-sim.now.phc_ns);
	write_2016_table();
	sim_seconds(GXUTC1, 3, say.offset = 34);
	expect_view("holdover table 36 none conflict");
}

TEST(a_table_replaces_an_offset_that_was_established_or_written)
{
	sim_start_quiet(100 * DAY);
	sim_seconds(UBLOX1, 1200, say.offset = 34);
	sim_forget();
	write_2016_table();
	expect_view("holdover table 36 none");
	expect_eq(sim.events, 0);

	sim_start_quiet(100 * DAY);
	expect(ocp_tracker_manual(&sim.tracker, 34, &sim.now));
	write_2016_table();
	expect_view("holdover table 36 none");
}

TEST(a_table_rules_out_a_leap_that_it_covers_and_keeps_its_own)
{
	for_each_announcer() {
		for (int direction = 0; direction <= 1; direction++) {
			sim_start(JAN_2017, 36, direction, 100);
			write_2016_table();
			sim_seconds(channel, 80, say.status ^= INSERT,
				    say.countdown = sim_instant() - sim.tai);
			expect_reason("table");
			sim_seconds(channel, 60, say.offset = 36 + (sim.tai >= sim_instant() &&
								    !direction),
				    say.status &= ~INSERT);
			expect_reason("table");
			expect_eq(sim.wrong + sim.unknown, 0);
		}
	}
}

TEST(a_table_withdraws_an_announcement_that_it_rules_out)
{
	sim_start_2016(100 * DAY);
	sim_honest_seconds(UBLOX1, 5);
	sim_write_table("36 %lld", JUN_28_2017);
	expect_view("locked gnss1-ubx 36 none");
}

TEST(a_receiver_that_has_not_heard_of_the_leap_of_a_table_is_no_conflict_until_the_last_day)
{
	sim_start_2016(DAY / 2 + 30);
	write_2016_table();
	sim_seconds(UBLOX1, 29, say.status &= ~INSERT);
	expect_view("locked gnss1-ubx 36 insert");
	sim_seconds(UBLOX1, 3, say.status &= ~INSERT);
	expect_reason("table");
}

TEST(a_leap_that_is_announced_for_after_the_expiry_of_a_table_is_no_conflict)
{
	sim_start_2016(10 * DAY);
	sim_write_table("36 %lld", DEC_28_2016);
	sim_honest_seconds(UBLOX1, 10);
	expect_view("locked gnss1-ubx 36 insert");
	sim_silence(11 * DAY);
	expect_view("holdover gnss1-ubx 37 none");
	expect_eq(sim.wrong + sim.unknown + sim.conflicts, 0);

	/* There is room for one leap, and the table's comes first. */
	sim_start_2016(10 * DAY);
	write_2016_table();
	sim_forget();
	sim_seconds(UBLOX1, 10, say.countdown += JUL_2017 - JAN_2017);
	expect_eq(sim.events, 0);
	expect_view("locked gnss1-ubx 36 insert");
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), JAN_2017);
}

TEST(an_expired_table_is_as_none)
{
	sim_start_quiet(DAY);
	sim_write_table("30 %lld", DEC_28_2016);
	expect_view("unknown none ? unknown");
	expect_eq(ocp_tracker_table(&sim.tracker).expires, 0);
	sim_honest_seconds(UBLOX1, 3);
	expect_view("locked gnss1-ubx 36 none");

	sim_start_quiet(4 * DAY + 10);
	sim_write_table("36 %lld", DEC_28_2016);
	sim_silence(9);
	expect_view("holdover table 36 none");
	expect_eq(ocp_tracker_table(&sim.tracker).expires, DEC_28_2016);
	expect_eq(sim_value(OCP_UTC_VALID_UNTIL), DEC_28_2016);
	sim_silence(1);
	expect_view("unknown none ? unknown");
}

TEST(a_table_that_expires_at_the_end_of_a_half_year_holds_to_the_last)
{
	sim_start_quiet(60);
	sim_write_table("36 %lld", JAN_2017);
	sim_honest_seconds(TIMEGPS1, 59);
	expect_eq(sim.unknown + sim.no_utc, 0);
	sim_honest_seconds(TIMEGPS1, 1);
	expect_view("expired gnss1-ubx ? unknown");
}

TEST(a_table_that_is_taken_back_takes_its_leap_along_unless_a_receiver_announces_it)
{
	for (int announces = 0; announces < 2; announces++) {
		sim_start_2016(100 * DAY);
		write_2016_table();
		sim_honest_seconds(announces ? UBLOX1 : TIMEGPS1, 5);
		sim_write_table("none");
		expect_eq(sim.view.leap, announces ? OCP_LEAP_INSERT : OCP_LEAP_UNKNOWN);
	}
}

TEST(writing_the_same_table_again_changes_nothing)
{
	u32 generation;

	sim_start_2016(20);
	write_2016_table();
	for (int i = 0; i < 40; i++) {
		generation = sim.view.generation;
		write_2016_table();
		expect_eq(sim.view.generation, generation);
		sim_silence(1);
	}
	expect_eq(sim.leaps, 1);
	expect_eq(sim.wrong + sim.unknown, 0);
}

TEST(a_guessed_date_does_not_place_the_leap_of_a_table)
{
	sim_start_2016(400);
	sim_power_on(0);
	write_2016_table();
	expect_view("holdover table 36 insert");
	for (int i = 0; i < 800; i++)
		sim_finish_second();
	expect_view("holdover table 37 none");
	expect_eq(sim.wrong, 0);

	sim_reload(-sim.now.phc_ns);
	write_2016_table();
	expect_view("unknown none ? unknown");
}

TEST(a_table_whose_leap_is_past_gives_the_offset_after_it)
{
	sim_start_2016(-100);
	write_2016_table();
	expect_view("holdover table 37 none");
	expect_eq(sim.events, 0);
}

TEST(a_table_brings_an_expired_offset_back)
{
	sim_start_quiet(30);
	sim_honest_seconds(TIMEGPS1, 5);
	sim_silence(100);
	expect_view("expired gnss1-ubx ? unknown");
	write_2016_table();
	expect_view("holdover table 36 none");
}

TEST(the_conflict_with_a_table_goes_with_the_table)
{
	sim_start_quiet(100 * DAY);
	write_2016_table();
	sim_seconds(UBLOX1, 5, sim_send_honest(UBLOX2), say.offset = 34);
	expect_reason("table");
	sim_write_table("none");
	expect_view("locked gnss2-ubx 36 none");
}

TEST(the_leap_of_a_table_replaces_one_of_another_date_or_direction)
{
	for (int other_date = 0; other_date < 2; other_date++) {
		sim_start(other_date ? NOV_2016 : JAN_2017, 36, other_date ? 1 : -1, 20 * DAY);
		sim_honest_seconds(UBLOX1, 5);
		sim_forget();
		sim_write_table("36 %lld %lld 37", JUN_28_2017, JAN_2017);
		expect_eq(sim.events, OCP_EVENT_WITHDRAWN | OCP_EVENT_SCHEDULED);
		sim_honest_seconds(UBLOX1, 5);
		expect_view("locked gnss1-ubx 36 insert conflict");
		expect_eq(sim_value(OCP_UTC_LEAP_TIME), JAN_2017);
	}
}

TEST(an_older_table_takes_back_the_leap_of_a_newer)
{
	sim_start_2016(100 * DAY);
	write_2016_table();
	sim_write_table("36 %lld", DEC_28_2016);
	expect_view("holdover table 36 none");
}

TEST(a_leap_after_the_expiry_of_a_table_may_be_called_off)
{
	sim_start_2016(10 * DAY);
	sim_write_table("36 %lld", DEC_28_2016);
	sim_honest_seconds(UBLOX1, 5);
	sim.direction = 0;
	sim_honest_seconds(UBLOX1, 3);
	expect_view("locked gnss1-ubx 36 none");
}

TEST(a_flag_with_no_direction_is_no_conflict_with_a_table)
{
	sim_start_2016(10 * DAY);
	sim_write_table("36 %lld", DEC_28_2016);
	sim_honest_seconds(THUNDERBOLT1, 10);
	expect_view("locked gnss1-tsip 36 none");
}

TEST(a_clock_that_slips_back_over_the_leap_of_a_table_does_not_repeat_it)
{
	sim_start_2016(20);
	write_2016_table();
	sim_silence(21);
	sim_step_phc(OCP_SECONDS(-2));
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), NO_VALUE);
	for (int i = 0; i < 5; i++)
		sim_finish_second();
	expect_eq(sim.leaps, 1);
}

TEST(a_table_corrects_a_leap_that_has_been_made)
{
	for (int leaps = 0; leaps < 2; leaps++) {
		sim_start_2016(20);
		sim_honest_seconds(UBLOX1, 60);
		if (leaps)
			sim_write_table("30 %lld %lld 31", JUN_28_2017, JAN_2017);
		else
			sim_write_table("36 %lld", JUN_28_2017);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), leaps ? 31 : 36);
	}
}

TEST(a_leap_that_a_wrong_offset_has_put_off_is_not_added_to_that_of_a_table)
{
	sim_start(JAN_2017, 46, 1, 40);
	sim_honest_seconds(GXUTC1, 5);
	sim_silence(30);
	sim_write_table("36 %lld %lld 37", JUN_28_2017, JAN_2017);
	sim_silence(30);
	expect_view("holdover table 37 none");
	expect_eq(sim.leaps, 0);
}
