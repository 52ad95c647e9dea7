// SPDX-License-Identifier: GPL-2.0-only
/*
 * A receiver knows which second it is, a pulse where that second begins, and
 * the card's oscillator how long it lasts. The believed time takes each from
 * where it is best: it is kept as a mark on the host's clock, which advances at
 * the PHC's rate, snaps to the pulse, and ignores the PHC's jumps.
 */
#include "gnss/calendar.h"
#include "timebase.h"

#define SPAN_LIMIT	((s64)U32_MAX)	/* seconds: beyond any uptime, yet safe in ns */
/* Either clock may be slewed by some percent, and is read at least once a second. */
#define JUMP_NS		OCP_MSECS(250)
/* The start of a frame is an estimate, made when its interrupt is served. */
#define START_EARLY_NS	OCP_MSECS(1)
#define NEAR_EDGE_NS	OCP_MSECS(5)
/* How much the latency of reports may vary before a rough time calls the PHC slow. */
#define ROUGH_SLACK_NS	OCP_MSECS(50)

/* The worst rates allowed for, as shifts: about 500 ppm, and 0.1 ppm. */
#define HOST_DRIFT	11
#define CARD_DRIFT	23

s64 ocp_whole_seconds(s64 ns)
{
	s32 rest;

	return ocp_div_floor(ns, NSEC_PER_SEC, &rest);
}

s64 ocp_nearest_second(s64 ns)
{
	return ocp_whole_seconds(ns + NSEC_PER_SEC / 2);
}

static s64 limited(s64 value, s64 limit)
{
	if (ocp_within(value, limit))
		return value;
	return value < 0 ? -limit : limit;
}

static s64 mark_when(const struct ocp_mark *mark, s64 tai)
{
	return mark->mono_ns + OCP_SECONDS(limited(tai - mark->tai, SPAN_LIMIT));
}

s64 ocp_mark_lag(const struct ocp_mark *mark, const struct ocp_mark *later)
{
	return later->mono_ns - mark_when(mark, later->tai);
}

struct ocp_mark ocp_moment_mark(const struct ocp_moment *at)
{
	s64 second = ocp_whole_seconds(at->phc_ns);

	return (struct ocp_mark){ second, at->mono_ns - (at->phc_ns - OCP_SECONDS(second)) };
}

void ocp_timebase_init(struct ocp_timebase *base, const struct ocp_moment *now,
		       enum ocp_origin origin)
{
	*base = (struct ocp_timebase){ .seen = *now, .pulse_ns = OCP_NEVER };
	ocp_timebase_follow_phc(base, origin);
}

/* The PHC less the believed time, in whole seconds, as of its last reading. */
s64 ocp_timebase_phc_error(const struct ocp_timebase *base)
{
	struct ocp_mark phc = ocp_moment_mark(&base->seen);
	s64 ahead_ns = base->mark.mono_ns - phc.mono_ns;
	s64 seconds = phc.tai - base->mark.tai;

	if (!base->rough)
		return seconds + ocp_nearest_second(ahead_ns);

	/* A PHC that is right shows the second of a report when that arrives. */
	if (!(seconds + ocp_whole_seconds(ahead_ns + ROUGH_SLACK_NS)))
		return 0;
	return seconds + ocp_whole_seconds(ahead_ns);
}

/* A PHC with the right second knows its start better than the arrival of reports does. */
static struct ocp_mark best_mark(const struct ocp_timebase *base)
{
	if (base->rough && !ocp_timebase_phc_error(base))
		return ocp_moment_mark(&base->seen);
	return base->mark;
}

s64 ocp_timebase_now(const struct ocp_timebase *base, s64 mono_ns)
{
	struct ocp_mark mark = best_mark(base);

	return mark.tai + ocp_whole_seconds(mono_ns - mark.mono_ns);
}

/* The host's time at which second @tai begins. */
s64 ocp_timebase_when(const struct ocp_timebase *base, s64 tai)
{
	struct ocp_mark mark = best_mark(base);

	return mark_when(&mark, tai);
}

