/* SPDX-License-Identifier: GPL-2.0-only */
/* The second stage: which witnesses are believed, and why the others are not. */
#ifndef _OCP_UTC_JUDGE_H
#define _OCP_UTC_JUDGE_H

#include "record.h"
#include "witness.h"

/* Best first. Those of receivers are twice the protocol, plus the port. */
enum ocp_utc_source {
	OCP_SOURCE_GNSS1_GXUTC,
	OCP_SOURCE_GNSS2_GXUTC,
	OCP_SOURCE_GNSS1_UBX,
	OCP_SOURCE_GNSS2_UBX,
	OCP_SOURCE_GNSS1_TSIP,
	OCP_SOURCE_GNSS2_TSIP,
	OCP_SOURCE_GNSS1_ESIP,
	OCP_SOURCE_GNSS2_ESIP,
	OCP_SOURCE_TOD,
	OCP_SOURCE_TABLE,
	OCP_SOURCE_MANUAL,
	OCP_SOURCE_NONE,
};

#define OCP_UTC_PORTS	2
#define OCP_WITNESSES	(OCP_SOURCE_TOD + 1)

/* Why a witness is not believed. If there are several reasons, the last is shown. */
enum ocp_conflict {
	OCP_CONFLICT_NONE,
	OCP_CONFLICT_RECEIVERS,
	OCP_CONFLICT_EARLY_LEAP,
	OCP_CONFLICT_OFFSET,
	OCP_CONFLICT_TABLE,
	OCP_CONFLICT_TIME,
};

/* The parts that are judged. */
#define OCP_VERDICTS	(OCP_PART_LEAP + 1)

/**
 * struct ocp_verdict - on one part of what one witness says
 * @backs_until_ns: it bears the believed value out up to this time; 0 unless it
 *	has confirmed that value
 * @conflict: an &enum ocp_conflict
 */
struct ocp_verdict {
	s64 backs_until_ns;
	u8 conflict;
};

/**
 * struct ocp_standing - of one witness
 * @verdicts: by &enum ocp_part
 * @on_time: the last second that it named on time
 * @late_since_ns: from when it has been late, or 0
 * @went_back: it has named @on_time, or an earlier second, again
 */
struct ocp_standing {
	struct ocp_verdict verdicts[OCP_VERDICTS];
	s64 on_time;
	s64 late_since_ns;
	bool went_back;
};

/**
 * struct ocp_judge - all zeroes has heard nothing
 * @standings: for each witness
 * @time: the tenure of the believed time
 * @epoch: the record's, when the verdicts on offsets and leaps were given
 */
struct ocp_judge {
	struct ocp_standing standings[OCP_WITNESSES];
	struct ocp_tenure time;
	u32 epoch;
};

/**
 * struct ocp_case - one report before the judge
 * @hearing: the report
 * @witnesses: all of them, as the report has left them
 * @source: the one that gave it
 * @parts: what it gave, as from ocp_witness_hear()
 * @time: the believed time, which the judge may replace
 * @record: the believed values, likewise
 */
struct ocp_case {
	const struct ocp_hearing *hearing;
	const struct ocp_witness *witnesses;
	enum ocp_utc_source source;
	unsigned int parts;
	struct ocp_timebase *time;
	struct ocp_record *record;
};

/* What became of a report's time. */
enum ocp_timing {
	OCP_TIMING_UNUSED,
	OCP_TIMING_ON_TIME,
	OCP_TIMING_TAKEN,
	OCP_TIMING_REFUSED,
};

/* The rules, in judge_time.c and judge_values.c. */
enum ocp_timing ocp_judge_time(struct ocp_judge *judge, const struct ocp_case *c);
void ocp_judge_values(struct ocp_judge *judge, const struct ocp_case *c);

/* The verdicts, in judge.c. */
typedef bool ocp_match_fn(const struct ocp_witness *witness, const struct ocp_witness *other);

bool ocp_judge_opposed(const struct ocp_judge *judge, const struct ocp_case *c,
		       enum ocp_part part, ocp_match_fn *says_the_same);
bool ocp_judge_accept(struct ocp_judge *judge, const struct ocp_case *c, enum ocp_part part,
		      struct ocp_tenure *tenure);
void ocp_judge_refuse(struct ocp_judge *judge, const struct ocp_case *c, enum ocp_part part,
		      enum ocp_conflict conflict);
void ocp_judge_reopen(struct ocp_judge *judge, enum ocp_part part);
void ocp_judge_relearn(struct ocp_judge *judge);
void ocp_judge_advance(struct ocp_judge *judge, const struct ocp_witness *witnesses,
		       const struct ocp_record *rec, s64 mono_ns);

/* The best witness that bears @part out, or OCP_SOURCE_NONE. */
enum ocp_utc_source ocp_judge_backer(const struct ocp_judge *judge, enum ocp_part part,
				     s64 mono_ns);
enum ocp_conflict ocp_judge_conflict(const struct ocp_judge *judge, enum ocp_utc_source source);

#endif /* _OCP_UTC_JUDGE_H */
