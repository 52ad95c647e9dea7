// SPDX-License-Identifier: GPL-2.0-only
/* Recognises RTCM3 and TSIP, so that a capture without reports can be explained. */
#include "decode.h"

#define RTCM3_PREAMBLE	0xd3
#define RTCM3_HEADER	3
#define RTCM3_CRC	3
#define CRC24Q		0x1864cfb

#define TSIP_DLE	0x10
#define TSIP_ETX	0x03
#define TSIP_TIMING_LEN	18	/* 8F-AB, with its two bytes of name */

static u32 crc24q(const u8 *p, size_t len)
{
	u32 crc = 0;
	int bit;

	while (len--) {
		crc ^= *p++ << 16;
		for (bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc & BIT(23) ? CRC24Q : 0);
	}
	return crc;
}

/* Settles what it can of the buffered bytes. A false start costs one byte only. */
static void rtcm3_settle(struct census *census, bool at_end)
{
	const u8 *p = census->rtcm3, *end = p + census->rtcm3_len;

	while (end - p >= RTCM3_HEADER) {
		long len = RTCM3_HEADER + (p[1] << 8 | p[2]) + RTCM3_CRC;
		bool plausible = p[0] == RTCM3_PREAMBLE && len <= RTCM3_LONGEST;

		if (plausible && len > end - p && !at_end)
			break;
		if (plausible && len <= end - p && !crc24q(p, len)) {
			census->rtcm3_frames++;
			p += len;
		} else {
			p++;
		}
	}
	census->rtcm3_len = end - p;
	memmove(census->rtcm3, p, census->rtcm3_len);
}

static bool tsip_is_timing(const struct census *census)
{
	/* TSIP v1 has a checksum; the older protocol has only its length. */
	if (census->tsip[0] == 0xa1 && census->tsip[1] == 0x00)
		return census->tsip_len > TSIP_TIMING_LEN && !census->tsip_sum;
	return census->tsip[0] == 0x8f && census->tsip[1] == 0xab &&
	       census->tsip_len == TSIP_TIMING_LEN;
}

/* A packet runs from DLE to DLE ETX, and a DLE inside it is sent twice. */
static void tsip_add(struct census *census, u8 byte)
{
	bool escaped = census->tsip_escape;

	census->tsip_escape = byte == TSIP_DLE && !escaped;
	if (census->tsip_escape)
		return;

	if (escaped && byte != TSIP_DLE) {
		census->tsip_timing += byte == TSIP_ETX && tsip_is_timing(census);
		census->tsip_len = 0;
		census->tsip_sum = 0;
	}
	if (census->tsip_len < sizeof(census->tsip))
		census->tsip[census->tsip_len] = byte;
	census->tsip_len++;
	census->tsip_sum ^= byte;
}

void census_add(struct census *census, const u8 *buf, size_t len)
{
	while (len--) {
		tsip_add(census, *buf);
		census->rtcm3[census->rtcm3_len++] = *buf++;
		if (census->rtcm3_len == RTCM3_LONGEST)
			rtcm3_settle(census, false);
	}
}

void census_finish(struct census *census)
{
	rtcm3_settle(census, true);
}
