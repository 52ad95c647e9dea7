// SPDX-License-Identifier: GPL-2.0-only
/* The corners of the believed time: latency, pulses, and who may move it. */
#include "sim.h"

/* Only the arrival of reports shows where seconds begin. */
static void start_rough(void)
{
	sim_start_clock(5700, OCP_PHC_USER_STEERS, false);
}

static void expect_seconds_to_begin_at(int ms)
{
	sim_run_to((ms - 10) * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai - 1);
	sim_run_to((ms + 10) * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	sim_finish_second();
}

static void expect_true_seconds(void)
{
	sim_run_to(10 * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
	sim_run_to(990 * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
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

TEST(the_first_pulses_do_not_let_a_report_that_is_a_second_late_move_the_time)
{
	start_rough();
	sim_honest_seconds(GXUTC1, 5);
	sim.pulse = true;
	sim_silence(3);
	sim_seconds(GXUTC1, 5, say.tai--);
	expect_seconds_to_begin_at(100);
}

TEST(the_oscillator_carries_the_time_from_the_last_pulse_on_however_the_host_is_slewed)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS, true);
	sim_honest_seconds(GXUTC1, 5);
	sim.pulse = false;
	sim_seconds(GXUTC1, 100, sim.now.mono_ns += 50 * NSEC_PER_MSEC);
	expect_true_seconds();
}

TEST(the_pulse_carries_the_time_where_neither_clock_can)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS | OCP_PHC_SLEWED, true);
	sim_honest_seconds(GXUTC1, 5);
	sim_seconds(GXUTC1, 5, sim.now.mono_ns += 50 * NSEC_PER_MSEC);
	expect_true_seconds();
}

TEST(seconds_begin_at_the_pulse_and_not_where_a_phc_out_of_phase_has_them)
{
	sim_start_clock(300, OCP_PHC_USER_STEERS, true);
	sim_honest_seconds(GXUTC1, 5);
	expect_true_seconds();
}

TEST(with_no_time_from_a_receiver_seconds_are_those_of_the_phc)
{
	sim_start_2016(100);
	sim.steering = OCP_PHC_USER_STEERS;
	sim_reload(300 * NSEC_PER_MSEC);
	sim_honest_seconds(TOD, 15);
	sim_run_to(800 * NSEC_PER_MSEC);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP), 100 - 15 - 1);
}

static void pulse_at(int ms)
{
	sim_run_to(ms * NSEC_PER_MSEC);
	ocp_tracker_pulse(&sim.tracker, sim.now.phc_ns, &sim.now);
	sim_look();
}

TEST(a_stray_pulse_begins_no_second)
{
	sim_start_clock(0, OCP_PHC_USER_STEERS, true);
	sim_honest_seconds(GXUTC1, 5);
	pulse_at(700);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
}

TEST(the_gnss_pulse_begins_no_second_while_the_fpga_holds_to_another)
{
	sim_start_clock(0, 0, false);
	sim.sma_pulse = true;
	sim_honest_seconds(GXUTC1, 10);
	expect_phc("locked");
	pulse_at(700);
	sim_finish_second();
	pulse_at(700);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), sim.tai);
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
	sim_start_clock(0, 0, true);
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
	sim_start_clock(37000, 0, true);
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

TEST(a_time_that_the_pulse_has_carried_for_an_hour_may_not)
{
	sim_establish(GXUTC1, JAN_9_2018, 0, 0);
	sim.steering = OCP_PHC_SLEWED;
	for (int i = 0; i < 3600; i++)
		sim_finish_second();
	sim_seconds(GXUTC1, 3, say.tai++);
	expect_reason("time");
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
