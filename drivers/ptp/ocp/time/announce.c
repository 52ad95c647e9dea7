// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells udev and the kernel log of each change in the state of UTC. Changes
 * come from interrupts and a uevent sleeps, so they pass through a queue.
 */

#include <linux/kfifo.h>
#include <linux/ratelimit.h>

#include "card/sysfs.h"
#include "keeper.h"

#define QUEUE_LENGTH	8

/* Enough for a leap and a cold start, not for a receiver that keeps changing its mind. */
#define LOG_BURST	10
#define LOG_INTERVAL	(600 * HZ)

struct ocp_change {
	struct ocp_utc_view view;
	unsigned int events;
};

struct ocp_announcer {
	struct ocp *ocp;
	struct ocp_watcher watcher;
	struct work_struct work;

	/* One writer, under the keeper's lock, and one reader, the work. */
	DECLARE_KFIFO(queue, struct ocp_change, QUEUE_LENGTH);
	atomic_t overflowed;

	/* The work's own. */
	struct ocp_utc_view last;
	struct ratelimit_state limit;
	struct ratelimit_state phc_limit;
};

struct ocp_variables {
	char text[9][48];
	unsigned int count;
};

static __printf(2, 3) void ocp_announce_var(struct ocp_variables *vars, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(vars->text[vars->count++], sizeof(vars->text[0]), format, args);
	va_end(args);
}

static void ocp_announce_vars(struct ocp_variables *vars, const struct ocp_utc_view *view)
{
	vars->count = 0;
	ocp_announce_var(vars, "TIMECARD_STATE=%s", ocp_utc_state_name(view->state));
	ocp_announce_var(vars, "TIMECARD_SOURCE=%s", ocp_utc_source_name(view->source));
	ocp_announce_var(vars, "TIMECARD_LEAP=%s", ocp_utc_leap_name(view->leap));
	ocp_announce_var(vars, "TIMECARD_CONFLICT=%d", view->conflict != OCP_CONFLICT_NONE);
	ocp_announce_var(vars, "TIMECARD_GENERATION=%u", view->generation);
	if (ocp_utc_known(view, OCP_UTC_TAI_OFFSET))
		ocp_announce_var(vars, "TIMECARD_TAI_OFFSET=%lld", view->value[OCP_UTC_TAI_OFFSET]);
	if (ocp_utc_known(view, OCP_UTC_LEAP_TIME))
		ocp_announce_var(vars, "TIMECARD_LEAP_TIME=%lld", view->value[OCP_UTC_LEAP_TIME]);
	ocp_announce_var(vars, "TIMECARD_PHC_STATE=%s", ocp_phc_state_name(view->phc_state));
	ocp_announce_var(vars, "TIMECARD_CONFLICT_REASON=%s", ocp_conflict_name(view->conflict));
}

static void ocp_announce_uevent(struct ocp *ocp, const struct ocp_utc_view *view)
{
	struct ocp_variables vars;
	char *env[ARRAY_SIZE(vars.text) + 1] = { };
	unsigned int i;

	ocp_announce_vars(&vars, view);
	for (i = 0; i < vars.count; i++)
		env[i] = vars.text[i];
	kobject_uevent_env(&ocp->class_dev->kobj, KOBJ_CHANGE, env);
}

/* For coldplug, which comes after the changes that it missed. */
static int ocp_announce_present(struct ocp *ocp, struct kobj_uevent_env *env)
{
	struct ocp_variables vars;
	struct ocp_utc_view view;
	unsigned int i;
	int err = 0;

	ocp_keeper_view(ocp->keeper, &view);
	ocp_announce_vars(&vars, &view);
	for (i = 0; !err && i < vars.count; i++)
		err = add_uevent_var(env, "%s", vars.text[i]);

	return err;
}

static void ocp_announce_trust(struct ocp_announcer *a, const struct ocp_utc_view *view)
{
	struct device *dev = &a->ocp->pdev->dev;

	if (view->conflict != a->last.conflict && __ratelimit(&a->limit)) {
		if (view->conflict)
			dev_warn(dev, "the sources of UTC are in conflict: %s\n",
				 ocp_conflict_name(view->conflict));
		else
			dev_warn(dev, "the sources of UTC agree again\n");
	}

	/* A limit of its own, so that a pulse that comes and goes hides no word on UTC. */
	if (view->phc_state != a->last.phc_state && __ratelimit(&a->phc_limit))
		dev_info(dev, "the clock's state is %s\n", ocp_phc_state_name(view->phc_state));
}

