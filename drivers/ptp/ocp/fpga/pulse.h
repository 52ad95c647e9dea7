/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_PULSE_H
#define _OCP_PULSE_H

#include "card/ocp.h"

/* The pulses that can discipline the clock. */
enum ocp_pps_input {
	OCP_PPS_NONE,
	OCP_PPS_SMA,
	OCP_PPS_MAC,
	OCP_PPS_GNSS,
};

enum ocp_pps_input ocp_pps_in_use(const struct ocp_pps *pps);

/* Under the card's lock. Neither sleeps. */
bool ocp_pps_has_reference(const struct ocp_pps *pps);
void ocp_pps_run_servo(struct ocp_pps *pps, bool on);

#endif /* _OCP_PULSE_H */
