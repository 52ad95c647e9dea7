/* SPDX-License-Identifier: GPL-2.0-only */
/* The leap-seconds.list format, and how the card's knowledge extends such a list. */
#ifndef LEAPLIST_H
#define LEAPLIST_H

#include "format.h"

/* ts2phc 3.1.1 has room for 228 entries, and does not check. */
#define MAX_LEAPS	200

/* Times are POSIX here, and count from 1900 in the file. */
struct leap_list {
	long long updated;
	long long expires;
	int count;
	struct leap_entry {
		long long from;		/* a midnight */
		long long offset;	/* TAI - UTC from then on */
	} entry[MAX_LEAPS];
};

struct reason {
	char s[256];
};

/* Fills @why and returns false. */
__printf(2, 3) bool refuse(struct reason *why, const char *format, ...);

bool month_begins(long long posix);

bool leap_list_read(FILE *in, struct leap_list *list, struct reason *why);
bool leap_list_load(const char *path, struct leap_list *list, struct reason *why);
void leap_list_write(FILE *out, const struct leap_list *list);

/* Adds an entry, if it is a possible leap second after the last one. */
bool leap_list_append(struct leap_list *list, long long from, long long offset,
		      struct reason *why);

/* Whether the two say the same, whenever they were updated. */
bool leap_list_same(const struct leap_list *a, const struct leap_list *b);

/* The entry that is in force at POSIX time @when, or else the first. */
const struct leap_entry *leap_list_at(const struct leap_list *list, long long when);

/* What @list has to say to the card, in the form that utc/table takes. */
bool leap_list_table(const struct leap_list *list, const struct snapshot *s, struct text *table,
		     struct reason *why);

/*
 * Makes @out from @history and the card. @previous, which may be empty, is an
 * earlier result: it may hold the only record of a leap that has since passed.
 */
bool leap_list_join(const struct leap_list *history, const struct leap_list *previous,
		    const struct snapshot *s, struct leap_list *out, struct reason *why);

#endif
