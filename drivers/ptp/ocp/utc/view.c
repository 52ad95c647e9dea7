// SPDX-License-Identifier: GPL-2.0-only
/* Puts what the stages hold into the words and numbers that users read. It decides nothing. */
#include "view.h"

static void set_value(struct ocp_utc_view *view, enum ocp_utc_value which, s64 value)
{
	view->value[which] = value;
	view->known |= BIT(which);
}

static void view_standing(struct ocp_utc_view *view, const struct ocp_stages *s,
			  enum ocp_utc_source last, s64 mono_ns)
{
	const struct ocp_record *rec = &s->record;

	view->source = ocp_judge_backer(&s->judge, OCP_PART_OFFSET, mono_ns);
	if (view->source != OCP_SOURCE_NONE) {
		view->state = OCP_STATE_LOCKED;
	} else if (rec->table_counts) {
		view->state = OCP_STATE_HOLDOVER;
		view->source = OCP_SOURCE_TABLE;
	} else if (rec->basis == OCP_BASIS_MANUAL) {
		view->state = OCP_STATE_MANUAL;
		view->source = OCP_SOURCE_MANUAL;
	} else if (rec->basis != OCP_BASIS_NONE) {
		view->state = ocp_record_known(rec) ? OCP_STATE_HOLDOVER : OCP_STATE_EXPIRED;
		view->source = last;
	}

	if (rec->basis == OCP_BASIS_HEARD || rec->basis == OCP_BASIS_EXPIRED)
		set_value(view, OCP_UTC_AGE, ocp_whole_seconds(mono_ns - rec->tenure.last_ns));
	if (view->state != OCP_STATE_UNKNOWN && rec->valid_until != OCP_NEVER &&
	    rec->blind_ns == S64_MAX)
		set_value(view, OCP_UTC_VALID_UNTIL, rec->valid_until);
}

static enum ocp_utc_leap leap_word(s8 direction)
{
	return direction > 0 ? OCP_LEAP_INSERT : OCP_LEAP_DELETE;
}

static void view_leap(struct ocp_utc_view *view, const struct ocp_record *rec, s64 tai)
{
	const struct ocp_leap *last = &rec->last;

	if (last->midnight != OCP_NEVER)
		set_value(view, OCP_UTC_LAST_LEAP_TIME, last->midnight);
	if (!ocp_record_known(rec))
		return;
	set_value(view, OCP_UTC_TAI_OFFSET, rec->offset);

	if (rec->pending.direction) {
		view->leap = leap_word(rec->pending.direction);
		set_value(view, OCP_UTC_LEAP_TIME, rec->pending.midnight);
		set_value(view, OCP_UTC_TIME_TO_LEAP, rec->pending.instant - tai);
		return;
	}

	if (rec->leapt && last->direction > 0 && tai <= last->instant) {
		view->leap = OCP_LEAP_INSERTING;
		set_value(view, OCP_UTC_LEAP_TIME, last->midnight);
	} else if (rec->table_counts || (rec->leap_known && rec->blind_ns == S64_MAX)) {
		view->leap = OCP_LEAP_NONE;
	}
	if (last->midnight != OCP_NEVER && tai >= last->instant)
		set_value(view, OCP_UTC_TIME_TO_LEAP, last->instant - tai);
}

static void view_phc(struct ocp_utc_view *view, const struct ocp_stages *s, s64 mono_ns)
{
	s64 offset;

	view->phc_state = ocp_phc_state(&s->phc, &s->time);
	if (s->time.seen.phc_valid &&
	    (ocp_timebase_heard(&s->time) || view->phc_state == OCP_PHC_WRONG))
		set_value(view, OCP_UTC_PHC_ERROR, ocp_timebase_phc_error(&s->time));
	if (ocp_phc_offset(&s->phc, mono_ns, &offset))
		set_value(view, OCP_UTC_PHC_OFFSET, offset);
	set_value(view, OCP_UTC_HOLDOVER_TIME, view->phc_state != OCP_PHC_HOLDOVER ? 0 :
		  ocp_whole_seconds(mono_ns - s->phc.lost_ns));
}

void ocp_view_update(struct ocp_utc_view *view, const struct ocp_stages *s,
		     enum ocp_utc_source last, s64 mono_ns)
{
	s64 tai = ocp_timebase_now(&s->time, mono_ns);
	const struct ocp_utc_view old = *view;
	unsigned int i;

	*view = (struct ocp_utc_view){ .generation = old.generation };
	view_standing(view, s, last, mono_ns);
	view_leap(view, &s->record, tai);
	view_phc(view, s, mono_ns);
	if (ocp_timebase_heard(&s->time))
		set_value(view, OCP_UTC_TAI_TIME, tai);
	for (i = 0; i < OCP_WITNESSES; i++)
		if (ocp_judge_conflict(&s->judge, i) > view->conflict)
			view->conflict = ocp_judge_conflict(&s->judge, i);

