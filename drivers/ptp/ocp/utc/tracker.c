// SPDX-License-Identifier: GPL-2.0-only
/*
 * The tracker's inputs. A report has its time checked (pace.c), is counted
 * towards what its source holds (source.c), and the best source then sets the
 * published state (state.c).
 */
#include "gnss/calendar.h"
#include "state.h"
#include "tod_status.h"

#define SETTLING_TIME	(12 * 3600)
/* From before a countdown's zero until no stale offset can follow it. */
#define BLIND_NS	OCP_SECONDS(2 * OCP_LEAP_SNAP + OCP_LEAP_WINDOW + 1)

static void start_afresh(struct ocp_tracker *t, const struct ocp_moment *now)
{
	t->state = OCP_STATE_UNKNOWN;
	t->source = OCP_SOURCE_NONE;
	t->phc_status = OCP_PHC_USER_STEERS;
	t->updated_ns = now->mono_ns;
	/* GNSS1 has not been silent until it has been listened to. */
	t->tod_from = now->mono_ns + OCP_LIVE_NS;
	t->blind_from = S64_MAX;
	t->settled = OCP_NEVER;
	t->inserting = false;
	t->leap_known = false;
	t->pending.direction = 0;

	t->time = (struct ocp_timebase){ .mark.mono_ns = now->mono_ns };
	ocp_timebase_observe(&t->time, now, false);
}

void ocp_tracker_init(struct ocp_tracker *t, const struct ocp_moment *now)
{
	memset(t, 0, sizeof(*t));
	t->phc_step = true;
	t->last = (struct ocp_leap){ .midnight = OCP_NEVER, .instant = OCP_NEVER };
	start_afresh(t, now);
}

void ocp_tracker_resume(struct ocp_tracker *t, const struct ocp_moment *now)
{
	struct ocp_utc_view before;
	unsigned int i;

	ocp_state_begin(t, now, &before);
	start_afresh(t, now);
	memset(t->paces, 0, sizeof(t->paces));
	for (i = 0; i < ARRAY_SIZE(t->sources); i++) {
		ocp_source_forget_offset(&t->sources[i]);
		ocp_source_forget_leap(&t->sources[i]);
		t->sources[i].early = false;
	}

	if (before.state == OCP_STATE_MANUAL) {
		t->state = OCP_STATE_MANUAL;
		t->source = OCP_SOURCE_MANUAL;
	} else {
		t->offset = 0;
	}
	ocp_state_end(t, now, &before);
}

static enum ocp_utc_source time_leader(const struct ocp_tracker *t)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(t->paces); i++)
		if (ocp_pace_live(&t->paces[i], t->updated_ns))
			return i;
	return OCP_SOURCE_NONE;
}

static enum ocp_timing hear_time(struct ocp_tracker *t, enum ocp_utc_source id, s64 tai,
				 const struct ocp_moment *start, const struct ocp_moment *end)
{
	enum ocp_timing timing = ocp_pace_check(&t->paces[id], tai, start, end);
	bool had_time = t->time.origin != OCP_TIME_FROM_PHC;
	s64 from, to;

	if (timing < OCP_TIMING_GOOD || time_leader(t) != id)
		return timing;

	from = ocp_timebase_now(&t->time, end);
	ocp_timebase_adopt(&t->time, &t->paces[id],
			   id < OCP_SOURCE_GNSS1_UBX ? OCP_TIME_FROM_GXUTC : OCP_TIME_FROM_UBX,
			   timing == OCP_TIMING_JUMPED, end);
	to = ocp_timebase_now(&t->time, end);

	if (!ocp_within(to - from, 1))
		ocp_state_time_jumped(t, to);
	if (had_time && (timing == OCP_TIMING_JUMPED || !ocp_within(to - from, 1)))
		t->events |= OCP_EVENT_TAI_JUMP;

	/* The rest of the report is judged by the new time. */
	ocp_state_pass_leap(t, to);
	return timing;
}

static bool shows_offset_after(const struct ocp_tracker *t, const struct ocp_hearing *h)
{
	return h->report->flags & OCP_REPORT_OFFSET && t->pending.direction &&
	       h->offset == t->offset + t->pending.direction;
}

/* Near a leap either offset stands for the present one. Returns true if it was early. */
static bool allow_either_offset(const struct ocp_tracker *t, struct ocp_hearing *h, s64 tai)
{
	if (shows_offset_after(t, h) && t->pending.instant - tai <= OCP_LEAP_WINDOW) {
		h->offset = t->offset;
		return true;
	}
	if (ocp_state_has_offset(t->state) && h->offset == (s64)t->offset - t->last.direction &&
	    ocp_within(tai - t->last.instant, OCP_LEAP_WINDOW))
		h->offset = t->offset;
	return false;
}

static void interpret(const struct ocp_tracker *t, const struct ocp_source *source,
		      struct ocp_hearing *h, s64 tai)
{
	bool early;

	h->last_leap = t->last.direction ? t->last.midnight : OCP_NEVER;
	h->has_offset = h->report->flags & OCP_REPORT_OFFSET || ocp_state_has_offset(t->state);
	h->offset = h->report->flags & OCP_REPORT_OFFSET ? h->report->offset : t->offset;

