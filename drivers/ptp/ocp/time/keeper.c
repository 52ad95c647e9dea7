// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the tracker for one card: gives it the time, the reports and a lock,
 * and acts on what it decides.
 *
 * The clocks are read under the lock, so the tracker never sees time go
 * backwards. What a reader gets is worked out at the time of the read. The
 * timer is only for those who must be told: pollers, udev and the outputs.
 */

#include "fpga/clock.h"
#include "fpga/output.h"
#include "fpga/tod.h"
#include "keeper.h"

/* The least that the timer waits, should the two clocks disagree on a deadline. */
#define MIN_WAIT_NS	(20 * NSEC_PER_USEC)
#define STALL_NS	NSEC_PER_MSEC
#define STALL_TRIES	3

struct ocp_keeper {
	struct ocp *ocp;
	struct hrtimer timer;

	/* Guards the members below. */
	spinlock_t lock;
	struct ocp_tracker tracker;
	struct ocp_utc_view published;
	struct list_head watchers;
	bool stopped;
};

/*
 * Firmware or a hypervisor can stop the CPU between the two clocks. To the
 * tracker that would be a jump of the PHC, so such a reading is taken again.
 */
static int ocp_keeper_now(struct ocp_keeper *keeper, struct ocp_moment *now,
			  struct ptp_system_timestamp *sts)
{
	unsigned int tries = STALL_TRIES;
	s64 began;
	int err;

	do {
		began = ktime_get_boottime_ns();
		err = ocp_clock_read(keeper->ocp->clock, &now->phc_ns, sts);
		now->mono_ns = ktime_get_boottime_ns();
	} while (!err && now->mono_ns - began > STALL_NS && --tries);

	now->phc_valid = !err;
	if (err)
		now->phc_ns = 0;

	return err;
}

static void ocp_keeper_publish(struct ocp_keeper *keeper, const struct ocp_moment *now)
{
	unsigned int events = ocp_tracker_take_events(&keeper->tracker);
	struct ocp_outputs *outputs = keeper->ocp->outputs;
	struct ocp_watcher *watcher;
	struct ocp_utc_view view;
	s64 deadline;
	bool changed;

	lockdep_assert_held(&keeper->lock);

	ocp_tracker_view(&keeper->tracker, now, &view);
	changed = view.generation != keeper->published.generation;
	if (changed && outputs)
		ocp_output_set_utc(outputs, &view);
	if (changed || events)
		list_for_each_entry(watcher, &keeper->watchers, node)
			watcher->changed(watcher, &keeper->published, &view, events);
	keeper->published = view;

	deadline = ocp_tracker_deadline(&keeper->tracker);
	if (deadline != S64_MAX && !keeper->stopped)
		hrtimer_start(&keeper->timer, max_t(s64, deadline, now->mono_ns + MIN_WAIT_NS),
			      HRTIMER_MODE_ABS);
}

static void ocp_keeper_catch_up(struct ocp_keeper *keeper)
{
	struct ocp_moment now;

	ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_tick(&keeper->tracker, &now);
	ocp_keeper_publish(keeper, &now);
}

static void ocp_keeper_phc_moved(struct ocp_keeper *keeper)
{
	unsigned long flags;

	spin_lock_irqsave(&keeper->lock, flags);
	ocp_keeper_catch_up(keeper);
	spin_unlock_irqrestore(&keeper->lock, flags);
}

int ocp_keeper_set_phc(struct ocp_keeper *keeper, const struct timespec64 *ts)
{
	int err = ocp_clock_set(keeper->ocp->clock, ts);

	ocp_keeper_phc_moved(keeper);

	return err;
}

int ocp_keeper_step_phc(struct ocp_keeper *keeper, s64 delta_ns)
{
	int err = ocp_clock_shift(keeper->ocp->clock, delta_ns);

	ocp_keeper_phc_moved(keeper);

	return err;
}

static enum hrtimer_restart ocp_keeper_deadline(struct hrtimer *timer)
{
	ocp_keeper_phc_moved(container_of(timer, struct ocp_keeper, timer));

