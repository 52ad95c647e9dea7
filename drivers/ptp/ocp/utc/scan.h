/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds $GxUTC and UBX-NAV-TIMELS in the bytes of one serial port. */
#ifndef _OCP_UTC_SCAN_H
#define _OCP_UTC_SCAN_H

#include "nmea.h"
#include "ubx.h"

/**
 * struct ocp_frame - a frame that held a report, or should have
 * @report: what it said; if it was refused, only the type is set
 * @refusal: OCP_REFUSED_NOT for a good frame
 * @len: its bytes on the wire, up to the last one of the checksum
 * @after: bytes that follow it in the chunk being scanned
 */
struct ocp_frame {
	struct ocp_report report;
	enum ocp_refusal refusal;
	unsigned int len;
	size_t after;
};

/**
 * struct ocp_scanner - all zeroes is a scanner that has seen nothing
 * @bytes: bytes scanned
 * @reports: good $GxUTC and NAV-TIMELS frames, whatever their valid bits
 * @checksum_errors: such frames with a wrong checksum
 * @format_errors: such frames refused for another cause, and endless lines
 * @talker: of the last good $GxUTC, as a string; empty before the first
 * @nmea: private
 * @ubx: private
 */
struct ocp_scanner {
	u64 bytes;
	u64 reports;
	u64 checksum_errors;
	u64 format_errors;
	char talker[3];
	struct ocp_nmea nmea;
	struct ocp_ubx ubx;
};

typedef void ocp_frame_fn(void *context, const struct ocp_frame *frame);

/* Calls @fn for each frame, in stream order, after counting it. */
void ocp_scan(struct ocp_scanner *scanner, const u8 *buf, size_t len,
	      ocp_frame_fn *fn, void *context);

/* Drops unfinished frames, as after a change of speed. The counters stay. */
void ocp_scan_restart(struct ocp_scanner *scanner);

/* NMEA and UBX frames of any kind with a right checksum. */
static inline u64 ocp_scan_good_frames(const struct ocp_scanner *scanner)
{
	return scanner->nmea.good + scanner->ubx.good;
}

#endif /* _OCP_UTC_SCAN_H */
