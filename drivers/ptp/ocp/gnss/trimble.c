// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timing packets of Trimble's TSIP. Integers are big-endian, and places
 * count from the packet's first byte of id.
 *
 * 8F-AB is as in the ThunderBolt E user guide, which says that it follows the
 * pulse that it names. 8F-AC's alarms are those of gpsd's driver. A1-00 and
 * A3-00 are as in the Time Card's TodSlave.vhd, which also takes the time for
 * that of the pulse before. gpsd has A3-00's two directions one bit lower.
 */
#include "message.h"

#define AB_TIME_OF_WEEK		2	/* u32, seconds; the week follows as a u16 */
#define AB_GPS_UTC		8	/* s16 */
#define AB_FLAGS		10
#define  AB_DATE_IN_UTC		BIT(0)
#define  AB_NO_TIME		BIT(2)
#define  AB_NO_UTC		BIT(3)
#define  AB_NOT_FROM_GPS	(BIT(4) | BIT(5))	/* a user's time, or an unknown kind */
#define AB_DATE			11	/* second, minute, hour, day, month, u16 year */

#define AC_ALARMS		11	/* u16 */
#define  AC_LEAP_PENDING	BIT(7)
#define  AC_TEST_MODE		BIT(8)
#define  AC_NO_ALMANAC		BIT(11)

#define V1_MODE			4
#define  V1_RESPONSE		2

#define A1_TIME_OF_WEEK		5
#define A1_DATE			11	/* hour, minute, second, month, day, u16 year */
#define A1_TIME_BASE		18
#define  A1_SYSTEM		0x07
#define  A1_GPS			0
#define  A1_GALILEO		3	/* whose seconds are those of GPS */
#define  A1_DATE_IN_UTC		BIT(3)
#define A1_FLAGS		20
#define  A1_UTC_VALID		BIT(0)
#define  A1_TIME_VALID		BIT(1)
#define A1_GPS_UTC		21	/* s16 */

#define A3_ALARMS		5	/* u32 */
#define  A3_LEAP_PENDING	BIT(2)
#define  A3_NO_GPS_ALMANAC	BIT(5)
#define  A3_INSERTION		BIT(9)
#define  A3_DELETION		BIT(10)

#define ROLLOVER		(1024 * OCP_WEEK)

/* What 8F-AB and A1-00 have in common. */
struct timing {
	struct ocp_date date;
	const u8 *time_of_week;
	s16 gps_utc;
	bool date_in_utc;
	bool has_time;
	bool has_offset;
};

/* Whether the week and time of week come to @time, but for roll-overs of the week. */
static bool counts_to(const struct timing *timing, s64 time)
{
	s64 count = get_unaligned_be32(timing->time_of_week) +
		    (s64)get_unaligned_be16(timing->time_of_week + 4) * OCP_WEEK;
	s32 miss;

	ocp_div_floor(time - OCP_GPS_EPOCH - count, ROLLOVER, &miss);
	return !miss;
}

/*
 * The packet gives the time twice, as a date and as a count of GPS weeks and
 * seconds. That they agree is all the check that the old protocol has. Near a
 * leap a date in UTC may repeat 23:59:59 or be ahead of its offset; such a
 * packet has no time, but is no error. If the count is in UTC too, the time
 * rests on the offset alone, and is given only where no leap can be near.
 */
static enum ocp_refusal read_timing(const struct timing *timing, struct ocp_report *report)
{
	s64 date, gps;

	if (timing->has_offset && ocp_report_gps_utc(report, timing->gps_utc))
		return OCP_REFUSED_RANGE;
	if (!timing->has_time)
		return OCP_REFUSED_NOT;
	if (!ocp_date_to_time(&timing->date, &date))
		return OCP_REFUSED_RANGE;

	gps = date + (timing->date_in_utc ? timing->gps_utc : 0);
	if (!counts_to(timing, gps)) {
		if (!timing->date_in_utc)
			return OCP_REFUSED_DATE;
		if (ocp_within(date - ocp_nearest_month_end(date), OCP_CHANGE_MARGIN))
			return OCP_REFUSED_NOT;
		if (!counts_to(timing, date))
			return OCP_REFUSED_DATE;
		if (!timing->has_offset)
			return OCP_REFUSED_NOT;
	}

