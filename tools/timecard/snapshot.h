/* SPDX-License-Identifier: GPL-2.0-only */
/* What the driver shows at one moment, and the sysfs name of each part. */
#ifndef SNAPSHOT_H
#define SNAPSHOT_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#define UNKNOWN		LLONG_MIN	/* in any long long below */
#define NAME_LEN	48
#define PORTS		2

#define HOUR		3600
#define DAY		86400

enum state { STATE_UNKNOWN, STATE_LOCKED, STATE_HOLDOVER, STATE_EXPIRED, STATE_MANUAL };
enum leap { LEAP_UNKNOWN, LEAP_NONE, LEAP_INSERT, LEAP_DELETE, LEAP_INSERTING };

/* The first of each is for a driver that lacks the file, as 1.0.1 does. Its word is empty. */
enum phc_state {
	PHC_NOT_TOLD, PHC_UNSET, PHC_WRONG, PHC_UNVERIFIED, PHC_ACQUIRING, PHC_LOCKED, PHC_STEERED,
	PHC_HOLDOVER
};

enum conflict_reason {
	REASON_NOT_TOLD, REASON_NONE, REASON_RECEIVERS, REASON_EARLY_LEAP, REASON_OFFSET,
	REASON_TIME, REASON_TABLE
};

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

	/* What this receiver claims, and whether the driver believes it. */
	char verdict[NAME_LEN];
	long long tai_offset;
	char leap[NAME_LEN];
	long long time_error;

	/* Its health, which only GNSS1 has, and only on some firmware. */
	char fix[NAME_LEN];
	long long satellites_used;
	long long satellites_seen;
	char antenna[NAME_LEN];
	char jamming[NAME_LEN];
	char spoofing[NAME_LEN];
};

struct snapshot {
	char card[NAME_LEN];
	char address[NAME_LEN];		/* on the PCI bus; empty while the card is absent */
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
	long long phc_state;		/* enum phc_state, never UNKNOWN */
	long long holdover_time;
	long long phc_offset;		/* ns */
	long long conflict_reason;	/* enum conflict_reason, never UNKNOWN */
	char table[NAME_LEN];

	/* tai_time, or else the PHC's second if the caller may read that. */
	long long tai_now;

	/* The rest is filled by card_read_details(). */
	char serial[NAME_LEN];		/* but this one by card_serial(), which can be slow */
	char clock_source[NAME_LEN];
	char gnss_sync[NAME_LEN];	/* "SYNC", or "LOST @ " and a time */
	long long drift;		/* ppb */
	bool has_tod;			/* the FPGA has a ToD core, as all but ART's do */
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
extern const char *const phc_state_words[], *const reason_words[];

void snapshot_clear(struct snapshot *s);

/* UNKNOWN unless @content, which may be NULL, is a decimal number. */
long long parse_number(const char *content);

/* Stores a file's @content, or NULL if it could not be read, in the structure at @base. */
void field_parse(const struct field *f, void *base, const char *content);

/* Whether the offset may be handed to anybody. */
bool offset_usable(const struct snapshot *s);

/* Whether the driver refuses what this receiver claims. */
bool port_disbelieved(const struct port *p);

/* +1 or -1 while a leap is pending, else 0. */
int leap_direction(const struct snapshot *s);

/* The same, but 0 until the leap is less than @seconds away. */
int leap_within(const struct snapshot *s, long long seconds);

/* POSIX time by the card, or UNKNOWN. */
long long utc_now(const struct snapshot *s);

/* Whether the PHC is known not to show the right second. */
bool phc_wrong(const struct snapshot *s);

/*
 * Whether the PHC's time may be handed to anybody: it is locked, steered or in
 * holdover. Under a driver with no phc_state, whether it is not known to be wrong.
 */
bool phc_usable(const struct snapshot *s);

#endif
