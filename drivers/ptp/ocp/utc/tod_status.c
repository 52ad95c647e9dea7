// SPDX-License-Identifier: GPL-2.0-only
/* The UTC status and leap registers of the FPGA's ToD slave. */
#include "tod_status.h"

#define TOD_OFFSET		0xff	/* TAI - UTC */
#define TOD_OFFSET_VALID	BIT(8)
#define TOD_ANNOUNCED		BIT(12)
#define TOD_LEAP_59		BIT(13)
#define TOD_LEAP_61		BIT(14)
#define TOD_LEAP_VALID		BIT(16)
#define TOD_COUNTDOWN_VALID	BIT(17)

void ocp_tod_report(u32 utc_status, u32 leap, struct ocp_report *report)
{
	u32 offset = utc_status & TOD_OFFSET;
	u8 direction = 0;

	*report = (struct ocp_report){ .type = OCP_REPORT_TOD };

	/* What a missing core, or a missing card, reads as. */
	if (utc_status == U32_MAX)
		return;

	/* The open core sets the valid bit over its reset value, 0, after a cold start. */
	if (utc_status & TOD_OFFSET_VALID && offset && offset <= OCP_OFFSET_LIMIT) {
		report->flags |= OCP_REPORT_OFFSET;
		report->offset = offset;
	}

	if (utc_status & TOD_LEAP_61)
		direction |= OCP_REPORT_INSERT;
	if (utc_status & TOD_LEAP_59)
		direction |= OCP_REPORT_DELETE;
	/* An announcement without its direction must not read as a withdrawal. */
	if (utc_status & TOD_LEAP_VALID && (direction || !(utc_status & TOD_ANNOUNCED)))
		report->flags |= OCP_REPORT_LEAP | direction;

	/* TSIP has no countdown, and the core then shows the largest number. */
	if (utc_status & TOD_COUNTDOWN_VALID && leap != S32_MAX) {
		report->flags |= OCP_REPORT_COUNTDOWN;
		report->countdown = leap;
	}
}
