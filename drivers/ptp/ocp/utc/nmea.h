/* SPDX-License-Identifier: GPL-2.0-only */
/* NMEA framing, and the $GxUTC sentence. */
#ifndef _OCP_UTC_NMEA_H
#define _OCP_UTC_NMEA_H

#include "report.h"

/* Between '$' and '*' of the longest $GxUTC, with a sign on each number. */
#define OCP_GXUTC_MAX		40

/**
 * struct ocp_nmea - the sentence being received
 * @good: sentences of any kind with a right checksum
 * @len: bytes since the '$', which is not counted
 * @state: where in the sentence the next byte falls
 * @sum: XOR of the text, and then of the checksum digits too
 * @text: how the text begins
 */
struct ocp_nmea {
	u64 good;
	u16 len;
	u8 state;
	u8 sum;
	u8 text[OCP_GXUTC_MAX + 8];
};

#endif /* _OCP_UTC_NMEA_H */
