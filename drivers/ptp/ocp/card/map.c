// SPDX-License-Identifier: GPL-2.0-only
/* Where each core and its interrupt are, given the board and its firmware. */

#include "map.h"

static u32 ocp_offset(const struct ocp *ocp, enum ocp_core core)
{
	return ocp->board->map[core].offset +
	       (ocp->fw.litepcie ? LITEPCIE_CORE_BASE : 0);
}

void __iomem *ocp_regs(const struct ocp *ocp, enum ocp_core core)
{
	return ocp->cores & BIT_ULL(core) ? ocp->bar + ocp_offset(ocp, core) : NULL;
}

resource_size_t ocp_address(const struct ocp *ocp, enum ocp_core core)
{
	return pci_resource_start(ocp->pdev, 0) + ocp_offset(ocp, core);
}

unsigned int ocp_vector(const struct ocp *ocp, enum ocp_core core)
{
	return ocp->board->map[core].vector +
	       (ocp->fw.litepcie ? LITEPCIE_VECTOR_BASE : 0);
}

bool ocp_cores_fit(const struct ocp *ocp)
{
	unsigned int core;

	for (core = 0; core < OCP_CORES; core++)
		if (ocp->cores & BIT_ULL(core) &&
		    ocp_offset(ocp, core) + SZ_4K > pci_resource_len(ocp->pdev, 0))
			return false;

	return true;
}
