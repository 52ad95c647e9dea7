// SPDX-License-Identifier: GPL-2.0-only
/*
 * Passes each input through the stages, once and in one direction:
 *
 *	report -> witness.c -> judge*.c -> record.c -> view.c
 *	PHC reading, pulse -> timebase.c -> phc_state.c -> view.c, and any step
 */
#include "tod_status.h"
#include "tracker.h"

/* This near to a leap or to expiry, only the PHC can say which side of it a read is on. */
#define NEAR_NS		OCP_SECONDS(2)
/* A program's servo makes steps of this size all the time. */
#define TRIM_NS		10000

static void advance(struct ocp_stages *s, s64 mono_ns)
{
	ocp_record_advance(&s->record, &s->time, mono_ns);
	ocp_judge_advance(&s->judge, s->witnesses, &s->record, mono_ns);
}

static void conclude(struct ocp_tracker *t, s64 mono_ns)
{
	advance(&t->stages, mono_ns);
	ocp_view_update(&t->view, &t->stages, t->heard_from, mono_ns);
	if (t->view.state == OCP_STATE_LOCKED)
		t->heard_from = t->view.source;
}

/* A countdown that landed on a midnight has borne out the date, so the PHC cannot change it. */
static bool date_is_pinned(const struct ocp_stages *s, s64 mono_ns)
{
	const struct ocp_record *rec = &s->record;

	return !ocp_timebase_guessed(&s->time) &&
	       ((rec->pending.direction && !rec->leap_from_table) ||
		ocp_within(ocp_timebase_now(&s->time, mono_ns) - rec->last.instant,
			   OCP_LEAP_WINDOW));
}

/* With no time from a receiver, the PHC's is all that there is. */
static void follow_phc(struct ocp_stages *s, enum ocp_origin origin, s64 mono_ns)
{
	s64 from = ocp_timebase_now(&s->time, mono_ns);

	ocp_timebase_follow_phc(&s->time, origin);
	ocp_record_redate(&s->record, from, ocp_timebase_now(&s->time, mono_ns));
}

/* Takes a reading of the PHC, which may have jumped or been reset since the last. */
static void observe(struct ocp_stages *s, const struct ocp_moment *now)
{
	struct ocp_timebase *time = &s->time;
	bool jumped = ocp_timebase_jumped(time, now);

	ocp_timebase_carry(time, now, !jumped && ocp_phc_carries_time(&s->phc, time));
	if (jumped) {
		s->record.events |= OCP_EVENT_PHC_JUMP;
		ocp_phc_jumped(&s->phc, now->mono_ns, ocp_timebase_dated(time) &&
			       now->phc_ns < OCP_SECONDS(OCP_FIRST_DATE));
	}

	if (!ocp_timebase_heard(time) && !s->phc.reset &&
	    (jumped || ocp_timebase_phc_error(time)) && !date_is_pinned(s, now->mono_ns))
		follow_phc(s, OCP_ORIGIN_JUMPED, now->mono_ns);
	if (now->phc_valid && s->phc.phase == OCP_PHASE_HELD)
		ocp_timebase_pulse(time, ocp_moment_mark(now).mono_ns);

	advance(s, now->mono_ns);
}

void ocp_tracker_tick(struct ocp_tracker *t, const struct ocp_moment *now)
{
	observe(&t->stages, now);
	conclude(t, now->mono_ns);
}

bool ocp_tracker_glance(struct ocp_tracker *t, s64 mono_ns)
{
	if (mono_ns + NEAR_NS >= ocp_view_next_by_tai(&t->view, &t->stages))
		return false;

	conclude(t, mono_ns);
	return true;
}

void ocp_tracker_resume(struct ocp_tracker *t, const struct ocp_moment *now,
			enum ocp_origin origin)
{
	struct ocp_stages *s = &t->stages;

	/* A receiver has not been silent until it has been listened to. */
	t->tod_from_ns = now->mono_ns + OCP_LIVE_NS;
	t->timeless_from_ns = t->tod_from_ns;

	memset(s->witnesses, 0, sizeof(s->witnesses));
	memset(&s->judge, 0, sizeof(s->judge));
	ocp_record_forget(&s->record);
	ocp_timebase_init(&s->time, now, origin);
	ocp_phc_start(&s->phc, origin == OCP_ORIGIN_RUNNING);
	conclude(t, now->mono_ns);
}

void ocp_tracker_init(struct ocp_tracker *t, const struct ocp_moment *now, enum ocp_origin origin)
{
	memset(t, 0, sizeof(*t));
	ocp_record_init(&t->stages.record);
	ocp_tracker_allow_step(t, true);
	ocp_tracker_resume(t, now, origin);
	t->view.generation = 0;
}

