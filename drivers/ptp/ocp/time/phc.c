// SPDX-License-Identifier: GPL-2.0-only
/* The card's TAI clock as a PTP clock, with its timestampers, outputs and pins. */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/ptp_clock_kernel.h>

#include "card/sysfs.h"
#include "fpga/clock.h"
#include "fpga/generator.h"
#include "fpga/pins.h"
#include "fpga/ptm.h"
#include "fpga/pulse.h"
#include "fpga/sma.h"
#include "fpga/timestamper.h"
#include "keeper.h"
#include "phc.h"

#define PEROUT_FLAGS	(PTP_PEROUT_ONE_SHOT | PTP_PEROUT_DUTY_CYCLE | PTP_PEROUT_PHASE)

/* A step up to this size only corrects the phase, and the generators run on after it. */
#define PHASE_STEP_NS	(NSEC_PER_SEC / 2)

struct ocp_phc {
	struct ocp *ocp;
	struct ptp_clock_info info;
	struct ptp_pin_desc pins[OCP_CONNECTORS];

	/* Under the card's lock; NULL while the core must get no events. */
	struct ptp_clock *ptp;
};

static struct ocp *ocp_from_info(struct ptp_clock_info *info)
{
	return container_of(info, struct ocp_phc, info)->ocp;
}

int ocp_phc_index(const struct ocp_phc *phc)
{
	return ptp_clock_index(phc->ptp);
}

static int ocp_phc_get(struct ptp_clock_info *info, struct timespec64 *ts,
		       struct ptp_system_timestamp *sts)
{
	s64 ns;
	int err;

	err = ocp_clock_read(ocp_from_info(info)->clock, &ns, sts);
	if (!err)
		*ts = ns_to_timespec64(ns);

	return err;
}

static int ocp_phc_cross(struct ptp_clock_info *info, struct system_device_crosststamp *xt)
{
	return ocp_ptm_cross(ocp_from_info(info)->ptm, xt);
}

static int ocp_phc_set(struct ptp_clock_info *info, const struct timespec64 *ts)
{
	struct ocp *ocp = ocp_from_info(info);
	int err;

	mutex_lock(&ocp->lock);
	err = ocp_keeper_set_phc(ocp->keeper, ts);
	mutex_unlock(&ocp->lock);

	return err;
}

/* The lock is held until a slew has ended, as the next step would replace it. */
static int ocp_phc_adjtime(struct ptp_clock_info *info, s64 delta)
{
	u32 slew_ns = ocp_clock_shift_ns(delta);
	struct ocp *ocp = ocp_from_info(info);
	unsigned long running = 0;
	int err;

	mutex_lock(&ocp->lock);
	if (delta >= -PHASE_STEP_NS && delta <= PHASE_STEP_NS)
		running = ocp_generators_running(ocp);

	err = ocp_keeper_step_phc(ocp->keeper, delta);
	/* The host's clock, which times the wait, can be made to run a tenth fast. */
	if (!err && slew_ns)
		fsleep(DIV_ROUND_UP(slew_ns + slew_ns / 8, NSEC_PER_USEC));

	ocp_generators_restart(ocp, running);
	mutex_unlock(&ocp->lock);

	return err;
}

static int ocp_phc_adjfine(struct ptp_clock_info *info, long scaled_ppm)
{
	return ocp_clock_set_frequency(ocp_from_info(info)->clock, scaled_ppm);
}

/* Output 0 is the clock's own pulse. It is always there, and always on the second. */
static int ocp_phc_plan_pulse(struct ocp *ocp, const struct ptp_perout_request *rq)
{
	if (rq->period.sec != 1 || rq->period.nsec)
		return -EINVAL;
	if (rq->flags & PTP_PEROUT_ONE_SHOT ||
	    (rq->flags & PTP_PEROUT_PHASE ? rq->phase.nsec : rq->start.nsec))
		return -EOPNOTSUPP;
	if (!(rq->flags & PTP_PEROUT_DUTY_CYCLE))
		return 0;
	if (!ocp->pps || rq->on.sec || rq->on.nsec % NSEC_PER_MSEC)
		return -EOPNOTSUPP;

	return ocp_pps_set_width(ocp->pps, rq->on.nsec / NSEC_PER_MSEC);
}

static int ocp_phc_perout(struct ocp_phc *phc, const struct ptp_perout_request *rq, bool on)
{
	struct ocp *ocp = phc->ocp;
	int err;

	if (on && rq->flags & ~PEROUT_FLAGS)
		return -EOPNOTSUPP;

	if (!rq->index)
		err = on ? ocp_phc_plan_pulse(ocp, rq) : ocp_pins_silence(ocp, phc->pins, 0);
	else if (rq->index <= OCP_GENERATORS && ocp->generator[rq->index - 1])
		err = ocp_generator_perout(ocp->generator[rq->index - 1], rq, on);
	else
		err = -ENXIO;
	if (err || !on)
		return err;

	return ocp_pins_connect(ocp, phc->pins, PTP_PF_PEROUT, rq->index);
}

