/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_GENERATOR_H
#define _OCP_GENERATOR_H

#include <linux/seq_file.h>

#include "card/ocp.h"

/* Under the card's lock. */
int ocp_generator_perout(struct ocp_generator *gen, const struct ptp_perout_request *rq, bool on);
unsigned long ocp_generators_running(struct ocp *ocp);
void ocp_generators_restart(struct ocp *ocp, unsigned long which);
void ocp_generator_describe(struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_GENERATOR_H */
