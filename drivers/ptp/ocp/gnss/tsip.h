/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_GNSS_TSIP_H
#define _OCP_GNSS_TSIP_H

#include "message.h"

#define OCP_TSIP_LONGEST	69	/* of the packets in the table */
#define OCP_TSIP_KEPT		128	/* a power of two above that */

/**
 * struct ocp_tsip - the framer of Trimble's TSIP, old and version 1
 * @good: packets of version 1 with a right length and checksum, and old ones
 *	that are in the table and have the length that it gives
 * @taken: bytes that have gone into @ring, where a doubled DLE is one byte
 * @start: what @taken was when the packet in hand began
 * @last_dle: what it was at the last DLE
 * @escaped: the last byte was a DLE that still awaits its meaning
 * @open: the last mark was a packet's start, not its end
 * @ring: the latest bytes
 * @packet: a good packet of the table, in one piece
 */
struct ocp_tsip {
	u64 good;
	u32 taken;
	u32 start;
	u32 last_dle;
	bool escaped;
	bool open;
	u8 ring[OCP_TSIP_KEPT];
	u8 packet[OCP_TSIP_LONGEST];
};

const u8 *ocp_tsip_find(struct ocp_tsip *tsip, const u8 *p, const u8 *end, struct ocp_found *found);

#endif /* _OCP_GNSS_TSIP_H */
