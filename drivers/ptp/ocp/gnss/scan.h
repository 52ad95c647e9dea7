/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds $GxUTC and UBX-NAV-TIMELS in the bytes of one serial port. */
#ifndef _OCP_GNSS_SCAN_H
#define _OCP_GNSS_SCAN_H

#include "report.h"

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
 * struct ocp_nmea - the sentence being received
 * @good: sentences of any kind with a right checksum
 * @len: bytes of text so far, between the '$' and the '*'
 * @state: where in the sentence the next byte falls
 * @sum: XOR of the text, and then of the checksum too
 */
struct ocp_nmea {
	u64 good;
	u16 len;
	u8 state;
	u8 sum;
};

/**
 * struct ocp_ubx - the UBX frames being received
 * @good: frames of any kind with a right checksum
 * @timels: bit n is set if a NAV-TIMELS frame ends n + 1 bytes from here
 * @headers: bit n is set if a header may end n + 1 bytes from here
 * @left: bytes to come of the one frame of another kind that is being followed
 * @sum_a: its checksum so far
 * @sum_b: the same
 * @timeutc: the header of a NAV-TIMEUTC has come by
 */
struct ocp_ubx {
	u64 good;
	u64 timels;
	u32 headers;
	u16 left;
	u8 sum_a;
	u8 sum_b;
	bool timeutc;
};

#define OCP_SCAN_HISTORY	96	/* holds even CASIC's 17-field $GNUTC */
#define OCP_SCAN_AHEAD		96
#define OCP_SCAN_PIECE		16

/**
 * struct ocp_scanner - all zeroes is a scanner that has seen nothing
 * @bytes: bytes scanned
 * @reports: good $GxUTC and NAV-TIMELS frames, whatever their valid bits
 * @checksum_errors: such frames with a wrong checksum
 * @format_errors: such frames refused for another cause, and endless lines
 * @nmea: private, but for its count
 * @ubx: the same
 * @window: private; the latest bytes
 * @fill: private; how much of @window is in use, beyond the history
 * @talker: of the last good $GxUTC, as a string; empty before the first
 */
struct ocp_scanner {
	u64 bytes;
	u64 reports;
	u64 checksum_errors;
	u64 format_errors;
	struct ocp_nmea nmea;
	struct ocp_ubx ubx;
	u8 window[OCP_SCAN_HISTORY + OCP_SCAN_AHEAD + 2 * OCP_SCAN_PIECE];
	u8 fill;
	char talker[3];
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

/* Whether a u-blox receiver is talking, but has never sent the time that a ToD core needs. */
static inline bool ocp_scan_lacks_timeutc(const struct ocp_scanner *scanner)
{
	return scanner->ubx.good && !scanner->ubx.timeutc;
}

#endif /* _OCP_GNSS_SCAN_H */