static struct ocp_hearing hearing_of(const struct ocp_tracker *t, const struct ocp_report *report,
				     s64 start_ns, s64 mono_ns)
{
	bool next = report->flags & OCP_REPORT_NEXT ||
		    (report->type == OCP_REPORT_GXUTC && t->label_next);
	const struct ocp_timebase *time = &t->stages.time;
	const struct ocp_record *rec = &t->stages.record;
	bool offset = report->flags & OCP_REPORT_OFFSET;
	struct ocp_hearing h = {
		.report = report,
		.mono_ns = mono_ns,
		.start_ns = start_ns - OCP_MSECS(report->msec),
		.offset = offset ? report->offset : rec->offset,
		.has_offset = offset || ocp_record_known(rec),
		.time_heard = ocp_timebase_heard(time),
	};

	if (report->flags & OCP_REPORT_TAI) {
		h.mark = (struct ocp_mark){ report->tai - next, h.start_ns };
		h.edge = ocp_timebase_edge(time, &h.mark.mono_ns);
		h.tai = report->tai;
		h.dated = true;
	} else {
		h.tai = ocp_timebase_now(time, start_ns) + next;
		h.dated = ocp_timebase_dated(time);
		h.slack = ocp_date_slack(time);
	}
	return h;
}

/* Returns whether the report announces an impossible leap, or shows a pending one early. */
static bool hear(struct ocp_tracker *t, enum ocp_utc_source source, const struct ocp_report *report,
		 s64 start_ns, s64 mono_ns)
{
	struct ocp_hearing h = hearing_of(t, report, start_ns, mono_ns);
	struct ocp_stages *s = &t->stages;
	struct ocp_witness *w = &s->witnesses[source];
	const struct ocp_case c = {
		.hearing = &h,
		.witnesses = s->witnesses,
		.source = source,
		.parts = ocp_witness_hear(w, &h),
		.time = &s->time,
		.record = &s->record,
	};
	enum ocp_timing timing;

	if (source == OCP_SOURCE_TOD && mono_ns < t->tod_from_ns)
		return false;

	timing = ocp_judge_time(&s->judge, &c);
	if (timing == OCP_TIMING_TAKEN)
		advance(s, mono_ns);
	if (timing != OCP_TIMING_REFUSED)
		ocp_judge_values(&s->judge, &c);

	if (c.parts & BIT(OCP_PART_TIME) && ocp_timebase_heard(&s->time))
		ocp_phc_vote(&s->phc, &s->time, timing == OCP_TIMING_TAKEN ? OCP_CONFIRMATIONS :
						timing == OCP_TIMING_ON_TIME);

	if (c.parts & BIT(OCP_PART_LEAP) && w->claim.kind >= OCP_CLAIM_UNPLACED)
		return true;
	return c.parts & BIT(OCP_PART_OFFSET) && ocp_record_awaits(&s->record, h.offset) &&
	       !ocp_record_fits(&s->record, h.offset, ocp_timebase_now(&s->time, start_ns));
}

bool ocp_tracker_report(struct ocp_tracker *t, unsigned int port, const struct ocp_report *report,
			s64 age_ns, const struct ocp_moment *now)
{
	enum ocp_utc_source source = ocp_report_protocol(report->type) * OCP_UTC_PORTS + port;
	bool rejected;

	/* The ToD core hears the same receiver, and reads it less carefully. */
	if (!port) {
		t->tod_from_ns = now->mono_ns + OCP_LIVE_NS;
		memset(&t->stages.witnesses[OCP_SOURCE_TOD], 0, sizeof(struct ocp_witness));
	}
	if (report->flags & OCP_REPORT_TAI)
		t->timeless_from_ns = now->mono_ns + OCP_LIVE_NS;

	observe(&t->stages, now);
	rejected = hear(t, source, report, now->mono_ns - age_ns, now->mono_ns);
	conclude(t, now->mono_ns);
	return rejected;
}

void ocp_tracker_tod(struct ocp_tracker *t, u32 utc_status, u32 leap, const struct ocp_moment *now)
{
	struct ocp_report report;

	observe(&t->stages, now);
	ocp_tod_report(utc_status, leap, &report);
	hear(t, OCP_SOURCE_TOD, &report, now->mono_ns, now->mono_ns);
	conclude(t, now->mono_ns);
}

void ocp_tracker_pulse(struct ocp_tracker *t, s64 stamp_ns, const struct ocp_moment *now)
{
	struct ocp_stages *s = &t->stages;
	s64 age_ns = now->phc_ns - stamp_ns;

	observe(s, now);

	/* A clock that is in sync shows where seconds begin by itself. */
	if (age_ns >= 0 && age_ns < NSEC_PER_SEC &&
	    ocp_phc_pulse(&s->phc, now->mono_ns - age_ns, stamp_ns) &&
	    s->phc.phase != OCP_PHASE_HELD)
		ocp_timebase_pulse(&s->time, now->mono_ns - age_ns);
	conclude(t, now->mono_ns);
}

/*
 * Where the driver hears no time itself, a core that sets the clock vouches for
 * it. The ToD core shows an offset even if it gets no time, so for a clock that
 * cannot have been right by itself, that is only once it has been seen to jump.
 */
