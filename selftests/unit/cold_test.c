// SPDX-License-Identifier: GPL-2.0-only
/* From power-on, and through the faults of an ordinary week: what the PHC is worth. */
#include <stdlib.h>

#include "sim.h"
#include "stream.h"

#define PHASE_NS	(300 * NSEC_PER_MSEC)

static void power_on(unsigned int steering)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim.steering = steering;
	sim_power_on(PHASE_NS);
}

static void expect_right_utc(void)
{
	expect_eq(sim_phc_error_ns(), 0);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), 37);
	expect(sim_utc_reads());
	expect_eq(sim.wrong + sim.wrong_utc + sim.conflicts, 0);
}

static void lock(enum channel channel, unsigned int steering)
{
	power_on(0);
	sim_honest_seconds(channel, 15);
	expect_phc("locked");
	sim.steering = steering;
	sim_honest_seconds(channel, 2);
	sim_forget();
}

TEST(any_receiver_on_either_port_sets_a_cold_card_whatever_its_phase)
{
	for_each_receiver() {
		for (int i = 0; i < 2 * 11; i++) {
			enum channel on_port = channel + i % 2;

			unit_case("channel %d, phase %d", on_port, i / 2);
			power_on(0);
			sim_power_on((i / 2 - 5) * 99 * NSEC_PER_MSEC);
			sim_honest_seconds(on_port, 2);
			expect_phc("unset");
			expect(!sim_utc_reads());
			sim_honest_seconds(on_port, 10);
			expect_phc("locked");
			expect_right_utc();
			expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
			expect(sim.steps <= 2);
		}
	}
}

TEST(the_phase_is_acquiring_until_the_servo_is_in_sync)
{
	power_on(0);
	sim_honest_seconds(UBLOX1, 5);
	expect_eq(sim_phc_error_ns(), 0);
	expect_phc("acquiring");
	expect(!sim.orders.hold_servo);
}

TEST(a_cold_card_with_no_pulse_gets_its_second_and_stays_acquiring)
{
	for (int phase = -495; phase < 500; phase += 99) {
		unit_case("phase %d", phase);
		power_on(0);
		sim.pulse = false;
		sim_power_on(phase * NSEC_PER_MSEC);
		sim_honest_seconds(UBLOX1, 30);
		expect_phc("acquiring");
		expect(sim_utc_reads());
		expect_eq(sim.wrong_utc, 0);

		sim.pulse = true;
		sim_honest_seconds(UBLOX1, 15);
		expect_phc("locked");
		expect_right_utc();
	}
}

TEST(a_time_with_no_offset_sets_the_clock_but_gives_no_utc)
{
	power_on(0);
	sim_seconds(UBLOX1, 30, say.offset = 35, say.guessed = true);
	expect_phc("locked");
	expect_view("unknown none ? unknown");
	expect(!sim_utc_reads());
	sim_honest_seconds(UBLOX1, 3);
	expect_right_utc();
}

TEST(an_offset_that_nav_timels_calls_a_default_is_none_in_nav_timegps_either)
{
	power_on(0);
	sim_seconds(UBX1, 1, say.offset = 35, say.guessed = true);
	sim_seconds(TIMEGPS1, 300, say.offset = 35);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), NO_VALUE);
}

TEST(a_board_with_no_servo_is_set_only_until_a_program_has_set_it)
{
	power_on(OCP_PHC_NO_SERVO);
	sim_honest_seconds(UBLOX1, 10);
	expect_phc("steered");
	expect_right_utc();

	sim_step_phc(OCP_SECONDS(-4));
	sim_forget();
	sim_honest_seconds(UBLOX1, 30);
	expect_phc("wrong");
	expect_eq(sim_value(OCP_UTC_PHC_ERROR), -4);
	expect_eq(sim.steps + sim.wrong_utc, 0);

	ocp_tracker_allow_step(&sim.tracker, true);
	sim_honest_seconds(UBLOX1, 3);
	expect_phc("steered");
}