	early = allow_either_offset(t, h, tai);
	h->claim = ocp_source_claim(source, h);

	/* A source that has made the leap a little early is not withdrawing it. */
	if (early && h->claim.kind == OCP_CLAIM_NO_LEAP)
		h->claim = (struct ocp_claim){};
}

/*
 * Some receivers apply a leap as soon as they hear of it, so that the new
 * offset and the announcement are confirmed together. The announcement goes
 * first. The ToD core's old offset is too often wrong to be kept like that.
 */
static void schedule_before_change(struct ocp_tracker *t, enum ocp_utc_source id,
				   struct ocp_hearing *h, s64 tai)
{
	struct ocp_source *source = &t->sources[id];

	if (id != t->source || !ocp_state_has_offset(t->state) || t->pending.direction ||
	    h->claim.kind != OCP_CLAIM_ANNOUNCED || source->leap_run < OCP_CONFIRMATIONS ||
	    h->offset != t->offset + h->claim.direction)
		return;
	if (id == OCP_SOURCE_TOD && h->claim.at + t->offset - tai > OCP_LEAP_WINDOW)
		return;

	ocp_source_hold_leap(source, h);
	ocp_state_schedule(t, &h->claim, tai);
	if (allow_either_offset(t, h, tai))
		source->offset_seen = h->offset;
}

static bool must_wait(const struct ocp_tracker *t, const struct ocp_source *source,
		      const struct ocp_hearing *h)
{
	if (source->offset_until > t->updated_ns ||
	    (ocp_state_has_offset(t->state) && h->offset == t->offset))
		return false;
	if (h->mono_ns >= t->blind_from && h->mono_ns - t->blind_from < BLIND_NS)
		return true;
	return ocp_source_ambiguous(source, h);
}

/* What a claim that the source holds means for how long the offset is good. */
static void note_claim(struct ocp_tracker *t, const struct ocp_hearing *h, s64 utc)
{
	s64 end = ocp_next_half_year_end(utc);

	switch (h->claim.kind) {
	case OCP_CLAIM_UNPLACED:
		/* A leap may well be coming, and there is no telling its instant. */
		if (!t->pending.direction)
			t->blind_from = OCP_SECONDS(h->claim.at - OCP_LEAP_SNAP);
		break;
	case OCP_CLAIM_ANNOUNCED:
	case OCP_CLAIM_NO_LEAP:
	case OCP_CLAIM_STALE:
		if (h->claim.at != end && h->dated && end - utc <= SETTLING_TIME)
			t->settled = end;
		break;
	default:
		break;
	}
}

/* A negative countdown in $GxUTC dates the last leap, unless we were there and saw none. */
static void note_past_leap(struct ocp_tracker *t, const struct ocp_source *source,
			   const struct ocp_hearing *h)
{
	if (source->past_run < OCP_CONFIRMATIONS || t->inserting ||
	    source->past <= t->last.midnight || source->past > t->offset_since + OCP_LEAP_SNAP)
		return;

	t->last = (struct ocp_leap){
		.midnight = source->past,
		.instant = h->tai + h->report->countdown,
	};
}

/* Lets the report renew or change what its source holds. */
static void weigh(struct ocp_tracker *t, enum ocp_utc_source id, const struct ocp_hearing *h,
		  const struct ocp_moment *now)
{
	struct ocp_source *source = &t->sources[id];
	bool offset, leap;

	offset = source->offset_run && !must_wait(t, source, h) &&
		 ocp_source_hold_offset(source, h);
	leap = ocp_source_hold_leap(source, h);
	ocp_state_elect(t, now);

	/* The rest of a report counts if it has the right offset, or none. */
	if (!ocp_state_has_offset(t->state) ||
	    (source->offset_run && (!offset || source->offset != t->offset)))
		return;

	if (leap)
		note_claim(t, h, ocp_timebase_now(&t->time, now) - t->offset);
	note_past_leap(t, source, h);
}

/*
 * The time that NAV-TIMELS implies is there to place a leap. If it has never
 * made sense, a report that has no leap to place can do without it.
 */
static bool needs_no_time(const struct ocp_tracker *t, const struct ocp_hearing *h)
{
	return h->report->type == OCP_REPORT_UBX && !h->claim.direction &&
	       t->time.origin == OCP_TIME_FROM_PHC;
}

