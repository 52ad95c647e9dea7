// SPDX-License-Identifier: GPL-2.0-only
/* The verdicts: who bears out each believed value, and who is in conflict with it. */
#include "judge.h"

enum ocp_utc_source ocp_judge_backer(const struct ocp_judge *judge, enum ocp_part part,
				     s64 mono_ns)
{
	unsigned int i;

	for (i = 0; i < OCP_WITNESSES; i++)
		if (judge->standings[i].verdicts[part].backs_until_ns > mono_ns)
			return i;
	return OCP_SOURCE_NONE;
}

enum ocp_conflict ocp_judge_conflict(const struct ocp_judge *judge, enum ocp_utc_source source)
{
	const struct ocp_verdict *verdicts = judge->standings[source].verdicts;
	enum ocp_conflict worst = OCP_CONFLICT_NONE;
	unsigned int part;

	for (part = 0; part < OCP_VERDICTS; part++)
		if (verdicts[part].conflict > worst)
			worst = verdicts[part].conflict;
	return worst;
}

/*
 * Whether another witness still bears out the present value. One whose latest
 * report already says the same does not: a change reaches two receivers a moment
 * apart. Nor does the ToD core, which has been seen to call 18 and 51 valid.
 */
bool ocp_judge_opposed(const struct ocp_judge *judge, const struct ocp_case *c,
		       enum ocp_part part, ocp_match_fn *says_the_same)
{
	unsigned int i;

	for (i = 0; i < OCP_SOURCE_TOD; i++)
		if (judge->standings[i].verdicts[part].backs_until_ns > c->hearing->mono_ns &&
		    !says_the_same(&c->witnesses[c->source], &c->witnesses[i]))
			return true;
	return false;
}

/*
 * The report agrees with the believed value. It counts if the witness has
 * confirmed that value, now or before; returns whether it does.
 */
bool ocp_judge_accept(struct ocp_judge *judge, const struct ocp_case *c, enum ocp_part part,
		      struct ocp_tenure *tenure)
{
	struct ocp_verdict *verdict = &judge->standings[c->source].verdicts[part];
	const struct ocp_witness *w = &c->witnesses[c->source];
	bool confirmed = ocp_witness_confirms(w, part);
	s64 now = c->hearing->mono_ns;

	/* A slow witness would take many minutes to confirm that it agrees again. */
	if (confirmed || w->runs[part].until_ns - now > OCP_LIVE_NS)
		verdict->conflict = OCP_CONFLICT_NONE;
	if (!confirmed && !verdict->backs_until_ns)
		return false;

	if (tenure) {
		if (ocp_judge_backer(judge, part, now) != OCP_SOURCE_NONE)
			tenure->agreed_ns += now - tenure->last_ns;
		tenure->last_ns = now;
	}
	verdict->backs_until_ns = w->runs[part].until_ns;
	return true;
}

/* A witness that is wrong in one part no longer bears out those that rest on it. */
void ocp_judge_refuse(struct ocp_judge *judge, const struct ocp_case *c, enum ocp_part part,
		      enum ocp_conflict conflict)
{
	struct ocp_verdict *verdicts = judge->standings[c->source].verdicts;

	verdicts[part].conflict = conflict;
	for (; part < OCP_VERDICTS; part++)
		verdicts[part].backs_until_ns = 0;
}

/* The value has been replaced, so each witness has to speak to it afresh. */
void ocp_judge_reopen(struct ocp_judge *judge, enum ocp_part part)
{
	unsigned int i;

	for (i = 0; i < OCP_WITNESSES; i++)
		judge->standings[i].verdicts[part] = (struct ocp_verdict){ };
}

/* A witness that still differs is refused again at its next report, unless that is taken. */
void ocp_judge_relearn(struct ocp_judge *judge)
{
	unsigned int i, part;

	judge->time.agreed_ns = 0;
	for (i = 0; i < OCP_WITNESSES; i++)
		for (part = 0; part < OCP_VERDICTS; part++)
			judge->standings[i].verdicts[part].conflict = OCP_CONFLICT_NONE;
}

/* A conflict never ends by waiting, but it does when there is nothing left to differ from. */
static bool is_moot(const struct ocp_judge *judge, const struct ocp_witness *w,
		    enum ocp_conflict conflict, enum ocp_part part,
		    const struct ocp_record *rec, s64 mono_ns)
{
	if (conflict == OCP_CONFLICT_TABLE && !rec->table_counts)
		return true;
	if (conflict == OCP_CONFLICT_EARLY_LEAP && w->held == rec->offset)
		return true;

	return !ocp_witness_live(w, part, mono_ns) &&
	       ocp_judge_backer(judge, part, mono_ns) != OCP_SOURCE_NONE;
}

/* Brings the verdicts up to date with the time, and with the record. */
void ocp_judge_advance(struct ocp_judge *judge, const struct ocp_witness *witnesses,
		       const struct ocp_record *rec, s64 mono_ns)
{
	bool stale = judge->epoch != rec->epoch;
	struct ocp_verdict *verdict;
	unsigned int i, part;

	judge->epoch = rec->epoch;
	for (i = 0; i < OCP_WITNESSES; i++) {
		for (part = 0; part < OCP_VERDICTS; part++) {
			verdict = &judge->standings[i].verdicts[part];

			/* Nobody backs an offset that has expired, but a liar is still one. */
			if (stale && part != OCP_PART_TIME) {
				verdict->backs_until_ns = 0;
				if (rec->basis != OCP_BASIS_EXPIRED)
					verdict->conflict = OCP_CONFLICT_NONE;
			}
			if (verdict->conflict &&
			    is_moot(judge, &witnesses[i], verdict->conflict, part, rec, mono_ns))
				verdict->conflict = OCP_CONFLICT_NONE;
		}
	}
}
