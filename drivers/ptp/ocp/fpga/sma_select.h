/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_SMA_SELECT_H
#define _OCP_SMA_SELECT_H

#include "card/sysfs.h"
#include "sma.h"

/**
 * struct ocp_selector - the hardware behind a card's connectors
 * @functions: the names of all inputs, then of all outputs
 * @single: an input feeds one sink only, and any connector takes 10 MHz
 * @fixed: whether connector @n is bound to one direction
 * @get: reads its route
 * @set: changes that, or fails and changes nothing
 */
struct ocp_selector {
	const struct ocp_choice *functions[2];
	bool single;
	bool (*fixed)(struct ocp *ocp, unsigned int n);
	struct ocp_route (*get)(struct ocp *ocp, unsigned int n, bool fixed);
	int (*set)(struct ocp *ocp, unsigned int n, bool fixed, struct ocp_route route);
};

const struct ocp_selector *ocp_selector_of(const struct ocp *ocp);

/* The selector's half-word for a direction, or all ones if it has none. */
u16 ocp_selector_raw(struct ocp *ocp, unsigned int n, bool fixed, bool output);

#endif /* _OCP_SMA_SELECT_H */
