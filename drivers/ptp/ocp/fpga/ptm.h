/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_PTM_H
#define _OCP_PTM_H

#include "card/ocp.h"

/* The card's TAI and the host's time, at one instant. */
int ocp_ptm_cross(struct ocp_ptm *ptm, struct system_device_crosststamp *xt);

#endif /* _OCP_PTM_H */