/* A timestamper takes one edge. A request that names none gets the rising one. */
static int ocp_phc_extts(struct ocp_phc *phc, const struct ptp_extts_request *rq, bool on)
{
	struct ocp *ocp = phc->ocp;
	int err;

	if (on) {
		if (rq->flags & ~(PTP_ENABLE_FEATURE | OCP_EXTTS_FLAGS) ||
		    (rq->flags & PTP_EXTTS_EDGES) == PTP_EXTTS_EDGES)
			return -EOPNOTSUPP;

		err = ocp_timestamper_set_edge(ocp, rq->index, rq->flags & PTP_FALLING_EDGE) ?:
		      ocp_pins_connect(ocp, phc->pins, PTP_PF_EXTTS, rq->index);
		if (err)
			return err;
	}

	return ocp_timestamper_use(ocp, rq->index, OCP_FOR_EXTTS, on, phc->ptp);
}

static int ocp_phc_request(struct ocp_phc *phc, const struct ptp_clock_request *rq, bool on)
{
	struct ocp *ocp = phc->ocp;

	/* Some kernels switch things off as they unregister the clock. */
	if (!phc->ptp)
		return on ? -ENODEV : 0;
	if (on && !ocp_present(ocp))
		return -EIO;

	switch (rq->type) {
	case PTP_CLK_REQ_EXTTS:
		return ocp_phc_extts(phc, &rq->extts, on);
	case PTP_CLK_REQ_PPS:
		return ocp_timestamper_use(ocp, OCP_TIMESTAMPER_PHC, OCP_FOR_PPS, on, phc->ptp);
	case PTP_CLK_REQ_PEROUT:
		return ocp_phc_perout(phc, &rq->perout, on);
	default:
		return -EOPNOTSUPP;
	}
}

static int ocp_phc_enable(struct ptp_clock_info *info, struct ptp_clock_request *rq, int on)
{
	struct ocp_phc *phc = container_of(info, struct ocp_phc, info);
	int err;

	mutex_lock(&phc->ocp->lock);
	err = ocp_phc_request(phc, rq, on);
	mutex_unlock(&phc->ocp->lock);

	return err;
}

/* The core has no call to set a pin up, so this one does it. */
static int ocp_phc_verify(struct ptp_clock_info *info, unsigned int pin,
			  enum ptp_pin_function function, unsigned int channel)
{
	struct ocp_phc *phc = container_of(info, struct ocp_phc, info);
	struct ocp *ocp = phc->ocp;
	int err;

	mutex_lock(&ocp->lock);
	err = ocp_present(ocp) ? ocp_pins_assign(ocp, phc->pins, pin, function, channel) : -EIO;
	mutex_unlock(&ocp->lock);

	return err;
}

static const struct ptp_clock_info ocp_phc_info = {
	.owner		= THIS_MODULE,
	.name		= KBUILD_MODNAME,
	.max_adj	= OCP_CLOCK_MAX_PPB,
	.n_ext_ts	= OCP_TIMESTAMPERS,
	.n_per_out	= 1 + OCP_GENERATORS,
	.n_pins		= OCP_CONNECTORS,
	.pps		= true,
	.gettimex64	= ocp_phc_get,
	.settime64	= ocp_phc_set,
	.adjtime	= ocp_phc_adjtime,
	.adjfine	= ocp_phc_adjfine,
	.enable		= ocp_phc_enable,
	.verify		= ocp_phc_verify,
	OCP_PTP_FLAGS(OCP_EXTTS_FLAGS, PEROUT_FLAGS)
};

/* The core switches nothing off, and takes requests until it has unregistered. */
static void ocp_phc_remove(struct ocp *ocp)
{
	struct ptp_clock *ptp = ocp->phc->ptp;
	unsigned int i;

	mutex_lock(&ocp->lock);
	ocp->phc->ptp = NULL;
	for (i = 0; i < OCP_TIMESTAMPERS; i++)
		ocp_timestamper_use(ocp, i, OCP_FOR_EXTTS | OCP_FOR_PPS, false, ptp);
	mutex_unlock(&ocp->lock);

	ptp_clock_unregister(ptp);
}

static int ocp_phc_link(struct ocp *ocp, struct ptp_clock *ptp)
{
	struct pps_device *pps = pps_lookup_dev(ptp);
	int err;

	err = ocp_sysfs_link_ptp(ocp, NULL, ptp);
	if (err || !pps)
		return err;

	return sysfs_create_link(&ocp->class_dev->kobj, &ocp_pps_device(pps)->kobj, "pps");
}

static int ocp_phc_add(struct ocp *ocp)
{
	struct ptp_clock *ptp;
	struct ocp_phc *phc;
	unsigned int i;
	int err;

	phc = ocp_zalloc(ocp, sizeof(*phc));
	if (!phc)
		return -ENOMEM;

	for (i = 0; i < OCP_CONNECTORS; i++) {
		strscpy(phc->pins[i].name, ocp_sma_name(ocp->sma[i]), sizeof(phc->pins[i].name));
		phc->pins[i].index = i;
	}

	phc->ocp = ocp;
	phc->info = ocp_phc_info;
	phc->info.pin_config = phc->pins;
	if (ocp->ptm)
		phc->info.getcrosststamp = ocp_phc_cross;

	ptp = ptp_clock_register(&phc->info, &ocp->pdev->dev);
	if (IS_ERR_OR_NULL(ptp))
		return ptp ? PTR_ERR(ptp) : -ENODEV;

	mutex_lock(&ocp->lock);
	phc->ptp = ptp;
	mutex_unlock(&ocp->lock);
	ocp->phc = phc;

	err = ocp_phc_link(ocp, ptp);
	if (err)
		ocp_phc_remove(ocp);

	return err;
}

const struct ocp_block ocp_phc_block = {
	.name	= "the PTP clock",
	.add	= ocp_phc_add,
	.remove	= ocp_phc_remove,
};
