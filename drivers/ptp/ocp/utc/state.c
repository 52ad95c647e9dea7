// SPDX-License-Identifier: GPL-2.0-only
/*
 * The published state: what the passing of time does to it, and how it is
 * chosen from what the sources hold.
 */
#include "gnss/calendar.h"
#include "state.h"

static struct ocp_source *sources_end(struct ocp_tracker *t)
{
	return t->sources + ARRAY_SIZE(t->sources);
}

static bool offset_live(const struct ocp_tracker *t, const struct ocp_source *source)
{
	return source->offset_until > t->updated_ns;
}

/* Whether the source has a live word on the next leap that can be acted on. */
static bool leap_live(const struct ocp_tracker *t, const struct ocp_source *source)
{
	return source->leap_until > t->updated_ns &&
	       (source->leap.kind == OCP_CLAIM_NO_LEAP || source->leap.kind == OCP_CLAIM_ANNOUNCED);
}

/* After a change, a silent source must not undo it with one report. */
static void forget_the_silent(struct ocp_tracker *t)
{
	struct ocp_source *source;

	for (source = t->sources; source < sources_end(t); source++) {
		if (source->has_offset && !offset_live(t, source))
			ocp_source_forget_offset(source);
		if (source->leap.kind && source->leap_until <= t->updated_ns)
			ocp_source_forget_leap(source);
	}
}

/* An insertion repeats the second before midnight, and a deletion skips it. */
static void place_leap(struct ocp_tracker *t)
{
	t->pending.instant = t->pending.midnight + t->offset - (t->pending.direction < 0);
}

void ocp_state_pass_leap(struct ocp_tracker *t, s64 tai)
{
	struct ocp_source *source;

	if (t->pending.direction && tai >= t->pending.instant) {
		for (source = t->sources; source < sources_end(t); source++)
			ocp_source_leap_happened(source, t->offset, t->pending.direction);

		t->offset += t->pending.direction;
		t->inserting = t->pending.direction > 0;
		t->last = t->pending;
		t->pending.direction = 0;
		t->events |= OCP_EVENT_LEAP;
	}
	if (t->inserting && tai > t->last.instant)
		t->inserting = false;
}

static void expire(struct ocp_tracker *t)
{
	struct ocp_source *source;

	for (source = t->sources; source < sources_end(t); source++) {
		ocp_source_forget_offset(source);
		ocp_source_forget_leap(source);
	}
	t->pending.direction = 0;
	t->leap_known = false;
}

/* Makes the view at @now the state. */
static void catch_up(struct ocp_tracker *t, const struct ocp_moment *now,
		     struct ocp_utc_view *view)
{
	bool expiring;

	ocp_tracker_view(t, now, view);
	expiring = view->state == OCP_STATE_EXPIRED && t->state != OCP_STATE_EXPIRED;

	if (!expiring || t->pending.instant < t->expires)
		ocp_state_pass_leap(t, ocp_timebase_now(&t->time, now));
	if (expiring)
		expire(t);

	t->state = view->state;
	t->source = view->source;
	t->generation = view->generation;
	if (now->mono_ns > t->updated_ns)
		t->updated_ns = now->mono_ns;
}

void ocp_state_begin(struct ocp_tracker *t, const struct ocp_moment *now,
		     struct ocp_utc_view *before)
{
	s64 tai = ocp_timebase_now(&t->time, now);
	unsigned int i;
	bool pinned;

	catch_up(t, now, before);

	/* A leap at hand keeps its instant, wherever the PHC is set. */
	pinned = t->pending.direction ||
		 (t->last.direction && ocp_within(tai - t->last.instant, OCP_LEAP_WINDOW));
	if (ocp_timebase_observe(&t->time, now, pinned)) {
		t->events |= OCP_EVENT_PHC_JUMP;
		for (i = 0; i < ARRAY_SIZE(t->paces); i++)
			t->paces[i].votes = 0;
	}
}

static void drop_leap(struct ocp_tracker *t)
{
	struct ocp_source *source;

	if (!t->pending.direction)
		return;

	t->pending.direction = 0;
	t->events |= OCP_EVENT_WITHDRAWN;
	for (source = t->sources; source < sources_end(t); source++)
		source->early = false;
	forget_the_silent(t);
}

