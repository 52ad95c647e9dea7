// SPDX-License-Identifier: GPL-2.0-only
/* Hands the I2C and SPI controllers to the kernel's drivers for them. */

#include "card/irq.h"
#include "child.h"

int ocp_child_id(const struct ocp *ocp)
{
	u32 domain = pci_domain_nr(ocp->pdev->bus);

	/* Some domains have more bits than there is room for. */
	return ((domain ^ domain >> 13) & GENMASK(12, 0)) << 16 | pci_dev_id(ocp->pdev);
}

struct platform_device *ocp_child_add(struct ocp *ocp, const struct ocp_child *child)
{
	const struct resource resources[] = {
		DEFINE_RES_MEM(ocp_address(ocp, child->core), child->size),
		DEFINE_RES_IRQ(ocp_irq_number(ocp, child->core)),
	};
	const struct platform_device_info info = {
		.parent		= &ocp->pdev->dev,
		.name		= child->driver,
		.id		= child->id,
		.res		= resources,
		.num_res	= ARRAY_SIZE(resources),
		.data		= child->pdata,
		.size_data	= child->pdata_size,
	};

	return platform_device_register_full(&info);
}
