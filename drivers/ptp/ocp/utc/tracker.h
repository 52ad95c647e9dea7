/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Decides the state of UTC and of the PHC. The rules are in Documentation/utc.rst.
 *
 * The caller serialises all calls on one tracker, and gives them moments that
 * do not go back. None sleeps or allocates, and each leaves @view current.
 */
#ifndef _OCP_UTC_TRACKER_H
#define _OCP_UTC_TRACKER_H

#include "view.h"

/**
 * struct ocp_tracker - the caller may read the first two members
 * @view: as of the last call
 * @label_next: $GxUTC names the coming second
 * @heard_from: the witness that last bore the offset out
 * @tod_from_ns: from when GNSS1 has been silent long enough for the ToD core to count
 * @timeless_from_ns: the same for the time, from either receiver
 * @stages: the state of each
 */
struct ocp_tracker {
	struct ocp_utc_view view;
	bool label_next;

	u8 heard_from;
	s64 tod_from_ns;
	s64 timeless_from_ns;
	struct ocp_stages stages;
};

/* @origin says what the PHC holds: a guess, or the time of a clock that was running. */
void ocp_tracker_init(struct ocp_tracker *t, const struct ocp_moment *now, enum ocp_origin origin);
/* After suspend neither clock can place a leap: start again, but for the settings. */
void ocp_tracker_resume(struct ocp_tracker *t, const struct ocp_moment *now,
			enum ocp_origin origin);

/*
 * A report from @port (0 for GNSS1, 1 for GNSS2) whose frame began @age_ns before
 * @now. Returns true if it counts as rejected.
 */
bool ocp_tracker_report(struct ocp_tracker *t, unsigned int port, const struct ocp_report *report,
			s64 age_ns, const struct ocp_moment *now);
/* The ToD slave's UTC status (0x30) and leap (0x34) words, once a second. */
void ocp_tracker_tod(struct ocp_tracker *t, u32 utc_status, u32 leap, const struct ocp_moment *now);
/* The GNSS pulse came a moment ago, when the PHC showed @stamp_ns. */
void ocp_tracker_pulse(struct ocp_tracker *t, s64 stamp_ns, const struct ocp_moment *now);

/* Once a second, with the OCP_PHC_* bits. A step is handed out once. */
struct ocp_phc_orders ocp_tracker_survey(struct ocp_tracker *t, unsigned int status,
					 const struct ocp_moment *now);

enum ocp_mover {
	OCP_MOVED_BY_DRIVER,
	OCP_MOVED_BY_STEP,	/* a program's */
	OCP_MOVED_BY_SET,	/* likewise */
};

/* The PHC has been moved by @delta_ns, unless it was set, just after ocp_tracker_tick(). */
void ocp_tracker_phc_moved(struct ocp_tracker *t, enum ocp_mover mover, s64 delta_ns,
			   const struct ocp_moment *now);

/* With a fresh attempt to read the PHC, at least at each ocp_tracker_deadline(). */
void ocp_tracker_tick(struct ocp_tracker *t, const struct ocp_moment *now);
/* For a reader. Returns false, and does nothing, if it takes a tick to be exact. */
bool ocp_tracker_glance(struct ocp_tracker *t, s64 mono_ns);

/* Returns false, and changes nothing, while a receiver or a table gives the offset. */
bool ocp_tracker_manual(struct ocp_tracker *t, s32 offset, const struct ocp_moment *now);
void ocp_tracker_set_table(struct ocp_tracker *t, const struct ocp_table *table,
			   const struct ocp_moment *now);
void ocp_tracker_relearn(struct ocp_tracker *t, const struct ocp_moment *now);
void ocp_tracker_set_label(struct ocp_tracker *t, bool next);

/* OCP_EVENT_* bits raised since the last call. */
unsigned int ocp_tracker_take_events(struct ocp_tracker *t);

/* The host's time at which the generation may next change by itself, or S64_MAX. */
static inline s64 ocp_tracker_deadline(const struct ocp_tracker *t)
{
	return ocp_view_deadline(&t->view, &t->stages);
}

/* The offset to take from a latched PHC time to get UTC. Fails unless both can be trusted. */
static inline bool ocp_tracker_offset_at(const struct ocp_tracker *t,
					 const struct ocp_moment *latch, s32 *offset)
{
	return ocp_view_offset_at(&t->stages, latch, offset);
}

static inline void ocp_tracker_receiver(const struct ocp_tracker *t, unsigned int port,
					s64 mono_ns, struct ocp_receiver_view *view)
{
	ocp_view_receiver(view, &t->stages, port, mono_ns);
}

/* The table that was written, or all zeroes once it has expired. */
static inline struct ocp_table ocp_tracker_table(const struct ocp_tracker *t)
{
	const struct ocp_record *rec = &t->stages.record;

	return rec->table_expired ? (struct ocp_table){ } : rec->table;
}

static inline bool ocp_tracker_may_step(const struct ocp_tracker *t)
{
	return t->stages.phc.may_step;
}

static inline void ocp_tracker_allow_step(struct ocp_tracker *t, bool allow)
{
	ocp_phc_allow_step(&t->stages.phc, allow);
}

#endif /* _OCP_UTC_TRACKER_H */
