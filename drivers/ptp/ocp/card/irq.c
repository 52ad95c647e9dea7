// SPDX-License-Identifier: GPL-2.0-only
/*
 * Interrupts of the FPGA's cores.
 *
 * The MSI bridge has no mask, status or acknowledge register. Depending on the
 * firmware, a line that is left high gives either one message and then
 * silence, or messages back to back. So a handler quiets its core before it
 * returns, and a message that finds nothing to do is normal. Only a flood of
 * those is a fault, and the core is then polled for a while.
 */

#include <linux/interrupt.h>

#include "irq.h"

#define OCP_STORM_MESSAGES	1000
#define OCP_STORM_WINDOW	(HZ / 10)
#define OCP_STORM_PAUSE		HZ

/* LitePCIe has an enable bit for vectors 32 to 63, and ignores MSI-X masks. */
#define LITEPCIE_IRQ_ENABLE	0x1800

/* Cores before this one have no interrupt. */
#define OCP_FIRST_IRQ_CORE	OCP_I2C_XILINX

unsigned int ocp_irq_number(const struct ocp *ocp, enum ocp_core core)
{
	unsigned int vector = ocp_vector(ocp, core);

	if (vector >= ocp->vectors)
		return 0;

	return max(pci_irq_vector(ocp->pdev, vector), 0);
}

static void ocp_irq_route(struct ocp *ocp, u32 mask, u32 bits)
{
	unsigned long flags;

	if (!ocp->fw.litepcie)
		return;

	spin_lock_irqsave(&ocp->route_lock, flags);
	ocp_modify(ocp->bar + LITEPCIE_IRQ_ENABLE, mask, bits);
	spin_unlock_irqrestore(&ocp->route_lock, flags);
}

/* Lets through the vectors that the driver uses and the host has granted. */
static void ocp_irq_route_all(struct ocp *ocp)
{
	unsigned int core;
	u32 bits = 0;

	for (core = OCP_FIRST_IRQ_CORE; core < OCP_CORES; core++) {
		if (core >= OCP_GENERATOR && core < OCP_UART)
			continue;
		if (ocp_regs(ocp, core) && ocp_irq_number(ocp, core))
			bits |= BIT(ocp_vector(ocp, core) % 32);
	}

	ocp_irq_route(ocp, U32_MAX, bits);
}

static void ocp_irq_poll_later(struct ocp_irq *irq)
{
	hrtimer_start(&irq->timer, READ_ONCE(irq->poll_ns), HRTIMER_MODE_REL);
}

static void ocp_irq_mute(struct ocp_irq *irq)
{
	disable_irq_nosync(irq->irq);
	ocp_irq_route(irq->ocp, BIT(irq->vector % 32), 0);
	irq->muted = true;
	irq->muted_until = jiffies + OCP_STORM_PAUSE;

	if (!irq->reported)
		pci_warn(irq->ocp->pdev, "interrupt vector %u is stuck; polling while it is\n",
			 irq->vector);
	irq->reported = true;

	ocp_irq_poll_later(irq);
}

static void ocp_irq_unmute(struct ocp_irq *irq)
{
	u32 bit = BIT(irq->vector % 32);

	irq->muted = false;
	ocp_irq_route(irq->ocp, bit, bit);
	enable_irq(irq->irq);
}

static irqreturn_t ocp_irq_handler(int number, void *data)
{
	struct ocp_irq *irq = data;

	if (irq->service(irq, false))
		return IRQ_HANDLED;

	if (jiffies - irq->idle_since > OCP_STORM_WINDOW) {
		irq->idle_since = jiffies;
		irq->idle = 0;
	}
	if (++irq->idle > OCP_STORM_MESSAGES)
		ocp_irq_mute(irq);

	/* IRQ_NONE would in time have the vector disabled for good. */
	return IRQ_HANDLED;
}

static enum hrtimer_restart ocp_irq_poll(struct hrtimer *timer)
{
	struct ocp_irq *irq = container_of(timer, struct ocp_irq, timer);

	irq->service(irq, true);

	if (irq->muted && time_after(jiffies, irq->muted_until)) {
		ocp_irq_unmute(irq);
		return HRTIMER_NORESTART;
	}

	hrtimer_forward_now(timer, READ_ONCE(irq->poll_ns));

	return HRTIMER_RESTART;
}

int ocp_irq_request(struct ocp *ocp, struct ocp_irq *irq, enum ocp_core core,
		    const char *name)
{
	irq->ocp = ocp;
	irq->vector = ocp_vector(ocp, core);
	irq->irq = ocp_irq_number(ocp, core);
	hrtimer_setup(&irq->timer, ocp_irq_poll, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	if (!irq->irq)
		return 0;

	name = devm_kasprintf(&ocp->pdev->dev, GFP_KERNEL, "ocp%d.%s", ocp->id, name);
	if (!name)
		return -ENOMEM;

	return ocp_request_disabled_irq(irq->irq, ocp_irq_handler, name, irq);
}

void ocp_irq_free(struct ocp_irq *irq)
{
	if (irq->irq)
		free_irq(irq->irq, irq);
}

void ocp_irq_start(struct ocp_irq *irq)
{
	if (irq->irq)
		enable_irq(irq->irq);
	else
		ocp_irq_poll_later(irq);
}

/* Waits for a running service routine. */
void ocp_irq_stop(struct ocp_irq *irq)
{
	if (irq->irq)
		disable_irq(irq->irq);

	hrtimer_cancel(&irq->timer);
	if (irq->muted)
		ocp_irq_unmute(irq);
}

/* Messages are the only thing that the card writes to the host. */
void ocp_irq_close_gate(struct ocp *ocp)
{
	ocp_irq_route(ocp, U32_MAX, 0);
	pci_clear_master(ocp->pdev);
}

/*
 * A kernel that crashed, or lost sight of the card, leaves lines high. So no
 * message is let out until the blocks before this one have quieted their cores.
 */
static int ocp_irq_open_gate(struct ocp *ocp)
{
	ocp_irq_route_all(ocp);
	pci_set_master(ocp->pdev);

	return 0;
}

const struct ocp_block ocp_irq_block = {
	.name		= "interrupts",
	.add		= ocp_irq_open_gate,
	.remove		= ocp_irq_close_gate,
	.shutdown	= ocp_irq_close_gate,
	.restore	= ocp_irq_route_all,
};
