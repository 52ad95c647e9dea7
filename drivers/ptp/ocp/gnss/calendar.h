/* SPDX-License-Identifier: GPL-2.0-only */
/* Dates, and the midnights at which a leap may fall. All times are POSIX seconds. */
#ifndef _OCP_GNSS_CALENDAR_H
#define _OCP_GNSS_CALENDAR_H

#include "env.h"

#define OCP_DAY		86400
#define OCP_WEEK	(7 * OCP_DAY)
#define OCP_GPS_EPOCH	315964800	/* 1980-01-06 */
#define OCP_TAI_GPS	19		/* TAI - GPS time */

/* As written: January is 1, and so is the first of a month. */
struct ocp_date {
	u16 year;
	u8 month;
	u8 day;
	u8 hour;
	u8 minute;
	u8 second;
};

/* Division that rounds down, so that the remainder is never negative. */
static inline s64 ocp_div_floor(s64 dividend, s32 divisor, s32 *remainder)
{
	s64 quotient = div_s64_rem(dividend, divisor, remainder);

	if (*remainder >= 0)
		return quotient;
	*remainder += divisor;
	return quotient - 1;
}

/* False if there is no such date, or it is before 1980. 23:59:60 is the midnight after it. */
bool ocp_date_to_time(const struct ocp_date *date, s64 *time);

s64 ocp_nearest_month_end(s64 time);

/* The first end of June or December that is later than @time. */
s64 ocp_next_half_year_end(s64 time);

static inline bool ocp_is_half_year_end(s64 time)
{
	return ocp_next_half_year_end(time - 1) == time;
}

#endif /* _OCP_GNSS_CALENDAR_H */
