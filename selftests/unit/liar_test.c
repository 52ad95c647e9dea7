// SPDX-License-Identifier: GPL-2.0-only
/* Receivers that lie, most of them after twenty honest minutes. */
#include "sim.h"

#define JUN_29_2018	1530230400LL
#define JUL_2019	1561939200LL

static void expect_unmoved(void)
{
	expect_eq(sim.wrong + sim.unknown + sim.wrong_utc + sim.no_utc + sim.steps, 0);
	expect(sim.orders.mute_tod);
}

TEST(an_offset_that_changes_in_mid_month_is_refused_until_it_changes_back)
{
	static const int lies[] = { 38, 18, 36 };

	for_each_receiver() {
		sim_establish(channel, JAN_9_2018, 0, 0);
		for (size_t i = 0; i < ARRAY_SIZE(lies); i++) {
			sim_seconds(channel, 2, say.offset = lies[i]);
			expect_reason("none");
			sim_seconds(channel, 1000, say.offset = lies[i]);
			expect_reason("offset");
			expect_eq(sim.view.state, OCP_STATE_HOLDOVER);
			expect_eq(sim_claims(0).offset, lies[i]);
			expect_eq(sim_claims(0).conflict, OCP_CONFLICT_OFFSET);
			expect(!sim_claims(1).has_offset && !sim_claims(1).conflict);

			sim_honest_seconds(channel, 3);
			expect_reason("none");
			expect_eq(sim.view.state, OCP_STATE_LOCKED);
		}
		expect_unmoved();
	}
}

TEST(a_time_that_jumps_and_stays_there_is_not_followed)
{
	static const s64 jumps[] = { 1, DAY, 1024 * 7 * DAY };

	for_each_receiver() {
		struct sim honest;

		sim_establish(channel, JAN_9_2018, 0, 0);
		honest = sim;
		for (size_t i = 0; i < 2 * ARRAY_SIZE(jumps); i++) {
			s64 jump = i % 2 ? -jumps[i / 2] : jumps[i / 2];

			unit_case("channel %d, a jump of %lld s", channel, jump);
			sim = honest;
			sim_seconds(channel, 3, say.tai += jump, say.countdown -= jump);
			expect_reason("time");
			sim_seconds(channel, 1000, say.tai += jump, say.countdown -= jump);
			expect_reason("time");
			expect_eq(sim_claims(0).time_error, jump);
			expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);

			sim_honest_seconds(channel, 3);
			expect_reason("none");
			expect_eq(sim_claims(0).time_error, 0);
			expect_unmoved();
		}
	}
}

TEST(a_time_that_comes_back_from_a_silence_a_second_out_is_not_followed)
{
	for (int i = 0; i < 4; i++) {
		unit_case("case %d", i);
		sim_establish(UBLOX1, JAN_9_2018, 0, 0);
		sim.pulse = i & 2;
		sim_silence(3 * DAY);
		sim_seconds(UBLOX1, 400, say.tai += i & 1 ? 1 : -1);
		expect_reason("time");
		expect_unmoved();
	}
}

TEST(a_clock_that_has_coasted_for_a_year_may_be_a_second_out)
{
	sim_establish(UBLOX1, JAN_9_2018, 0, 0);
	sim.pulse = false;
	sim_silence(365 * DAY);
	sim.tai++;
	sim.pulse = true;
	sim_honest_seconds(UBLOX1, 10);
	expect_eq(sim_phc_error_ns(), 0);
	expect_reason("none");
}

TEST(in_the_first_minute_an_honest_gnss2_holds_the_values)
{
	for_each_receiver() {
		for (int jump = 0; jump < 2; jump++) {
			sim_start(JAN_9_2018, 37, 0, 0);
			sim_beside_gnss2(channel, 20, (void)0);
			sim_forget();
			sim_beside_gnss2(channel, 40, say.tai += 3600 * jump, say.offset += !jump,
					 say.countdown -= 3600 * jump);
			expect_reason("receivers");
			expect_eq(sim_claims(0).conflict, OCP_CONFLICT_RECEIVERS);
			expect_eq(sim_claims(1).conflict, OCP_CONFLICT_NONE);
			expect_eq(sim_claims(1).offset, 37);
			expect_eq(sim.view.state, OCP_STATE_LOCKED);
			expect_unmoved();
		}
	}
}

