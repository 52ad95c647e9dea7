/* SPDX-License-Identifier: GPL-2.0-only */
/* The midnights at which a leap may fall. All times are POSIX seconds. */
#ifndef _OCP_GNSS_CALENDAR_H
#define _OCP_GNSS_CALENDAR_H

#include "env.h"

#define OCP_DAY		86400

/* Division that rounds down, so that the remainder is never negative. */
static inline s64 ocp_div_floor(s64 dividend, s32 divisor, s32 *remainder)
{
	s64 quotient = div_s64_rem(dividend, divisor, remainder);

	if (*remainder >= 0)
		return quotient;
	*remainder += divisor;
	return quotient - 1;
}

s64 ocp_nearest_month_end(s64 time);

/* The first end of June or December that is later than @time. */
s64 ocp_next_half_year_end(s64 time);

static inline bool ocp_is_half_year_end(s64 time)
{
	return ocp_next_half_year_end(time - 1) == time;
}

#endif /* _OCP_GNSS_CALENDAR_H */
