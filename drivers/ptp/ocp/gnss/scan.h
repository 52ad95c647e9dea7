/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the reports in the bytes of one serial port. */
#ifndef _OCP_GNSS_SCAN_H
#define _OCP_GNSS_SCAN_H

#include "nmea.h"
#include "tsip.h"
#include "ubx.h"

/**
 * struct ocp_frame - a frame that held a report, or should have
 * @report: what it said; if it was refused, only the type is set
 * @name: of the message, such as "NAV-TIMELS"
 * @refusal: OCP_REFUSED_NOT for a good frame
 * @len: its bytes on the wire, without any line end
 * @after: bytes that follow it in the chunk being scanned
 */
struct ocp_frame {
	struct ocp_report report;
	const char *name;
	enum ocp_refusal refusal;
	unsigned int len;
	size_t after;
};

/**
 * struct ocp_scanner - all zeroes is a scanner that has seen nothing
 * @bytes: bytes scanned
 * @reports: good frames of the messages that the driver reads, whatever their valid bits
 * @checksum_errors: such frames with a wrong checksum
 * @format_errors: such frames refused for another cause, and endless lines
 * @nmea: private, but for its count
 * @ubx: the same
 * @tsip: the same
 * @talker: of the last good $GxUTC, as a string; empty before the first
 */
struct ocp_scanner {
	u64 bytes;
	u64 reports;
	u64 checksum_errors;
	u64 format_errors;
	struct ocp_nmea nmea;
	struct ocp_ubx ubx;
	struct ocp_tsip tsip;
	char talker[3];
};

typedef void ocp_frame_fn(void *context, const struct ocp_frame *frame);

/* Calls @fn for each frame, in stream order, after counting it. */
void ocp_scan(struct ocp_scanner *scanner, const u8 *buf, size_t len,
	      ocp_frame_fn *fn, void *context);

/* Drops unfinished frames, as after a change of speed. The counters stay. */
void ocp_scan_restart(struct ocp_scanner *scanner);

/* Frames of any kind that are sound, and so show that the line's speed is right. */
static inline u64 ocp_scan_good_frames(const struct ocp_scanner *scanner)
{
	return scanner->nmea.good + scanner->ubx.good + scanner->tsip.good;
}

#endif /* _OCP_GNSS_SCAN_H */
