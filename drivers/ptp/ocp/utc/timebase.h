/* SPDX-License-Identifier: GPL-2.0-only */
/* What time it is, and how the PHC stands to that. */
#ifndef _OCP_UTC_TIMEBASE_H
#define _OCP_UTC_TIMEBASE_H

#include "gnss/env.h"

#define OCP_SECONDS(n)		((s64)(n) * NSEC_PER_SEC)
#define OCP_MSECS(n)		((s64)(n) * NSEC_PER_MSEC)

/* Successive reports that must agree before anything is believed. */
#define OCP_CONFIRMATIONS	3
/* How long a source stays live after its last accepted report. */
#define OCP_LIVE_NS		OCP_SECONDS(10)

/**
 * struct ocp_moment - one instant on both clocks
 * @mono_ns: a clock that is never set and counts through suspend; not negative
 * @phc_ns: the PHC, if @phc_valid
 * @phc_valid: false if the PHC was not, or could not be, read
 */
struct ocp_moment {
	s64 mono_ns;
	s64 phc_ns;
	bool phc_valid;
};

/* Ties TAI to the monotonic clock: second @tai belongs to @mono_ns. */
struct ocp_mark {
	s64 tai;
	s64 mono_ns;
};

/* How long after its time, going by @mark, second @tai is at @mono_ns. */
s64 ocp_mark_lag(const struct ocp_mark *mark, s64 tai, s64 mono_ns);

enum ocp_time_origin {
	OCP_TIME_FROM_PHC,	/* taken on trust, for want of better */
	OCP_TIME_FROM_UBX,
	OCP_TIME_FROM_GXUTC,
};

/**
 * struct ocp_timebase - private to the tracker
 * @mark: the start of a recent second
 * @seen_ns: when the PHC was last read
 * @skew_ns: how far it then was ahead of the monotonic clock
 * @phc_error: PHC - TAI, if @measured
 * @origin: an &enum ocp_time_origin
 * @seen: @seen_ns and @skew_ns are set
 * @readable: the last attempt to read the PHC worked
 * @measured: @phc_error is set
 * @in_sync: the PHC's phase is locked to a PPS
 * @proven: the PHC was found right, and has stayed in sync without a jump
 */
struct ocp_timebase {
	struct ocp_mark mark;
	s64 seen_ns;
	s64 skew_ns;
	s64 phc_error;
	u8 origin;
	bool seen;
	bool readable;
	bool measured;
	bool in_sync;
	bool proven;
};

s64 ocp_timebase_now(const struct ocp_timebase *base, const struct ocp_moment *now);
s64 ocp_timebase_when(const struct ocp_timebase *base, s64 tai);
bool ocp_timebase_dated(const struct ocp_timebase *base);
bool ocp_timebase_phc_error(const struct ocp_timebase *base, const struct ocp_moment *now,
			    s64 *error);
bool ocp_timebase_observe(struct ocp_timebase *base, const struct ocp_moment *now, bool pinned);

struct ocp_pace;

void ocp_timebase_adopt(struct ocp_timebase *base, const struct ocp_pace *pace,
			enum ocp_time_origin origin, bool jumped, const struct ocp_moment *now);
s64 ocp_timebase_step(const struct ocp_timebase *base, const struct ocp_pace *pace,
		      const struct ocp_moment *now);

#endif /* _OCP_UTC_TIMEBASE_H */
