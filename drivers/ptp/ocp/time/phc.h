/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_PHC_H
#define _OCP_PHC_H

#include "card/ocp.h"

/* The flags that both clocks know. Before Linux 6.16 the core passes on any other too. */
#define OCP_EXTTS_FLAGS	(PTP_STRICT_FLAGS | PTP_EXTTS_EDGES)

/* The N of /dev/ptpN. */
int ocp_phc_index(const struct ocp_phc *phc);

#endif /* _OCP_PHC_H */
