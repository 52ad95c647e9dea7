// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the tracker for one card: gives it the time, the reports and a lock,
 * and tells the watchers what it decides.
 *
 * The clocks are read under the lock, so the tracker never sees time go
 * backwards. What a reader gets is worked out at the time of the read. The
 * timer is only for those who must be told: pollers, udev and the outputs.
 */

#include "fpga/clock.h"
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
	s64 deadline;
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

static void ocp_keeper_publish(struct ocp_keeper *keeper, s64 mono_ns)
{
	unsigned int events = ocp_tracker_take_events(&keeper->tracker);
	const struct ocp_utc_view *view = &keeper->tracker.view;
	s64 deadline = ocp_tracker_deadline(&keeper->tracker);
	struct ocp_watcher *watcher;

	lockdep_assert_held(&keeper->lock);

	if (events || view->generation != keeper->published.generation)
		list_for_each_entry(watcher, &keeper->watchers, node)
			watcher->changed(watcher, &keeper->published, view, events);
	keeper->published = *view;

	/* Each report puts the deadline off, and a timer that fires early does no harm. */
	if (deadline < keeper->deadline && !keeper->stopped) {
		keeper->deadline = deadline;
		hrtimer_start(&keeper->timer, max_t(s64, deadline, mono_ns + MIN_WAIT_NS),
			      HRTIMER_MODE_ABS);
	}
}

/* Every input to the tracker comes between these two. */
static unsigned long ocp_keeper_enter(struct ocp_keeper *keeper, struct ocp_moment *now)
	__acquires(&keeper->lock)
{
	unsigned long flags;

	spin_lock_irqsave(&keeper->lock, flags);
	ocp_keeper_now(keeper, now, NULL);

	return flags;
}

static void ocp_keeper_leave(struct ocp_keeper *keeper, const struct ocp_moment *now,
			     unsigned long flags)
	__releases(&keeper->lock)
{
	ocp_keeper_publish(keeper, now->mono_ns);
	spin_unlock_irqrestore(&keeper->lock, flags);
}

static enum hrtimer_restart ocp_keeper_deadline(struct hrtimer *timer)
{
	struct ocp_keeper *keeper = container_of(timer, struct ocp_keeper, timer);
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	keeper->deadline = S64_MAX;
	ocp_tracker_tick(&keeper->tracker, &now);
	ocp_keeper_leave(keeper, &now, flags);

	return HRTIMER_NORESTART;
}

bool ocp_keeper_report(struct ocp_keeper *keeper, unsigned int receiver,
		       const struct ocp_report *report, u64 age_ns)
{
	struct ocp_moment now;
	unsigned long flags;
	bool rejected;

	flags = ocp_keeper_enter(keeper, &now);
	rejected = ocp_tracker_report(&keeper->tracker, receiver, report, age_ns, &now);
	ocp_keeper_leave(keeper, &now, flags);

	return rejected;
}

void ocp_keeper_pulse(struct ocp_keeper *keeper, s64 phc_ns)
{
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_pulse(&keeper->tracker, phc_ns, &now);
	ocp_keeper_leave(keeper, &now, flags);
}

/* Nobody may see the PHC between its move and the tracker's hearing of it. */
static void ocp_keeper_moved(struct ocp_keeper *keeper, enum ocp_mover mover, s64 delta_ns,
			     struct ocp_moment *now)
{
	ocp_keeper_now(keeper, now, NULL);
	ocp_tracker_phc_moved(&keeper->tracker, mover, delta_ns, now);
}

struct ocp_phc_orders ocp_keeper_survey(struct ocp_keeper *keeper, unsigned int status,
					const struct ocp_tod_reading *tod)
{
	struct ocp_phc_orders orders;
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	if (tod)
		ocp_tracker_tod(&keeper->tracker, tod->utc_status, tod->leap, &now);
	orders = ocp_tracker_survey(&keeper->tracker, status, &now);

	if (orders.step_ns && ocp_clock_jump(keeper->ocp->clock, orders.step_ns))
		orders.step_ns = 0;
	if (orders.step_ns)
		ocp_keeper_moved(keeper, OCP_MOVED_BY_DRIVER, orders.step_ns, &now);
	ocp_keeper_leave(keeper, &now, flags);

	return orders;
}

int ocp_keeper_set_phc(struct ocp_keeper *keeper, const struct timespec64 *ts)
{
	struct ocp_moment now;
	unsigned long flags;
	int err;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_tick(&keeper->tracker, &now);
	err = ocp_clock_set(keeper->ocp->clock, ts);
	if (!err)
		ocp_keeper_moved(keeper, OCP_MOVED_BY_SET, 0, &now);
	ocp_keeper_leave(keeper, &now, flags);

	return err;
}

int ocp_keeper_step_phc(struct ocp_keeper *keeper, s64 delta_ns)
{
	struct ocp_moment now;
	unsigned long flags;
	int err;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_tick(&keeper->tracker, &now);
	err = ocp_clock_shift(keeper->ocp->clock, delta_ns);
	if (!err)
		ocp_keeper_moved(keeper, OCP_MOVED_BY_STEP, delta_ns, &now);
	ocp_keeper_leave(keeper, &now, flags);

	return err;
}

void ocp_keeper_set_offset(struct ocp_keeper *keeper, s32 offset)
{
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_manual(&keeper->tracker, offset, &now);
	ocp_keeper_leave(keeper, &now, flags);
}

void ocp_keeper_set_table(struct ocp_keeper *keeper, const struct ocp_table *table)
{
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_set_table(&keeper->tracker, table, &now);
	ocp_keeper_leave(keeper, &now, flags);
}

