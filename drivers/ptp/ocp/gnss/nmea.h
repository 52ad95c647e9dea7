/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_GNSS_NMEA_H
#define _OCP_GNSS_NMEA_H

#include "message.h"

#define OCP_NMEA_KEPT	92	/* holds even CASIC's 17-field $GNUTC */

/**
 * struct ocp_nmea - the framer of NMEA 0183 sentences
 * @good: sentences of any kind with a right checksum
 * @len: bytes of text so far, between the '$' and the '*'
 * @state: where in the sentence the next byte falls
 * @sum: XOR of the text, and then of the checksum too
 * @text: as much of it as fits
 */
struct ocp_nmea {
	u64 good;
	u16 len;
	u8 state;
	u8 sum;
	u8 text[OCP_NMEA_KEPT];
};

const u8 *ocp_nmea_find(struct ocp_nmea *nmea, const u8 *p, const u8 *end, struct ocp_found *found);

#endif /* _OCP_GNSS_NMEA_H */
