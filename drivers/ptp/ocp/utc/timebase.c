// SPDX-License-Identifier: GPL-2.0-only
/*
 * The PHC knows best where a second begins, and a receiver which second it
 * is. So the time is the PHC less its error in whole seconds, while its phase
 * can be believed. Each such reading also renews a mark on the monotonic
 * clock, which takes over when the PHC jumps or cannot be read. Otherwise the
 * mark comes from the arrival of reports, and is late by their latency.
 */
#include "gnss/calendar.h"
#include "pace.h"

#define FIRST_DATE		63072000	/* 1972: a PHC before this was never set */
#define SPAN_LIMIT		((s64)U32_MAX)	/* seconds: beyond any uptime, yet safe in ns */
#define JUMP_NS			OCP_MSECS(250)

/* Votes needed to believe in a small error, by how it might be explained away. */
#define VOTES_MAYBE_LATE	5
#define VOTES_MAYBE_PHASE	16
#define VOTES_AGAINST_PROOF	240

static s64 span_ns(s64 seconds)
{
	if (!ocp_within(seconds, SPAN_LIMIT))
		seconds = seconds < 0 ? -SPAN_LIMIT : SPAN_LIMIT;
	return OCP_SECONDS(seconds);
}

s64 ocp_mark_lag(const struct ocp_mark *mark, s64 tai, s64 mono_ns)
{
	return mono_ns - mark->mono_ns - span_ns(tai - mark->tai);
}

static s64 whole_seconds(s64 ns)
{
	s32 rest;

	return ocp_div_floor(ns, NSEC_PER_SEC, &rest);
}

static s64 mark_second(const struct ocp_mark *mark, s64 mono_ns)
{
	return mark->tai + whole_seconds(mono_ns - mark->mono_ns);
}

static bool follows_phc(const struct ocp_timebase *base)
{
	return base->readable && base->measured && (!base->phc_error || base->in_sync);
}

/* Whether the PHC has jumped since it was last read, and by how many seconds. */
static bool phc_jumped(const struct ocp_timebase *base, const struct ocp_moment *now, s64 *by)
{
	s64 moved = now->phc_ns - now->mono_ns - base->skew_ns;
	s64 elapsed = now->mono_ns - base->seen_ns;

	*by = 0;
	if (!now->phc_valid || !base->seen)
		return false;

	/* Either clock may be slewed by some percent for a while, and drift for ever. */
	if (ocp_within(moved, JUMP_NS + (elapsed > 0 ? elapsed >> 11 : 0)))
		return false;

	*by = whole_seconds(moved + NSEC_PER_SEC / 2);
	return true;
}

s64 ocp_timebase_now(const struct ocp_timebase *base, const struct ocp_moment *now)
{
	s64 by;

	if (now->phc_valid && follows_phc(base) && !phc_jumped(base, now, &by))
		return whole_seconds(now->phc_ns) - base->phc_error;
	return mark_second(&base->mark, now->mono_ns);
}

/* The monotonic time at which second @tai begins. */
s64 ocp_timebase_when(const struct ocp_timebase *base, s64 tai)
{
	return base->mark.mono_ns + span_ns(tai - base->mark.tai);
}

bool ocp_timebase_dated(const struct ocp_timebase *base)
{
	return base->origin != OCP_TIME_FROM_PHC || base->mark.tai >= FIRST_DATE;
}

/* Only $GxUTC's word is good enough to call the PHC wrong in public. */
bool ocp_timebase_phc_error(const struct ocp_timebase *base, const struct ocp_moment *now,
			    s64 *error)
{
	if (base->origin != OCP_TIME_FROM_GXUTC || !base->measured ||
	    !(base->readable || now->phc_valid))
		return false;

	phc_jumped(base, now, error);
	*error += base->phc_error;
	return true;
}

static void mark_from_phc(struct ocp_timebase *base)
{
	s32 nsec;

	base->mark.tai = ocp_div_floor(base->seen_ns + base->skew_ns, NSEC_PER_SEC, &nsec) -
			 base->phc_error;
	base->mark.mono_ns = base->seen_ns - nsec;
}

