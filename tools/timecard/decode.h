/* SPDX-License-Identifier: GPL-2.0-only */
/* What "timecard decode" can tell about its input beyond what the driver's scanners do. */
#ifndef DECODE_H
#define DECODE_H

#include "gnss/env.h"

#define RTCM3_LONGEST	(3 + 1023 + 3)

/* Counts frames of protocols that the driver passes over. Starts as all zeroes. */
struct census {
	u64 rtcm3_frames;
	u64 tsip_timing;

	u8 rtcm3[RTCM3_LONGEST];
	size_t rtcm3_len;

	u8 tsip[2];
	size_t tsip_len;
	u8 tsip_sum;
	bool tsip_escape;
};

void census_add(struct census *census, const u8 *buf, size_t len);
void census_finish(struct census *census);

#define SNIFF_LEN	1024

/* If the first bytes of the input show it to be no raw capture: what it is, and the remedy. */
const char *sniff_input(const u8 *head, size_t len);

#endif
