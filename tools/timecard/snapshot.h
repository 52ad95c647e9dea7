/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver shows at one moment, and the sysfs name of each part. */
#ifndef SNAPSHOT_H
#define SNAPSHOT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#define UNKNOWN		LLONG_MIN	/* in any long long below */
#define NAME_LEN	32
#define PORTS		2

#define HOUR		3600
#define DAY		86400

enum state { STATE_UNKNOWN, STATE_LOCKED, STATE_HOLDOVER, STATE_EXPIRED, STATE_MANUAL };
enum leap { LEAP_UNKNOWN, LEAP_NONE, LEAP_INSERT, LEAP_DELETE, LEAP_INSERTING };

struct port {
	bool present;
	char tty[NAME_LEN];		/* empty if it has none */
	char talker[NAME_LEN];
	long long baud;
	long long bytes;
	long long frames;
	long long reports;
	long long checksum_errors;
	long long format_errors;
	long long rejected;
	long long overruns;
};

struct snapshot {
	char card[NAME_LEN];
	bool present;
	bool tracking;			/* false under the in-tree driver */

	long long state;		/* enum state, never UNKNOWN */
	long long leap;			/* enum leap, never UNKNOWN */
	char source[NAME_LEN];
	long long tai_offset;
	long long tai_time;
	long long leap_time;
	long long last_leap_time;
	long long time_to_leap;
	long long valid_until;
	long long age;
	long long conflict;
	long long phc_error;
	long long phc_step;
	char second_label[NAME_LEN];
	long long generation;

	/* tai_time, or else the PHC's second if the caller may read that. */
	long long tai_now;

	/* The rest is filled by card_read_details(). */
	char clock_source[NAME_LEN];
	char gnss_sync[NAME_LEN];	/* "SYNC", or "LOST @ " and a time */
	char slotless[2 * NAME_LEN];	/* the ports that got no ttyS slot, as a phrase */
	char tai_clock[NAME_LEN];
	char utc_clock[NAME_LEN];
	struct port port[PORTS];
};

/* One sysfs file. Tables of these end with an empty entry. */
struct field {
	const char *name;
	size_t offset;
	bool text;			/* char[NAME_LEN], empty if unknown; else long long */
	const char *const *words;	/* the number is an index into these */
};

extern const struct field utc_fields[], port_fields[];
extern const char *const state_words[], *const leap_words[];

void snapshot_clear(struct snapshot *s);

/* Stores a file's @content, or NULL if it could not be read, in the structure at @base. */
void field_parse(const struct field *f, void *base, const char *content);

/* Whether the offset may be handed to anybody. */
bool offset_usable(const struct snapshot *s);

/* +1 or -1 while a leap is pending, else 0. */
int leap_direction(const struct snapshot *s);

/* The same, but 0 until the leap is less than @seconds away. */
int leap_within(const struct snapshot *s, long long seconds);

/* POSIX time by the card, or UNKNOWN. */
long long utc_now(const struct snapshot *s);

/* Whether the PHC is known not to show the right second. */
bool phc_wrong(const struct snapshot *s);

#endif
