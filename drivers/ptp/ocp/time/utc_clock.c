// SPDX-License-Identifier: GPL-2.0-only
/*
 * A second, read-only PTP clock that counts UTC.
 *
 * The PTP core has no field for an offset or a leap. So the offset is the
 * difference between this clock and the card's, and the leap state comes as
 * external timestamps.
 */

#include <linux/module.h>
#include <linux/ptp_clock_kernel.h>
#include <linux/ptp_ocp.h>

#include "card/sysfs.h"
#include "fpga/ptm.h"
#include "keeper.h"

static bool utc_clock = true;
module_param(utc_clock, bool, 0444);
MODULE_PARM_DESC(utc_clock, "Give each card a second PTP clock, which counts UTC (default: yes)");

struct ocp_utc_clock {
	struct ocp *ocp;
	struct ptp_clock_info info;
	struct ptp_clock *ptp;
	struct ocp_watcher watcher;
	/* A bit for each channel that is enabled; atomic. */
	unsigned long channels;
};

static struct ocp_utc_clock *to_utc_clock(struct ptp_clock_info *info)
{
	return container_of(info, struct ocp_utc_clock, info);
}

static int ocp_utc_clock_get(struct ptp_clock_info *info, struct timespec64 *ts,
			     struct ptp_system_timestamp *sts)
{
	s64 ns;
	int err;

	err = ocp_keeper_read_utc(to_utc_clock(info)->ocp->keeper, &ns, sts);
	if (!err)
		*ts = ns_to_timespec64(ns);

	return err;
}

static int ocp_utc_clock_cross(struct ptp_clock_info *info, struct system_device_crosststamp *xt)
{
	struct ocp *ocp = to_utc_clock(info)->ocp;

	return ocp_ptm_cross(ocp->ptm, xt) ?: ocp_keeper_to_utc(ocp->keeper, &xt->device);
}

/* The core calls these three without checking that they exist. */
static int ocp_utc_clock_set(struct ptp_clock_info *info, const struct timespec64 *ts)
{
	return -EOPNOTSUPP;
}

static int ocp_utc_clock_adjtime(struct ptp_clock_info *info, s64 delta)
{
	return -EOPNOTSUPP;
}

static int ocp_utc_clock_adjfine(struct ptp_clock_info *info, long scaled_ppm)
{
	return -EOPNOTSUPP;
}

static int ocp_utc_clock_enable(struct ptp_clock_info *info, struct ptp_clock_request *rq, int on)
{
	if (rq->type != PTP_CLK_REQ_EXTTS)
		return -EOPNOTSUPP;
	if (rq->extts.index >= PTP_OCP_LEAP_CHANNELS)
		return -EINVAL;

	assign_bit(rq->extts.index, &to_utc_clock(info)->channels, on);

	return 0;
}

static void ocp_utc_clock_fire(struct ocp_utc_clock *clock, unsigned int channel, s64 midnight)
{
	struct ptp_clock_event event = {
		.type = PTP_CLOCK_EXTTS,
		.index = channel,
	};

	/* An event holds nanoseconds in 64 bits, and a wrong date is worse than none. */
	if (!test_bit(channel, &clock->channels) || midnight < 0 || midnight >= KTIME_SEC_MAX)
		return;

	event.timestamp = OCP_SECONDS(midnight);
	ptp_clock_event(clock->ptp, &event);
}

static void ocp_utc_clock_changed(struct ocp_watcher *watcher, const struct ocp_utc_view *old,
				  const struct ocp_utc_view *new, unsigned int events)
{
	if (events & OCP_EVENT_LEAP)
		ocp_utc_clock_fire(container_of(watcher, struct ocp_utc_clock, watcher),
				   PTP_OCP_LEAP_DONE, new->value[OCP_UTC_LAST_LEAP_TIME]);
}

static void ocp_utc_clock_tick(struct ocp *ocp)
{
	struct ocp_utc_clock *clock = ocp->utc_clock;
	struct ocp_utc_view view;

	if (!clock)
		return;

	ocp_keeper_view(ocp->keeper, &view);
	if (view.leap == OCP_LEAP_INSERT)
		ocp_utc_clock_fire(clock, PTP_OCP_LEAP_INSERT, view.value[OCP_UTC_LEAP_TIME]);
	if (view.leap == OCP_LEAP_DELETE)
		ocp_utc_clock_fire(clock, PTP_OCP_LEAP_DELETE, view.value[OCP_UTC_LEAP_TIME]);
}

static const struct ptp_clock_info ocp_utc_clock_info = {
	.owner		= THIS_MODULE,
	.n_ext_ts	= PTP_OCP_LEAP_CHANNELS,
	.gettimex64	= ocp_utc_clock_get,
	.settime64	= ocp_utc_clock_set,
	.adjtime	= ocp_utc_clock_adjtime,
	.adjfine	= ocp_utc_clock_adjfine,
	.enable		= ocp_utc_clock_enable,
	OCP_PTP_FLAGS(PTP_STRICT_FLAGS | PTP_EXTTS_EDGES, 0)
};

static int ocp_utc_clock_add(struct ocp *ocp)
{
	struct ocp_utc_clock *clock;
	int err;

	if (!utc_clock)
		return 0;

	clock = ocp_zalloc(ocp, sizeof(*clock));
	if (!clock)
		return -ENOMEM;

	clock->ocp = ocp;
	clock->info = ocp_utc_clock_info;
	snprintf(clock->info.name, sizeof(clock->info.name), "ocp%d-utc", ocp->id);
	if (ocp->ptm)
		clock->info.getcrosststamp = ocp_utc_clock_cross;

	/* Not under the PCI device, where scripts expect ptp/ to hold one clock. */
	clock->ptp = ptp_clock_register(&clock->info, ocp->class_dev);
	if (IS_ERR_OR_NULL(clock->ptp))
		return clock->ptp ? PTR_ERR(clock->ptp) : -ENODEV;

	err = ocp_sysfs_link_ptp(ocp, "utc", clock->ptp);
	if (err) {
		ptp_clock_unregister(clock->ptp);
		return err;
	}

	clock->watcher.changed = ocp_utc_clock_changed;
	ocp_keeper_watch(ocp->keeper, &clock->watcher);
	ocp->utc_clock = clock;

	return 0;
}

static void ocp_utc_clock_remove(struct ocp *ocp)
{
	if (!ocp->utc_clock)
		return;

	ocp_keeper_unwatch(ocp->keeper, &ocp->utc_clock->watcher);
	ptp_clock_unregister(ocp->utc_clock->ptp);
}

const struct ocp_block ocp_utc_clock_block = {
	.name	= "the UTC clock",
	.add	= ocp_utc_clock_add,
	.remove	= ocp_utc_clock_remove,
	.tick	= ocp_utc_clock_tick,
};