void ocp_state_schedule(struct ocp_tracker *t, const struct ocp_claim *claim, s64 tai)
{
	struct ocp_source *source;

	if (t->pending.direction == claim->direction && t->pending.midnight == claim->at)
		return;
	if (claim->at + t->offset < tai - OCP_LEAP_SNAP)
		return;

	t->pending.midnight = claim->at;
	t->pending.direction = claim->direction;
	place_leap(t);
	t->events |= OCP_EVENT_SCHEDULED;

	for (source = t->sources; source < sources_end(t); source++)
		if (source->has_offset && source->offset == t->offset + claim->direction)
			source->offset_until = 0;
	forget_the_silent(t);
}

/* Keeps only what still makes sense now that TAI has jumped to @to. */
void ocp_state_time_jumped(struct ocp_tracker *t, s64 to)
{
	struct ocp_source *source;

	if (t->pending.direction && to > t->pending.instant + OCP_LEAP_WINDOW)
		drop_leap(t);

	if (t->last.instant > to + OCP_LEAP_WINDOW) {
		t->last = (struct ocp_leap){ .midnight = OCP_NEVER, .instant = OCP_NEVER };
		t->inserting = false;
		for (source = t->sources; source < sources_end(t); source++) {
			source->spent = 0;
			source->stuck = false;
		}
	}
	t->offset_since = to - t->offset;
}

/* If this is the change that a flag foretold, that flag is used up. */
static void spend_flags(struct ocp_tracker *t, s64 change)
{
	struct ocp_source *source;

	for (source = t->sources; source < sources_end(t); source++) {
		if (source->leap.kind != OCP_CLAIM_ANNOUNCED && source->leap.direction == change) {
			source->spent = change;
			source->seen_clear = false;
		}
	}
}

static void take_offset(struct ocp_tracker *t, struct ocp_source *source, s64 tai)
{
	s64 change = (s64)source->offset - t->offset;

	if (ocp_state_has_offset(t->state)) {
		if (!change)
			return;
		t->events |= OCP_EVENT_UNANNOUNCED;
	}
	if (change && t->state != OCP_STATE_UNKNOWN)
		spend_flags(t, change);

	t->offset = source->offset;
	t->offset_since = tai - t->offset;
	t->inserting = false;
	if (t->blind_from <= t->updated_ns)
		t->blind_from = S64_MAX;
	place_leap(t);
	forget_the_silent(t);
}

void ocp_state_set_manual(struct ocp_tracker *t, s32 offset)
{
	if (offset != t->offset) {
		/* The leap was reckoned from an offset that the user calls wrong. */
		drop_leap(t);
		t->inserting = false;
		t->offset = offset;
	}
	t->state = OCP_STATE_MANUAL;
	t->source = OCP_SOURCE_MANUAL;
	t->blind_from = S64_MAX;
	forget_the_silent(t);
}

/* The best source that has leap info gives it, even if another gives the offset. */
static void elect_leap(struct ocp_tracker *t, s64 tai)
{
	struct ocp_source *source;

	for (source = t->sources; source < sources_end(t); source++) {
		if (source->leap_until <= t->updated_ns ||
		    (offset_live(t, source) && source->offset != t->offset))
			continue;

		t->leap_known = true;
		if (!leap_live(t, source))
			continue;

		t->blind_from = S64_MAX;
		if (source->leap.kind == OCP_CLAIM_ANNOUNCED)
			ocp_state_schedule(t, &source->leap, tai);
		else
			drop_leap(t);
		return;
	}
}

void ocp_state_elect(struct ocp_tracker *t, const struct ocp_moment *now)
{
	enum ocp_utc_source leader = ocp_state_leader(t, t->updated_ns);
	s64 tai = ocp_timebase_now(&t->time, now);

	if (leader != OCP_SOURCE_NONE) {
		take_offset(t, &t->sources[leader], tai);
		t->source = leader;
		t->state = OCP_STATE_LOCKED;
	}
	if (ocp_state_has_offset(t->state) && ocp_within(t->offset, OCP_OFFSET_LIMIT))
		elect_leap(t, tai);
	ocp_state_pass_leap(t, tai);
}

