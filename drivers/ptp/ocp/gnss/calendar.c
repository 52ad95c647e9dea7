// SPDX-License-Identifier: GPL-2.0-only
/*
 * The Gregorian calendar repeats every 400 years. One 64-bit division finds
 * the cycle, and the rest is small numbers. Years start in March here, which
 * puts the one month of varying length last.
 */
#include "calendar.h"

#define CYCLE_DAYS	146097
#define CYCLE_MONTHS	4800
#define EPOCH_DAY	719468	/* 1970-01-01, counted from 0000-03-01 */
#define JULY		4

/* A month, as the POSIX day on which its cycle began and its number in that. */
struct month {
	s64 cycle;
	u32 index;
};

static u32 first_day(u32 index)
{
	u32 year = index / 12;

	/* From March on, each five months have 153 days: 31, 30, 31, 30, 31. */
	return year * 365 + year / 4 - year / 100 + year / 400 + (index % 12 * 153 + 2) / 5;
}

static struct month month_of(s64 time)
{
	struct month month;
	s32 second, day;
	s64 days;

	days = ocp_div_floor(time, OCP_DAY, &second);
	ocp_div_floor(days + EPOCH_DAY, CYCLE_DAYS, &day);
	month.cycle = days - day;

	/* The mean length of a month gets within one of the answer. */
	month.index = day * CYCLE_MONTHS / CYCLE_DAYS + 1;
	while (first_day(month.index) > (u32)day)
		month.index--;
	return month;
}

static s64 month_start(struct month month, u32 later)
{
	return (month.cycle + first_day(month.index + later)) * OCP_DAY;
}

bool ocp_date_to_time(const struct ocp_date *date, s64 *time)
{
	bool last_minute = date->hour == 23 && date->minute == 59;
	u32 index, day;

	if (date->year < 1980 || date->month < 1 || date->month > 12 || date->day < 1 ||
	    date->hour > 23 || date->minute > 59 || date->second > 59 + last_minute)
		return false;

	index = date->year * 12 + date->month - 3;
	day = first_day(index) + date->day - 1;
	*time = (s64)(day - EPOCH_DAY) * OCP_DAY + date->hour * 3600 + date->minute * 60 +
		date->second;
	return day < first_day(index + 1);
}

s64 ocp_nearest_month_end(s64 time)
{
	struct month month = month_of(time);
	s64 before = month_start(month, 0);
	s64 after = month_start(month, 1);

	return time - before <= after - time ? before : after;
}

s64 ocp_next_half_year_end(s64 time)
{
	struct month month = month_of(time);

	return month_start(month, 6 - (month.index + 6 - JULY) % 6);
}
