/* SPDX-License-Identifier: GPL-2.0-only */
/* The last stage: what a reader sees. */
#ifndef _OCP_UTC_VIEW_H
#define _OCP_UTC_VIEW_H

#include "judge.h"
#include "phc_state.h"

enum ocp_utc_state {
	OCP_STATE_UNKNOWN,
	OCP_STATE_LOCKED,
	OCP_STATE_HOLDOVER,
	OCP_STATE_EXPIRED,
	OCP_STATE_MANUAL,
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
	OCP_UTC_PHC_OFFSET,
	OCP_UTC_HOLDOVER_TIME,
	OCP_UTC_VALUES
};

/**
 * struct ocp_utc_view - all that a reader can see at one moment
 * @value: 0 where not known
 * @known: a bit for each of @value
 * @generation: differs between two views that differ in offset, leap time, or
 *	any of the members below
 * @state: how far the values can be trusted
 * @source: where the offset came from
 * @leap: the leap pending or under way
 * @conflict: why some source is not believed
 * @phc_state: what the PHC is worth
 */
struct ocp_utc_view {
	s64 value[OCP_UTC_VALUES];
	u32 known;
	u32 generation;
	enum ocp_utc_state state;
	enum ocp_utc_source source;
	enum ocp_utc_leap leap;
	enum ocp_conflict conflict;
	enum ocp_phc_state phc_state;
};

/**
 * struct ocp_receiver_view - what one receiver claims
 * @time_error: its time less the believed time, in seconds, if @has_time
 * @offset: its offset, if @has_offset
 * @leap: its word on the next leap
 * @conflict: why it is not believed
 * @has_time: it has confirmed a time, and still gives it
 * @has_offset: the same for an offset
 */
struct ocp_receiver_view {
	s64 time_error;
	s32 offset;
	enum ocp_utc_leap leap;
	enum ocp_conflict conflict;
	bool has_time;
	bool has_offset;
};

/* The earlier stages, which a view only reads. */
struct ocp_stages {
	struct ocp_witness witnesses[OCP_WITNESSES];
	struct ocp_judge judge;
	struct ocp_record record;
	struct ocp_timebase time;
	struct ocp_phc_watch phc;
};

static inline bool ocp_utc_known(const struct ocp_utc_view *view, enum ocp_utc_value value)
{
	return view->known & BIT(value);
}

static inline bool ocp_utc_differs(const struct ocp_utc_view *a, const struct ocp_utc_view *b,
				   enum ocp_utc_value value)
{
	return ocp_utc_known(a, value) != ocp_utc_known(b, value) ||
	       a->value[value] != b->value[value];
}

/* Replaces @view, which holds the one before. @last is the source that holdover shows. */
void ocp_view_update(struct ocp_utc_view *view, const struct ocp_stages *s,
		     enum ocp_utc_source last, s64 mono_ns);
void ocp_view_receiver(struct ocp_receiver_view *view, const struct ocp_stages *s,
		       unsigned int port, s64 mono_ns);
bool ocp_view_offset_at(const struct ocp_stages *s, const struct ocp_moment *latch, s32 *offset);

/* The host's time of the next change that hangs on TAI, and of any change; or S64_MAX. */
s64 ocp_view_next_by_tai(const struct ocp_utc_view *view, const struct ocp_stages *s);
s64 ocp_view_deadline(const struct ocp_utc_view *view, const struct ocp_stages *s);

const char *ocp_utc_state_name(enum ocp_utc_state state);
const char *ocp_utc_source_name(enum ocp_utc_source source);
const char *ocp_utc_leap_name(enum ocp_utc_leap leap);
const char *ocp_conflict_name(enum ocp_conflict conflict);
const char *ocp_phc_state_name(enum ocp_phc_state state);

#endif /* _OCP_UTC_VIEW_H */