	report->tai = gps + OCP_TAI_GPS;
	report->flags |= OCP_REPORT_TAI;
	return OCP_REFUSED_NOT;
}

static enum ocp_refusal read_8f_ab(const u8 *packet, unsigned int len, struct ocp_report *report)
{
	const u8 *date = packet + AB_DATE;
	u8 flags = packet[AB_FLAGS];
	const struct timing timing = {
		.date = {
			.year = get_unaligned_be16(date + 5), .month = date[4], .day = date[3],
			.hour = date[2], .minute = date[1], .second = date[0],
		},
		.time_of_week = packet + AB_TIME_OF_WEEK,
		.gps_utc = get_unaligned_be16(packet + AB_GPS_UTC),
		.date_in_utc = flags & AB_DATE_IN_UTC,
		.has_time = !(flags & AB_NO_TIME),
		.has_offset = !(flags & AB_NO_UTC),
	};

	return flags & AB_NOT_FROM_GPS ? OCP_REFUSED_NOT : read_timing(&timing, report);
}

/* A leap is announced in the almanac, so without that a clear flag says nothing. */
static enum ocp_refusal read_8f_ac(const u8 *packet, unsigned int len, struct ocp_report *report)
{
	u16 alarms = get_unaligned_be16(packet + AC_ALARMS);

	if (alarms & AC_TEST_MODE)
		return OCP_REFUSED_NOT;

	if (alarms & AC_LEAP_PENDING)
		report->flags = OCP_REPORT_LEAP | OCP_REPORT_PENDING;
	else if (!(alarms & AC_NO_ALMANAC))
		report->flags = OCP_REPORT_LEAP;
	return OCP_REFUSED_NOT;
}

static enum ocp_refusal read_a1_00(const u8 *packet, unsigned int len, struct ocp_report *report)
{
	u8 system = packet[A1_TIME_BASE] & A1_SYSTEM;
	const u8 *date = packet + A1_DATE;
	const struct timing timing = {
		.date = {
			.year = get_unaligned_be16(date + 5), .month = date[3], .day = date[4],
			.hour = date[0], .minute = date[1], .second = date[2],
		},
		.time_of_week = packet + A1_TIME_OF_WEEK,
		.gps_utc = get_unaligned_be16(packet + A1_GPS_UTC),
		.date_in_utc = packet[A1_TIME_BASE] & A1_DATE_IN_UTC,
		.has_time = packet[A1_FLAGS] & A1_TIME_VALID,
		.has_offset = packet[A1_FLAGS] & A1_UTC_VALID,
	};

	if (packet[V1_MODE] != V1_RESPONSE)
		return OCP_REFUSED_VERSION;
	if (system != A1_GPS && system != A1_GALILEO)
		return OCP_REFUSED_NOT;
	return read_timing(&timing, report);
}

static enum ocp_refusal read_a3_00(const u8 *packet, unsigned int len, struct ocp_report *report)
{
	u32 alarms = get_unaligned_be32(packet + A3_ALARMS);
	int change = !!(alarms & A3_INSERTION) - !!(alarms & A3_DELETION);

	if (packet[V1_MODE] != V1_RESPONSE)
		return OCP_REFUSED_VERSION;

	if (alarms & A3_LEAP_PENDING) {
		if (change)
			return ocp_report_leap(report, change);
		report->flags = OCP_REPORT_LEAP | OCP_REPORT_PENDING;
	} else if (!(alarms & (A3_NO_GPS_ALMANAC | A3_INSERTION | A3_DELETION))) {
		report->flags = OCP_REPORT_LEAP;
	}
	return OCP_REFUSED_NOT;
}

/* Shortest first, lest the stump of a long packet and a whole short one pass for the long one. */
const struct ocp_message ocp_trimble_messages[] = {
	{ "8F-AB", read_8f_ab, OCP_REPORT_TSIP, .id = 0x8fab, .len = 18 },
	{ "A3-00", read_a3_00, OCP_REPORT_TSIP, .id = 0xa300, .len = 22 },
	{ "A1-00", read_a1_00, OCP_REPORT_TSIP, .id = 0xa100, .len = 36 },
	{ "8F-AC", read_8f_ac, OCP_REPORT_TSIP, .id = 0x8fac, .len = 69 },
	{ }
};
