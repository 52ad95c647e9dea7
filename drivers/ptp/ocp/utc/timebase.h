/* SPDX-License-Identifier: GPL-2.0-only */
/* The believed time, and how the PHC stands to it. */
#ifndef _OCP_UTC_TIMEBASE_H
#define _OCP_UTC_TIMEBASE_H

#include "gnss/env.h"

#define OCP_SECONDS(n)		((s64)(n) * NSEC_PER_SEC)
#define OCP_MSECS(n)		((s64)(n) * NSEC_PER_MSEC)

/* A time in seconds or nanoseconds before any other, with room for arithmetic. */
#define OCP_NEVER		(-(1LL << 60))
/* 1972, when leap seconds began. A clock that shows less was never set. */
#define OCP_FIRST_DATE		63072000
/* How long the last pulse still tells where seconds begin. */
#define OCP_PULSE_NS		OCP_MSECS(2500)

/**
 * struct ocp_moment - one instant on both clocks
 * @mono_ns: the host's clock, which is never set; not negative
 * @phc_ns: the PHC, or 0
 * @phc_valid: false if the PHC was not, or could not be, read
 */
struct ocp_moment {
	s64 mono_ns;
	s64 phc_ns;
	bool phc_valid;
};

/* Ties TAI to the host's clock: second @tai begins at @mono_ns. */
struct ocp_mark {
	s64 tai;
	s64 mono_ns;
};

/* Who says which second it is; weakest first. */
enum ocp_origin {
	OCP_ORIGIN_GUESS,	/* the PHC, which holds the host's UTC or nothing */
	OCP_ORIGIN_HOST_TAI,	/* the same, from a host that claims to know TAI */
	OCP_ORIGIN_JUMPED,	/* the PHC, which something on the card has set */
	OCP_ORIGIN_RUNNING,	/* the PHC, as the driver found it */
	OCP_ORIGIN_VOUCHED,	/* the PHC, as a program or a core has set it */
	OCP_ORIGIN_RECEIVER,
};

/* Where a frame began, beside the start of a second. */
enum ocp_edge {
	OCP_EDGE_UNKNOWN,	/* nothing shows where seconds begin */
	OCP_EDGE_CLEAR,
	OCP_EDGE_JUST_AFTER,
	OCP_EDGE_JUST_BEFORE,
};

/**
 * struct ocp_timebase - the believed time
 * @mark: the start of a recent second
 * @seen: the last reading of the PHC; not valid if the last attempt failed
 * @pulse_ns: when the last pulse came
 * @checked_ns: when a receiver last bore the time out
 * @on_host_ns: for how long since then only the host's clock has carried it
 * @origin: an &enum ocp_origin
 * @rough: @mark comes from the arrival of reports, and is late by their latency
 */
struct ocp_timebase {
	struct ocp_mark mark;
	struct ocp_moment seen;
	s64 pulse_ns;
	s64 checked_ns;
	s64 on_host_ns;
	u8 origin;
	bool rough;
};

static inline bool ocp_timebase_heard(const struct ocp_timebase *base)
{
	return base->origin == OCP_ORIGIN_RECEIVER;
}

static inline bool ocp_timebase_guessed(const struct ocp_timebase *base)
{
	return base->origin < OCP_ORIGIN_RUNNING;
}

static inline bool ocp_timebase_dated(const struct ocp_timebase *base)
{
	return ocp_timebase_heard(base) || base->mark.tai >= OCP_FIRST_DATE;
}

s64 ocp_whole_seconds(s64 ns);
s64 ocp_nearest_second(s64 ns);
/* The second that the PHC showed, and when it began. */
struct ocp_mark ocp_moment_mark(const struct ocp_moment *at);
/* By how much @later puts the start of each second after where @mark does. */
s64 ocp_mark_lag(const struct ocp_mark *mark, const struct ocp_mark *later);

void ocp_timebase_init(struct ocp_timebase *base, const struct ocp_moment *now,
		       enum ocp_origin origin);

s64 ocp_timebase_now(const struct ocp_timebase *base, s64 mono_ns);
s64 ocp_timebase_when(const struct ocp_timebase *base, s64 tai);
s64 ocp_timebase_phc_error(const struct ocp_timebase *base);
bool ocp_timebase_jumped(const struct ocp_timebase *base, const struct ocp_moment *now);
enum ocp_edge ocp_timebase_edge(const struct ocp_timebase *base, s64 *mono_ns);
s64 ocp_timebase_doubt(const struct ocp_timebase *base, s64 mono_ns);

void ocp_timebase_carry(struct ocp_timebase *base, const struct ocp_moment *now, bool on_phc);
void ocp_timebase_pulse(struct ocp_timebase *base, s64 mono_ns);
void ocp_timebase_follow_phc(struct ocp_timebase *base, enum ocp_origin origin);
void ocp_timebase_adopt(struct ocp_timebase *base, const struct ocp_mark *mark, bool rough);
void ocp_timebase_bear_out(struct ocp_timebase *base, const struct ocp_mark *mark);

#endif /* _OCP_UTC_TIMEBASE_H */
