// SPDX-License-Identifier: GPL-2.0-only
/*
 * The rules for a witness's time. A report can arrive anywhere in the second
 * that it names, or after it, but never before. So one that is early is wrong,
 * and one that is late may only have waited in the receiver.
 */
#include "judge.h"

#define HALF_SECOND_NS	(NSEC_PER_SEC / 2)
/* How far behind, and for how long, reports are put down to a backlog. */
#define BACKLOG_NS	OCP_MSECS(3500)
#define PATIENCE_NS	OCP_SECONDS(270)
/* Reports that begin just after a pulse may have begun just before it. */
#define EDGE_REPORTS	30

/* A rough time is late by the latency of reports, which varies. */
static s64 tolerance(const struct ocp_witness *w)
{
	return w->on_edge ? HALF_SECOND_NS : OCP_JITTER_NS;
}

static bool is_on_time(const struct ocp_witness *w, s64 lag)
{
	return lag > -OCP_JITTER_NS && lag < tolerance(w);
}

/* A queue delays seconds, but never names one twice. */
static bool is_backlog(struct ocp_standing *standing, const struct ocp_witness *w, s64 lag,
		       s64 mono_ns)
{
	if (w->runs[OCP_PART_TIME].count == 1)
		standing->went_back = w->mark.tai <= standing->on_time;
	if (lag < 0 || lag > BACKLOG_NS || standing->went_back ||
	    !standing->verdicts[OCP_PART_TIME].backs_until_ns)
		return false;

	if (!standing->late_since_ns)
		standing->late_since_ns = mono_ns;
	return mono_ns - standing->late_since_ns < PATIENCE_NS;
}

/* Whether the report differs by a second only because it lies so near to a pulse. */
static bool may_be_the_other_second(const struct ocp_case *c, s64 lag)
{
	u8 count = c->witnesses[c->source].runs[OCP_PART_TIME].count;
	s64 seconds = ocp_nearest_second(lag);

	if (c->hearing->edge == OCP_EDGE_JUST_BEFORE)
		return seconds == -1;
	return c->hearing->edge == OCP_EDGE_JUST_AFTER && seconds == 1 && count < EDGE_REPORTS;
}

static bool same_time(const struct ocp_witness *w, const struct ocp_witness *other)
{
	return ocp_within(ocp_mark_lag(&w->mark, &other->mark), tolerance(w));
}

/* An established time does not jump, though after a long silence it may have strayed. */
static enum ocp_conflict objection(const struct ocp_judge *judge, const struct ocp_case *c, s64 lag)
{
	const struct ocp_verdict *verdict = &judge->standings[c->source].verdicts[OCP_PART_TIME];
	s64 doubt = ocp_timebase_doubt(c->time, c->hearing->mono_ns);

	if (ocp_established(&judge->time) &&
	    (verdict->conflict || !ocp_within(lag, HALF_SECOND_NS + doubt)))
		return OCP_CONFLICT_TIME;
	if (ocp_judge_opposed(judge, c, OCP_PART_TIME, same_time))
		return OCP_CONFLICT_RECEIVERS;
	return OCP_CONFLICT_NONE;
}

static enum ocp_timing accept(struct ocp_judge *judge, const struct ocp_case *c)
{
	struct ocp_standing *standing = &judge->standings[c->source];
	const struct ocp_witness *w = &c->witnesses[c->source];

	if (!ocp_judge_accept(judge, c, OCP_PART_TIME, &judge->time))
		return OCP_TIMING_UNUSED;

	standing->on_time = w->mark.tai;
	standing->late_since_ns = 0;
	standing->went_back = false;

	if (c->time->rough && w->on_edge)
		ocp_timebase_adopt(c->time, &w->mark, false);
	else
		ocp_timebase_bear_out(c->time, &w->typical);
	return OCP_TIMING_ON_TIME;
}

static enum ocp_timing take(struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_witness *w = &c->witnesses[c->source];
	s64 from = ocp_timebase_now(c->time, c->hearing->mono_ns);

	if (ocp_timebase_heard(c->time))
		c->record->events |= OCP_EVENT_TAI_JUMP;
	ocp_timebase_adopt(c->time, w->on_edge ? &w->mark : &w->typical, !w->on_edge);
	ocp_record_redate(c->record, from, ocp_timebase_now(c->time, c->hearing->mono_ns));

	judge->time.agreed_ns = 0;
	ocp_judge_reopen(judge, OCP_PART_TIME);
	accept(judge, c);
	return OCP_TIMING_TAKEN;
}

/* Judges the witness's latest time, whether this report gave it or only named it again. */
enum ocp_timing ocp_judge_time(struct ocp_judge *judge, const struct ocp_case *c)
{
	struct ocp_standing *standing = &judge->standings[c->source];
	const struct ocp_witness *w = &c->witnesses[c->source];
	s64 lag = ocp_mark_lag(&c->time->mark, &w->mark);
	bool heard = ocp_timebase_heard(c->time);
	enum ocp_conflict conflict;

	if (!(c->hearing->report->flags & OCP_REPORT_TAI))
		return standing->verdicts[OCP_PART_TIME].conflict ? OCP_TIMING_REFUSED :
								    OCP_TIMING_UNUSED;

	if (heard && is_on_time(w, lag))
		return accept(judge, c);
	if (heard && is_backlog(standing, w, lag, c->hearing->mono_ns)) {
		ocp_judge_accept(judge, c, OCP_PART_TIME, &judge->time);
		return OCP_TIMING_UNUSED;
	}
	if (!ocp_witness_confirms(w, OCP_PART_TIME))
		return heard ? OCP_TIMING_REFUSED : OCP_TIMING_UNUSED;
	if (may_be_the_other_second(c, lag))
		return OCP_TIMING_UNUSED;

	conflict = objection(judge, c, lag);
	if (!conflict)
		return take(judge, c);

	ocp_judge_refuse(judge, c, OCP_PART_TIME, conflict);
	return OCP_TIMING_REFUSED;
}
