/* SPDX-License-Identifier: GPL-2.0-only */
/* What probe needs of the map. The lookups that every block uses are in ocp.h. */
#ifndef _OCP_MAP_H
#define _OCP_MAP_H

#include <linux/sizes.h>

#include "ocp.h"

/* The LitePCIe bridge puts its own registers and vectors first. */
#define LITEPCIE_CORE_BASE	SZ_32M
#define LITEPCIE_VECTOR_BASE	32

/* Whether BAR 0 is large enough for every core. */
bool ocp_cores_fit(const struct ocp *ocp);

#endif /* _OCP_MAP_H */