static s64 phc_gain(const struct ocp_timebase *base, const struct ocp_moment *now)
{
	return (now->phc_ns - base->seen.phc_ns) - (now->mono_ns - base->seen.mono_ns);
}

bool ocp_timebase_jumped(const struct ocp_timebase *base, const struct ocp_moment *now)
{
	s64 drift = (now->mono_ns - base->seen.mono_ns) >> HOST_DRIFT;

	return now->phc_valid && !ocp_within(phc_gain(base, now), JUMP_NS + drift);
}

static bool pulse_is_fresh(const struct ocp_timebase *base, s64 mono_ns)
{
	return mono_ns - base->pulse_ns < OCP_PULSE_NS;
}

/* Moves the start of a frame back to that of its second, if that is known. */
enum ocp_edge ocp_timebase_edge(const struct ocp_timebase *base, s64 *mono_ns)
{
	s64 edge_ns = base->pulse_ns;
	s32 nsec;

	if (!pulse_is_fresh(base, *mono_ns)) {
		if (!ocp_timebase_heard(base) || base->rough)
			return OCP_EDGE_UNKNOWN;
		edge_ns = base->mark.mono_ns;
	}

	ocp_div_floor(*mono_ns + START_EARLY_NS - edge_ns, NSEC_PER_SEC, &nsec);
	*mono_ns += START_EARLY_NS - nsec;

	if (nsec < NEAR_EDGE_NS)
		return OCP_EDGE_JUST_AFTER;
	return nsec < NSEC_PER_SEC - NEAR_EDGE_NS ? OCP_EDGE_CLEAR : OCP_EDGE_JUST_BEFORE;
}

/* How far the believed time may have strayed since a receiver last bore it out. */
s64 ocp_timebase_doubt(const struct ocp_timebase *base, s64 mono_ns)
{
	return ((mono_ns - base->checked_ns) >> CARD_DRIFT) + (base->on_host_ns >> HOST_DRIFT);
}

/* Takes a reading of the PHC. Unless @on_phc, the time since the last one is the host's. */
void ocp_timebase_carry(struct ocp_timebase *base, const struct ocp_moment *now, bool on_phc)
{
	s64 seconds;

	if (!now->phc_valid) {
		base->seen.phc_valid = false;
		return;
	}

	if (on_phc)
		base->mark.mono_ns -= phc_gain(base, now);
	else if (!pulse_is_fresh(base, now->mono_ns))
		base->on_host_ns += now->mono_ns - base->seen.mono_ns;
	base->seen = *now;

	seconds = ocp_whole_seconds(now->mono_ns - base->mark.mono_ns);
	base->mark.tai += seconds;
	base->mark.mono_ns += OCP_SECONDS(seconds);
}

/* A second began at @mono_ns. Which one it was, only a report can tell a rough time. */
void ocp_timebase_pulse(struct ocp_timebase *base, s64 mono_ns)
{
	base->pulse_ns = mono_ns;
	if (!ocp_timebase_heard(base) || base->rough)
		return;

	base->mark.tai += ocp_nearest_second(mono_ns - base->mark.mono_ns);
	base->mark.mono_ns = mono_ns;
}

void ocp_timebase_follow_phc(struct ocp_timebase *base, enum ocp_origin origin)
{
	base->mark = ocp_moment_mark(&base->seen);
	base->origin = origin;
}

void ocp_timebase_adopt(struct ocp_timebase *base, const struct ocp_mark *mark, bool rough)
{
	base->mark = *mark;
	base->origin = OCP_ORIGIN_RECEIVER;
	base->rough = rough;
	base->checked_ns = mark->mono_ns;
	base->on_host_ns = 0;
}

/* A rough time follows the arrival of reports, but no faster than a clock can drift. */
void ocp_timebase_bear_out(struct ocp_timebase *base, const struct ocp_mark *mark)
{
	s64 elapsed = mark->mono_ns - base->checked_ns;

	if (elapsed <= 0)
		return;

	if (base->rough)
		base->mark.mono_ns += limited(ocp_mark_lag(&base->mark, mark),
					      elapsed >> HOST_DRIFT);
	base->checked_ns = mark->mono_ns;
	base->on_host_ns = 0;
}
