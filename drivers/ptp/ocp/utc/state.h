/* SPDX-License-Identifier: GPL-2.0-only */
/* Between the parts of the tracker: report intake, the published state and views of it. */
#ifndef _OCP_UTC_STATE_H
#define _OCP_UTC_STATE_H

#include "tracker.h"

static inline bool ocp_state_has_offset(enum ocp_utc_state state)
{
	return state != OCP_STATE_UNKNOWN && state != OCP_STATE_EXPIRED;
}

/* The best source whose offset is live, or OCP_SOURCE_NONE. */
static inline enum ocp_utc_source ocp_state_leader(const struct ocp_tracker *t, s64 mono_ns)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(t->sources); i++)
		if (t->sources[i].offset_until > mono_ns)
			return i;
	return OCP_SOURCE_NONE;
}

/* Each change to a tracker lies between these two, with the same @now and @before. */
void ocp_state_begin(struct ocp_tracker *t, const struct ocp_moment *now,
		     struct ocp_utc_view *before);
void ocp_state_end(struct ocp_tracker *t, const struct ocp_moment *now,
		   const struct ocp_utc_view *before);

void ocp_state_elect(struct ocp_tracker *t, const struct ocp_moment *now);
void ocp_state_schedule(struct ocp_tracker *t, const struct ocp_claim *claim, s64 tai);
void ocp_state_pass_leap(struct ocp_tracker *t, s64 tai);
void ocp_state_set_manual(struct ocp_tracker *t, s32 offset);
void ocp_state_time_jumped(struct ocp_tracker *t, s64 to);

#endif /* _OCP_UTC_STATE_H */
