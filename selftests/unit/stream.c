// SPDX-License-Identifier: GPL-2.0-only
#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "stream.h"

#define GPS_EPOCH_TAI	315964819LL
#define WEEK_MS		604800000LL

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

static void set_le(u8 *field, int size, u64 value)
{
	for (; size--; value >>= 8)
		*field++ = value;
}

static void set_be(u8 *field, int size, u64 value)
{
	for (; size--; value >>= 8)
		field[size] = value;
}

static u64 gps_ms(const struct solution *n)
{
	return (n->tai - GPS_EPOCH_TAI) * 1000 + n->msec;
}

static struct tm date_of(const struct solution *n, bool utc)
{
	time_t time = n->tai - (utc ? n->offset + n->inserted : 19);
	struct tm date = *gmtime(&time);

	date.tm_sec += utc && n->inserted;
	date.tm_mon++;
	date.tm_year += 1900;
	return date;
}

static u8 ubx_valid(const struct solution *n)
{
	return (n->no_time ? 0 : 0x03) | (n->no_offset ? 0 : 0x04);
}

void put_timegps(struct stream *s, const struct solution *n)
{
	u8 payload[16] = { [10] = n->offset - 19, ubx_valid(n) };

	set_le(payload, 4, gps_ms(n) % WEEK_MS);
	set_le(payload + 8, 2, gps_ms(n) / WEEK_MS);
	set_le(payload + 12, 4, n->accuracy_ns);
	put_ubx(s, 0x01, 0x20, payload, sizeof(payload));
}

void put_timeutc(struct stream *s, const struct solution *n)
{
	struct tm d = date_of(n, true);
	u8 payload[20] = {
		[14] = d.tm_mon, d.tm_mday, d.tm_hour, d.tm_min, d.tm_sec, ubx_valid(n)
	};

	set_le(payload, 4, gps_ms(n) % WEEK_MS);
	set_le(payload + 4, 4, n->accuracy_ns);
	set_le(payload + 8, 4, n->msec * NSEC_PER_MSEC);
	set_le(payload + 12, 2, d.tm_year);
	put_ubx(s, 0x01, 0x21, payload, sizeof(payload));
}

void put_tsip(struct stream *s, const u8 *packet, size_t len)
{
	put_text(s, "\x10");
	for (; len--; packet++) {
		if (*packet == 0x10)
			put_bytes(s, packet, 1);
		put_bytes(s, packet, 1);
	}
	put_text(s, "\x10\x03");
}

void put_tsip1(struct stream *s, u8 *packet, size_t len)
{
	set_be(packet + 2, 2, len - 4);
	packet[4] = 2;
	packet[len - 1] = 0;
	for (size_t i = 0; i < len - 1; i++)
		packet[len - 1] ^= packet[i];
	put_tsip(s, packet, len);
}

static void set_tsip_week(u8 *field, const struct solution *n)
{
	set_be(field, 4, gps_ms(n) % WEEK_MS / 1000);
	set_be(field + 4, 2, gps_ms(n) / WEEK_MS);
}

void put_8fab(struct stream *s, const struct solution *n)
{
	struct tm d = date_of(n, n->utc_dates);
	u8 packet[18] = {
		0x8f, 0xab, [10] = n->utc_dates | n->no_time << 2 | n->no_offset << 3,
		d.tm_sec, d.tm_min, d.tm_hour, d.tm_mday, d.tm_mon,
	};

	set_tsip_week(packet + 2, n);
	set_be(packet + 8, 2, n->offset - 19);
	set_be(packet + 16, 2, d.tm_year);
	put_tsip(s, packet, sizeof(packet));
}

void put_8fac(struct stream *s, const struct solution *n)
{
	u8 packet[69] = { 0x8f, 0xac, 7, 0, 100 };

	set_be(packet + 11, 2, n->no_offset ? 0x800 : n->leap ? 0x80 : 0);
	put_tsip(s, packet, sizeof(packet));
}

void put_a100(struct stream *s, const struct solution *n)
{
	struct tm d = date_of(n, n->utc_dates);
	u8 packet[36] = {
		0xa1, 0x00, [11] = d.tm_hour, d.tm_min, d.tm_sec, d.tm_mon, d.tm_mday,
		[18] = n->utc_dates << 3, [20] = (n->no_time ? 0 : 2) | (n->no_offset ? 0 : 1),
	};

	set_tsip_week(packet + 5, n);
	set_be(packet + 16, 2, d.tm_year);
	set_be(packet + 21, 2, n->offset - 19);
	put_tsip1(s, packet, sizeof(packet));
}

void put_a300(struct stream *s, const struct solution *n)
{
	u8 packet[22] = { 0xa3, 0x00 };

	if (n->no_offset)
		set_be(packet + 5, 4, 0x28);
	else if (n->leap)
		set_be(packet + 5, 4, n->leap > 0 ? 0x204 : 0x404);
	put_tsip1(s, packet, sizeof(packet));
}

void put_perdcrw(struct stream *s, const struct solution *n)
{
	int status = n->no_time ? 0 : n->no_offset ? 1 : 2;
	char update[32] = "00000000000000";
	struct tm d = date_of(n, true);
	time_t midnight = n->midnight;

	if (midnight)
		strftime(update, sizeof(update), "%Y%m%d%H%M%S", gmtime(&midnight));
	put_sentence(s, "PERDCRW,TPS1,%04d%02d%02d%02d%02d%02d,%d,%s,%+03d,%+03d,%d", d.tm_year,
		     d.tm_mon, d.tm_mday, d.tm_hour, d.tm_min, d.tm_sec, status, update,
		     n->offset - 19, status == 2 ? n->offset - 19 + n->leap : 0, status);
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
