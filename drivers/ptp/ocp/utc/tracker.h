/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Decides the state of UTC from the reports of up to five sources. The rules
 * are in Documentation/utc.rst.
 *
 * The caller serialises all calls on one tracker. None sleeps or allocates,
 * and those that take a const tracker change nothing.
 */
#ifndef _OCP_UTC_TRACKER_H
#define _OCP_UTC_TRACKER_H

#include "pace.h"
#include "source.h"

enum ocp_utc_state {
	OCP_STATE_UNKNOWN,
	OCP_STATE_LOCKED,
	OCP_STATE_HOLDOVER,
	OCP_STATE_EXPIRED,
	OCP_STATE_MANUAL,
};

/* Best first. */
enum ocp_utc_source {
	OCP_SOURCE_GNSS1_GXUTC,
	OCP_SOURCE_GNSS2_GXUTC,
	OCP_SOURCE_GNSS1_UBX,
	OCP_SOURCE_GNSS2_UBX,
	OCP_SOURCE_TOD,
	OCP_SOURCE_MANUAL,
	OCP_SOURCE_NONE,
};

enum ocp_utc_leap {
	OCP_LEAP_UNKNOWN,
	OCP_LEAP_NONE,
	OCP_LEAP_INSERT,
	OCP_LEAP_DELETE,
	OCP_LEAP_INSERTING,
};

/* The numbers of a view. Each is a file of the same name under utc/. */
enum ocp_utc_value {
	OCP_UTC_TAI_OFFSET,
	OCP_UTC_TAI_TIME,
	OCP_UTC_LEAP_TIME,
	OCP_UTC_LAST_LEAP_TIME,
	OCP_UTC_TIME_TO_LEAP,
	OCP_UTC_VALID_UNTIL,
	OCP_UTC_AGE,
	OCP_UTC_PHC_ERROR,
	OCP_UTC_VALUES
};

/**
 * struct ocp_utc_view - all that a reader can see at one moment
 * @value: 0 where not known, but an expired offset keeps its last value, for
 *	outputs that have to carry something
 * @known: a bit for each of @value
 * @generation: differs between any two views that differ in state, source,
 *	offset, leap, leap time or conflict
 * @state: how far the values can be trusted
 * @source: where the offset came from
 * @leap: the leap pending or under way
 * @conflict: receivers disagree, or one has applied a leap early
 */
struct ocp_utc_view {
	s64 value[OCP_UTC_VALUES];
	u32 known;
	u32 generation;
	enum ocp_utc_state state;
	enum ocp_utc_source source;
	enum ocp_utc_leap leap;
	bool conflict;
};

static inline bool ocp_utc_known(const struct ocp_utc_view *view, enum ocp_utc_value value)
{
	return view->known & BIT(value);
}

/* For ocp_tracker_take_events(). */
#define OCP_EVENT_LEAP		BIT(0)	/* a leap happened, at OCP_UTC_LAST_LEAP_TIME */
#define OCP_EVENT_UNANNOUNCED	BIT(1)	/* the offset changed, and not by a leap */
#define OCP_EVENT_SCHEDULED	BIT(2)
#define OCP_EVENT_WITHDRAWN	BIT(3)
#define OCP_EVENT_TAI_JUMP	BIT(4)	/* GNSS time jumped */
#define OCP_EVENT_PHC_JUMP	BIT(5)	/* the PHC jumped, whoever did it */

/* For ocp_tracker_phc_status(). */
#define OCP_PHC_IN_SYNC		BIT(0)	/* its phase is locked to a PPS */
#define OCP_PHC_USER_STEERS	BIT(1)	/* clock_source is NONE, REGS or EXT */
#define OCP_PHC_TOD_SETS	BIT(2)	/* the ToD core is setting its second */

/* A leap: its POSIX midnight, the TAI at which the offset changes, and by what. */
struct ocp_leap {
	s64 midnight;
	s64 instant;
	s8 direction;
};

