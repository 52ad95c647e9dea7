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

void put_bytes(struct stream *s, const void *bytes, size_t len);
void put_text(struct stream *s, const char *text);
/* Adds the '$' and the checksum, but no line end. */
void put_sentence(struct stream *s, const char *format, ...) __attribute((format(printf, 2, 3)));
void put_ubx(struct stream *s, u8 class, u8 id, const u8 *payload, size_t len);
void put_timels(struct stream *s, const struct timels *fields);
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
