/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_GNSS_UBX_H
#define _OCP_GNSS_UBX_H

#include "message.h"

#define OCP_UBX_KEPT	32	/* no payload in the table is longer */

/**
 * struct ocp_ubx - the framer of u-blox's UBX
 * @good: frames of any kind with a right checksum
 * @latest: the last bytes of a header or a checksum, the newest in the high bits
 * @message: the row of the frame in hand, if it has one
 * @left: bytes to come of that frame; 0 between frames
 * @header_left: bytes to come of the header that the last B5 may have begun
 * @sum_a: the frame's checksum so far
 * @sum_b: the same
 * @payload: of a frame that has a row
 */
struct ocp_ubx {
	u64 good;
	u64 latest;
	const struct ocp_message *message;
	u16 left;
	u8 header_left;
	u8 sum_a;
	u8 sum_b;
	u8 payload[OCP_UBX_KEPT];
};

const u8 *ocp_ubx_find(struct ocp_ubx *ubx, const u8 *p, const u8 *end, struct ocp_found *found);

#endif /* _OCP_GNSS_UBX_H */
