// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cross timestamps by PCIe Precision Time Measurement, on the LitePCIe bridge.
 *
 * The card sends a request at T1 and has the answer at T4, by its own clock.
 * The answer holds T2, when the root port got the request, and how long the
 * root port took over the exchange before. So a reading needs two exchanges.
 */

#include <linux/iopoll.h>

#include "ptm.h"

#define PTM_CONTROL		0x3000
#define CONTROL_TRIGGER		BIT(1)
#define PTM_STATUS		0x3004
#define STATUS_VALID		BIT(0)
#define STATUS_BUSY		BIT(1)
#define PTM_T2			0x3010
#define PTM_TURNAROUND		0x3018
#define PTM_T1			0x301c
#define PTM_T4			0x3024

#define EXCHANGE_TIMEOUT_US	500

struct ocp_ptm {
	struct ocp *ocp;
};

static s64 ocp_ptm_read64(const struct ocp *ocp, unsigned int reg)
{
	u64 high = readl(ocp->bar + reg);

	return high << 32 | readl(ocp->bar + reg + 4);
}

static int ocp_ptm_exchange(const struct ocp *ocp)
{
	u32 status;

	writel(OCP_CONTROL_ENABLE | CONTROL_TRIGGER, ocp->bar + PTM_CONTROL);

	return readl_poll_timeout_atomic(ocp->bar + PTM_STATUS, status,
					 (status & (STATUS_VALID | STATUS_BUSY)) == STATUS_VALID,
					 1, EXCHANGE_TIMEOUT_US);
}

static int ocp_ptm_measure(ktime_t *card_time, struct system_counterval_t *host_time, void *data)
{
	const struct ocp *ocp = data;
	s64 on_the_link;
	int err;

	err = ocp_ptm_exchange(ocp);
	if (err)
		return err;
	on_the_link = ocp_ptm_read64(ocp, PTM_T4) - ocp_ptm_read64(ocp, PTM_T1);

	err = ocp_ptm_exchange(ocp);
	if (err)
		return err;
	on_the_link -= readl(ocp->bar + PTM_TURNAROUND);

	/* The FPGA may have moved the clock in mid-exchange. */
	if (abs(on_the_link) > EXCHANGE_TIMEOUT_US * NSEC_PER_USEC)
		return -EAGAIN;

	*card_time = ocp_ptm_read64(ocp, PTM_T1);
	ocp_art_counter(host_time, ocp_ptm_read64(ocp, PTM_T2) - (s32)on_the_link / 2);

	return ocp_present(ocp) ? 0 : -EIO;
}

int ocp_ptm_cross(struct ocp_ptm *ptm, struct system_device_crosststamp *xt)
{
	int err;

	mutex_lock(&ptm->ocp->lock);
	err = get_device_system_crosststamp(ocp_ptm_measure, ptm->ocp, NULL, xt);
	mutex_unlock(&ptm->ocp->lock);

	return err;
}

static int ocp_ptm_add(struct ocp *ocp)
{
	struct ocp_ptm *ptm;

	if (!ocp->fw.litepcie || !ocp_host_has_art())
		return 0;

	ptm = ocp_zalloc(ocp, sizeof(*ptm));
	if (!ptm)
		return -ENOMEM;

	/* Every switch on the way to the root port has to take part. */
	if (ocp_pci_enable_ptm(ocp->pdev))
		return 0;

	ptm->ocp = ocp;
	ocp->ptm = ptm;

	return 0;
}

static void ocp_ptm_remove(struct ocp *ocp)
{
	if (!ocp->ptm)
		return;

	writel(0, ocp->bar + PTM_CONTROL);
	pci_disable_ptm(ocp->pdev);
}

const struct ocp_block ocp_ptm_block = {
	.name	= "PTM",
	.add	= ocp_ptm_add,
	.remove	= ocp_ptm_remove,
};
