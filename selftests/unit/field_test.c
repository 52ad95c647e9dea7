// SPDX-License-Identifier: GPL-2.0-only
/* Things that receivers and cards have done in service. */
#include "sim.h"
#include "stream.h"

#define NOV_28_2021	1638057600LL

static const enum channel receivers[] = { GXUTC1, UBX1 };

TEST(a_firmware_default_offset_is_never_shown)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim_seconds(UBX1, 750, say.offset = 35, say.guessed = true);
	sim_honest_seconds(UBX1, 2);
	expect_view("unknown none ? unknown");
	sim_honest_seconds(UBX1, 1);
	expect_view("locked gnss1-ubx 37 none");
	expect_eq(sim.wrong, 0);
	expect_eq(sim.events, 0);
}

TEST(a_tod_register_that_is_valid_and_wrong_waits_for_ubx_on_its_pin)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	for (int i = 0; i < 120; i++) {
		struct say tod = sim_honest(TOD);

		tod.offset = i < 60 ? 51 : 18;
		sim_send(&tod);
		/* The port takes some seconds to find the line's speed. */
		if (i < 8)
			sim_finish_second();
		else
			sim_seconds(UBX1, 1, say.status = 0);
	}
	expect_view("unknown none ? unknown");
	sim_honest_seconds(UBX1, 3);
	expect_view("locked gnss1-ubx 37 none");
	expect_eq(sim.wrong, 0);
}

TEST(a_countdown_through_zero_with_no_direction_does_nothing)
{
	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		u32 generation;

		sim_start(NOV_28_2021, 37, 0, 8);
		sim_seconds(receivers[i], 3, say.countdown = sim_instant() - sim.tai);
		generation = sim.view.generation;
		sim_seconds(receivers[i], 60, say.countdown = sim_instant() - sim.tai);
		expect_eq(sim.view.generation, generation);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
		expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), NO_VALUE);
		expect_eq(sim.events + sim.rejected, 0);
	}
}

TEST(a_leap_announced_160_days_ahead_shows_its_date_and_waits)
{
	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		sim_start_2016(160 * DAY);
		sim_honest_seconds(receivers[i], 30);
		expect_eq(sim.view.leap, OCP_LEAP_INSERT);
		expect_eq(sim_value(OCP_UTC_LEAP_TIME), JAN_2017);
		expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), 160 * DAY - 30);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
	}
}

TEST(a_new_offset_months_early_is_a_conflict_and_the_old_one_stays)
{
	for (int variant = 0; variant < 6; variant++) {
		enum channel channel = receivers[variant % 2];
		bool flag_cleared = variant / 2 == 1, at_once = variant / 2 == 2;

		unit_case("variant %d", variant);
		sim_start_2016(160 * DAY);
		sim_seconds(channel, 5, say.status &= at_once ? ~INSERT : ~0);
		sim_seconds(channel, 30, say.offset = 37,
			    say.status &= flag_cleared ? ~INSERT : ~0);
		expect(sim.view.conflict);
		expect_eq(sim.view.state, OCP_STATE_HOLDOVER);
		expect_eq(sim.view.leap, OCP_LEAP_INSERT);
		expect_eq(sim.rejected, at_once ? 28 : 30);

		sim_silence(sim_instant() - sim.tai - 20);
		sim_seconds(channel, 40, say.offset = 37);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect(!sim.view.conflict);
		expect_eq(sim.leaps, 1);
		expect_eq(sim.wrong, 0);
	}
}

enum stuck_countdown { COUNTS_UP, NO_COUNTDOWN, AT_ZERO, AIMS_AT_THE_NEXT };

static void stuck_flag(enum channel channel, enum stuck_countdown how, s64 next, int seconds)
{
	while (seconds--) {
		struct say say = sim_honest(channel);

		say.status |= INSERT;
		if (how == NO_COUNTDOWN)
			say.status &= ~COUNTDOWN_OK;
		else if (how != COUNTS_UP && say.countdown < 0)
			say.countdown = how == AT_ZERO ? 0 : next + 37 - sim.tai;
		sim_second(&say);
	}
}

TEST(a_flag_that_stays_on_for_a_year_makes_one_leap)
{
	for (int variant = 0; variant < 12; variant++) {
		enum channel channel = variant % 3 * 2;

		unit_case("variant %d", variant);
		sim_start_2016(40);
		stuck_flag(channel, variant / 3, JUL_2017, 70);
		sim_silence(JUL_2017 - sim.tai);
		stuck_flag(channel, variant / 3, JUL_2017, 70);
		sim_silence(JAN_2018 - sim.tai);
		stuck_flag(channel, variant / 3, JAN_2018, 70);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
		expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME), JAN_2017);
		expect_eq(sim.leaps, 1);
		expect_eq(sim.wrong, 0);
	}
}

