/* SPDX-License-Identifier: GPL-2.0-only */
/* What one report says about leap seconds, read against the calendar. */
#ifndef _OCP_UTC_CLAIM_H
#define _OCP_UTC_CLAIM_H

#include "gnss/report.h"
#include "timebase.h"

/* How far from a midnight a countdown may land, in seconds. */
#define OCP_LEAP_SNAP		2
/* How near to a leap a report may show either offset. */
#define OCP_LEAP_WINDOW		10

enum ocp_claim_kind {
	OCP_CLAIM_ABSENT,	/* no valid leap information */
	OCP_CLAIM_NO_LEAP,
	OCP_CLAIM_ANNOUNCED,	/* for the POSIX midnight @at */
	OCP_CLAIM_PENDING,	/* a leap is coming, but not which way */
	/* The rest are flags that date no leap. */
	OCP_CLAIM_UNDATED,	/* a flag that does not count yet */
	OCP_CLAIM_STALE,	/* a flag left on after its leap */
	OCP_CLAIM_UNPLACED,	/* due at the host's second @at; by the PHC, no month ends then */
	OCP_CLAIM_IMPOSSIBLE,
};

/* What a report says about the next leap. @direction is 1, -1, or 0 with no flag. */
struct ocp_claim {
	s64 at;
	u8 kind;
	s8 direction;
};

/**
 * struct ocp_hearing - a report, and what was believed when it arrived
 * @report: the report
 * @mono_ns: when its last byte came
 * @start_ns: when its first did, less the fraction of a second that it names
 * @mark: the second in which it was sent, if it has a time, and when that began
 *	or, with @edge unknown, @start_ns
 * @tai: the second from which its countdown runs: its own, or the believed one
 * @offset: its offset, or else the believed one, if @has_offset
 * @slack: by how many seconds @tai may be out; not 0 if it is only a guess
 * @edge: an &enum ocp_edge
 * @has_offset: either offset is known
 * @dated: @tai is more than the count of a PHC that was never set
 * @time_heard: some receiver's time is believed
 */
struct ocp_hearing {
	const struct ocp_report *report;
	s64 mono_ns;
	s64 start_ns;
	struct ocp_mark mark;
	s64 tai;
	s32 offset;
	s32 slack;
	u8 edge;
	bool has_offset;
	bool dated;
	bool time_heard;
};

static inline s64 ocp_hearing_utc(const struct ocp_hearing *h)
{
	return h->tai - h->offset;
}

static inline bool ocp_has_countdown(const struct ocp_report *report)
{
	return (report->flags & (OCP_REPORT_COUNTDOWN | OCP_REPORT_CLAMPED)) ==
	       OCP_REPORT_COUNTDOWN;
}

static inline bool ocp_claims_agree(const struct ocp_claim *a, const struct ocp_claim *b)
{
	/* Midnights are never this close; the host's seconds have to be. */
	return a->kind == b->kind && a->direction == b->direction &&
	       ocp_within(a->at - b->at, OCP_LEAP_SNAP);
}

struct ocp_claim ocp_claim_of(const struct ocp_hearing *h);
s64 ocp_claim_last_leap(const struct ocp_hearing *h);
bool ocp_offset_is_ambiguous(const struct ocp_hearing *h, const struct ocp_claim *confirmed);

#endif /* _OCP_UTC_CLAIM_H */
