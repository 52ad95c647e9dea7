/* SPDX-License-Identifier: GPL-2.0-only */
/* The parts of "timecard decode". */
#ifndef DECODE_H
#define DECODE_H

#include "gnss/scan.h"

/* Each prints one line on standard output. */
void print_report(const struct ocp_report *report, const char *name);
void print_report_json(const struct ocp_report *report);

#define RTCM3_LONGEST	(3 + 1023 + 3)

/* Counts frames that the driver's scanner does not count apart. Starts as all zeroes. */
struct census {
	u64 rtcm3_frames;
	u64 tsip_timing;

	u8 rtcm3[RTCM3_LONGEST];
	size_t rtcm3_len;
};

void census_add(struct census *census, const u8 *buf, size_t len);
void census_add_frame(struct census *census, const struct ocp_frame *frame);
void census_finish(struct census *census);

#define SNIFF_LEN	1024

/* If the first bytes of the input show it to be no raw capture: what it is, and the remedy. */
const char *sniff_input(const u8 *head, size_t len);
/* The part of that which a few bytes can settle. */
const char *sniff_compression(const u8 *head, size_t len);

#endif