TEST(a_pulse_and_a_written_offset_do_not_vouch_for_the_second)
{
	for (int host_knows = 0; host_knows < 2; host_knows++) {
		power_on(OCP_PHC_TOD_WIRED);
		sim.pulse = false;
		sim.sma_pulse = true;
		if (host_knows)
			sim_load(OCP_ORIGIN_HOST_TAI);
		expect(ocp_tracker_manual(&sim.tracker, 37, &sim.now));
		sim_silence(25);
		expect_view("manual manual 37 unknown");
		expect_phc("unset");
		expect_eq(sim.wrong_utc, 0);
		expect(!sim_utc_reads());

		/* What a servo does to the phase says nothing of the second. */
		sim_step_phc(1000000);
		expect_phc("unset");
		sim_step_phc(-sim_phc_error_ns());
		sim_silence(6);
		expect_phc("locked");
		expect_right_utc();
	}
}

TEST(a_program_vouches_for_the_second_until_a_receiver_contradicts_it)
{
	power_on(OCP_PHC_USER_STEERS);
	sim.pulse = false;
	sim_silence(1);
	ocp_tracker_phc_moved(&sim.tracker, OCP_MOVED_BY_SET, 0, &sim.now);
	sim_look();
	expect_phc("steered");
	sim_honest_seconds(UBLOX1, 3);
	expect_phc("wrong");
}

TEST(a_running_clock_is_unverified_until_a_receiver_has_checked_it)
{
	sim_start(JAN_2018, 37, 0, 100 * DAY);
	expect(ocp_tracker_manual(&sim.tracker, 37, &sim.now));
	sim_silence(20);
	expect_phc("unverified");
	expect(sim_utc_reads());
	expect(!sim.orders.mute_tod);
	sim_honest_seconds(TIMEUTC1, 3);
	expect_phc("locked");
	expect_eq(sim.steps, 0);
}

TEST(a_core_vouches_for_the_second_only_where_no_receiver_gives_a_time)
{
	power_on(OCP_PHC_TOD_WIRED);
	sim_honest_seconds(TOD, 20);
	expect_view("locked tod 37 none");
	expect_phc("unset");
	sim_move_phc(-sim_phc_error_ns());
	sim_honest_seconds(TOD, 2);
	expect_phc("locked");
	expect(!sim.orders.mute_tod);

	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim.steering = OCP_PHC_TOD_WIRED;
	sim_silence(20);
	expect_phc("unverified");
	sim_honest_seconds(TOD, 4);
	expect_phc("locked");

	power_on(OCP_PHC_TIME_CODE);
	sim.pulse = false;
	sim_silence(20);
	expect_phc("unset");
	sim_move_phc(-sim_phc_error_ns());
	sim.sma_pulse = true;
	sim_silence(6);
	expect_phc("locked");

	/* This receiver never confirms a time, and the core has followed it. */
	power_on(OCP_PHC_TOD_WIRED);
	sim_move_phc(OCP_SECONDS(1000));
	sim_seconds(TIMEUTC1, 30, say.tai += sim.tai % 2 * 1000);
	expect_phc("unset");
}

TEST(a_step_of_five_seconds_by_a_program_that_steers_is_wrong)
{
	for_each_receiver() {
		lock(channel, OCP_PHC_USER_STEERS);
		expect_phc("steered");
		sim_step_phc(OCP_SECONDS(5));
		expect_phc("wrong");
		sim_honest_seconds(channel, 30);
		expect_phc("wrong");
		expect_eq(sim_value(OCP_UTC_PHC_ERROR), 5);
		expect_eq(sim.steps + sim.wrong_utc + sim.conflicts, 0);
		expect(sim.orders.mute_tod);
	}
}

TEST(where_the_fpga_does_not_steer_the_phase_is_measured)
{
	static const int offsets[] = { 10000, 10001, -10000, -10001, 0 };

	lock(UBLOX1, OCP_PHC_USER_STEERS);
	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		unit_case("%d ns", offsets[i]);
		sim_step_phc(offsets[i] - sim_phc_error_ns());
		sim_honest_seconds(UBLOX1, 2);
		expect_eq(sim_value(OCP_UTC_PHC_OFFSET), offsets[i]);
		expect_phc(abs(offsets[i]) > 10000 ? "acquiring" : "steered");
	}

	sim_step_phc(9000);
	expect_phc("steered");
	sim_step_phc(NSEC_PER_MSEC);
	expect_phc("acquiring");
	expect_eq(sim_value(OCP_UTC_PHC_OFFSET), NO_VALUE);
}

