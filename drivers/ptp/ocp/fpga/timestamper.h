/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_TIMESTAMPER_H
#define _OCP_TIMESTAMPER_H

#include <linux/seq_file.h>

#include "card/ocp.h"

/* The two that are wired to GNSS1's pulse and to the card's own. */
#define OCP_TIMESTAMPER_GNSS	0
#define OCP_TIMESTAMPER_PHC	5

/* What a timestamper's events are wanted for. */
#define OCP_FOR_EXTTS		BIT(0)
#define OCP_FOR_PPS		BIT(1)
#define OCP_FOR_DRIVER		BIT(2)

u32 ocp_timestamper_sink(unsigned int index);

/* Under the card's lock. Once the last use is off, @ptp gets no more events. */
int ocp_timestamper_use(struct ocp *ocp, unsigned int index, unsigned int use, bool on,
			struct ptp_clock *ptp);
int ocp_timestamper_set_edge(struct ocp *ocp, unsigned int index, bool falling);
int ocp_timestamper_listen(struct ocp *ocp, void (*fn)(void *context, s64 phc_ns), void *context);
bool ocp_timestamper_misses_gnss(const struct ocp *ocp);
void ocp_timestamper_describe(struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_TIMESTAMPER_H */