void ocp_keeper_relearn(struct ocp_keeper *keeper)
{
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	ocp_tracker_relearn(&keeper->tracker, &now);
	ocp_keeper_leave(keeper, &now, flags);
}

/* Brings the tracker up to date for a reader, and returns the host's time. */
static s64 ocp_keeper_catch_up(struct ocp_keeper *keeper)
{
	struct ocp_moment now = { .mono_ns = ktime_get_boottime_ns() };

	/* While the host sleeps its clock carries no time. */
	if (keeper->stopped)
		return now.mono_ns;

	if (!ocp_tracker_glance(&keeper->tracker, now.mono_ns)) {
		ocp_keeper_now(keeper, &now, NULL);
		ocp_tracker_tick(&keeper->tracker, &now);
	}
	ocp_keeper_publish(keeper, now.mono_ns);

	return now.mono_ns;
}

void ocp_keeper_view(struct ocp_keeper *keeper, struct ocp_utc_view *view)
{
	unsigned long flags;

	spin_lock_irqsave(&keeper->lock, flags);
	ocp_keeper_catch_up(keeper);
	*view = keeper->tracker.view;
	spin_unlock_irqrestore(&keeper->lock, flags);
}

void ocp_keeper_receiver(struct ocp_keeper *keeper, unsigned int receiver,
			 struct ocp_receiver_view *view)
{
	spin_lock_irq(&keeper->lock);
	ocp_tracker_receiver(&keeper->tracker, receiver, ocp_keeper_catch_up(keeper), view);
	spin_unlock_irq(&keeper->lock);
}

struct ocp_table ocp_keeper_table(struct ocp_keeper *keeper)
{
	struct ocp_table table;

	spin_lock_irq(&keeper->lock);
	ocp_keeper_catch_up(keeper);
	table = ocp_tracker_table(&keeper->tracker);
	spin_unlock_irq(&keeper->lock);

	return table;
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

bool ocp_keeper_may_step(struct ocp_keeper *keeper)
{
	bool allowed;

	spin_lock_irq(&keeper->lock);
	allowed = ocp_tracker_may_step(&keeper->tracker);
	spin_unlock_irq(&keeper->lock);

	return allowed;
}

void ocp_keeper_allow_step(struct ocp_keeper *keeper, bool allow)
{
	spin_lock_irq(&keeper->lock);
	ocp_tracker_allow_step(&keeper->tracker, allow);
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

/* A clock that follows nothing is better off with the host's time, which vouches for nothing. */
static enum ocp_origin ocp_keeper_seed(struct ocp_keeper *keeper, struct ocp_moment *now)
{
	struct timespec64 tai;

	ktime_get_clocktai_ts64(&tai);
	ocp_clock_set(keeper->ocp->clock, &tai);
	ocp_keeper_now(keeper, now, NULL);

	if (ktime_mono_to_any(0, TK_OFFS_TAI) == ktime_mono_to_real(0))
		return OCP_ORIGIN_GUESS;

	return OCP_ORIGIN_HOST_TAI;
}

static bool ocp_keeper_has_date(const struct ocp_moment *now)
{
	return now->phc_ns >= OCP_SECONDS(OCP_FIRST_DATE);
}

static void ocp_keeper_stop(struct ocp *ocp)
{
	struct ocp_keeper *keeper = ocp->keeper;

	spin_lock_irq(&keeper->lock);
	keeper->stopped = true;
	keeper->deadline = S64_MAX;
	spin_unlock_irq(&keeper->lock);

	hrtimer_cancel(&keeper->timer);
}

static void ocp_keeper_resume(struct ocp *ocp)
{
	enum ocp_origin origin = OCP_ORIGIN_RUNNING;
	struct ocp_keeper *keeper = ocp->keeper;
	struct ocp_moment now;
	unsigned long flags;

	flags = ocp_keeper_enter(keeper, &now);
	if (!ocp_keeper_has_date(&now))
		origin = ocp_keeper_seed(keeper, &now);
	else if (!ocp_phc_reads(keeper->published.phc_state))
		origin = OCP_ORIGIN_GUESS;

	keeper->stopped = false;
	ocp_tracker_resume(&keeper->tracker, &now, origin);
	ocp_keeper_leave(keeper, &now, flags);
}

static int ocp_keeper_add(struct ocp *ocp)
{
	enum ocp_origin origin = OCP_ORIGIN_RUNNING;
	struct ocp_keeper *keeper;
	struct ocp_moment now;

	keeper = ocp_zalloc(ocp, sizeof(*keeper));
	if (!keeper)
		return -ENOMEM;

	keeper->ocp = ocp;
	keeper->deadline = S64_MAX;
	spin_lock_init(&keeper->lock);
	INIT_LIST_HEAD(&keeper->watchers);
	hrtimer_setup(&keeper->timer, ocp_keeper_deadline, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);

	ocp_keeper_now(keeper, &now, NULL);
	if (ocp_clock_sync(ocp->clock) == OCP_SYNC_NONE || !ocp_keeper_has_date(&now))
		origin = ocp_keeper_seed(keeper, &now);

	ocp_tracker_init(&keeper->tracker, &now, origin);
	keeper->published = keeper->tracker.view;
	ocp->keeper = keeper;

	return 0;
}

const struct ocp_block ocp_keeper_block = {
	.name		= "the UTC tracker",
	.add		= ocp_keeper_add,
	.remove		= ocp_keeper_stop,
	.suspend	= ocp_keeper_stop,
	.resume		= ocp_keeper_resume,
};
