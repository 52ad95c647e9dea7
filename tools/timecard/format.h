/* SPDX-License-Identifier: GPL-2.0-only */
/* Dates, durations and colour for people to read. */
#ifndef FORMAT_H
#define FORMAT_H

#include <stdbool.h>
#include <stdio.h>

#include "snapshot.h"

#ifndef __printf
#define __printf(string, first)	__attribute((format(printf, string, first)))
#endif

/* Returned by value, so that format_date(t).s can stand in a printf() call. */
struct text {
	char s[160];
};

__printf(1, 2) struct text format_text(const char *format, ...);

struct text format_date(long long posix);		/* 2016-12-31 */
struct text format_time(long long posix);		/* 2016-12-31T23:59:59 */
struct text format_count(long long count, const char *unit);	/* 2 days */
struct text format_duration(long long seconds);		/* 2 days 3 hours */
struct text format_utc(const struct snapshot *s);	/* 2016-12-31T23:59:60Z */
struct text format_leap(const struct snapshot *s);	/* insertion at the end of 2016-12-31 */
struct text format_phase(long long ns);			/* 1.5 ms ahead of */

/* These are empty if there is nothing to say. */
struct text format_claims(const struct port *p);	/* TAI - UTC = 38 s, no leap */
struct text format_health(const struct port *p);	/* fix 3d, 9 of 14 satellites used */
struct text format_table(const struct snapshot *s);	/* 37 s and no leap, until 2027-06-28 */

/* Adds an item to a list with commas. */
__printf(2, 3) void list_add(struct text *list, const char *format, ...);

enum colour { PLAIN, BOLD, GREEN, YELLOW, RED };

/* @string, in colour if standard output is a terminal that wants it. */
struct text paint(enum colour colour, const char *string);
enum colour state_colour(const struct snapshot *s);

/* Prints @label in a margin of @margin columns, and @string beside it, wrapped at spaces. */
void print_wrapped(FILE *out, const char *label, int margin, const char *string);

#endif
