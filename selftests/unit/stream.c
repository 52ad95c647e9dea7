// SPDX-License-Identifier: GPL-2.0-only
#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "stream.h"

void put_bytes(struct stream *s, const void *bytes, size_t len)
{
	assert(len <= sizeof(s->bytes) - s->len);
	memmove(s->bytes + s->len, bytes, len);
	s->len += len;
}

void put_text(struct stream *s, const char *text)
{
	put_bytes(s, text, strlen(text));
}

void put_sentence(struct stream *s, const char *format, ...)
{
	char text[1024], tail[4], *p;
	va_list args;
	u8 sum = 0;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (p = text; *p; p++)
		sum ^= *p;
	snprintf(tail, sizeof(tail), "*%02X", sum);

	put_text(s, "$");
	put_text(s, text);
	put_text(s, tail);
}

void put_ubx(struct stream *s, u8 class, u8 id, const u8 *payload, size_t len)
{
	const u8 header[] = { 0xb5, 0x62, class, id, len, len >> 8 };
	size_t i = s->len + 2;
	u8 sums[2] = {};

	put_bytes(s, header, sizeof(header));
	put_bytes(s, payload, len);
	for (; i < s->len; i++) {
		sums[0] += s->bytes[i];
		sums[1] += sums[0];
	}
	put_bytes(s, sums, sizeof(sums));
}

void put_timels(struct stream *s, const struct timels *f)
{
	u32 time = f->time_of_week_ms, countdown = f->countdown;
	const u8 payload[] = {
		time, time >> 8, time >> 16, time >> 24,
		f->version, 0, 0, 0,
		f->offset_source, f->gps_utc, f->change_source, f->change,
		countdown, countdown >> 8, countdown >> 16, countdown >> 24,
		f->week, f->week >> 8, f->day, f->day >> 8,
		0, 0, 0, f->valid,
	};

	put_ubx(s, 0x01, 0x26, payload, sizeof(payload));
}

bool put_file(struct stream *s, const char *path)
{
	FILE *file = fopen(path, "r");
	bool whole;

	if (!file)
		return false;

	errno = EFBIG;
	s->len += fread(s->bytes + s->len, 1, sizeof(s->bytes) - s->len, file);
	whole = feof(file);
	fclose(file);
	return whole;
}

/* POSIX fixes the algorithm of the rand48 family. */
static unsigned short state[3];

void random_seed(u64 seed)
{
	seed *= 0x9e3779b97f4a7c15ULL;
	state[0] = seed >> 16;
	state[1] = seed >> 32;
	state[2] = seed >> 48;
}

s64 random_in(s64 min, s64 max)
{
	s64 high = nrand48(state);

	return min + (high << 31 | nrand48(state)) % (max - min + 1);
}

void put_noise(struct stream *s, size_t len)
{
	while (len--) {
		u8 byte = nrand48(state) >> 20;

		put_bytes(s, &byte, 1);
	}
}
