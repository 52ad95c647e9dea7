// SPDX-License-Identifier: GPL-2.0-only
/* How the reports of one source are counted, before anything is believed. */
#include "sim.h"

static struct ocp_witness witness;
static struct ocp_report report;

static void start(enum ocp_report_type type, unsigned int flags)
{
	witness = (struct ocp_witness){ };
	report = (struct ocp_report){ .type = type, .flags = flags, .offset = 37 };
}

/* A report that names @tai, and is put at this time on the host's clock. */
static struct ocp_hearing naming(s64 tai, int ms, enum ocp_edge edge)
{
	return (struct ocp_hearing){
		.report = &report,
		.mono_ns = OCP_MSECS(ms),
		.start_ns = OCP_MSECS(ms),
		.mark = { tai, OCP_MSECS(ms) },
		.tai = tai,
		.offset = report.offset,
		.edge = edge,
		.has_offset = true,
		.dated = true,
	};
}

static void hear(struct ocp_hearing h)
{
	ocp_witness_hear(&witness, &h);
}

TEST(the_first_report_counts_even_if_it_names_second_zero)
{
	start(OCP_REPORT_GXUTC, OCP_REPORT_TAI);
	for (int i = 0; i < 3; i++)
		hear(naming(i, 100 + 1000 * i, OCP_EDGE_UNKNOWN));
	expect(ocp_witness_confirms(&witness, OCP_PART_TIME));
}

TEST(two_times_may_slip_by_most_of_a_second_unless_a_pulse_places_both)
{
	for (int placed = 0; placed < 4; placed++) {
		unit_case("placed %d", placed);
		start(OCP_REPORT_GXUTC, OCP_REPORT_TAI);
		hear(naming(JAN_9_2018, 1000, placed & 1 ? OCP_EDGE_CLEAR : OCP_EDGE_UNKNOWN));
		hear(naming(JAN_9_2018 + 1, 2700, placed & 2 ? OCP_EDGE_CLEAR : OCP_EDGE_UNKNOWN));
		expect_eq(witness.runs[OCP_PART_TIME].count, placed == 3 ? 1 : 2);
	}
}

TEST(times_from_before_a_jump_take_no_part_in_the_median)
{
	start(OCP_REPORT_GXUTC, OCP_REPORT_TAI);
	for (int i = 0; i < 4; i++)
		hear(naming(JAN_9_2018 + i + (i == 3 ? 100 : 0), 1000 * (i + 1), OCP_EDGE_UNKNOWN));
	expect_eq(witness.typical.tai, JAN_9_2018 + 103);
	expect_eq(witness.typical.mono_ns, OCP_SECONDS(4));
}

TEST(an_offset_may_come_at_any_pace_only_until_a_time_is_believed)
{
	struct ocp_hearing h;

	for (int believed = 0; believed < 2; believed++) {
		start(OCP_REPORT_UBX, OCP_REPORT_TAI | OCP_REPORT_OFFSET);
		for (int i = 0; i < 3; i++) {
			h = naming(JAN_9_2018 + 60 * i, 1000 + i, OCP_EDGE_UNKNOWN);
			h.time_heard = believed;
			hear(h);
		}
		expect_eq(ocp_witness_confirms(&witness, OCP_PART_OFFSET), !believed);
	}
}

TEST(a_first_offset_contradicts_nothing)
{
	start(OCP_REPORT_UBX, OCP_REPORT_LEAP);
	for (int i = 0; i < 3; i++) {
		report.flags |= i == 2 ? OCP_REPORT_OFFSET : 0;
		hear(naming(JAN_9_2018 + i, 1000 * (i + 1), OCP_EDGE_UNKNOWN));
	}
	expect(ocp_witness_confirms(&witness, OCP_PART_LEAP));
}
