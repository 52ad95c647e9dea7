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
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "card/sysfs.h"
#include "fpga/ptm.h"
#include "keeper.h"
#include "phc.h"

static bool utc_clock = true;
module_param(utc_clock, bool, 0444);
MODULE_PARM_DESC(utc_clock, "Give each card a second PTP clock, which counts UTC (default: yes)");

/* A process that has enabled a channel. */
struct ocp_reader {
	struct list_head node;
	struct pid *pid;
};

struct ocp_utc_clock {
	struct ocp *ocp;
	struct ptp_clock_info info;
	struct ptp_clock *ptp;
	struct ocp_watcher watcher;
	/* A bit for each channel that is enabled; atomic. */
	unsigned long channels;

	/* Guards the lists; no other lock is taken under it. */
	struct mutex lock;
	struct list_head readers[PTP_OCP_LEAP_CHANNELS];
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

/* Forgets @pid, and every process that has ended. NULL forgets them all. */
static void ocp_utc_clock_forget(struct list_head *readers, const struct pid *pid)
{
	struct ocp_reader *reader, *next;

	list_for_each_entry_safe(reader, next, readers, node) {
		if (pid && reader->pid != pid && pid_has_task(reader->pid, PIDTYPE_TGID))
			continue;

		list_del(&reader->node);
		put_pid(reader->pid);
		kfree(reader);
	}
}

/*
 * The core has one switch for a channel, whoever asks, and does not say when a
 * descriptor is closed. A leap cannot be had again, so a channel stays on for
 * as long as any living process that switched it on has not switched it off.
 */
static int ocp_utc_clock_enable(struct ptp_clock_info *info, struct ptp_clock_request *rq, int on)
{
	struct ocp_utc_clock *clock = to_utc_clock(info);
	struct ocp_reader *reader = NULL;
	struct list_head *readers;

	if (rq->type != PTP_CLK_REQ_EXTTS ||
	    (on && rq->extts.flags & ~(PTP_ENABLE_FEATURE | OCP_EXTTS_FLAGS)))
		return -EOPNOTSUPP;
	if (rq->extts.index >= PTP_OCP_LEAP_CHANNELS)
		return -EINVAL;

	if (on) {
		reader = kmalloc(sizeof(*reader), GFP_KERNEL_ACCOUNT);
		if (!reader)
			return -ENOMEM;
		reader->pid = get_pid(task_tgid(current));
	}

	readers = &clock->readers[rq->extts.index];
	mutex_lock(&clock->lock);
	ocp_utc_clock_forget(readers, task_tgid(current));
	if (reader)
		list_add(&reader->node, readers);
	assign_bit(rq->extts.index, &clock->channels, !list_empty(readers));
	mutex_unlock(&clock->lock);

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
	OCP_PTP_FLAGS(OCP_EXTTS_FLAGS, 0)
};

static void ocp_utc_clock_unregister(struct ocp_utc_clock *clock)
{
	unsigned int i;

	ptp_clock_unregister(clock->ptp);
	for (i = 0; i < PTP_OCP_LEAP_CHANNELS; i++)
		ocp_utc_clock_forget(&clock->readers[i], NULL);
}

static int ocp_utc_clock_add(struct ocp *ocp)
{
	struct ocp_utc_clock *clock;
	unsigned int i;
	int err;

	if (!utc_clock)
		return 0;

	clock = ocp_zalloc(ocp, sizeof(*clock));
	if (!clock)
		return -ENOMEM;

	mutex_init(&clock->lock);
	for (i = 0; i < PTP_OCP_LEAP_CHANNELS; i++)
		INIT_LIST_HEAD(&clock->readers[i]);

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
		ocp_utc_clock_unregister(clock);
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
	ocp_utc_clock_unregister(ocp->utc_clock);
}

const struct ocp_block ocp_utc_clock_block = {
	.name	= "the UTC clock",
	.add	= ocp_utc_clock_add,
	.remove	= ocp_utc_clock_remove,
	.tick	= ocp_utc_clock_tick,
};