	if (view->state != old.state || view->source != old.source || view->leap != old.leap ||
	    view->conflict != old.conflict || view->phc_state != old.phc_state ||
	    ocp_utc_differs(view, &old, OCP_UTC_TAI_OFFSET) ||
	    ocp_utc_differs(view, &old, OCP_UTC_LEAP_TIME))
		view->generation++;
}

/* A witness in conflict goes on showing what it was refused for when it falls silent. */
static bool shows(const struct ocp_stages *s, unsigned int source, enum ocp_part part, s64 mono_ns)
{
	const struct ocp_verdict *verdict = &s->judge.standings[source].verdicts[part];

	return verdict->conflict || verdict->backs_until_ns > mono_ns ||
	       ocp_witness_holds(&s->witnesses[source], part, mono_ns);
}

static void view_witness(struct ocp_receiver_view *view, const struct ocp_stages *s,
			 unsigned int source, s64 mono_ns)
{
	const struct ocp_witness *w = &s->witnesses[source];

	if (shows(s, source, OCP_PART_TIME, mono_ns)) {
		view->has_time = true;
		view->time_error = 0;
		if (s->judge.standings[source].verdicts[OCP_PART_TIME].conflict)
			view->time_error = -ocp_nearest_second(ocp_mark_lag(&s->time.mark,
									    &w->mark));
	}
	if (shows(s, source, OCP_PART_OFFSET, mono_ns)) {
		view->has_offset = true;
		view->offset = w->held;
	}
	if (shows(s, source, OCP_PART_LEAP, mono_ns)) {
		if (w->claim.kind == OCP_CLAIM_NO_LEAP)
			view->leap = OCP_LEAP_NONE;
		else if (w->claim.direction && w->claim.kind != OCP_CLAIM_STALE)
			view->leap = leap_word(w->claim.direction);
	}
}

/* Each part comes from the port's best protocol that gives it, unless one is in conflict. */
void ocp_view_receiver(struct ocp_receiver_view *view, const struct ocp_stages *s,
		       unsigned int port, s64 mono_ns)
{
	enum ocp_conflict conflict;
	int source;

	*view = (struct ocp_receiver_view){ };
	for (source = OCP_WITNESSES - 1 - port; source >= 0; source -= OCP_UTC_PORTS) {
		conflict = ocp_judge_conflict(&s->judge, source);
		if (conflict >= view->conflict) {
			view->conflict = conflict;
			view_witness(view, s, source, mono_ns);
		}
	}
}

/* The offset goes by the second that the PHC showed, so the two cannot part at a leap. */
bool ocp_view_offset_at(const struct ocp_stages *s, const struct ocp_moment *latch, s32 *offset)
{
	const struct ocp_record *rec = &s->record;
	s64 tai = ocp_whole_seconds(latch->phc_ns);

	if (!ocp_phc_reads(ocp_phc_state(&s->phc, &s->time)) ||
	    ocp_timebase_jumped(&s->time, latch) || !ocp_record_known(rec) ||
	    tai >= rec->expires || latch->mono_ns >= rec->blind_ns)
		return false;

	*offset = rec->offset;
	if (tai >= rec->pending.instant)
		*offset += rec->pending.direction;
	if (rec->leapt && tai < rec->last.instant)
		*offset -= rec->last.direction;
	return true;
}

static s64 earlier(s64 a, s64 b)
{
	return a < b ? a : b;
}

s64 ocp_view_next_by_tai(const struct ocp_utc_view *view, const struct ocp_stages *s)
{
	const struct ocp_record *rec = &s->record;
	s64 tai = ocp_record_known(rec) ? rec->expires : S64_MAX;

	if (view->leap == OCP_LEAP_INSERTING)
		tai = earlier(tai, rec->last.instant + 1);
	if (rec->pending.direction)
		tai = earlier(tai, rec->pending.instant);

	return tai == S64_MAX ? S64_MAX : ocp_timebase_when(&s->time, tai);
}

/* The end of a conflict, and a change in the PHC's state, can wait for the next survey. */
s64 ocp_view_deadline(const struct ocp_utc_view *view, const struct ocp_stages *s)
{
	s64 next = ocp_view_next_by_tai(view, s);

	if (view->state == OCP_STATE_LOCKED) {
		const struct ocp_standing *standing = &s->judge.standings[view->source];

		next = earlier(next, standing->verdicts[OCP_PART_OFFSET].backs_until_ns);
	}
	return ocp_record_known(&s->record) ? earlier(next, s->record.blind_ns) : next;
}
