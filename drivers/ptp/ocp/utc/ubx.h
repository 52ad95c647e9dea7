/* SPDX-License-Identifier: GPL-2.0-only */
/* UBX framing, and the NAV-TIMELS message. */
#ifndef _OCP_UTC_UBX_H
#define _OCP_UTC_UBX_H

#include "report.h"

#define OCP_TIMELS_LEN		32

struct ocp_ubx {
	u64 good;
	u8 frame[OCP_TIMELS_LEN];
};

#endif /* _OCP_UTC_UBX_H */