TEST(a_glitch_while_an_insertion_is_pending_on_both_does_not_stick)
{
	for_each_announcer() {
		for (int history = 20; history <= HISTORY; history += HISTORY - 20) {
			sim_start(JUL_2018, 37, 1, history + 60);
			sim_beside_gnss2(channel, history, (void)0);
			sim_forget();
			sim_beside_gnss2(channel, 5, say.offset = 36);
			expect(sim.view.conflict);
			sim_beside_gnss2(channel, 15, (void)0);
			expect_reason("none");
			expect_eq(sim_value(OCP_UTC_LEAP_TIME), JUL_2018);
			sim_beside_gnss2(channel, 60, (void)0);
			expect_eq(sim.events, OCP_EVENT_LEAP);
			expect_unmoved();
		}
	}
}

TEST(a_young_glitch_by_a_lone_receiver_is_not_mistaken_for_an_early_leap)
{
	sim_start(JUL_2018, 37, 1, 200);
	sim_honest_seconds(UBLOX1, 20);
	sim_seconds(UBLOX1, 5, say.offset = 36);
	sim_honest_seconds(UBLOX1, 3);
	expect_view("locked gnss1-ubx 37 insert");
}

TEST(a_leap_announced_for_and_made_on_29_june_is_refused)
{
	for_each_receiver() {
		sim_establish(channel, JUN_29_2018 + DAY, 0, 600);
		sim_seconds(channel, 600, say.status |= INSERT,
			    say.countdown = sim_instant() - sim.tai);
		sim_seconds(channel, 600, say.offset = 38);
		expect_reason("offset");
		expect_eq(sim.leaps, 0);
		expect_unmoved();
	}
}

TEST(the_old_offset_is_not_taken_back_after_an_announced_leap)
{
	for_each_announcer() {
		sim_establish(channel, JUL_2018, 1, 5);
		sim_seconds(channel, 605, say.offset = 37);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 38);
		expect_reason("offset");
		sim_honest_seconds(channel, 3);
		expect_reason("none");
		expect_unmoved();
	}
}

TEST(a_first_value_that_is_corrected_after_twelve_minutes_is_replaced)
{
	for_each_receiver() {
		for (int jump = 0; jump < 2; jump++) {
			sim_start(JAN_9_2018, 37, 0, 0);
			sim_seconds(channel, 12 * 60 + 30, say.tai -= 2 * jump,
				    say.offset -= 2 * !jump);
			sim_honest_seconds(channel, 3);
			expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
			expect_eq(sim_phc_error_ns(), 0);
			expect_eq(sim.conflicts, 0);

			/* The wrong value's minutes do not count for the right one. */
			sim_honest_seconds(channel, 12 * 60);
			sim_seconds(channel, 3, say.tai += 5 * jump, say.offset += !jump);
			expect_eq(sim.conflicts, 0);
		}
	}
}

TEST(only_time_with_agreeing_reports_establishes_a_value)
{
	sim_start(JAN_9_2018, 37, 0, 0);
	sim_seconds(UBLOX1, 10, say.offset = 35);
	sim_silence(3600);
	sim_seconds(UBLOX1, 10, say.offset = 35);
	sim_honest_seconds(UBLOX1, 3);
	expect_view("locked gnss1-ubx 37 none");
}

TEST(a_first_value_that_was_wrong_for_an_hour_takes_a_relearn)
{
	for_each_receiver() {
		for (int jump = 0; jump < 2; jump++) {
			sim_start(JAN_9_2018, 37, 0, 0);
			sim_seconds(channel, 3600, say.tai -= 2 * jump, say.offset -= 2 * !jump);
			sim_honest_seconds(channel, 60);
			expect_reason(jump ? "time" : "offset");
			sim_relearn();
			sim_honest_seconds(channel, 3);
			expect_reason("none");
			expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
			expect_eq(sim_phc_error_ns(), 0);
		}
	}
}

TEST(a_relearn_takes_back_a_leap_that_was_falsely_announced)
{
	sim_establish(UBLOX1, JUL_2018, 0, 60);
	sim_seconds(UBLOX1, 55, say.status |= INSERT, say.countdown = sim_instant() - sim.tai);
	sim_honest_seconds(UBLOX1, 2);
	sim_silence(30);
	sim_honest_seconds(UBLOX1, 10);
	expect_reason("offset");
	sim_relearn();
	sim_honest_seconds(UBLOX1, 1);
	expect_view("locked gnss1-ubx 37 none");
}

