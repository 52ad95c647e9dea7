// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time messages of u-blox's UBX, as in the maker's protocol descriptions
 * and gpsd's driver. Integers are little-endian. Each payload opens with the
 * GPS time of week of a solution, in milliseconds, and is sent after it.
 */
#include "message.h"

#define LS_VERSION		4
#define LS_OFFSET_SOURCE	8
#define LS_GPS_UTC		9	/* s8 */
#define LS_CHANGE_SOURCE	10
#define LS_CHANGE		11	/* s8 */
#define LS_COUNTDOWN		12	/* s32 */
#define LS_EVENT_WEEK		16	/* u16 */
#define LS_EVENT_DAY		18	/* u16; the event ends this day */
#define LS_VALID		23
#define  LS_VALID_GPS_UTC	BIT(0)
#define  LS_VALID_EVENT		BIT(1)

#define SOURCE_NONE		0	/* for the offset, the firmware's default */
#define SOURCE_BEIDOU		4
#define SOURCE_CONFIGURED	7

#define GPS_WEEK		8	/* s16 */
#define GPS_GPS_UTC		10	/* s8 */
#define GPS_VALID		11
#define  GPS_VALID_GPS_UTC	BIT(2)
#define GPS_ACCURACY		12	/* u32, ns */

#define UTC_ACCURACY		4	/* u32, ns */
#define UTC_DATE		12	/* u16 year, month, day, hour, minute, second */
#define UTC_VALID		19

/* In both those flag bytes: the time of week, and the week. */
#define VALID_TIME		(BIT(0) | BIT(1))

#define WORST_ACCURACY		(100 * NSEC_PER_MSEC)
#define EVENT_SLACK		3
#define SOLUTION_SLACK_MS	10	/* a whole second can read as x.999 or x.001 */

/*
 * Sets the report's time from the time of week, in the week that puts it
 * within @slack seconds of @near, which counts from the GPS epoch. Returns
 * false if there is no such week.
 */
static bool set_time(const u8 *payload, s64 near, s32 slack, struct ocp_report *report)
{
	u32 ms = get_unaligned_le32(payload);
	u32 second, fraction;
	s64 weeks;
	s32 miss;

	if (ms > OCP_WEEK * 1000)
		return false;

	second = (ms + SOLUTION_SLACK_MS) / 1000;
	fraction = ms > second * 1000 + SOLUTION_SLACK_MS ? ms % 1000 : 0;
	weeks = ocp_div_floor(near - second + slack, OCP_WEEK, &miss);
	if (weeks < 0 || miss > 2 * slack)
		return false;

	report->tai = OCP_GPS_EPOCH + OCP_TAI_GPS + weeks * OCP_WEEK + second;
	report->msec = fraction;
	report->flags |= OCP_REPORT_TAI;
	return true;
}

static bool has_time(u8 valid, const u8 *accuracy)
{
	return (valid & VALID_TIME) == VALID_TIME && get_unaligned_le32(accuracy) <= WORST_ACCURACY;
}

/*
 * NAV-TIMELS has no date of its own, but the event's date less the countdown
 * gives the week, even when the event is a phantom 256 weeks after a real
 * leap. The time of week then gives the second, and checks the rest.
 */
static void time_from_event(const u8 *payload, struct ocp_report *report)
{
	s64 week = get_unaligned_le16(payload + LS_EVENT_WEEK);
	s64 day = get_unaligned_le16(payload + LS_EVENT_DAY);
	s64 event;

	/* BeiDou numbers Sunday 0, the others 1. */
	if (payload[LS_CHANGE_SOURCE] == SOURCE_BEIDOU)
		day++;
	if (!week || day < 1 || day > 7)
		return;

	event = week * OCP_WEEK + day * OCP_DAY + (s8)payload[LS_GPS_UTC];
	set_time(payload, event - report->countdown, EVENT_SLACK, report);
}

static enum ocp_refusal read_timels(const u8 *payload, unsigned int len, struct ocp_report *report)
{
	bool event = payload[LS_VALID] & LS_VALID_EVENT;
	u8 source = payload[LS_OFFSET_SOURCE];
	s8 change = payload[LS_CHANGE];

	if (payload[LS_VERSION])
		return OCP_REFUSED_VERSION;

	if (payload[LS_VALID] & LS_VALID_GPS_UTC) {
		if (source == SOURCE_NONE || source == SOURCE_CONFIGURED)
			report->flags |= OCP_REPORT_GUESSED;
		else if (ocp_report_gps_utc(report, (s8)payload[LS_GPS_UTC]))
			return OCP_REFUSED_RANGE;
	}

	/* No change may also mean that nothing is known, unless the event is valid. */
	if (payload[LS_CHANGE_SOURCE] != SOURCE_NONE && (change || event) &&
	    ocp_report_leap(report, change))
		return OCP_REFUSED_RANGE;

	if (event) {
		report->flags |= OCP_REPORT_COUNTDOWN;
		report->countdown = get_unaligned_le32(payload + LS_COUNTDOWN);
		time_from_event(payload, report);
	}
	return OCP_REFUSED_NOT;
}

static enum ocp_refusal read_timegps(const u8 *payload, unsigned int len, struct ocp_report *report)
{
	s64 week = (s16)get_unaligned_le16(payload + GPS_WEEK);
	s64 gps = week * OCP_WEEK + get_unaligned_le32(payload) / 1000;

	/* Week 0 is what a receiver says until it knows. */
	if (week && has_time(payload[GPS_VALID], payload + GPS_ACCURACY) &&
	    !set_time(payload, gps, 1, report))
		return OCP_REFUSED_RANGE;

	if (payload[GPS_VALID] & GPS_VALID_GPS_UTC)
		return ocp_report_gps_utc(report, (s8)payload[GPS_GPS_UTC]);
	return OCP_REFUSED_NOT;
}

/*
 * The date serves only to find the week. So the time is right in 23:59:60, and
 * also while the receiver makes its UTC with a default offset.
 */
static enum ocp_refusal read_timeutc(const u8 *payload, unsigned int len, struct ocp_report *report)
{
	const u8 *field = payload + UTC_DATE;
	const struct ocp_date date = {
		.year = get_unaligned_le16(field), .month = field[2], .day = field[3],
		.hour = field[4], .minute = field[5], .second = field[6],
	};
	s64 utc;

	if (!has_time(payload[UTC_VALID], payload + UTC_ACCURACY))
		return OCP_REFUSED_NOT;
	if (!ocp_date_to_time(&date, &utc))
		return OCP_REFUSED_RANGE;
	if (!set_time(payload, utc - OCP_GPS_EPOCH - OCP_TAI_GPS, OCP_OFFSET_LIMIT + 1, report))
		return OCP_REFUSED_DATE;
	return OCP_REFUSED_NOT;
}

const struct ocp_message ocp_ublox_messages[] = {
	{ "NAV-TIMEGPS", read_timegps, OCP_REPORT_UBX_TIMEGPS, .id = 0x0120, .len = 16 },
	{ "NAV-TIMEUTC", read_timeutc, OCP_REPORT_UBX_TIMEUTC, .id = 0x0121, .len = 20 },
	{ "NAV-TIMELS", read_timels, OCP_REPORT_UBX, .id = 0x0126, .len = 24 },
	{ }
};