static void ocp_announce_standing(struct ocp_announcer *a, const struct ocp_utc_view *view)
{
	const struct ocp_utc_view *last = &a->last;
	s64 offset = view->value[OCP_UTC_TAI_OFFSET];
	struct device *dev = &a->ocp->pdev->dev;

	if (view->state == last->state && view->source == last->source &&
	    (view->state != OCP_STATE_MANUAL || offset == last->value[OCP_UTC_TAI_OFFSET]))
		return;
	if (!__ratelimit(&a->limit))
		return;

	if (ocp_utc_known(view, OCP_UTC_TAI_OFFSET))
		dev_info(dev, "TAI - UTC is %lld s: %s, source %s\n", offset,
			 ocp_utc_state_name(view->state), ocp_utc_source_name(view->source));
	else
		dev_warn(dev, "TAI - UTC is no longer known: %s\n",
			 ocp_utc_state_name(view->state));
}

static void ocp_announce_events(struct ocp_announcer *a, const struct ocp_utc_view *view,
				unsigned int events)
{
	s64 offset = view->value[OCP_UTC_TAI_OFFSET];
	time64_t eve = view->value[OCP_UTC_LEAP_TIME] - 1;
	struct device *dev = &a->ocp->pdev->dev;

	/* No limit may hide this one, and it cannot come often. */
	if (events & OCP_EVENT_LEAP)
		dev_notice_ratelimited(dev, "leap second: TAI - UTC is now %lld s\n", offset);

	if (events & OCP_EVENT_UNANNOUNCED && __ratelimit(&a->limit))
		dev_warn(dev, "TAI - UTC changed to %lld s with no leap announced\n", offset);
	if (events & OCP_EVENT_WITHDRAWN && __ratelimit(&a->limit))
		dev_notice(dev, "the leap second has been withdrawn\n");
	if (events & OCP_EVENT_SCHEDULED && ocp_utc_known(view, OCP_UTC_LEAP_TIME) &&
	    __ratelimit(&a->limit))
		dev_notice(dev, "a leap second will be %s at the end of %ptTd UTC\n",
			   view->leap == OCP_LEAP_DELETE ? "deleted" : "inserted", &eve);
	if (events & OCP_EVENT_TAI_JUMP && __ratelimit(&a->limit))
		dev_warn(dev, "GNSS time has jumped\n");
}

static void ocp_announce(struct ocp_announcer *a, const struct ocp_change *change)
{
	ocp_announce_trust(a, &change->view);
	ocp_announce_standing(a, &change->view);
	ocp_announce_events(a, &change->view, change->events);
	if (change->view.generation != a->last.generation)
		ocp_announce_uevent(a->ocp, &change->view);
	a->last = change->view;
}

static void ocp_announce_work(struct work_struct *work)
{
	struct ocp_announcer *a = container_of(work, struct ocp_announcer, work);
	struct ocp_change change;

	while (kfifo_get(&a->queue, &change))
		ocp_announce(a, &change);

	/* Some changes were lost, but the last word must be the present state. */
	if (atomic_read(&a->overflowed)) {
		atomic_set(&a->overflowed, 0);
		ocp_keeper_view(a->ocp->keeper, &change.view);
		change.events = 0;
		ocp_announce(a, &change);
	}
}

static void ocp_announce_later(struct ocp_watcher *watcher, const struct ocp_utc_view *old,
			       const struct ocp_utc_view *new, unsigned int events)
{
	struct ocp_announcer *a = container_of(watcher, struct ocp_announcer, watcher);
	struct ocp_change change = { *new, events };

	if (!kfifo_put(&a->queue, change))
		atomic_set(&a->overflowed, 1);
	queue_work(system_power_efficient_wq, &a->work);
}

static int ocp_announce_add(struct ocp *ocp)
{
	struct ocp_announcer *a;

	a = ocp_zalloc(ocp, sizeof(*a));
	if (!a)
		return -ENOMEM;

	a->ocp = ocp;
	INIT_WORK(&a->work, ocp_announce_work);
	INIT_KFIFO(a->queue);
	ratelimit_state_init(&a->limit, LOG_INTERVAL, LOG_BURST);
	ratelimit_state_init(&a->phc_limit, LOG_INTERVAL, LOG_BURST);
	ocp_keeper_view(ocp->keeper, &a->last);

	a->watcher.changed = ocp_announce_later;
	ocp_keeper_watch(ocp->keeper, &a->watcher);
	ocp->announcer = a;
	ocp_sysfs_set_uevent(ocp, ocp_announce_present);

	return 0;
}

static void ocp_announce_remove(struct ocp *ocp)
{
	ocp_sysfs_set_uevent(ocp, NULL);
	ocp_keeper_unwatch(ocp->keeper, &ocp->announcer->watcher);
	cancel_work_sync(&ocp->announcer->work);
}

const struct ocp_block ocp_announce_block = {
	.name	= "uevents",
	.add	= ocp_announce_add,
	.remove	= ocp_announce_remove,
};