/* Returns whether the report is rejected. */
static bool hear(struct ocp_tracker *t, enum ocp_utc_source id, const struct ocp_report *report,
		 const struct ocp_moment *start, const struct ocp_moment *end)
{
	bool timed = id < OCP_SOURCE_TOD &&
		     report->flags & (OCP_REPORT_TAI | OCP_REPORT_TAI_IMPLIED);
	struct ocp_hearing h = { .report = report, .mono_ns = t->updated_ns };
	bool next = report->type == OCP_REPORT_GXUTC && t->label_next;
	struct ocp_source *source = &t->sources[id];
	enum ocp_timing timing = OCP_TIMING_GOOD;
	bool rejected;
	s64 tai;

	if (timed)
		timing = hear_time(t, id, report->tai - next, start, end);
	else if (id < OCP_SOURCE_TOD)
		ocp_pace_break(&t->paces[id]);

	tai = ocp_timebase_now(&t->time, start);
	h.tai = timed ? report->tai : tai + next;
	h.dated = timed || ocp_timebase_dated(&t->time);
	h.by_gnss = timed || t->time.origin != OCP_TIME_FROM_PHC;
	interpret(t, source, &h, tai);
	rejected = h.claim.kind == OCP_CLAIM_IMPOSSIBLE || h.claim.kind == OCP_CLAIM_UNPLACED;

	if (timing == OCP_TIMING_REPEAT)
		return rejected || shows_offset_after(t, &h);

	timed = timed && !needs_no_time(t, &h);
	ocp_source_count(source, &h, !timed || t->paces[id].run > 1);
	if ((timed && timing == OCP_TIMING_DOUBTED) ||
	    (id == OCP_SOURCE_TOD && h.mono_ns < t->tod_from))
		return rejected || shows_offset_after(t, &h);

	schedule_before_change(t, id, &h, tai);
	if (shows_offset_after(t, &h)) {
		if (source->offset_run >= OCP_CONFIRMATIONS)
			source->early = true;
		if (source->early)
			t->early_until = h.mono_ns + OCP_LIVE_NS;
		if (h.claim.kind == OCP_CLAIM_ANNOUNCED && h.claim.at == t->pending.midnight &&
		    h.claim.direction == t->pending.direction)
			ocp_source_hold_leap(source, &h);
		return true;
	}

	weigh(t, id, &h, end);
	return rejected;
}

bool ocp_tracker_report(struct ocp_tracker *t, unsigned int port,
			const struct ocp_report *report,
			const struct ocp_moment *start, const struct ocp_moment *end)
{
	enum ocp_utc_source first = report->type == OCP_REPORT_UBX ? OCP_SOURCE_GNSS1_UBX :
								     OCP_SOURCE_GNSS1_GXUTC;
	struct ocp_utc_view before;
	bool rejected;

	ocp_state_begin(t, end, &before);
	if (!port) {
		/* The ToD core hears the same receiver, and reads it less carefully. */
		t->tod_from = t->updated_ns + OCP_LIVE_NS;
		t->sources[OCP_SOURCE_TOD].offset_run = 0;
		t->sources[OCP_SOURCE_TOD].leap_run = 0;
	}
	rejected = hear(t, first + !!port, report, start, end);
	ocp_state_end(t, end, &before);
	return rejected;
}

void ocp_tracker_tod(struct ocp_tracker *t, u32 utc_status, u32 leap,
		     const struct ocp_moment *now)
{
	struct ocp_utc_view before;
	struct ocp_report report;

	ocp_state_begin(t, now, &before);
	if (ocp_tod_report(utc_status, leap, &report))
		hear(t, OCP_SOURCE_TOD, &report, now, now);
	ocp_state_end(t, now, &before);
}

bool ocp_tracker_manual(struct ocp_tracker *t, s32 offset, const struct ocp_moment *now)
{
	struct ocp_utc_view before;
	bool taken;

	ocp_state_begin(t, now, &before);
	taken = t->state != OCP_STATE_LOCKED;
	if (taken)
		ocp_state_set_manual(t, offset);
	ocp_state_end(t, now, &before);
	return taken;
}

void ocp_tracker_set_label(struct ocp_tracker *t, bool next)
{
	if (t->label_next == next)
		return;

	t->label_next = next;
	t->paces[OCP_SOURCE_GNSS1_GXUTC] = (struct ocp_pace){};
	t->paces[OCP_SOURCE_GNSS2_GXUTC] = (struct ocp_pace){};
	t->time.proven = false;
}

void ocp_tracker_tick(struct ocp_tracker *t, const struct ocp_moment *now)
{
	struct ocp_utc_view before;

	ocp_state_begin(t, now, &before);
	ocp_state_end(t, now, &before);
}

void ocp_tracker_phc_status(struct ocp_tracker *t, unsigned int status)
{
	t->phc_status = status;
	/* What a user does to the clock need not show in its status. */
	if (!(status & OCP_PHC_IN_SYNC) || status & OCP_PHC_USER_STEERS)
		t->time.proven = false;
	t->time.in_sync = status & OCP_PHC_IN_SYNC;
}

s64 ocp_tracker_take_step(struct ocp_tracker *t, const struct ocp_moment *now)
{
	enum ocp_utc_source leader;
	s64 step;

	ocp_tracker_tick(t, now);
	leader = time_leader(t);
	if (!t->phc_step || t->phc_status & (OCP_PHC_USER_STEERS | OCP_PHC_TOD_SETS) ||
	    leader >= OCP_SOURCE_GNSS1_UBX)
		return 0;

	step = ocp_timebase_step(&t->time, &t->paces[leader], now);
	if (step)
		t->paces[leader].votes = 0;
	return step;
}

unsigned int ocp_tracker_take_events(struct ocp_tracker *t)
{
	unsigned int events = t->events;

	t->events = 0;
	return events;
}
