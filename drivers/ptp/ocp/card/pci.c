// SPDX-License-Identifier: GPL-2.0-only
/* Brings up the PCI function, and works out which firmware is behind it. */

#include "irq.h"
#include "map.h"

/* The highest vector that the driver uses is 16. */
#define OCP_VECTORS		17

#define LITEPCIE_REVISION	2

/* The fallback image has its number in the upper half, and 0 in the lower. */
#define IMAGE_UPDATE		GENMASK(15, 0)
#define IMAGE_GOLDEN		GENMASK(31, 16)
#define IMAGE_PRODUCTION	BIT(15)

/* Image numbers of the open design collide with old closed ones; this does not. */
#define CLOCK_VERSION_OPEN	0x00010000

/* When the closed designs gained the cores that they did not always have. */
static const struct {
	u16 som;
	u16 production;
	u64 cores;
} ocp_history[] = {
	{ 13, 0, BIT_ULL(OCP_NMEA_OUT) | BIT_ULL(OCP_TIMESTAMPER + 5) |
		 BIT_ULL(OCP_UART + OCP_PORT_GNSS2) |
		 BIT_ULL(OCP_UART + OCP_PORT_NMEA) },
	{ 19, 4, OCP_CORE_RUN(OCP_GENERATOR, 2) },
	{ 20, 4, OCP_CORE_RUN(OCP_GENERATOR + 2, 2) |
		 OCP_CORE_RUN(OCP_TIMESTAMPER + 3, 2) |
		 OCP_CORE_RUN(OCP_COUNTER, OCP_COUNTERS) },
};

/* Not every LitePCIe image is known to carry the revision that marks it. */
static bool ocp_is_litepcie(const struct ocp *ocp)
{
	struct pci_dev *pdev = ocp->pdev;

	if (ocp->board->version_tag || pci_resource_len(pdev, 0) <= LITEPCIE_CORE_BASE)
		return false;

	return pdev->revision == LITEPCIE_REVISION || pdev->msix_cap;
}

static void ocp_identify(struct ocp *ocp)
{
	u32 clock = readl(ocp_regs(ocp, OCP_CLOCK) + OCP_VERSION_WORD);
	void __iomem *image = ocp_regs(ocp, OCP_IMAGE);
	u32 word = image ? readl(image) : clock;
	struct ocp_firmware *fw = &ocp->fw;
	unsigned int i;

	fw->golden = image && !FIELD_GET(IMAGE_UPDATE, word);
	fw->number = fw->golden ? FIELD_GET(IMAGE_GOLDEN, word) :
				  FIELD_GET(IMAGE_UPDATE, word);
	fw->tag = ocp->board->version_tag;
	if (fw->tag)
		return;

	fw->tag = FIELD_GET(IMAGE_PRODUCTION, fw->number);
	fw->number &= ~IMAGE_PRODUCTION;
	if (clock == CLOCK_VERSION_OPEN) {
		fw->family = OCP_FAMILY_OPEN;
		return;
	}

	fw->family = fw->tag ? OCP_FAMILY_PRODUCTION : OCP_FAMILY_SOM;
	for (i = 0; i < ARRAY_SIZE(ocp_history); i++)
		if (!ocp_closed_since(ocp, ocp_history[i].som, ocp_history[i].production))
			ocp->cores &= ~ocp_history[i].cores;
}

static void ocp_report_firmware(const struct ocp *ocp)
{
	static const char * const family[] = {
		[OCP_FAMILY_OTHER]	= "vendor",
		[OCP_FAMILY_OPEN]	= "open",
		[OCP_FAMILY_SOM]	= "SOM",
		[OCP_FAMILY_PRODUCTION]	= "Production",
	};

	pci_info(ocp->pdev, "%s firmware %u.%u%s%s, %u interrupt vector(s)\n",
		 family[ocp->fw.family], ocp->fw.tag, ocp->fw.number,
		 ocp->fw.litepcie ? " (LitePCIe)" : "",
		 ocp->fw.golden ? " (fallback image)" : "", ocp->vectors);
}

static int ocp_pci_add(struct ocp *ocp)
{
	struct pci_dev *pdev = ocp->pdev;
	unsigned int wanted = OCP_VECTORS;
	int err;

	ocp->cores = ocp->board->cores;
	ocp->fw.litepcie = ocp_is_litepcie(ocp);
	if (!ocp_cores_fit(ocp))
		return -ENODEV;

	err = pci_enable_device_mem(pdev);
	if (err)
		return err;

	/* Not claimed: the serial, I2C and SPI drivers claim their own parts. */
	ocp->bar = pci_ioremap_bar(pdev, 0);
	if (!ocp->bar) {
		err = -ENOMEM;
		goto err_disable;
	}

	if (!ocp_present(ocp)) {
		err = -ENODEV;
		goto err_unmap;
	}
	ocp_identify(ocp);
	ocp_irq_close_gate(ocp);

	if (ocp->fw.litepcie)
		wanted += LITEPCIE_VECTOR_BASE;

	/* Old firmware offers fewer, and x86 gives one MSI without an IOMMU. */
	err = pci_alloc_irq_vectors(pdev, 1, wanted, PCI_IRQ_MSIX | PCI_IRQ_MSI);
	if (err < 0)
		goto err_unmap;
	ocp->vectors = err;

	ocp_report_firmware(ocp);

	return 0;

err_unmap:
	iounmap(ocp->bar);
err_disable:
	pci_disable_device(pdev);
	return err;
}

static void ocp_pci_remove(struct ocp *ocp)
{
	pci_free_irq_vectors(ocp->pdev);
	iounmap(ocp->bar);
	pci_disable_device(ocp->pdev);
}

const struct ocp_block ocp_pci_block = {
	.name	= "the PCI function",
	.add	= ocp_pci_add,
	.remove	= ocp_pci_remove,
};
