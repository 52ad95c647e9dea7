/* SPDX-License-Identifier: GPL-2.0-only */
/* What one source claims, and how much of that is confirmed. Private to the tracker. */
#ifndef _OCP_UTC_SOURCE_H
#define _OCP_UTC_SOURCE_H

#include "gnss/report.h"

/* How far from a midnight a countdown may land. */
#define OCP_LEAP_SNAP		2
/* How near to a leap a report may show either offset. */
#define OCP_LEAP_WINDOW		10
/* A time in seconds before any other, with room for arithmetic. */
#define OCP_NEVER		(-(1LL << 60))

enum ocp_claim_kind {
	OCP_CLAIM_ABSENT,	/* no valid leap info */
	OCP_CLAIM_NO_LEAP,
	OCP_CLAIM_ANNOUNCED,	/* for the POSIX midnight @at */
	OCP_CLAIM_UNDATED,	/* a flag that does not count yet */
	OCP_CLAIM_STALE,	/* a flag left on after its leap */
	OCP_CLAIM_UNPLACED,	/* due at monotonic second @at; by the PHC, no month ends then */
	OCP_CLAIM_IMPOSSIBLE,
};

/* What a report says about the next leap. @direction is 1, -1, or 0 with no flag. */
struct ocp_claim {
	s64 at;
	u8 kind;
	s8 direction;
};

/**
 * struct ocp_source - all zeroes is a source that has said nothing
 * @offset_until: monotonic time up to which @offset is live
 * @leap_until: the same for @leap
 * @past: the midnight from which the countdown in its $GxUTC runs
 * @leap: the confirmed claim
 * @leap_seen: the latest claim
 * @offset: the confirmed offset, if @has_offset
 * @offset_seen: the latest offset
 * @offset_run: agreeing reports in a row that gave @offset_seen
 * @leap_run: the same for @leap_seen
 * @past_run: the same for @past
 * @has_offset: an offset has been confirmed
 * @seen_clear: the flag has been seen off since the last leap
 * @spent: direction of a flag that may be left over; it needs a countdown to count
 * @stuck: that flag was seen to stay on after its leap, so it never counts
 * @early: it shows the offset that follows the pending leap
 */
struct ocp_source {
	s64 offset_until;
	s64 leap_until;
	s64 past;
	struct ocp_claim leap;
	struct ocp_claim leap_seen;
	s16 offset;
	s16 offset_seen;
	u8 offset_run;
	u8 leap_run;
	u8 past_run;
	bool has_offset;
	bool seen_clear;
	s8 spent;
	bool stuck;
	bool early;
};

/**
 * struct ocp_hearing - a report, and what the tracker can add to it
 * @report: the report
 * @mono_ns: when it arrived
 * @tai: the second from which its countdown runs
 * @last_leap: the midnight of the last leap that was seen to happen, or OCP_NEVER
 * @offset: its offset, or else the tracker's, if @has_offset
 * @has_offset: either of those is known
 * @dated: @tai is more than the count of a PHC that was never set
 * @by_gnss: @tai rests on a receiver's time, and not on the PHC alone
 * @claim: what it says about the next leap
 */
struct ocp_hearing {
	const struct ocp_report *report;
	s64 mono_ns;
	s64 tai;
	s64 last_leap;
	s32 offset;
	bool has_offset;
	bool dated;
	bool by_gnss;
	struct ocp_claim claim;
};

static inline bool ocp_has_countdown(const struct ocp_report *report)
{
	return (report->flags & (OCP_REPORT_COUNTDOWN | OCP_REPORT_CLAMPED)) ==
	       OCP_REPORT_COUNTDOWN;
}

bool ocp_claims_agree(const struct ocp_claim *a, const struct ocp_claim *b);
struct ocp_claim ocp_source_claim(const struct ocp_source *source, const struct ocp_hearing *h);
void ocp_source_count(struct ocp_source *source, const struct ocp_hearing *h, bool in_step);
bool ocp_source_ambiguous(const struct ocp_source *source, const struct ocp_hearing *h);
bool ocp_source_hold_offset(struct ocp_source *source, const struct ocp_hearing *h);
bool ocp_source_hold_leap(struct ocp_source *source, const struct ocp_hearing *h);
void ocp_source_leap_happened(struct ocp_source *source, s32 before, s8 direction);
void ocp_source_forget_offset(struct ocp_source *source);
void ocp_source_forget_leap(struct ocp_source *source);

#endif /* _OCP_UTC_SOURCE_H */
