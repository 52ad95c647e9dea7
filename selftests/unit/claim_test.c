// SPDX-License-Identifier: GPL-2.0-only
/* What one report is taken to say about leaps, and what the ToD core's registers report. */
#include "sim.h"
#include "utc/tod_status.h"

#define JUL_1970	15638400
#define APR_2017	1491004800LL

#define FLAG		(OCP_REPORT_LEAP | OCP_REPORT_INSERT)
#define COUNTS		OCP_REPORT_COUNTDOWN
#define VALUES		(OCP_REPORT_OFFSET | OCP_REPORT_LEAP | COUNTS)

static struct ocp_report report;

/* A report with no time of its own, at this UTC by the PHC. */
static struct ocp_hearing heard_at(s64 utc, unsigned int flags, s32 countdown)
{
	report = (struct ocp_report){ .flags = flags, .countdown = countdown };
	return (struct ocp_hearing){
		.report = &report,
		.tai = utc + 36,
		.offset = 36,
		.has_offset = true,
		.dated = utc > 365 * DAY,
	};
}

TEST(a_flag_is_dated_only_where_the_date_and_the_offset_are_sure)
{
	struct ocp_hearing h = heard_at(JAN_2017 - 100, FLAG, 0);

	expect_eq(ocp_claim_of(&h).at, JAN_2017);
	h.slack = 300;
	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_UNDATED);
	h = heard_at(JAN_2017 + 100, FLAG, 0);
	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_STALE);

	h = heard_at(JAN_2017 - 100, FLAG | COUNTS, 100);
	h.has_offset = false;
	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_UNDATED);
	h = heard_at(JUL_1970 - 100, FLAG | COUNTS, 100);
	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_UNPLACED);

	h = heard_at(JAN_2017 - 100, FLAG | COUNTS, 100);
	expect_eq(ocp_claim_last_leap(&h), OCP_NEVER);
	h = heard_at(JAN_2017 + 100, COUNTS, -100);
	expect_eq(ocp_claim_last_leap(&h), JAN_2017);
	h.has_offset = false;
	expect_eq(ocp_claim_last_leap(&h), OCP_NEVER);
}

TEST(a_countdown_that_misses_is_blamed_on_the_phc_only_if_no_receiver_gives_the_time)
{
	struct ocp_hearing h = heard_at(JAN_2017 - 137, FLAG | COUNTS, 100);

	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_UNPLACED);
	h.time_heard = true;
	expect_eq(ocp_claim_of(&h).kind, OCP_CLAIM_IMPOSSIBLE);
}

TEST(claims_agree_only_in_kind_direction_and_date)
{
	const struct ocp_claim january = { JAN_2017, OCP_CLAIM_ANNOUNCED, 1 };
	const struct ocp_claim july = { JUL_2017, OCP_CLAIM_ANNOUNCED, 1 };
	const struct ocp_claim none = { .kind = OCP_CLAIM_NO_LEAP };
	const struct ocp_claim some = { .kind = OCP_CLAIM_PENDING };

	expect(ocp_claims_agree(&january, &january));
	expect(!ocp_claims_agree(&january, &july));
	expect(!ocp_claims_agree(&none, &some));
}

TEST(a_first_offset_is_ambiguous_only_around_a_possible_leap)
{
	static const struct {
		s64 utc;
		unsigned int flags;
		s32 countdown;
		struct ocp_claim confirmed;
		bool ambiguous;
	} cases[] = {
		/* Just after a midnight */
		{ JAN_2017 + 2, 0, 0, { }, true },
		{ APR_2017 + 2, 0, 0, { }, false },
		{ APR_2017 + 2, FLAG, 0, { }, true },
		{ APR_2017 + 2, COUNTS, -2, { }, true },
		{ JUL_1970 + 2, 0, 0, { }, false },
		/* Just before one */
		{ JAN_2017 - 5, FLAG | COUNTS, 5, { JAN_2017, OCP_CLAIM_ANNOUNCED, 1 }, false },
		{ JAN_2017 - 5, FLAG | COUNTS, JUL_2017 - JAN_2017 + 5,
		  { JUL_2017, OCP_CLAIM_ANNOUNCED, 1 }, true },
		/* In mid-month, by a PHC that may be wrong */
		{ JAN_9_2018, FLAG | COUNTS, 5, { }, true },
		{ JAN_9_2018, FLAG | COUNTS, 100, { }, false },
		{ JAN_9_2018, FLAG | COUNTS | OCP_REPORT_TAI, 5, { }, false },
		{ JAN_9_2018, COUNTS, 5, { }, false },
		{ JAN_9_2018, COUNTS, 0, { }, true },
		{ JAN_9_2018, COUNTS, -3, { }, true },
		{ JAN_9_2018, FLAG | COUNTS, 0, { 0, OCP_CLAIM_STALE, 1 }, false },
	};
	struct ocp_hearing h;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unit_case("row %zu", i);
		h = heard_at(cases[i].utc, cases[i].flags, cases[i].countdown);
		expect_eq(ocp_offset_is_ambiguous(&h, &cases[i].confirmed), cases[i].ambiguous);
	}

	unit_case("the ToD core, whose countdown is stale");
	h = heard_at(JAN_2017 - 5, FLAG | COUNTS, 5);
	report.type = OCP_REPORT_TOD;
	expect(ocp_offset_is_ambiguous(&h, &cases[5].confirmed));
}

TEST(tod_words_become_reports)
{
	static const struct {
		u32 status, leap;
		int flags, offset, countdown;
	} cases[] = {
		{ 0x10125, 5, OCP_REPORT_OFFSET | OCP_REPORT_LEAP, 37, 0 },
		{ 0x00025, 5, 0, 0, 0 },
		{ 0x00100, 0, 0, 0, 0 },
		{ 0x001ff, 0, 0, 0, 0 },
		{ 0x35124, 90, VALUES | OCP_REPORT_INSERT, 36, 90 },
		{ 0x33124, -90, VALUES | OCP_REPORT_DELETE, 36, -90 },
		{ 0x05124, 0, OCP_REPORT_OFFSET, 36, 0 },
		{ 0x11124, 0, OCP_REPORT_OFFSET, 36, 0 },
		{ 0x30125, 0x7fffffff, OCP_REPORT_OFFSET | OCP_REPORT_LEAP, 37, 0 },
		{ 0xffffffff, 0xffffffff, 0, 0, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unit_case("%#x", cases[i].status);
		ocp_tod_report(cases[i].status, cases[i].leap, &report);
		expect_eq(report.flags, cases[i].flags);
		expect_eq(report.offset, cases[i].offset);
		expect_eq(report.countdown, cases[i].countdown);
	}
}