TEST(an_offset_that_alternates_does_not_flap)
{
	for (int period = 2; period <= 4; period++) {
		u32 generation;

		sim_start_quiet(100 * DAY);
		sim_honest_seconds(GXUTC1, 3);
		generation = sim.view.generation;
		sim_seconds(GXUTC1, 100, say.offset += sim.tai % period >= period / 2);
		expect_eq(sim.view.generation, generation);
	}

	sim_start_quiet(100 * DAY);
	sim_seconds(GXUTC1, 100, say.offset += sim.tai % 2);
	expect_view("unknown none ? unknown");
	expect_eq(sim.events, 0);
}

TEST(a_leap_that_is_announced_and_withdrawn_does_not_happen)
{
	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		sim_start_2016(60);
		sim_honest_seconds(receivers[i], 10);
		sim.direction = 0;
		sim_honest_seconds(receivers[i], 2);
		expect_eq(sim.view.leap, OCP_LEAP_INSERT);
		sim_honest_seconds(receivers[i], 1);
		expect_eq(sim.view.leap, OCP_LEAP_NONE);
		expect_eq(sim_value(OCP_UTC_LEAP_TIME), NO_VALUE);
		sim_silence(100);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36);
		expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_WITHDRAWN);
	}
}

TEST(losing_any_one_sentence_near_the_leap_changes_nothing)
{
	for (int lost = 5; lost < 35; lost++) {
		for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
			sim_start(JAN_2017, 36, lost % 2 ? 1 : -1, 20);
			sim_honest_seconds(receivers[i], lost);
			sim.unknown = 0;
			sim_silence(1);
			sim_honest_seconds(receivers[i], 20);
			expect_eq(sim.wrong + sim.unknown + sim.rejected, 0);
			expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_LEAP);
		}
	}
}

TEST(the_leap_happens_with_every_sentence_lost_from_a_day_before)
{
	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		sim_start_2016(DAY + 5);
		sim_honest_seconds(receivers[i], 5);
		sim.unknown = 0;
		sim_silence(DAY);
		expect_eq(sim.view.leap, OCP_LEAP_INSERTING);
		sim_silence(20);
		expect_eq(sim.view.state, OCP_STATE_HOLDOVER);
		expect_eq(sim.leaps, 1);
		expect_eq(sim.wrong + sim.unknown, 0);
	}
}

/* The same bit flipped in any two bytes leaves an XOR checksum as it was. */
TEST(two_flipped_bits_that_keep_the_checksum_change_nothing)
{
	static struct stream s;
	struct sim locked;

	sim_start_2016(1000);
	sim_honest_seconds(GXUTC1, 5);
	locked = sim;

	for (int flips = 0; flips < 37 * 37 * 4; flips++) {
		int first = 1 + flips % 37, second = 1 + flips / 37 % 37, bit = flips / 37 / 37;

		if (first >= second)
			continue;
		unit_case("bit %d of bytes %d and %d", bit, first, second);
		sim = locked;
		s.len = 0;
		put_sentence(&s, "GNUTC,%015lld,036,00000995,37", sim.tai);
		s.bytes[first] ^= 1 << bit;
		s.bytes[second] ^= 1 << bit;
		sim_run_to(100000000);
		sim_send_bytes(0, s.bytes, s.len);
		sim_finish_second();
		expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
		sim_honest_seconds(GXUTC1, 3);
		expect_eq(sim.view.generation, locked.view.generation);
		expect_eq(sim_value(OCP_UTC_VALID_UNTIL), JUL_2017);
		expect_eq(sim.steps, 0);
	}
}

TEST(both_directions_at_once_are_rejected)
{
	sim_start_2016(30);
	sim.direction = 0;
	sim_seconds(GXUTC1, 60, say.status |= INSERT | DELETE,
		    say.countdown = sim_instant() - sim.tai);
	expect_view("locked gnss1-gxutc 36 none");
	expect_eq(sim.rejected, 60);
	expect_eq(sim.events, 0);
}

TEST(a_countdown_to_the_middle_of_a_month_is_rejected)
{
	for (size_t i = 0; i < ARRAY_SIZE(receivers); i++) {
		sim_start(JAN_2017 - 15 * DAY, 36, 0, 30);
		sim_seconds(receivers[i], 30, say.status |= INSERT,
			    say.countdown = sim_instant() - sim.tai);
		expect_eq(sim.rejected, 30);
		sim.unknown = 0;
		sim_honest_seconds(receivers[i], 30);
		expect_eq(sim.events + sim.wrong + sim.unknown, 0);
	}
}

/*
 * The receiver may switch offset up to 10 s to either side of the instant, drop
 * its flag then or at the instant, and give a countdown, no more than a flag,
 * or nothing.
 */