/*
 * With no time from GNSS the PHC is believed wherever it is set, except back
 * to 1970, or far from a date that a pending leap has borne out.
 */
static bool takes_phc_on_trust(const struct ocp_timebase *base, s64 phc_ns, bool pinned)
{
	if (base->origin != OCP_TIME_FROM_PHC)
		return false;
	if (phc_ns < OCP_SECONDS(FIRST_DATE) && ocp_timebase_dated(base))
		return false;
	return !pinned || ocp_within(base->phc_error, 2);
}

/* Takes a reading of the PHC, and returns whether it has jumped. */
bool ocp_timebase_observe(struct ocp_timebase *base, const struct ocp_moment *now, bool pinned)
{
	bool jumped;
	s64 by;

	if (base->seen && now->mono_ns < base->seen_ns)
		return false;

	base->readable = now->phc_valid;
	if (!now->phc_valid)
		return false;

	jumped = phc_jumped(base, now, &by);
	if (jumped) {
		base->phc_error += by;
		base->in_sync = false;
		base->proven = false;
	}
	base->seen = true;
	base->seen_ns = now->mono_ns;
	base->skew_ns = now->phc_ns - now->mono_ns;

	if (takes_phc_on_trust(base, now->phc_ns, pinned)) {
		base->phc_error = 0;
		base->measured = true;
	}
	if (follows_phc(base))
		mark_from_phc(base);
	return jumped;
}

static bool believes_votes(const struct ocp_timebase *base, const struct ocp_pace *pace)
{
	s64 error = pace->phc_error;

	/* The time itself is confirmed, so one reading is better than none. */
	if (pace->votes < (base->measured ? OCP_CONFIRMATIONS : 1))
		return false;
	if (base->measured && error == base->phc_error)
		return true;
	/* A proven PHC cannot have moved, so the reports are most likely late. */
	if (base->proven && error > 0 && error < OCP_LATE_SECONDS)
		return pace->votes >= VOTES_AGAINST_PROOF;
	if (pace->on_edge)
		return pace->votes >= OCP_PATIENCE;
	/* While its phase is loose, the PHC's second can begin right where reports arrive. */
	if (base->measured && !base->in_sync && ocp_within(error - base->phc_error, 1))
		return pace->votes >= VOTES_MAYBE_PHASE;
	return true;
}

/* Takes the time from the leading source, whose last report was on time or @jumped. */
void ocp_timebase_adopt(struct ocp_timebase *base, const struct ocp_pace *pace,
			enum ocp_time_origin origin, bool jumped, const struct ocp_moment *now)
{
	s64 before = ocp_timebase_now(base, now);
	bool same = ocp_within(mark_second(&pace->usual, now->mono_ns) - before,
			       base->proven ? OCP_LATE_SECONDS : 1);

	if (jumped || !same || base->origin == OCP_TIME_FROM_PHC) {
		base->measured = false;
		base->proven = false;
		base->origin = origin;
	}

	if (believes_votes(base, pace)) {
		if (base->measured && base->phc_error != pace->phc_error)
			base->origin = origin;
		base->phc_error = pace->phc_error;
		base->measured = true;
		base->proven = !base->phc_error && base->in_sync;
	}
	if (origin > base->origin)
		base->origin = origin;

	if (follows_phc(base))
		mark_from_phc(base);
	else
		base->mark = pace->usual;
}

/* The step that the reports behind @pace call for, or 0. */
s64 ocp_timebase_step(const struct ocp_timebase *base, const struct ocp_pace *pace,
		      const struct ocp_moment *now)
{
	unsigned int needed = OCP_CONFIRMATIONS;
	s64 error;

	if (!now->phc_valid || !ocp_timebase_phc_error(base, now, &error) ||
	    error != pace->phc_error)
		return 0;

	/* The PHC has 32 bits of seconds, and the step takes a moment. */
	if (ocp_timebase_now(base, now) >= U32_MAX)
		return 0;

	if (ocp_within(error, 1) && !base->in_sync)
		needed = VOTES_MAYBE_PHASE;
	else if (error == 1)
		needed = pace->on_edge ? OCP_PATIENCE : VOTES_MAYBE_LATE;
	return pace->votes >= needed ? -error : 0;
}