/*
 * A change reaches the two receivers a moment apart. A conflict does not
 * start while either one's latest report agrees with what the other holds.
 */
static bool receivers_differ(const struct ocp_tracker *t, const struct ocp_source *a,
			     const struct ocp_source *b)
{
	bool offsets = a->offset != b->offset;
	bool leaps = leap_live(t, a) && leap_live(t, b) && !ocp_claims_agree(&a->leap, &b->leap);

	if (t->receivers_differ)
		return offsets || leaps;

	return (offsets && a->offset_seen != b->offset && b->offset_seen != a->offset) ||
	       (leaps && !ocp_claims_agree(&a->leap_seen, &b->leap) &&
		!ocp_claims_agree(&b->leap_seen, &a->leap));
}

static const struct ocp_source *best_of_port(const struct ocp_tracker *t, unsigned int port)
{
	const struct ocp_source *gxutc = &t->sources[OCP_SOURCE_GNSS1_GXUTC + port];

	return offset_live(t, gxutc) ? gxutc : &t->sources[OCP_SOURCE_GNSS1_UBX + port];
}

static void update_conflict(struct ocp_tracker *t)
{
	const struct ocp_source *a = best_of_port(t, 0), *b = best_of_port(t, 1);
	struct ocp_source *source;
	s64 until = 0;

	t->receivers_differ = offset_live(t, a) && offset_live(t, b) && receivers_differ(t, a, b);
	if (t->receivers_differ)
		until = a->offset_until < b->offset_until ? a->offset_until : b->offset_until;

	for (source = t->sources; source < sources_end(t); source++) {
		if (t->early_until <= t->updated_ns)
			source->early = false;
		if (source->early && t->early_until > until)
			until = t->early_until;
	}
	t->conflict_until = until;
}

/* The last report to bear out the offset may have come from any source. */
static void update_validity(struct ocp_tracker *t)
{
	struct ocp_moment accepted = { .mono_ns = t->accepted_ns };
	struct ocp_source *source;
	s64 tai, end;

	for (source = t->sources; source < sources_end(t); source++)
		if (source->offset == t->offset &&
		    source->offset_until - OCP_LIVE_NS > accepted.mono_ns)
			accepted.mono_ns = source->offset_until - OCP_LIVE_NS;
	t->accepted_ns = accepted.mono_ns;

	tai = ocp_timebase_now(&t->time, &accepted);
	if (!ocp_timebase_dated(&t->time)) {
		/* Any midnight might be the one, so holdover gets a day. */
		t->valid_until = OCP_NEVER;
		t->expires = tai + OCP_DAY;
		return;
	}

	/* Holdover is long enough for the two clocks to part, so the date is kept. */
	if (t->state == OCP_STATE_LOCKED || t->valid_until == OCP_NEVER)
		t->accepted_utc = tai - t->offset;

	end = t->accepted_utc;
	do
		end = ocp_next_half_year_end(end);
	while (end == t->settled || (t->last.direction && end == t->last.midnight) ||
	       (t->pending.direction && end == t->pending.midnight));

	t->valid_until = end;
	t->expires = end + t->offset + (t->pending.midnight < end ? t->pending.direction : 0);
}

static bool same_value(const struct ocp_utc_view *a, const struct ocp_utc_view *b,
		       enum ocp_utc_value value)
{
	return ocp_utc_known(a, value) == ocp_utc_known(b, value) &&
	       a->value[value] == b->value[value];
}

void ocp_state_end(struct ocp_tracker *t, const struct ocp_moment *now,
		   const struct ocp_utc_view *before)
{
	struct ocp_utc_view after;

	ocp_state_elect(t, now);
	update_conflict(t);
	if (t->state == OCP_STATE_LOCKED || t->state == OCP_STATE_HOLDOVER)
		update_validity(t);

	catch_up(t, now, &after);
	if (after.state != before->state || after.source != before->source ||
	    after.leap != before->leap || after.conflict != before->conflict ||
	    !same_value(before, &after, OCP_UTC_TAI_OFFSET) ||
	    !same_value(before, &after, OCP_UTC_LEAP_TIME))
		t->generation++;
}
