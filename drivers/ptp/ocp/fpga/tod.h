/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_TOD_H
#define _OCP_TOD_H

#include <linux/seq_file.h>

#include "clock.h"

/* The ToD master, which sends NMEA, shares these with the slave. */
#define OCP_TOD_CORRECTION	0x10
#define OCP_TOD_BAUD		0x20
#define OCP_TOD_BAUD_115200	7

/**
 * struct ocp_tod_reading - what the ToD slave has made of the receiver
 * @utc_status: its offset and leap flags
 * @leap: its countdown
 * @wired: it is the clock's source, and any time that it sets is TAI
 */
struct ocp_tod_reading {
	u32 utc_status;
	u32 leap;
	bool wired;
};

/* All under the card's lock. */
void ocp_tod_read(struct ocp_tod *tod, enum ocp_clock_source source,
		  struct ocp_tod_reading *reading);
u32 ocp_tod_hearing_at(struct ocp_tod *tod);
void ocp_tod_ignore_time(struct ocp_tod *tod, bool ignore);
void ocp_tod_follow_baud(struct ocp_tod *tod, u32 baud);
void ocp_tod_describe(struct ocp_tod *tod, struct seq_file *s);

#endif /* _OCP_TOD_H */
