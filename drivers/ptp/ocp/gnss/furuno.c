// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time sentence of Furuno's eSIP, whose fields have fixed widths:
 *
 *   $PERDCRW,TPS1,date,status,date of the leap,GPS - UTC,the same after it,PPS
 *
 * Later models add fields. The layout is that of the GT-87's manual and of
 * NetTimeLogic's ToD Slave manual. The date is that of the coming pulse, as
 * the latter assumes by default and as ZPNet's decoder for the GF-8802 has it.
 */
#include "message.h"

/* '0' stands for a digit and '+' for a sign. */
static const char layout[] = "PERDCRW,TPS1,00000000000000,0,00000000000000,+00,+00,0";

#define DATE		13
#define STATUS		28
#define  STATUS_UTC	'2'	/* otherwise the date may be GPS time, or use a default */
#define LEAP_DATE	30	/* all zeroes if none is known */
#define PRESENT		45
#define FUTURE		49	/* 0 until the satellites have sent it */
#define PPS		53
#define  PPS_FREE	'0'	/* it runs on the receiver's own clock */

static bool fits(u8 c, char wanted)
{
	if (wanted == '0')
		return c >= '0' && c <= '9';
	return c == wanted || (wanted == '+' && c == '-');
}

static int number(const u8 *digits, unsigned int count)
{
	int sum = 0;

	while (count--)
		sum = sum * 10 + (*digits++ - '0');
	return sum;
}

static int signed_number(const u8 *text)
{
	return *text == '-' ? -number(text + 1, 2) : number(text + 1, 2);
}

static bool read_date(const u8 *text, s64 *time)
{
	const struct ocp_date date = {
		.year = number(text, 4), .month = number(text + 4, 2), .day = number(text + 6, 2),
		.hour = number(text + 8, 2), .minute = number(text + 10, 2),
		.second = number(text + 12, 2),
	};

	return ocp_date_to_time(&date, time);
}

/* The date is in UTC, so TAI is a second out if the offset changes early or late. */
static bool near_leap(s64 now, s64 leap)
{
	s64 midnight = ocp_nearest_month_end(now);

	return ocp_within(now - midnight, OCP_CHANGE_MARGIN) &&
	       (midnight == leap || ocp_is_half_year_end(midnight));
}

static enum ocp_refusal read_crw(const u8 *text, unsigned int len, struct ocp_report *report)
{
	int present, change;
	s64 now, leap = 0;
	unsigned int i;

	if (len < sizeof(layout) - 1)
		return OCP_REFUSED_LENGTH;
	for (i = 0; layout[i]; i++)
		if (!fits(text[i], layout[i]))
			return OCP_REFUSED_SYNTAX;
	if (i < len && text[i] != ',')
		return OCP_REFUSED_SYNTAX;

	if (text[STATUS] != STATUS_UTC)
		return OCP_REFUSED_NOT;
	if (!read_date(text + DATE, &now) ||
	    (number(text + LEAP_DATE, 8) && !read_date(text + LEAP_DATE, &leap)))
		return OCP_REFUSED_RANGE;

	present = signed_number(text + PRESENT);
	change = signed_number(text + FUTURE) - present;

	/* The offset has outlasted its leap, so neither it nor the date can be used. */
	if (leap && change && now > leap)
		return OCP_REFUSED_NOT;

	if (!change) {
		ocp_report_leap(report, 0);
	} else if (leap) {
		if (leap - now > S32_MAX || ocp_report_leap(report, change))
			return OCP_REFUSED_RANGE;
		report->countdown = leap - now - (change < 0);
		report->flags |= OCP_REPORT_COUNTDOWN;
	}

	if (text[PPS] != PPS_FREE && !near_leap(now, leap)) {
		report->tai = now + present + OCP_TAI_GPS;
		report->flags |= OCP_REPORT_TAI;
	}

	report->flags |= OCP_REPORT_NEXT;
	return ocp_report_gps_utc(report, present);
}

const struct ocp_message ocp_furuno_messages[] = {
	{ "$PERDCRW", read_crw, OCP_REPORT_ESIP, .address = "PERDCRW,TPS1" },
	{ }
};
