// SPDX-License-Identifier: GPL-2.0-only
/* Counts RTCM3 frames and TSIP's timing packets, to show what a capture is made of. */
#include "decode.h"

#define RTCM3_PREAMBLE	0xd3
#define RTCM3_HEADER	3
#define RTCM3_CRC	3
#define CRC24Q		0x1864cfb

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

/* A packet counts if it is whole, whatever is wrong with its contents. */
void census_add_frame(struct census *census, const struct ocp_frame *frame)
{
	if (frame->refusal == OCP_REFUSED_CHECKSUM || frame->refusal == OCP_REFUSED_LENGTH)
		return;
	census->tsip_timing += !strcmp(frame->name, "8F-AB") || !strcmp(frame->name, "A1-00");
}

void census_add(struct census *census, const u8 *buf, size_t len)
{
	while (len--) {
		census->rtcm3[census->rtcm3_len++] = *buf++;
		if (census->rtcm3_len == RTCM3_LONGEST)
			rtcm3_settle(census, false);
	}
}

void census_finish(struct census *census)
{
	rtcm3_settle(census, true);
}
