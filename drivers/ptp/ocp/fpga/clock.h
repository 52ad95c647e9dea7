/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_CLOCK_H
#define _OCP_CLOCK_H

#include "card/ocp.h"

/* The core adds or drops at most one nanosecond in each 20 ns tick. */
#define OCP_CLOCK_MAX_PPB	50000000

/* Who corrects the clock. */
enum ocp_clock_source {
	OCP_CLOCK_NONE	= 0,
	OCP_CLOCK_TOD	= 1,
	OCP_CLOCK_IRIG	= 2,
	OCP_CLOCK_PPS	= 3,
	OCP_CLOCK_PTP	= 4,
	OCP_CLOCK_RTC	= 5,
	OCP_CLOCK_DCF	= 6,
	OCP_CLOCK_REGS	= 254,
	OCP_CLOCK_EXT	= 255,
};

/* The families wire the PPS slave and the ToD slave to different sources. */
static inline enum ocp_clock_source ocp_servo_source(const struct ocp *ocp)
{
	return ocp->fw.family == OCP_FAMILY_OPEN ? OCP_CLOCK_TOD : OCP_CLOCK_PPS;
}

/* What the core makes of the corrections that it has had, from any source. */
enum ocp_clock_sync {
	OCP_SYNC_NONE,
	OCP_SYNC_HELD,		/* the last four were small */
	OCP_SYNC_HOLDOVER,	/* they were, but none has come for three seconds */
};

/* None of these sleeps. Times are TAI in nanoseconds. */
int ocp_clock_read(struct ocp_clock *clock, s64 *ns, struct ptp_system_timestamp *sts);
int ocp_clock_set(struct ocp_clock *clock, const struct timespec64 *ts);
int ocp_clock_shift(struct ocp_clock *clock, s64 delta_ns);
u32 ocp_clock_shift_ns(s64 delta_ns);
int ocp_clock_jump(struct ocp_clock *clock, s64 delta_ns);
void ocp_clock_end_slew(struct ocp_clock *clock);
int ocp_clock_set_frequency(struct ocp_clock *clock, long scaled_ppm);
long ocp_clock_frequency(const struct ocp_clock *clock);
enum ocp_clock_sync ocp_clock_sync(const struct ocp_clock *clock);
void ocp_clock_drop_learnt_drift(struct ocp_clock *clock);
enum ocp_clock_source ocp_clock_source(struct ocp_clock *clock);
bool ocp_clock_in_sync(const struct ocp_clock *clock);
s32 ocp_clock_last_offset(const struct ocp_clock *clock);
bool ocp_clock_was_reset(struct ocp_clock *clock);

/* With interrupts on. The gains are those of the offset, in 1/65536. */
void ocp_clock_select(struct ocp_clock *clock, enum ocp_clock_source source);
void ocp_clock_load_gains(struct ocp_clock *clock, u32 p, u32 i);

#endif /* _OCP_CLOCK_H */
