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
bool ocp_pps_runs_on_sma(const struct ocp_pps *pps);

/* Under the card's lock. None sleeps. */
bool ocp_pps_has_reference(const struct ocp_pps *pps);
void ocp_pps_run_servo(struct ocp_pps *pps, bool on);
void ocp_pps_restart_servo(struct ocp_pps *pps);
bool ocp_pps_servo_runs(const struct ocp_pps *pps);
int ocp_pps_set_width(struct ocp_pps *pps, u32 ms);

#endif /* _OCP_PULSE_H */
