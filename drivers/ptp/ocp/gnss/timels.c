// SPDX-License-Identifier: GPL-2.0-only
/* The payload of u-blox's UBX-NAV-TIMELS. Integers are little-endian. */
#include "calendar.h"
#include "report.h"

#define TIME_OF_WEEK		0	/* u32, GPS time in ms */
#define VERSION			4
#define OFFSET_SOURCE		8
#define GPS_UTC			9	/* s8 */
#define CHANGE_SOURCE		10
#define CHANGE			11	/* s8 */
#define COUNTDOWN		12	/* s32 */
#define EVENT_WEEK		16	/* u16 */
#define EVENT_DAY		18	/* u16; the event ends this day */
#define VALID			23
#define  VALID_GPS_UTC		BIT(0)
#define  VALID_EVENT		BIT(1)

#define SOURCE_NONE		0	/* for the offset, the firmware's default */
#define SOURCE_BEIDOU		4
#define SOURCE_CONFIGURED	7

#define TAI_GPS			19	/* whichever system supplied GPS - UTC */
#define GPS_EPOCH		315964800
#define WEEK			(7 * OCP_DAY)
#define EVENT_SLACK		3
#define EPOCH_SLACK_MS		10	/* a whole second can read as x.999 */

/*
 * The message has no date of its own, but the event's date less the countdown
 * gives the week, even when the event is a phantom 256 weeks after a real
 * leap. The time of week then gives the second, and checks the rest.
 */
static void imply_tai(const u8 *payload, struct ocp_report *report)
{
	u32 second = (get_unaligned_le32(payload + TIME_OF_WEEK) + EPOCH_SLACK_MS) / 1000;
	s64 week = get_unaligned_le16(payload + EVENT_WEEK);
	s64 day = get_unaligned_le16(payload + EVENT_DAY);
	s64 gps, weeks;
	s32 miss;

	/* BeiDou numbers Sunday 0, the others 1. */
	if (payload[CHANGE_SOURCE] == SOURCE_BEIDOU)
		day++;
	if (!week || day < 1 || day > 7 || second > WEEK)
		return;

	gps = week * WEEK + day * OCP_DAY + (s8)payload[GPS_UTC] - report->countdown;
	weeks = ocp_div_floor(gps - second + EVENT_SLACK, WEEK, &miss);
	if (weeks < 0 || miss > 2 * EVENT_SLACK)
		return;

	report->tai = GPS_EPOCH + TAI_GPS + weeks * WEEK + second;
	report->flags |= OCP_REPORT_TAI_IMPLIED;
}

enum ocp_refusal ocp_timels_report(const u8 *payload, struct ocp_report *out)
{
	struct ocp_report report = { .type = OCP_REPORT_UBX };
	bool event = payload[VALID] & VALID_EVENT;
	s8 change = payload[CHANGE];

	if (payload[VERSION])
		return OCP_REFUSED_VERSION;

	if (payload[VALID] & VALID_GPS_UTC && payload[OFFSET_SOURCE] != SOURCE_NONE &&
	    payload[OFFSET_SOURCE] != SOURCE_CONFIGURED) {
		report.flags |= OCP_REPORT_OFFSET;
		report.offset = (s8)payload[GPS_UTC] + TAI_GPS;
		if (report.offset > OCP_OFFSET_LIMIT)
			return OCP_REFUSED_RANGE;
	}

	/* No change may also mean that nothing is known, unless the event is valid. */
	if (payload[CHANGE_SOURCE] != SOURCE_NONE && (change || event)) {
		if (!ocp_within(change, 1))
			return OCP_REFUSED_RANGE;
		report.flags |= OCP_REPORT_LEAP;
		if (change)
			report.flags |= change > 0 ? OCP_REPORT_INSERT : OCP_REPORT_DELETE;
	}

	if (event) {
		report.flags |= OCP_REPORT_COUNTDOWN;
		report.countdown = get_unaligned_le32(payload + COUNTDOWN);
		imply_tai(payload, &report);
	}

	*out = report;
	return OCP_REFUSED_NOT;
}