TEST(a_conflict_does_not_end_by_waiting)
{
	for (int jump = 0; jump < 2; jump++) {
		sim_establish(UBLOX1, JAN_9_2018, 0, 0);
		sim_seconds(UBLOX1, 5, say.tai += 9 * jump, say.offset += !jump);
		sim_silence(100 * DAY);
		expect_reason(jump ? "time" : "offset");
		expect(jump ? sim_claims(0).time_error == 9 : sim_claims(0).offset == 38);
		sim_seconds(UBLOX1, 5, say.tai += 9 * jump, say.offset += !jump);
		expect_unmoved();

		/* But a liar that has gone silent is no concern beside one that agrees. */
		sim_honest_seconds(UBLOX2, 15);
		expect_view("locked gnss2-ubx 37 none");
	}
}

TEST(a_liar_does_not_get_its_way_at_the_next_end_of_june)
{
	sim_establish(TIMEGPS1, JUL_2018, 0, 100);
	sim_seconds(TIMEGPS1, 300, say.offset = 38);
	expect_view("expired gnss1-ubx ? unknown conflict");
	sim_honest_seconds(TIMEGPS1, 3);
	expect_view("locked gnss1-ubx 37 unknown");
	expect_eq(sim.wrong, 0);
}

TEST(with_no_word_on_leaps_a_half_year_end_is_unknown_or_right)
{
	for (int i = 0; i < 2 * 3; i++) {
		enum channel channel = i % 2 ? THUNDERBOLT1 : TIMEGPS1;
		int direction = i / 2 - 1;

		unit_case("channel %d, direction %d", channel, direction);
		sim_establish(channel, JAN_2019, direction, 30);
		sim_honest_seconds(channel, 60);
		expect_eq(sim.wrong + sim.wrong_utc + sim.conflicts + sim.steps, 0);
		expect_eq(!sim.unknown, channel == THUNDERBOLT1 && !direction);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37 + direction);
	}
}

TEST(a_leap_that_nobody_announced_may_be_taken_back_for_fifteen_minutes_and_no_more)
{
	for (int minutes = 14; minutes <= 16; minutes += 2) {
		sim_establish(TIMEGPS1, JAN_2019, 0, 20);
		sim_honest_seconds(TIMEGPS1, 20);
		sim_seconds(TIMEGPS1, 60, say.offset = 38);
		sim_seconds(TIMEGPS1, 5, say.offset = 39);
		expect_view("holdover gnss1-ubx 38 unknown conflict");
		sim_seconds(TIMEGPS1, 60 * minutes - 65, say.offset = 38);
		sim_honest_seconds(TIMEGPS1, 5);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), minutes < 15 ? 37 : 38);
		sim_seconds(TIMEGPS1, 5, say.offset = 38);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), minutes < 15 ? 37 : 38);
	}
}

TEST(a_silence_allows_one_second_for_each_half_year_end_that_it_spans)
{
	for (int ends = 1; ends <= 2; ends++) {
		for (int change = -3; change <= 3; change++) {
			bool possible = change >= -ends && change <= ends;

			unit_case("%d ends, a change of %d", ends, change);
			sim_establish(UBLOX1, JAN_2019, 0, 10 * DAY);
			sim_silence((ends > 1 ? JUL_2019 : JAN_2019) + DAY - sim.tai);
			sim_seconds(UBLOX1, 5, say.offset += change);
			expect_eq(sim_value(OCP_UTC_TAI_OFFSET), possible ? 37 + change : NO_VALUE);
			expect_reason(possible ? "none" : "offset");
		}
	}
}

TEST(two_receivers_that_differ_after_an_open_midnight_decide_nothing)
{
	sim_establish(TIMEGPS1, JAN_2019, 0, 20);
	sim_beside_gnss2(TIMEGPS1, 20, (void)0);
	sim_beside_gnss2(TIMEGPS1, 60, say.offset = 38);
	expect_view("expired gnss1-ubx ? unknown conflict");
	expect_eq(sim.wrong, 0);
}

TEST(an_honest_gnss2_keeps_a_leap_from_being_announced_or_called_off)
{
	for_each_announcer() {
		for (int direction = 0; direction <= 1; direction++) {
			sim_start(JUL_2018, 37, direction, 100);
			sim_beside_gnss2(channel, 20, (void)0);
			sim_forget();
			sim_beside_gnss2(channel, 60, say.status ^= INSERT,
					 say.countdown = sim_instant() - sim.tai);
			expect_reason("receivers");
			expect_eq(sim_claims(0).leap, direction ? OCP_LEAP_NONE : OCP_LEAP_INSERT);
			expect_eq(sim_claims(1).leap, direction ? OCP_LEAP_INSERT : OCP_LEAP_NONE);
			sim_honest_seconds(channel + 1, 60);
			expect_unmoved();
		}
	}
}