	return HRTIMER_NORESTART;
}

bool ocp_keeper_report(struct ocp_keeper *keeper, unsigned int receiver,
		       const struct ocp_report *report, u64 age_ns)
{
	struct ocp_moment start, now;
	unsigned long flags;
	bool rejected;

	spin_lock_irqsave(&keeper->lock, flags);
	ocp_keeper_now(keeper, &now, NULL);

	start = now;
	start.mono_ns = max_t(s64, now.mono_ns - age_ns, 0);
	start.phc_ns -= age_ns;

	rejected = ocp_tracker_report(&keeper->tracker, receiver, report, &start, &now);
	ocp_keeper_publish(keeper, &now);
	spin_unlock_irqrestore(&keeper->lock, flags);

	return rejected;
}

void ocp_keeper_set_offset(struct ocp_keeper *keeper, s32 offset)
{
	struct ocp_moment now;

	spin_lock_irq(&keeper->lock);
	ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_manual(&keeper->tracker, offset, &now);
	ocp_keeper_publish(keeper, &now);
	spin_unlock_irq(&keeper->lock);
}

void ocp_keeper_view(struct ocp_keeper *keeper, struct ocp_utc_view *view)
{
	struct ocp_moment now = { };
	unsigned long flags;

	spin_lock_irqsave(&keeper->lock, flags);
	now.mono_ns = ktime_get_boottime_ns();
	if (ocp_tracker_needs_phc(&keeper->tracker, now.mono_ns))
		ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_view(&keeper->tracker, &now, view);
	spin_unlock_irqrestore(&keeper->lock, flags);
}

static int ocp_keeper_convert(struct ocp_keeper *keeper, const struct ocp_moment *at, s64 *ns)
{
	s32 offset;

	if (!ocp_tracker_offset_at(&keeper->tracker, at, &offset))
		return -ENODATA;

	*ns = at->phc_ns - OCP_SECONDS(offset);

	return 0;
}

int ocp_keeper_read_utc(struct ocp_keeper *keeper, s64 *ns, struct ptp_system_timestamp *sts)
{
	struct ocp_moment now;
	unsigned long flags;
	int err;

	spin_lock_irqsave(&keeper->lock, flags);
	err = ocp_keeper_now(keeper, &now, sts) ?: ocp_keeper_convert(keeper, &now, ns);
	spin_unlock_irqrestore(&keeper->lock, flags);

	return err;
}

/* For a time that the PHC showed a moment ago. */
int ocp_keeper_to_utc(struct ocp_keeper *keeper, s64 *ns)
{
	struct ocp_moment then = { .phc_ns = *ns, .phc_valid = true };
	int err;

	spin_lock_irq(&keeper->lock);
	then.mono_ns = ktime_get_boottime_ns();
	err = ocp_keeper_convert(keeper, &then, ns);
	spin_unlock_irq(&keeper->lock);

	return err;
}

bool ocp_keeper_may_step(const struct ocp_keeper *keeper)
{
	return READ_ONCE(keeper->tracker.phc_step);
}

void ocp_keeper_allow_step(struct ocp_keeper *keeper, bool allow)
{
	spin_lock_irq(&keeper->lock);
	WRITE_ONCE(keeper->tracker.phc_step, allow);
	spin_unlock_irq(&keeper->lock);
}

bool ocp_keeper_labels_next(const struct ocp_keeper *keeper)
{
	return READ_ONCE(keeper->tracker.label_next);
}

void ocp_keeper_set_label(struct ocp_keeper *keeper, bool next)
{
	spin_lock_irq(&keeper->lock);
	ocp_tracker_set_label(&keeper->tracker, next);
	spin_unlock_irq(&keeper->lock);
}

void ocp_keeper_watch(struct ocp_keeper *keeper, struct ocp_watcher *watcher)
{
	spin_lock_irq(&keeper->lock);
	list_add_tail(&watcher->node, &keeper->watchers);
	spin_unlock_irq(&keeper->lock);
}

