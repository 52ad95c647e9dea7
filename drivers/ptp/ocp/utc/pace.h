/* SPDX-License-Identifier: GPL-2.0-only */
/* Checks the TAI in one source's reports against their arrival. Private to the tracker. */
#ifndef _OCP_UTC_PACE_H
#define _OCP_UTC_PACE_H

#include "timebase.h"

/* A report less than this far behind may just have waited in the receiver. */
#define OCP_LATE_SECONDS	4
/* Reports in a row before something that looks like lateness is believed. */
#define OCP_PATIENCE		30

/**
 * struct ocp_pace - the timing of one source; all zeroes before its first report
 * @last: arrival of the last report
 * @usual: when reports usually arrive, if @held; @usual.tai is the last that fitted
 * @phc_error: PHC - TAI by the last report that could tell
 * @slip_ns: how much later in its second the last report was than the one before
 * @run: reports in a row that agree with the time between them
 * @late: reports in a row that were late
 * @votes: reports in a row that gave @phc_error
 * @held: the source's time has been confirmed
 * @went_back: the run began by naming a second that had been named before
 * @on_edge: the last vote may have come from the very end of the second before
 */
struct ocp_pace {
	struct ocp_mark last;
	struct ocp_mark usual;
	s64 phc_error;
	s32 slip_ns;
	u8 run;
	u8 late;
	u8 votes;
	u8 held:1;
	u8 went_back:1;
	u8 on_edge:1;
};

enum ocp_timing {
	OCP_TIMING_REPEAT,	/* the same second again */
	OCP_TIMING_DOUBTED,	/* a time that is not confirmed */
	OCP_TIMING_LATE,
	OCP_TIMING_GOOD,
	OCP_TIMING_JUMPED,	/* a new time, now confirmed */
};

enum ocp_timing ocp_pace_check(struct ocp_pace *pace, s64 tai, const struct ocp_moment *start,
			       const struct ocp_moment *end);

/* A report without a time ends the run. */
static inline void ocp_pace_break(struct ocp_pace *pace)
{
	pace->run = 0;
	pace->votes = 0;
}

static inline bool ocp_pace_live(const struct ocp_pace *pace, s64 mono_ns)
{
	return pace->held && mono_ns - pace->usual.mono_ns < OCP_LIVE_NS;
}

static inline void ocp_count_up(u8 *count)
{
	if (*count < 0xff)
		++*count;
}

#endif /* _OCP_UTC_PACE_H */