/**
 * struct ocp_tracker - the caller may read the first two members, no others
 * @phc_step: the PHC may be stepped; the caller may also write this
 * @label_next: $GxUTC names the coming second
 * @phc_status: OCP_PHC_* bits
 * @events: OCP_EVENT_* bits not yet taken
 * @state: as of @updated_ns, like the next four
 * @source: where @offset came from
 * @inserting: it is 23:59:60
 * @offset: TAI - UTC, in the states that know it
 * @generation: to which a view adds the changes that time has brought since
 * @leap_known: some source has given valid leap info
 * @receivers_differ: the two receivers are in conflict
 * @updated_ns: monotonic time of the last update
 * @accepted_ns: that of the last accepted report
 * @conflict_until: that at which the conflict ends, unless it is renewed
 * @early_until: that at which sources that are early count as silent
 * @tod_from: that from which the ToD registers count
 * @blind_from: that of a leap which the PHC's date cannot place, or S64_MAX
 * @accepted_utc: POSIX time of the last accepted report
 * @offset_since: POSIX time since which @offset has been watched
 * @settled: the last end of June or December said to pass without a leap
 * @valid_until: POSIX time, or OCP_NEVER with no date
 * @expires: TAI at which holdover ends
 * @pending: the coming leap; no direction if there is none
 * @last: the last one; no direction if it was only reported
 * @time: the time base
 * @paces: the timing of each source that is a receiver
 * @sources: what each source says
 */
struct ocp_tracker {
	bool phc_step;
	bool label_next;
	u8 phc_status;
	u8 events;

	u8 state;
	u8 source;
	bool inserting;
	s32 offset;
	u32 generation;

	bool leap_known;
	bool receivers_differ;

	s64 updated_ns;
	s64 accepted_ns;
	s64 conflict_until;
	s64 early_until;
	s64 tod_from;
	s64 blind_from;

	s64 accepted_utc;
	s64 offset_since;
	s64 settled;
	s64 valid_until;
	s64 expires;
	struct ocp_leap pending;
	struct ocp_leap last;

	struct ocp_timebase time;
	struct ocp_pace paces[OCP_SOURCE_TOD];
	struct ocp_source sources[OCP_SOURCE_MANUAL];
};

void ocp_tracker_init(struct ocp_tracker *t, const struct ocp_moment *now);

/*
 * A report from @port (0 for GNSS1, 1 for GNSS2) whose frame was on the wire
 * from @start to @end. Returns true if it counts as rejected.
 */
bool ocp_tracker_report(struct ocp_tracker *t, unsigned int port,
			const struct ocp_report *report,
			const struct ocp_moment *start, const struct ocp_moment *end);

/* The ToD slave's UTC status (0x30) and leap (0x34) words, once a second. */
void ocp_tracker_tod(struct ocp_tracker *t, u32 utc_status, u32 leap,
		     const struct ocp_moment *now);

/* Returns false, and changes nothing, while a better source is live. */
bool ocp_tracker_manual(struct ocp_tracker *t, s32 offset, const struct ocp_moment *now);

void ocp_tracker_set_label(struct ocp_tracker *t, bool next);

/*
 * Call with a fresh reading of the PHC: once a second, at the time that
 * ocp_tracker_deadline() gives, and after anyone has set or stepped the PHC.
 * The tracker sees a jump for itself, and how large it was.
 */
void ocp_tracker_tick(struct ocp_tracker *t, const struct ocp_moment *now);

/* After suspend neither clock can place a leap: start again from nothing. */
void ocp_tracker_resume(struct ocp_tracker *t, const struct ocp_moment *now);

/* OCP_PHC_* bits, once a second. */
void ocp_tracker_phc_status(struct ocp_tracker *t, unsigned int status);

/*
 * Seconds to add to the PHC now, or 0. A step is handed out once; if it is
 * not made, it takes new reports to get another.
 */
s64 ocp_tracker_take_step(struct ocp_tracker *t, const struct ocp_moment *now);

/* OCP_EVENT_* bits raised since the last call. */
unsigned int ocp_tracker_take_events(struct ocp_tracker *t);

/* @now needs the PHC only while ocp_tracker_needs_phc() says so. */
void ocp_tracker_view(const struct ocp_tracker *t, const struct ocp_moment *now,
		      struct ocp_utc_view *view);
bool ocp_tracker_needs_phc(const struct ocp_tracker *t, s64 mono_ns);

/*
 * The offset to take from a latched PHC time to get UTC. Returns false if it
 * is unknown, or if the PHC's second is known to be wrong.
 */
bool ocp_tracker_offset_at(const struct ocp_tracker *t, const struct ocp_moment *latch,
			   s32 *offset);

/* Monotonic time at which the generation may next change by itself, or S64_MAX. */
s64 ocp_tracker_deadline(const struct ocp_tracker *t);

const char *ocp_utc_state_name(enum ocp_utc_state state);
const char *ocp_utc_source_name(enum ocp_utc_source source);
const char *ocp_utc_leap_name(enum ocp_utc_leap leap);

#endif /* _OCP_UTC_TRACKER_H */