void ocp_keeper_unwatch(struct ocp_keeper *keeper, struct ocp_watcher *watcher)
{
	spin_lock_irq(&keeper->lock);
	list_del(&watcher->node);
	spin_unlock_irq(&keeper->lock);
}

/* Who has a say in the PHC, as OCP_PHC_* bits; fills in @tod on the way. */
static unsigned int ocp_keeper_survey(struct ocp *ocp, struct ocp_tod_reading *tod)
{
	unsigned int status = ocp_clock_in_sync(ocp->clock) ? OCP_PHC_IN_SYNC : 0;
	enum ocp_clock_source source = ocp_clock_source(ocp->clock);

	if (ocp->tod)
		ocp_tod_read(ocp->tod, source, tod);

	if (source == OCP_CLOCK_NONE || source == OCP_CLOCK_REGS || source == OCP_CLOCK_EXT)
		status |= OCP_PHC_USER_STEERS;
	/* The IRIG and DCF receivers, like the ToD core, would undo a step. */
	if (tod->sets_clock || source == OCP_CLOCK_IRIG || source == OCP_CLOCK_DCF)
		status |= OCP_PHC_TOD_SETS;

	return status;
}

/* The card's lock keeps the user from taking the clock between survey and step. */
static void ocp_keeper_tick(struct ocp *ocp)
{
	struct ocp_keeper *keeper = ocp->keeper;
	struct ocp_tod_reading tod = { };
	struct ocp_moment now;
	unsigned int status;
	bool stepped;
	s64 step;

	mutex_lock(&ocp->lock);
	status = ocp_keeper_survey(ocp, &tod);

	spin_lock_irq(&keeper->lock);
	ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_phc_status(&keeper->tracker, status);
	if (ocp->tod)
		ocp_tracker_tod(&keeper->tracker, tod.utc_status, tod.leap, &now);

	step = ocp_tracker_take_step(&keeper->tracker, &now);
	stepped = step && !ocp_clock_shift(ocp->clock, OCP_SECONDS(step));
	if (stepped)
		ocp_keeper_catch_up(keeper);
	else
		ocp_keeper_publish(keeper, &now);
	spin_unlock_irq(&keeper->lock);
	mutex_unlock(&ocp->lock);

	if (stepped)
		dev_notice_ratelimited(&ocp->pdev->dev, "stepped the clock by %lld s to GNSS time\n",
				       step);
}

static void ocp_keeper_stop(struct ocp *ocp)
{
	struct ocp_keeper *keeper = ocp->keeper;

	spin_lock_irq(&keeper->lock);
	keeper->stopped = true;
	spin_unlock_irq(&keeper->lock);

	hrtimer_cancel(&keeper->timer);
}

static void ocp_keeper_resume(struct ocp *ocp)
{
	struct ocp_keeper *keeper = ocp->keeper;
	struct ocp_moment now;

	spin_lock_irq(&keeper->lock);
	keeper->stopped = false;
	ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_resume(&keeper->tracker, &now);
	ocp_keeper_publish(keeper, &now);
	spin_unlock_irq(&keeper->lock);
}

static int ocp_keeper_add(struct ocp *ocp)
{
	struct ocp_keeper *keeper;
	struct ocp_moment now;

	keeper = ocp_zalloc(ocp, sizeof(*keeper));
	if (!keeper)
		return -ENOMEM;

	keeper->ocp = ocp;
	spin_lock_init(&keeper->lock);
	INIT_LIST_HEAD(&keeper->watchers);
	hrtimer_setup(&keeper->timer, ocp_keeper_deadline, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);

	ocp_keeper_now(keeper, &now, NULL);
	ocp_tracker_init(&keeper->tracker, &now);
	ocp_tracker_view(&keeper->tracker, &now, &keeper->published);
	ocp->keeper = keeper;

	return 0;
}

const struct ocp_block ocp_keeper_block = {
	.name		= "the UTC tracker",
	.add		= ocp_keeper_add,
	.remove		= ocp_keeper_stop,
	.suspend	= ocp_keeper_stop,
	.resume		= ocp_keeper_resume,
	.tick		= ocp_keeper_tick,
};
