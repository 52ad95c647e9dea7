/* SPDX-License-Identifier: GPL-2.0-only */
/* The first stage: what one source says, and how steadily. It never asks whether that is true. */
#ifndef _OCP_UTC_WITNESS_H
#define _OCP_UTC_WITNESS_H

#include "claim.h"

/* Reports in a row that must agree before anything is believed. */
#define OCP_CONFIRMATIONS	3
/* How long a part stays live after its last report, unless it comes more rarely. */
#define OCP_LIVE_NS		OCP_SECONDS(10)
/* A report may arrive anywhere in its second. */
#define OCP_JITTER_NS		OCP_MSECS(950)

/* What a report can give. Each may come in a message of its own, at its own rate. */
enum ocp_part {
	OCP_PART_TIME,
	OCP_PART_OFFSET,
	OCP_PART_LEAP,
	OCP_PART_LAST_LEAP,
	OCP_PARTS
};

/**
 * struct ocp_run - the reports that gave one part
 * @until_ns: the part is live up to this time
 * @counted_ns: when the last of @gaps ended
 * @named_ns: the witness's, at the last report
 * @gaps: the last two intervals between reports, in seconds
 * @count: how many in a row have agreed
 */
struct ocp_run {
	s64 until_ns;
	s64 counted_ns;
	s64 named_ns;
	u16 gaps[2];
	u8 count;
};

/**
 * struct ocp_witness - one protocol on one port; all zeroes has said nothing
 * @runs: for each part
 * @mark: the latest time
 * @typical: the median of the last three
 * @named_ns: when a report first named the second in @mark
 * @claim: the latest word on the next leap
 * @last_leap: the latest on the last
 * @due: the POSIX time after which a flag for the direction @spent is left over
 * @guess_until_ns: up to this time the receiver's offset is a stored or default one
 * @slip_ns: how much later in its second @mark was than the time before
 * @offset: the latest offset
 * @held: the last one that was confirmed
 * @named_by: the type of the report at @named_ns
 * @spent: see @due; 0 once the flag has been seen off
 * @stuck: the flag stayed on after @due, so not even a countdown makes it count
 * @on_edge: @mark is the start of a second, and not the arrival of a report
 */
struct ocp_witness {
	struct ocp_run runs[OCP_PARTS];
	struct ocp_mark mark;
	struct ocp_mark typical;
	s64 named_ns;
	struct ocp_claim claim;
	s64 last_leap;
	s64 due;
	s64 guess_until_ns;
	s32 slip_ns;
	s16 offset;
	s16 held;
	u8 named_by;
	s8 spent;
	bool stuck;
	bool on_edge;
};

static inline bool ocp_witness_live(const struct ocp_witness *w, enum ocp_part part, s64 mono_ns)
{
	return w->runs[part].until_ns > mono_ns;
}

static inline bool ocp_witness_confirms(const struct ocp_witness *w, enum ocp_part part)
{
	return w->runs[part].count >= OCP_CONFIRMATIONS;
}

/* Whether the part is confirmed, and has not fallen silent since. */
static inline bool ocp_witness_holds(const struct ocp_witness *w, enum ocp_part part, s64 mono_ns)
{
	return ocp_witness_confirms(w, part) && ocp_witness_live(w, part, mono_ns);
}

static inline void ocp_count_up(u8 *count)
{
	if (*count < 0xff)
		++*count;
}

/* Returns a bit for each part that the report gave. A second that is named again is not one. */
unsigned int ocp_witness_hear(struct ocp_witness *w, const struct ocp_hearing *h);

#endif /* _OCP_UTC_WITNESS_H */