static bool core_vouches(const struct ocp_tracker *t, s64 mono_ns)
{
	const struct ocp_stages *s = &t->stages;

	if (s->time.origin >= OCP_ORIGIN_VOUCHED || mono_ns < t->timeless_from_ns ||
	    !ocp_timebase_dated(&s->time) || ocp_timebase_phc_error(&s->time))
		return false;
	if (s->phc.status & OCP_PHC_TIME_CODE)
		return s->phc.status & OCP_PHC_IN_SYNC;
	if (!(s->phc.status & OCP_PHC_TOD_WIRED) || s->time.origin == OCP_ORIGIN_GUESS)
		return false;

	return s->time.origin == OCP_ORIGIN_JUMPED ||
	       (mono_ns >= t->tod_from_ns &&
		ocp_witness_holds(&s->witnesses[OCP_SOURCE_TOD], OCP_PART_OFFSET, mono_ns));
}

struct ocp_phc_orders ocp_tracker_survey(struct ocp_tracker *t, unsigned int status,
					 const struct ocp_moment *now)
{
	struct ocp_stages *s = &t->stages;

	observe(s, now);
	ocp_phc_survey(&s->phc, status, now->mono_ns);
	if (core_vouches(t, now->mono_ns))
		follow_phc(s, OCP_ORIGIN_VOUCHED, now->mono_ns);
	conclude(t, now->mono_ns);

	return ocp_phc_orders(&s->phc, &s->time);
}

/* A program vouches for the second by setting the clock, or by stepping it to another. */
static void trust_program(struct ocp_stages *s, bool vouches, s64 mono_ns)
{
	struct ocp_timebase *time = &s->time;

	ocp_phc_programmed(&s->phc);
	if (ocp_timebase_heard(time) || !time->seen.phc_valid)
		return;
	if (date_is_pinned(s, mono_ns) && !ocp_within(ocp_timebase_phc_error(time), OCP_LEAP_SNAP))
		return;

	follow_phc(s, vouches ? OCP_ORIGIN_VOUCHED : time->origin, mono_ns);
}

void ocp_tracker_phc_moved(struct ocp_tracker *t, enum ocp_mover mover, s64 delta_ns,
			   const struct ocp_moment *now)
{
	bool set = mover == OCP_MOVED_BY_SET;
	struct ocp_stages *s = &t->stages;

	ocp_timebase_carry(&s->time, now, false);
	if (mover != OCP_MOVED_BY_STEP || !ocp_within(delta_ns, TRIM_NS)) {
		s->record.events |= OCP_EVENT_PHC_JUMP;
		ocp_phc_jumped(&s->phc, now->mono_ns, false);
	}
	if (mover != OCP_MOVED_BY_DRIVER)
		trust_program(s, set || !ocp_within(delta_ns, NSEC_PER_SEC - 1), now->mono_ns);
	conclude(t, now->mono_ns);
}

bool ocp_tracker_manual(struct ocp_tracker *t, s32 offset, const struct ocp_moment *now)
{
	struct ocp_stages *s = &t->stages;

	ocp_tracker_tick(t, now);
	if (t->view.state == OCP_STATE_LOCKED || s->record.table_counts)
		return false;

	/* The leap was reckoned from an offset that the user calls wrong. */
	if (offset != s->record.offset)
		ocp_record_withdraw(&s->record);
	ocp_record_take_offset(&s->record, offset, ocp_timebase_now(&s->time, now->mono_ns),
			       OCP_BASIS_MANUAL);
	conclude(t, now->mono_ns);
	return true;
}

void ocp_tracker_set_table(struct ocp_tracker *t, const struct ocp_table *table,
			   const struct ocp_moment *now)
{
	observe(&t->stages, now);
	t->stages.record.table = *table;
	conclude(t, now->mono_ns);
}

void ocp_tracker_relearn(struct ocp_tracker *t, const struct ocp_moment *now)
{
	observe(&t->stages, now);
	ocp_judge_relearn(&t->stages.judge);
	ocp_record_relearn(&t->stages.record);
	conclude(t, now->mono_ns);
}

/* The operator says that the time was being misread, so what it established is void. */
void ocp_tracker_set_label(struct ocp_tracker *t, bool next)
{
	struct ocp_stages *s = &t->stages;
	unsigned int port;

	if (t->label_next == next)
		return;

	t->label_next = next;
	for (port = 0; port < OCP_UTC_PORTS; port++) {
		struct ocp_standing *standing = &s->judge.standings[OCP_SOURCE_GNSS1_GXUTC + port];

		if (standing->verdicts[OCP_PART_TIME].backs_until_ns)
			s->judge.time.agreed_ns = 0;
		standing->verdicts[OCP_PART_TIME] = (struct ocp_verdict){ };
	}
}

unsigned int ocp_tracker_take_events(struct ocp_tracker *t)
{
	unsigned int events = t->stages.record.events;

	t->stages.record.events = 0;
	return events;
}
