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

static bool date_is(int year, int month, int day, int hour, int minute, int second, s64 *time)
{
	return ocp_date_to_time(&(struct ocp_date){ year, month, day, hour, minute, second }, time);
}

TEST(a_date_is_the_time_that_libc_says_unless_there_is_no_such_day)
{
	for (int year = 1980; year <= 0xffff; year += year < 2402 ? 1 : 997) {
		for (int month = 1; month <= 12; month++) {
			for (int day = 1; day <= 32; day++) {
				s64 time, want = month_start(year, month - 1) + day * 86400LL - 1;
				bool exists = want < month_start(year, month);

				unit_case("%d-%02d-%02d", year, month, day);
				expect_eq(date_is(year, month, day, 23, 59, 59, &time), exists);
				expect(!exists || time == want);
			}
		}
	}
}

TEST(only_the_last_minute_of_a_day_has_a_60th_second)
{
	s64 time;

	expect(date_is(2016, 12, 31, 23, 59, 60, &time));
	expect_eq(time, 1483228800);
	expect(!date_is(2016, 12, 31, 23, 59, 61, &time));
	expect(!date_is(2016, 12, 31, 23, 58, 60, &time));
	expect(!date_is(2016, 12, 31, 22, 60, 0, &time));
	expect(!date_is(2016, 12, 31, 24, 0, 0, &time));
	expect(!date_is(2016, 12, 0, 0, 0, 0, &time));
	expect(!date_is(2016, 13, 1, 0, 0, 0, &time));
	expect(!date_is(2016, 0, 1, 0, 0, 0, &time));
	expect(!date_is(1979, 12, 1, 0, 0, 0, &time));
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
