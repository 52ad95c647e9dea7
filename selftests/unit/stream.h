/* SPDX-License-Identifier: GPL-2.0-only */
/* Builds what a receiver sends. Shares nothing with the scanners but the integer types. */
#ifndef STREAM_H
#define STREAM_H

#include "gnss/env.h"

struct stream {
	u8 bytes[1 << 17];
	size_t len;
};

/* The fields of NAV-TIMELS, under u-blox's meanings. */
struct timels {
	u32 time_of_week_ms;
	u8 version;
	u8 offset_source;
	s8 gps_utc;
	u8 change_source;
	s8 change;
	s32 countdown;
	u16 week;
	u16 day;
	u8 valid;
};

/*
 * What a receiver says of one second. The builders that take it are truthful
 * about all that it leaves at zero.
 */
struct solution {
	s64 tai;		/* the second that the message names */
	int msec;		/* added to iTOW; may be negative */
	int offset;		/* TAI - UTC; in 23:59:60 still the old one */
	bool inserted;		/* this second is 23:59:60 */
	int leap;		/* the direction of a leap that is announced */
	s64 midnight;		/* its POSIX time, for $PERDCRW */
	bool no_time;		/* the time is marked as not valid */
	bool no_offset;		/* the offset is a default, and no leap is known */
	bool utc_dates;		/* a Trimble's dates are in UTC, not in GPS time */
	u32 accuracy_ns;
};

void put_bytes(struct stream *s, const void *bytes, size_t len);
void put_text(struct stream *s, const char *text);
/* Adds the '$' and the checksum, but no line end. */
void put_sentence(struct stream *s, const char *format, ...) __attribute((format(printf, 2, 3)));
void put_ubx(struct stream *s, u8 class, u8 id, const u8 *payload, size_t len);
void put_timels(struct stream *s, const struct timels *fields);
void put_timegps(struct stream *s, const struct solution *n);
void put_timeutc(struct stream *s, const struct solution *n);
/* @packet starts with its identifier. Version 1's length, mode and checksum are filled in. */
void put_tsip(struct stream *s, const u8 *packet, size_t len);
void put_tsip1(struct stream *s, u8 *packet, size_t len);
void put_8fab(struct stream *s, const struct solution *n);
void put_8fac(struct stream *s, const struct solution *n);
void put_a100(struct stream *s, const struct solution *n);
void put_a300(struct stream *s, const struct solution *n);
/* A Furuno sends this in the second before @n->tai. */
void put_perdcrw(struct stream *s, const struct solution *n);
/* Returns false, with errno set, if the file cannot be read or does not fit. */
bool put_file(struct stream *s, const char *path);

/* The same numbers on every machine, for a given seed. */
void random_seed(u64 seed);
s64 random_in(s64 min, s64 max);
void put_noise(struct stream *s, size_t len);

static inline bool one_in(unsigned int n)
{
	return !random_in(0, n - 1);
}

#endif