static void load_near_leap(enum channel channel, int direction, int before, int lag, int habit)
{
	static const int withheld[] = { 0, COUNTDOWN_OK, COUNTDOWN_OK | LEAP_OK };
	int flag = direction > 0 ? INSERT : DELETE;

	unit_case("channel %d, direction %d, %d s before, lag %d, habit %d", channel, direction,
		  before, lag, habit);
	sim_start(JAN_2017, 36, direction, before + 15);
	sim_silence(15);

	while (sim.tai < sim_instant() + 16) {
		struct say say = sim_honest(channel);
		bool switched = sim.tai >= sim_instant() + lag;

		say.offset = 36 + (switched ? direction : 0);
		if (habit % 2)
			say.status = (say.status & ~flag) | (switched ? 0 : flag);
		say.status &= ~withheld[habit / 2];
		/* With its flag gone too, an early receiver tells of no leap at all. */
		if (lag < 0 && switched && habit == 3)
			say.status |= flag;
		sim_second(&say);
	}
	expect_eq(sim.wrong, 0);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 36 + direction);
}

TEST(loading_within_seconds_of_a_leap_gives_unknown_or_right)
{
	static const int lags[] = { -10, -4, -1, 0, 1, 3, 11 };

	for (int habit = 0; habit < 5; habit++)
		for (int before = habit < 4 ? 16 : 11; before >= -12; before--)
			for (size_t lag = 0; lag < ARRAY_SIZE(lags); lag++)
				for (int i = 0; i < 6; i++)
					load_near_leap(i / 2 * 2, i % 2 ? 1 : -1, before, lags[lag],
						       habit);
}

TEST(a_sentence_1024_weeks_in_the_past_does_not_step_the_phc)
{
	sim_start_quiet(100 * DAY);
	for (int run = 1; run <= 2; run++) {
		sim_honest_seconds(GXUTC1, 5);
		sim_seconds(GXUTC1, run, say.tai -= 1024 * 7 * DAY);
		expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
	}
	sim_honest_seconds(GXUTC1, 5);
	expect_eq(sim.steps + sim.events, 0);
}

TEST(a_phc_that_starts_37_seconds_slow_or_in_1970_is_set_to_tai)
{
	for (int in_1970 = 0; in_1970 < 2; in_1970++) {
		sim_start_quiet(100 * DAY);
		sim_reload(in_1970 ? -sim.now.phc_ns : OCP_SECONDS(-37));
		sim_honest_seconds(GXUTC1, 2);
		expect_eq(sim.steps, 0);
		sim_honest_seconds(GXUTC1, 1);
		expect_eq(sim_phc_error_ns(), 0);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), 0);
		sim_honest_seconds(GXUTC1, 60);
		expect_eq(sim.steps, 1);
	}
}

TEST(extreme_times_and_offsets_are_shown_intact)
{
	static const s64 times[] = { 1000, 1LL << 31, (1LL << 32) + 3, (1LL << 48) - 1 };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(times); i++) {
		int offset = i % 2 ? 128 : -128;
		s64 tai = times[i / 2];
		s64 phc;

		unit_case("TAI %lld, offset %d", tai, offset);
		sim_start(tai - offset, offset, 0, 3);
		sim_reload(JAN_2017 * NSEC_PER_SEC - sim.now.phc_ns);
		sim_honest_seconds(GXUTC1, 3);
		phc = sim.now.phc_ns / NSEC_PER_SEC;
		expect_eq(sim_value(OCP_UTC_TAI_TIME), tai);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), offset);
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), phc - tai);
		expect(sim_value(OCP_UTC_VALID_UNTIL) > tai - offset);
		expect_eq(sim.steps, tai < 1LL << 32);
	}
}

TEST(gnss2_takes_over_from_gnss1_with_no_gap)
{
	sim_start_2016(25);
	for (int i = 0; i < 10; i++) {
		struct say first = sim_honest(GXUTC1);

		sim_send(&first);
		sim_honest_seconds(GXUTC2, 1);
	}
	expect_view("locked gnss1-gxutc 36 insert");

	for (int i = 1; i <= 30; i++) {
		sim_honest_seconds(GXUTC2, 1);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect_text(ocp_utc_source_name(sim.view.source),
			    i < 10 ? "gnss1-gxutc" : "gnss2-gxutc");
	}
	expect_view("locked gnss2-gxutc 37 none");
	expect_eq(sim.wrong, 0);
}

TEST(two_receivers_that_disagree_are_a_conflict_while_both_live)
{
	for (int on_leap = 0; on_leap < 2; on_leap++) {
		sim_start_2016(100 * DAY);
		for (int i = 0; i < 10; i++) {
			struct say first = sim_honest(GXUTC1);

			sim_send(&first);
			sim_seconds(UBX2, 1, say.offset -= !on_leap,
				    say.status &= on_leap ? ~INSERT : ~0);
		}
		expect_view("locked gnss1-gxutc 36 insert conflict");
		sim_honest_seconds(GXUTC1, 10);
		expect_view("locked gnss1-gxutc 36 insert");
	}
}
