// SPDX-License-Identifier: GPL-2.0-only
/*
 * A report can arrive anywhere in the second that it names, or after it, but
 * never before. So one that is early is wrong, and one that is late may not be.
 */
#include "gnss/calendar.h"
#include "pace.h"

#define JITTER_NS	OCP_MSECS(950)
#define CREEP_NS	OCP_MSECS(20)	/* how much later "usual" can get with each report */
#define START_EARLY_NS	OCP_MSECS(1)	/* the start of a frame is an estimate, */
#define START_LATE_NS	OCP_MSECS(5)	/* made when the interrupt is served */

static s64 median(s64 a, s64 b, s64 c)
{
	s64 low = a < b ? a : b, high = a + b - low;

	if (c < low)
		return low;
	return c < high ? c : high;
}

/* Counts the report into the run, and returns the median lag of the last three against it. */
static s64 extend_run(struct ocp_pace *pace, s64 tai, s64 mono_ns)
{
	s64 slip = ocp_mark_lag(&pace->last, tai, mono_ns);
	s64 both = slip + pace->slip_ns;

	pace->last = (struct ocp_mark){ tai, mono_ns };
	if (!pace->run || !ocp_within(slip, JITTER_NS)) {
		pace->run = 1;
		pace->slip_ns = 0;
		return 0;
	}

	if (ocp_within(both, JITTER_NS))
		ocp_count_up(&pace->run);
	else
		pace->run = 2;
	pace->slip_ns = slip;
	return median(0, -slip, -both);
}

static void vote_on_phc(struct ocp_pace *pace, s64 tai, const struct ocp_moment *start,
			const struct ocp_moment *end)
{
	s64 error, at_end;
	s32 nsec, unused;

	if (!start->phc_valid || !end->phc_valid) {
		pace->votes = 0;
		return;
	}

	error = ocp_div_floor(start->phc_ns, NSEC_PER_SEC, &nsec) - tai;
	at_end = ocp_div_floor(end->phc_ns, NSEC_PER_SEC, &unused) - tai;
	if (error && error != at_end) {
		/* The frame straddles the PPS. */
		if (nsec >= NSEC_PER_SEC - START_EARLY_NS)
			error++;
		if (error && ocp_within(error, 1)) {
			pace->votes = 0;
			return;
		}
	}

	if (error != pace->phc_error)
		pace->votes = 0;
	pace->phc_error = error;
	pace->on_edge = error == 1 && nsec < START_LATE_NS;
	ocp_count_up(&pace->votes);
}

/* Whether being @excess behind its usual time puts a report into a later second. */
static bool is_late(s64 excess, const struct ocp_moment *start)
{
	s32 nsec;

	if (excess <= 0 || excess >= OCP_SECONDS(OCP_LATE_SECONDS))
		return false;
	if (excess > JITTER_NS)
		return true;
	if (!start->phc_valid)
		return false;
	ocp_div_floor(start->phc_ns, NSEC_PER_SEC, &nsec);
	return excess > nsec + START_EARLY_NS;
}

enum ocp_timing ocp_pace_check(struct ocp_pace *pace, s64 tai, const struct ocp_moment *start,
			       const struct ocp_moment *end)
{
	s64 excess = ocp_mark_lag(&pace->usual, tai, start->mono_ns);
	bool fits = pace->held && ocp_within(excess, JITTER_NS);
	s64 mono_ns = start->mono_ns;
	bool jumped = pace->held;
	s64 typical;

	if (pace->run && tai == pace->last.tai && mono_ns - pace->last.mono_ns <= JITTER_NS)
		return OCP_TIMING_REPEAT;

	typical = extend_run(pace, tai, mono_ns);

	/* A queue delays seconds, but never names one twice. */
	if (pace->run == 1)
		pace->went_back = pace->held && !fits && tai <= pace->usual.tai;

	if (ocp_pace_live(pace, mono_ns) && !pace->went_back && is_late(excess, start)) {
		pace->votes = 0;
		ocp_count_up(&pace->late);
		if (pace->late < OCP_PATIENCE) {
			pace->usual = (struct ocp_mark){ tai, mono_ns - excess };
			return OCP_TIMING_LATE;
		}
		fits = false;
		jumped = false;
	}

	vote_on_phc(pace, tai, start, end);

	if (fits) {
		s64 shift = pace->run < OCP_CONFIRMATIONS ? 0 : excess + typical;

		pace->usual.tai = tai;
		pace->usual.mono_ns = mono_ns - excess + (shift < CREEP_NS ? shift : CREEP_NS);
		pace->late = 0;
		return OCP_TIMING_GOOD;
	}
	if (pace->run < OCP_CONFIRMATIONS)
		return OCP_TIMING_DOUBTED;

	/* After a silence it may be the monotonic clock that has strayed. */
	if (!ocp_pace_live(pace, mono_ns))
		jumped = false;
	pace->usual = (struct ocp_mark){ tai, mono_ns + typical };
	pace->held = true;
	pace->went_back = false;
	pace->late = 0;
	return jumped ? OCP_TIMING_JUMPED : OCP_TIMING_GOOD;
}
