// SPDX-License-Identifier: GPL-2.0-only
/* The LitePCIe bridge's own registers: interrupt enables and the PTM requester. */
#include "timecard.h"
#include "hw/pci/pci_bridge.h"
#include "sysemu/cpu-timers.h"

#define PTM_CONTROL	0x00
#define  TRIGGER	BIT(1)
#define PTM_STATUS	0x04
#define  VALID		BIT(0)
#define  BUSY		BIT(1)
#define ROOT_TIME	0x10
#define TURNAROUND	0x18
#define T1		0x1c
#define T4		0x24

#define LINK_NS		150
#define TURNAROUND_NS	400

#define CARD_CAPABILITY	0x180
#define PORT_CAPABILITY	0x200
#define PTM_RESPONDER	0x2

static const struct reg enable_regs[] = {
	{ 0x00, ALL },
	{ 0x04, ALL },
};

bool tc_litepcie_passes(struct card *card, int vector)
{
	return REG(card->irq_enable, vector < 32 ? 0x04 : 0x00) & BIT(vector % 32);
}

static void enable_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	tc_irq_refresh(b->card, false);
}

static void enable_init(struct block *b)
{
	b->card->irq_enable = b;
}

const struct block_type tc_irq_enable = {
	.span = 8,
	.regs = enable_regs,
	.reg_count = ARRAY_SIZE(enable_regs),
	.init = enable_init,
	.write = enable_write,
};

struct ptm {
	struct block b;
	struct alarm answer;
};

static const struct reg ptm_regs[] = {
	{ PTM_CONTROL, ENABLE },
	{ PTM_STATUS },
	{ 0x08 },
	{ 0x0c },
	{ ROOT_TIME },
	{ ROOT_TIME + 4 },
	{ TURNAROUND },
	{ T1 },
	{ T1 + 4 },
	{ T4 },
	{ T4 + 4 },
};

static void put_time(struct block *b, uint32_t offset, uint64_t ns)
{
	REG(b, offset) = ns >> 32;
	REG(b, offset + 4) = ns;
}

/* The root port tells its turnaround in the exchange after the one that had it. */
static void answer(void *opaque)
{
	struct block *b = opaque;

	REG(b, TURNAROUND) = REG(b, T4) || REG(b, T4 + 4) ? TURNAROUND_NS : 0;
	put_time(b, T4, tc_phc(b->card));
	REG(b, PTM_STATUS) = VALID;
}

static void ptm_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct card *card = b->card;
	uint32_t control = pci_get_long(card->pci.config + CARD_CAPABILITY + PCI_PTM_CTRL);

	if (!(value & ENABLE) || !(value & TRIGGER))
		return;
	REG(b, PTM_STATUS) = 0;
	if (!card->set.ptm || !(control & PCI_PTM_CTRL_ENABLE))
		return;

	REG(b, PTM_STATUS) = BUSY;
	put_time(b, T1, tc_phc(card));
	put_time(b, ROOT_TIME, cpus_get_elapsed_ticks() + LINK_NS);
	container_of(b, struct ptm, b)->answer.when = card->now + 2 * LINK_NS + TURNAROUND_NS;
}

static void ptm_init(struct block *b)
{
	struct alarm *alarm = &container_of(b, struct ptm, b)->answer;

	tc_alarm_add(b->card, alarm, answer, b);
	alarm->quiet = true;
}

const struct block_type tc_ptm = {
	.size = sizeof(struct ptm),
	.span = 0x800,
	.regs = ptm_regs,
	.reg_count = ARRAY_SIZE(ptm_regs),
	.init = ptm_init,
	.write = ptm_write,
};

static void add_capability(PCIDevice *pci, uint16_t offset, uint32_t roles)
{
	pcie_add_capability(pci, PCI_EXT_CAP_ID_PTM, 1, offset, 12);
	pci_set_long(pci->config + offset + PCI_PTM_CAP, roles);
	pci_set_long(pci->wmask + offset + PCI_PTM_CTRL,
		     PCI_PTM_CTRL_ENABLE | PCI_PTM_CTRL_ROOT | PCI_PTM_GRANULARITY_MASK);
}

/* The card can always ask.  The setting ptm gives it a host that can answer. */
void tc_ptm_init(struct card *card)
{
	add_capability(&card->pci, CARD_CAPABILITY, PCI_PTM_CAP_REQ);
	if (!card->set.ptm)
		return;
	add_capability(pci_bridge_get_device(pci_get_bus(&card->pci)), PORT_CAPABILITY,
		       PTM_RESPONDER | PCI_PTM_CAP_ROOT | 1 << 8);
	tc_cpu_add_art();
}