TEST(a_pulse_that_stops_under_a_talking_receiver_is_holdover)
{
	static const unsigned int boards[] = { 0, OCP_PHC_USER_STEERS, OCP_PHC_NO_SERVO };

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		unit_case("steering %#x", boards[i]);
		lock(UBLOX1, boards[i]);
		expect_eq(sim_value(OCP_UTC_HOLDOVER_TIME), 0);
		sim.pulse = false;
		sim_honest_seconds(UBLOX1, 2);
		expect_phc("holdover");
		sim_honest_seconds(UBLOX1, 100);
		expect_view("locked gnss1-ubx 37 none");
		expect(llabs(sim_value(OCP_UTC_HOLDOVER_TIME) - 101) <= 1);
		expect_eq(sim_value(OCP_UTC_PHC_OFFSET), NO_VALUE);

		sim.pulse = true;
		sim_honest_seconds(UBLOX1, 2);
		expect_phc(boards[i] ? "steered" : "locked");
		expect_eq(sim_value(OCP_UTC_HOLDOVER_TIME), 0);
		expect_eq(sim.steps + sim.no_utc, 0);
	}
}

TEST(a_clock_that_is_slewed_or_stepped_in_holdover_holds_nothing)
{
	for (int slewed = 0; slewed < 2; slewed++) {
		lock(UBLOX1, 0);
		sim.pulse = false;
		sim_silence(3);
		expect_phc("holdover");
		if (slewed)
			sim.steering = OCP_PHC_SLEWED;
		else
			sim_step_phc(100 * NSEC_PER_MSEC);
		sim_silence(1);
		expect_phc("acquiring");
	}
}

TEST(a_clock_that_is_slewed_away_with_no_receiver_is_found_wrong)
{
	lock(UBLOX1, OCP_PHC_USER_STEERS | OCP_PHC_SLEWED);
	sim.pulse = false;
	for (int i = 0; i < 40; i++) {
		sim.now.phc_ns += 50 * NSEC_PER_MSEC;
		sim_silence(1);
	}
	expect_eq(sim_value(OCP_UTC_PHC_ERROR), 2);
	expect_eq(sim.wrong_utc, 0);
}

TEST(a_card_that_does_not_answer_vouches_for_nothing)
{
	lock(UBLOX1, 0);
	sim.steering = OCP_PHC_ABSENT;
	sim.pulse = false;
	sim_silence(2);
	expect_phc("unset");
	sim.steering = 0;
	sim_silence(1);
	expect_phc("acquiring");
	expect_eq(sim.steps, 0);
}

TEST(one_flipped_bit_does_not_move_a_verified_phc)
{
	static struct stream s;
	struct sim locked;

	lock(UBLOX1, OCP_PHC_TOD_WIRED);
	locked = sim;
	for (int bit = 0; bit < 32 * 8; bit++) {
		unit_case("bit %d", bit);
		sim = locked;
		s.len = 0;
		put_timels(&s, &(struct timels){ .offset_source = 2, .gps_utc = 18, .valid = 1 });
		s.bytes[bit / 8] ^= 1 << bit % 8;
		sim_send_bytes(0, s.bytes, s.len);
		sim_honest_seconds(UBLOX1, 5);
		expect(sim.orders.mute_tod);
		expect_eq(sim.view.generation, locked.view.generation);
		expect_eq(sim.steps, 0);
	}
}

TEST(one_burst_that_is_late_does_not_move_a_verified_phc)
{
	for_each_receiver() {
		struct say late;

		lock(channel, OCP_PHC_TOD_WIRED);
		late = sim_honest(channel);
		late.delay_ms = 30;
		sim_finish_second();
		sim_send(&late);
		sim_honest_seconds(channel, 10);
		expect(sim.orders.mute_tod);
		expect_eq(sim.steps + sim.no_utc + sim.events + sim.conflicts, 0);
	}
}

TEST(an_offset_that_changes_seven_seconds_late_does_not_move_a_verified_phc)
{
	for_each_announcer() {
		sim_start_2016(30);
		sim_honest_seconds(channel, 31);
		sim_forget();
		sim_seconds(channel, 6, say.offset = 36);
		sim_honest_seconds(channel, 20);
		expect_eq(sim.steps + sim.wrong + sim.no_utc + sim.conflicts, 0);
	}
}

