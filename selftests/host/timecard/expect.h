/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tests of the command's pure parts share. */
#ifndef EXPECT_H
#define EXPECT_H

#include <string.h>

#include "format.h"

#define END_OF_2016	1483228800LL
#define MID_2017	1498867200LL

static inline void expect(const char *name, bool holds)
{
	printf("%sok - %s\n", holds ? "" : "not ", name);
}

static inline void expect_text(const char *name, const char *wanted, const char *got)
{
	if (strcmp(wanted, got))
		printf("# wanted '%s', got '%s'\n", wanted, got);
	expect(name, !strcmp(wanted, got));
}

/* A card that is locked at POSIX time @now, and knows of no leap. */
static inline struct snapshot locked(long long now, long long offset)
{
	struct snapshot s;

	snapshot_clear(&s);
	s.present = true;
	s.tracking = true;
	s.state = STATE_LOCKED;
	s.leap = LEAP_NONE;
	s.tai_offset = offset;
	s.tai_time = now + offset;
	s.tai_now = s.tai_time;
	return s;
}

static inline struct snapshot before_leap(long long midnight, long long seconds, long long offset,
					  enum leap leap)
{
	struct snapshot s = locked(midnight - seconds, offset);

	s.leap = leap;
	s.leap_time = midnight;
	s.time_to_leap = seconds;
	return s;
}

static inline struct snapshot last_second_of_2016(void)
{
	struct snapshot s = before_leap(END_OF_2016, 1, 37, LEAP_INSERTING);

	s.time_to_leap = 0;
	s.last_leap_time = END_OF_2016;
	return s;
}

#endif
