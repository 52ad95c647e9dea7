/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The feed generator plays a GNSS receiver.  It judges the driver's parser, so
 * it shares nothing with it, and takes its calendar from the C library.
 */
#ifndef FEED_H
#define FEED_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <time.h>

#define NSEC_PER_SEC	1000000000LL
#define UNSET		LLONG_MIN
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))

#define TAI_MINUS_GPS	19
#define GPS_EPOCH	(315964800LL + TAI_MINUS_GPS)
#define DAY		86400
#define WEEK		(7 * DAY)

/* Bytes that go onto the line without a pause */
struct burst {
	unsigned char *bytes;
	size_t len;
};

void burst_add(struct burst *burst, const void *bytes, size_t len);
bool burst_add_hex(struct burst *burst, const char *hex);
void burst_flush(struct burst *burst, long long seconds, long long ns);

/* How far the receiver has come since a cold start */
enum fix { FIX_NONE, FIX_TOW, FIX_TIME, FIX_FULL };

/* What the receiver believes, and the lies it has been told to tell */
struct receiver {
	long long offset;	/* TAI - UTC before the leap */
	int direction;		/* 1 inserts a second, -1 deletes one */
	long long leap;		/* POSIX time of the leap's midnight */
	long long announce;	/* for how long the leap is known beforehand */
	long long last_leap;	/* midnight of an earlier insertion */
	const char *talker;
	bool label_next;
	enum fix fix;
	bool wobble;		/* iTOW is up to a millisecond off the solution's time */
	bool utc_dates;		/* a Trimble's dates are in UTC, not in GPS time */
	long long accuracy;	/* ns */
	long long tai_error;
	long long offset_error;
	long long offset_late;	/* seconds for which the old offset outlasts the leap */
	long long status;	/* these three replace the true value unless UNSET */
	long long countdown;
	long long ls_valid;
	long long ls_source;
};

/* What the receiver says of one solution */
struct epoch {
	long long tai;
	int msec;
	long long offset;	/* as stated; the date goes by the true one */
	int pending;		/* direction of the announced leap */
	bool has_countdown;
	long long countdown;
	struct tm utc;
};

void epoch_at(const struct receiver *receiver, long long tai, struct epoch *epoch);

void nmea_sentence(struct burst *burst, const char *body);
void nmea_fix(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void nmea_sky(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void nmea_utc(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void nmea_esip(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);

void ubx_frame(struct burst *burst, int class, int id, const void *payload, size_t len);
void ubx_fix(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void ubx_sky(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void ubx_timels(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void ubx_timeutc(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void ubx_timegps(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);

void tsip_timing(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);
void tsip1_timing(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch);

#define MAX_GAPS	64
#define MAX_MESSAGES	16

/* Which messages are sent, and when */
struct schedule {
	long long start;
	long long seconds;
	long long latency;	/* ns after each second */
	long long baud;
	unsigned int messages;	/* from schedule_messages() */
	long long every[MAX_MESSAGES];	/* seconds, for each of those bits; 0 for always */
	long long rate;		/* solutions in a second */
	long long noise_seed;
	bool flood;
	struct {
		long long first, last;
	} gaps[MAX_GAPS];
	int gap_count;
};

unsigned int schedule_messages(const char *name);
void schedule_play(const struct schedule *schedule, const struct receiver *receiver);

#endif