TEST(the_tod_core_is_muted_only_while_the_driver_has_verified_the_second_and_may_step)
{
	power_on(OCP_PHC_TOD_WIRED);
	sim_honest_seconds(UBLOX1, 2);
	expect(!sim.orders.mute_tod);
	sim_honest_seconds(UBLOX1, 1);
	expect(sim.orders.mute_tod);
	sim_silence(100);
	expect(sim.orders.mute_tod);

	ocp_tracker_allow_step(&sim.tracker, false);
	sim_silence(1);
	expect(!sim.orders.mute_tod);
	ocp_tracker_allow_step(&sim.tracker, true);
	sim_reset_phc();
	sim_silence(1);
	expect(!sim.orders.mute_tod);
}

TEST(a_u_blox_that_stops_nav_timels_before_a_leap_causes_no_jump)
{
	sim_start_2016(45);
	for (int i = 0; i < 120; i++) {
		struct say first = sim_honest(i < 15 ? UBLOX1 : TIMEUTC1);

		sim_send(&first);
		sim_honest_seconds(GXUTC2, 1);
		expect(i < 3 || sim.orders.mute_tod);
	}
	expect_view("locked gnss2-gxutc 37 none");
	expect_eq(sim.steps + sim.wrong + sim.wrong_utc + sim.conflicts, 0);
}

TEST(a_slow_and_regular_source_is_locked_with_one_generation)
{
	static const int periods[] = { 11, 60, 255, 300 };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(periods); i++) {
		int period = periods[i / 2];
		u32 generation = 0;

		unit_case("once in %d s", period);
		power_on(0);
		for (int second = 0; second < 8 * period; second++) {
			if (second == 2 * period + 12)
				generation = sim.view.generation;
			/* One may be lost. */
			if (second % period == 0 && second != 5 * period)
				sim_honest_seconds(i % 2 ? UBLOX1 : UBX1, 1);
			else if (i % 2)
				sim_honest_seconds(TIMEUTC1, 1);
			else
				sim_finish_second();
		}
		expect_view("locked gnss1-ubx 37 none");
		expect_eq(sim.view.generation, generation);
		expect_right_utc();
		sim_silence(period + 6);
		expect_view("holdover gnss1-ubx 37 none");
	}
}

TEST(a_source_that_is_slower_than_that_is_holdover_between_its_reports)
{
	power_on(0);
	for (int i = 0; i < 4; i++) {
		sim_honest_seconds(UBX1, 1);
		sim_silence(300);
	}
	expect_view("holdover gnss1-ubx 37 none");
}

TEST(a_talker_that_marks_nothing_valid_does_not_break_the_run_of_another)
{
	static struct stream s;

	put_sentence(&s, "GLUTC,0,0,0,00");
	power_on(0);
	for (int i = 0; i < 15; i++) {
		sim_send_bytes(0, s.bytes, s.len);
		sim_honest_seconds(GXUTC1, 1);
	}
	expect_eq(sim.scanners[0].reports, 30);
	expect_view("locked gnss1-gxutc 37 none");
	expect_right_utc();
}

TEST(a_reset_clock_is_set_again_from_the_time_that_the_host_has_carried)
{
	for (int i = 0; i < 4; i++) {
		unit_case("case %d", i);
		lock(UBLOX1, i & 1 ? OCP_PHC_USER_STEERS : 0);
		sim.pulse = i & 2;
		sim_silence(100);
		sim_run_to(123456789);
		sim_reset_phc();
		expect_phc("wrong");
		sim_silence(8);
		expect_right_utc();
		expect_phc(!sim.pulse ? "acquiring" : i & 1 ? "steered" : "locked");
	}
}

TEST(a_reset_leaves_a_clock_worth_no_more_than_it_was)
{
	power_on(0);
	sim_silence(3);
	sim_reset_phc();
	sim_silence(3);
	expect_phc("unset");

	sim_start(JAN_2018, 37, 0, 100 * DAY);
	sim_reset_phc();
	expect_phc("unset");
	sim_silence(3);
	expect_phc("unverified");
	expect_eq(sim_phc_error_ns(), 0);

	lock(UBLOX1, 0);
	ocp_tracker_allow_step(&sim.tracker, false);
	sim_reset_phc();
	sim_honest_seconds(UBLOX1, 10);
	expect_phc("wrong");
	expect_eq(sim.steps, 0);
}
