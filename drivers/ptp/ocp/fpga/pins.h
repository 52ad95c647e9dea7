/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_PINS_H
#define _OCP_PINS_H

#include <linux/ptp_clock_kernel.h>

#include "card/ocp.h"

/* All under the card's lock. @pins is the PTP core's table, before any change. */
int ocp_pins_assign(struct ocp *ocp, const struct ptp_pin_desc *pins, unsigned int pin,
		    enum ptp_pin_function function, unsigned int channel);
int ocp_pins_connect(struct ocp *ocp, const struct ptp_pin_desc *pins,
		     enum ptp_pin_function function, unsigned int channel);
int ocp_pins_silence(struct ocp *ocp, const struct ptp_pin_desc *pins, unsigned int channel);

#endif /* _OCP_PINS_H */
