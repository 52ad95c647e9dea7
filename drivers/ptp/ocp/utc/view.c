// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a reader sees is the state as of the last update, plus what time alone
 * has done to it since. Each such change adds one to the generation, so that
 * no answer depends on a timer having fired.
 */
#include "state.h"

#define NEAR_NS		OCP_SECONDS(2)

static void set_value(struct ocp_utc_view *view, enum ocp_utc_value which, s64 value)
{
	view->value[which] = value;
	view->known |= BIT(which);
}

static void view_standing(const struct ocp_tracker *t, s64 mono_ns, s64 tai,
			  struct ocp_utc_view *view)
{
	while (view->state == OCP_STATE_LOCKED &&
	       t->sources[view->source].offset_until <= mono_ns) {
		enum ocp_utc_source next;

		next = ocp_state_leader(t, t->sources[view->source].offset_until);
		if (next == OCP_SOURCE_NONE)
			view->state = OCP_STATE_HOLDOVER;
		else
			view->source = next;
		view->generation++;
	}

	if ((view->state == OCP_STATE_HOLDOVER && tai >= t->expires) ||
	    (ocp_state_has_offset(view->state) && mono_ns >= t->blind_from)) {
		view->state = OCP_STATE_EXPIRED;
		view->generation++;
	}

	view->conflict = t->conflict_until > mono_ns;
	if (!view->conflict && t->conflict_until > t->updated_ns)
		view->generation++;
}

static void view_leap(const struct ocp_tracker *t, s64 tai, struct ocp_utc_view *view)
{
	const struct ocp_leap *pending = t->pending.direction ? &t->pending : NULL;
	bool expired = view->state == OCP_STATE_EXPIRED;
	const struct ocp_leap *last = &t->last;
	bool inserting = t->inserting;
	s64 offset = t->offset;

	if (pending && tai >= pending->instant && !(expired && pending->instant >= t->expires)) {
		offset += pending->direction;
		inserting = pending->direction > 0;
		last = pending;
		pending = NULL;
		view->generation++;
	}
	if (inserting && tai > last->instant) {
		inserting = false;
		view->generation++;
	}

	view->value[OCP_UTC_TAI_OFFSET] = offset;
	if (last->midnight != OCP_NEVER)
		set_value(view, OCP_UTC_LAST_LEAP_TIME, last->midnight);
	if (!ocp_state_has_offset(view->state))
		return;
	view->known |= BIT(OCP_UTC_TAI_OFFSET);

	if (pending) {
		view->leap = pending->direction > 0 ? OCP_LEAP_INSERT : OCP_LEAP_DELETE;
		set_value(view, OCP_UTC_LEAP_TIME, pending->midnight);
		set_value(view, OCP_UTC_TIME_TO_LEAP, pending->instant - tai);
		return;
	}

	if (inserting) {
		view->leap = OCP_LEAP_INSERTING;
		set_value(view, OCP_UTC_LEAP_TIME, last->midnight);
	} else if (t->leap_known && t->blind_from == S64_MAX) {
		view->leap = OCP_LEAP_NONE;
	}
	if (last->midnight != OCP_NEVER && tai >= last->instant)
		set_value(view, OCP_UTC_TIME_TO_LEAP, last->instant - tai);
}

void ocp_tracker_view(const struct ocp_tracker *t, const struct ocp_moment *now,
		      struct ocp_utc_view *view)
{
	s64 mono_ns = now->mono_ns > t->updated_ns ? now->mono_ns : t->updated_ns;
	s64 tai = ocp_timebase_now(&t->time, now);
	s64 error;

	*view = (struct ocp_utc_view){
		.generation = t->generation,
		.state = t->state,
		.source = t->source,
	};
	view_standing(t, mono_ns, tai, view);
	view_leap(t, tai, view);

	if (t->time.origin == OCP_TIME_FROM_GXUTC)
		set_value(view, OCP_UTC_TAI_TIME, tai);
	if (ocp_timebase_phc_error(&t->time, now, &error))
		set_value(view, OCP_UTC_PHC_ERROR, error);

	if (view->state == OCP_STATE_UNKNOWN || view->source == OCP_SOURCE_MANUAL)
		return;
	set_value(view, OCP_UTC_AGE, div_s64(mono_ns - t->accepted_ns, NSEC_PER_SEC));
	if (t->valid_until != OCP_NEVER && t->blind_from == S64_MAX)
		set_value(view, OCP_UTC_VALID_UNTIL, t->valid_until);
}

bool ocp_tracker_offset_at(const struct ocp_tracker *t, const struct ocp_moment *latch,
			   s32 *offset)
{
	struct ocp_utc_view view;
	s64 ahead;

	ocp_tracker_view(t, latch, &view);
	if (!ocp_utc_known(&view, OCP_UTC_TAI_OFFSET) || view.value[OCP_UTC_PHC_ERROR])
		return false;
	*offset = view.value[OCP_UTC_TAI_OFFSET];

	/* The leap may have been applied between the latch and this call. */
	ahead = t->last.instant - ocp_timebase_now(&t->time, latch);
	if (ahead > 0 && ahead <= OCP_LEAP_WINDOW)
		*offset -= t->last.direction;
	return true;
}

/* The monotonic time of the next change that hangs on TAI, or S64_MAX. */
static s64 next_by_tai(const struct ocp_tracker *t)
{
	s64 tai = S64_MAX;

	if (t->inserting)
		tai = t->last.instant + 1;
	else if (t->pending.direction)
		tai = t->pending.instant;
	if (t->state == OCP_STATE_HOLDOVER && t->expires < tai)
		tai = t->expires;

	return tai == S64_MAX ? S64_MAX : ocp_timebase_when(&t->time, tai);
}

bool ocp_tracker_needs_phc(const struct ocp_tracker *t, s64 mono_ns)
{
	return mono_ns + NEAR_NS >= next_by_tai(t);
}

s64 ocp_tracker_deadline(const struct ocp_tracker *t)
{
	s64 next = next_by_tai(t);

	if (t->state == OCP_STATE_LOCKED && t->sources[t->source].offset_until < next)
		next = t->sources[t->source].offset_until;
	if (t->conflict_until > t->updated_ns && t->conflict_until < next)
		next = t->conflict_until;
	if (ocp_state_has_offset(t->state) && t->blind_from < next)
		next = t->blind_from;
	return next;
}
