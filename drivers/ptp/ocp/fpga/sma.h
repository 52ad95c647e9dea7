/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_SMA_H
#define _OCP_SMA_H

#include <linux/seq_file.h>

#include "card/ocp.h"

/**
 * struct ocp_route - what a connector does
 * @output: its direction
 * @function: OCP_SMA_* bits; an input can feed several sinks
 */
struct ocp_route {
	bool output;
	u32 function;
};

const char *ocp_sma_name(const struct ocp_sma *sma);
bool ocp_sma_can_turn(const struct ocp_sma *sma);

/* All under the card's lock. */
struct ocp_route ocp_sma_get(const struct ocp_sma *sma);
int ocp_sma_set(struct ocp_sma *sma, struct ocp_route route);
bool ocp_sma_carries(const struct ocp_sma *sma, struct ocp_route part);
bool ocp_sma_any_carries(struct ocp *ocp, struct ocp_route part);

/* The name of the connector that feeds @sink, or else @otherwise. */
const char *ocp_sma_feeding(struct ocp *ocp, u32 sink, const char *otherwise);
void ocp_sma_describe_outputs(struct ocp *ocp, u32 source, struct seq_file *s);
void ocp_sma_describe(struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_SMA_H */
