// SPDX-License-Identifier: GPL-2.0-only
/* The calendar, against the C library's. */
#include <time.h>

#include "stream.h"
#include "unit.h"
#include "gnss/calendar.h"

static s64 month_start(int year, int month)
{
	return timegm(&(struct tm){ .tm_year = year - 1900, .tm_mon = month, .tm_mday = 1 });
}

static void check_month(int year, int month)
{
	s64 start = month_start(year, month), end = month_start(year, month + 1);
	s64 half_year_end = month_start(year, month < 6 ? 6 : 12);
	s64 middle = start + (end - start) / 2;

	unit_case("%d-%02d", year, month + 1);
	expect_eq(ocp_nearest_month_end(start), start);
	expect_eq(ocp_nearest_month_end(middle - 1), start);
	expect_eq(ocp_nearest_month_end(middle + 1), end);
	expect_eq(ocp_nearest_month_end(end - 1), end);
	expect_eq(ocp_next_half_year_end(start), half_year_end);
	expect_eq(ocp_next_half_year_end(end - 1), half_year_end);
	expect_eq(ocp_is_half_year_end(start), month % 6 == 0);
	expect(!ocp_is_half_year_end(start + 1));
}

TEST(every_month_from_1900_to_2800_ends_where_libc_says)
{
	for (int year = 1900; year <= 2800; year++)
		for (int month = 0; month < 12; month++)
			check_month(year, month);
}

TEST(months_are_right_as_far_as_48_bits_of_seconds_reach)
{
	random_seed(1);
	for (int i = 0; i < 10000; i++)
		check_month(random_in(1970, 8921600), i % 12);
}
