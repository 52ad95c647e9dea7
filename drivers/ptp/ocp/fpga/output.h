/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_OUTPUT_H
#define _OCP_OUTPUT_H

#include "card/ocp.h"
#include "utc/view.h"

/* May be called from an interrupt. */
void ocp_output_set_utc(struct ocp_outputs *out, const struct ocp_utc_view *view);

/* Under the card's lock. The masks hold the functions of all connectors. */
void ocp_output_route(struct ocp_outputs *out, u32 inputs, u32 outputs);

#endif /* _OCP_OUTPUT_H */
