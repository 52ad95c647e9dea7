// SPDX-License-Identifier: GPL-2.0-only
/*
 * The adjustable clock: 32 bits of seconds and the nanoseconds, counting TAI.
 *
 * Every operation is a sequence of register accesses that must not mix with
 * another. The lock is raw so that nothing, on PREEMPT_RT either, can come
 * between the two system timestamps of a reading.
 */

#include <linux/delay.h>
#include <linux/ptp_clock_kernel.h>

#include "card/sysfs.h"
#include "clock.h"

/* Each write replaces all of the control word; one without ENABLE zeroes the time. */
#define CONTROL_SET_TIME	BIT(1)
#define CONTROL_APPLY_OFFSET	BIT(2)
#define CONTROL_APPLY_DRIFT	BIT(3)
#define CONTROL_LOAD_SERVO	BIT(8)
#define CONTROL_LATCH		BIT(30)
#define CONTROL_LATCHED		BIT(31)
#define STATUS_IN_SYNC		BIT(0)
#define STATUS_HOLDOVER		BIT(1)
#define CLOCK_SOURCE		0x08
#define SOURCE_IN_EFFECT	GENMASK(23, 16)
#define CLOCK_LATCH_NS		0x10
#define CLOCK_LATCH_SEC		0x14
#define CLOCK_SET_NS		0x20
#define CLOCK_SET_SEC		0x24
#define CLOCK_OFFSET		0x30
#define CLOCK_OFFSET_WINDOW	0x34
#define CLOCK_DRIFT		0x40
#define CLOCK_DRIFT_WINDOW	0x44
#define CLOCK_DRIFT_FRACTION	0x48
#define CLOCK_OFFSET_P		0x60
#define CLOCK_OFFSET_I		0x64
#define CLOCK_DRIFT_P		0x68
#define CLOCK_DRIFT_I		0x6c
#define CLOCK_LAST_OFFSET	0x70
#define CLOCK_TOTAL_DRIFT	0x74

#define LATCH_POLLS		100

/*
 * An offset command is exact but moves the clock by a second at most. Up to
 * this many are strung together, which covers any mix-up of TAI, GPS and UTC
 * and holds off interrupts for less time than a UART's FIFO can bridge.
 */
#define EXACT_STEP_SECONDS	128

/* The open core slews an offset only if its window is over 20 times as long. */
#define SLEW_RATIO		25
#define SLEW_MIN_WINDOW_NS	1000
#define SLEW_MAX_NS		1000000

struct ocp_clock {
	void __iomem *regs;
	const struct ocp_board *board;
	bool has_fraction;
	/* What the integral gain reads as for as long as the core is not reset. */
	u32 canary;

	/* Written by the monitor, and by sysfs. */
	bool in_sync;
	u32 window_adjust;

	/* Guards the registers and the members below. */
	raw_spinlock_t lock;
	long scaled_ppm;
	int chosen_source;
};

static void ocp_clock_strobe(struct ocp_clock *clock, u32 strobe)
{
	writel(OCP_CONTROL_ENABLE | strobe, clock->regs + OCP_CONTROL);
}

static int ocp_clock_latch(struct ocp_clock *clock, s64 *ns,
			   struct ptp_system_timestamp *sts)
{
	unsigned int polls = LATCH_POLLS;
	u32 control;

	lockdep_assert_held(&clock->lock);

	ptp_read_system_prets(sts);
	ocp_clock_strobe(clock, CONTROL_LATCH);
	do {
		control = readl(clock->regs + OCP_CONTROL);
	} while (!(control & CONTROL_LATCHED) && --polls);
	ptp_read_system_postts(sts);

	if (!polls)
		return -ETIMEDOUT;
	if (control == OCP_ABSENT)
		return -EIO;

	/* The nanoseconds come last: all ones there shows that the card left. */
	*ns = (s64)readl(clock->regs + CLOCK_LATCH_SEC) * NSEC_PER_SEC;
	control = readl(clock->regs + CLOCK_LATCH_NS);
	*ns += control;

	return control == OCP_ABSENT ? -EIO : 0;
}

int ocp_clock_read(struct ocp_clock *clock, s64 *ns, struct ptp_system_timestamp *sts)
{
	unsigned long flags;
	int err;

	raw_spin_lock_irqsave(&clock->lock, flags);
	err = ocp_clock_latch(clock, ns, sts);
	raw_spin_unlock_irqrestore(&clock->lock, flags);

	if (!err && sts) {
		s64 post = ocp_sts_get(sts, post) - READ_ONCE(clock->window_adjust);

		ocp_sts_set(sts, post, max(post, ocp_sts_get(sts, pre)));
	}

	return err;
}

enum ocp_clock_source ocp_clock_source(struct ocp_clock *clock)
{
	unsigned long flags;
	u32 word;

	/* A command selects REGS for a moment, which nobody should see. */
	raw_spin_lock_irqsave(&clock->lock, flags);
	word = readl(clock->regs + CLOCK_SOURCE);
	raw_spin_unlock_irqrestore(&clock->lock, flags);

	return FIELD_GET(SOURCE_IN_EFFECT, word);
}

void ocp_clock_select(struct ocp_clock *clock, enum ocp_clock_source source)
{
	raw_spin_lock_irq(&clock->lock);
	clock->chosen_source = source;
	writel(source, clock->regs + CLOCK_SOURCE);
	raw_spin_unlock_irq(&clock->lock);
}

/*
 * The core silently drops a command unless its source is the registers. Runs
 * @command with that source selected, and puts the previous one back.
 */
static int ocp_clock_command(struct ocp_clock *clock,
			     int (*command)(struct ocp_clock *clock, s64 arg), s64 arg)
{
	unsigned long flags;
	int err = -EIO;
	u32 source;

	raw_spin_lock_irqsave(&clock->lock, flags);
	source = readl(clock->regs + CLOCK_SOURCE);
	if (source != OCP_ABSENT) {
		writel(OCP_CLOCK_REGS, clock->regs + CLOCK_SOURCE);
		err = command(clock, arg);
		writel(FIELD_GET(SOURCE_IN_EFFECT, source), clock->regs + CLOCK_SOURCE);
	}
	raw_spin_unlock_irqrestore(&clock->lock, flags);

	return err;
}

/* An offset or a drift takes 0.72 us to act, and another in that time replaces it. */
static void ocp_clock_apply(struct ocp_clock *clock, u32 strobe)
{
	ocp_clock_strobe(clock, strobe);
	readl(clock->regs + OCP_CONTROL);
	udelay(1);
}

/* An offset that is small beside its window is slewed; one as large is a jump. */
static void ocp_clock_offset(struct ocp_clock *clock, s32 ns, u32 window)
{
	writel(ocp_to_signmag(ns), clock->regs + CLOCK_OFFSET);
	writel(window, clock->regs + CLOCK_OFFSET_WINDOW);
	ocp_clock_apply(clock, CONTROL_APPLY_OFFSET);
}

/* A new offset replaces what is left of the one before. */
static int ocp_clock_do_end_slew(struct ocp_clock *clock, s64 unused)
{
	ocp_clock_offset(clock, 0, NSEC_PER_SEC);

	return 0;
}

static void ocp_clock_load_time(struct ocp_clock *clock, s64 ns)
{
	struct timespec64 ts = ns_to_timespec64(ns);

	writel(ts.tv_sec, clock->regs + CLOCK_SET_SEC);
	writel(ts.tv_nsec, clock->regs + CLOCK_SET_NS);
	ocp_clock_strobe(clock, CONTROL_SET_TIME);
}

/* A slew would carry on from the new time. */
static int ocp_clock_do_set(struct ocp_clock *clock, s64 ns)
{
	if (ns < 0 || ns >= (U32_MAX + 1LL) * NSEC_PER_SEC)
		return -ERANGE;

	ocp_clock_do_end_slew(clock, 0);
	ocp_clock_load_time(clock, ns);

	return 0;
}

static int ocp_clock_do_jump(struct ocp_clock *clock, s64 delta)
{
	u64 left = delta < 0 ? -(u64)delta : delta;
	u64 began;
	s64 now;
	int err;

	if (!left || left > (u64)EXACT_STEP_SECONDS * NSEC_PER_SEC)
		ocp_clock_do_end_slew(clock, 0);

	began = ktime_get_raw_ns();
	err = ocp_clock_latch(clock, &now, NULL);
	if (err)
		return err;
	if (delta < -now || delta >= (s64)U32_MAX * NSEC_PER_SEC - now)
		return -ERANGE;

	/* Too far to keep the phase exactly: make up for the time this takes. */
	if (left > (u64)EXACT_STEP_SECONDS * NSEC_PER_SEC) {
		ocp_clock_load_time(clock, now + delta + (ktime_get_raw_ns() - began));
		return 0;
	}

	while (left) {
		s32 piece = min_t(u64, left, NSEC_PER_SEC);

		ocp_clock_offset(clock, delta < 0 ? -piece : piece, piece);
		left -= piece;
	}

	return 0;
}

static u32 ocp_clock_slew_window(s64 delta)
{
	return SLEW_MIN_WINDOW_NS + abs(delta) * SLEW_RATIO;
}

static int ocp_clock_do_slew(struct ocp_clock *clock, s64 delta)
{
	ocp_clock_offset(clock, delta, ocp_clock_slew_window(delta));

	return 0;
}

/* With a window of one second the drift is in ppb. */
static int ocp_clock_do_drift(struct ocp_clock *clock, s64 scaled_ppm)
{
	u64 scaled_ppb = abs(scaled_ppm) * 1000;

	if (clock->has_fraction)
		writel(lower_16_bits(scaled_ppb), clock->regs + CLOCK_DRIFT_FRACTION);
	else
		scaled_ppb += BIT(15);

	writel((scaled_ppm < 0 ? OCP_SIGN : 0) | scaled_ppb >> 16, clock->regs + CLOCK_DRIFT);
	writel(NSEC_PER_SEC, clock->regs + CLOCK_DRIFT_WINDOW);
	ocp_clock_apply(clock, CONTROL_APPLY_DRIFT);
	WRITE_ONCE(clock->scaled_ppm, scaled_ppm);

	return 0;
}

static int ocp_clock_do_redrift(struct ocp_clock *clock, s64 unused)
{
	return ocp_clock_do_drift(clock, clock->scaled_ppm);
}

int ocp_clock_set(struct ocp_clock *clock, const struct timespec64 *ts)
{
	return ocp_clock_command(clock, ocp_clock_do_set, timespec64_to_ns(ts));
}

/* How long ocp_clock_shift() goes on moving the clock after it has returned. */
u32 ocp_clock_shift_ns(s64 delta_ns)
{
	if (delta_ns < -SLEW_MAX_NS || delta_ns > SLEW_MAX_NS)
		return 0;

	return ocp_clock_slew_window(delta_ns);
}

/* A small shift is a quick slew, which unlike a jump disturbs no output. */
int ocp_clock_shift(struct ocp_clock *clock, s64 delta_ns)
{
	if (!ocp_clock_shift_ns(delta_ns))
		return ocp_clock_jump(clock, delta_ns);

	return ocp_clock_command(clock, ocp_clock_do_slew, delta_ns);
}

/* Moves the clock at once, and ends any slew. Exact up to EXACT_STEP_SECONDS. */
int ocp_clock_jump(struct ocp_clock *clock, s64 delta_ns)
{
	return ocp_clock_command(clock, ocp_clock_do_jump, delta_ns);
}

/* The core counts this as one small correction. */
void ocp_clock_end_slew(struct ocp_clock *clock)
{
	ocp_clock_command(clock, ocp_clock_do_end_slew, 0);
}

/* What a program has set, in scaled ppm. */
long ocp_clock_frequency(const struct ocp_clock *clock)
{
	return READ_ONCE(clock->scaled_ppm);
}

int ocp_clock_set_frequency(struct ocp_clock *clock, long scaled_ppm)
{
	return ocp_clock_command(clock, ocp_clock_do_drift, scaled_ppm);
}

/* Leaves only the frequency that user space has set, which is usually none. */
void ocp_clock_drop_learnt_drift(struct ocp_clock *clock)
{
	ocp_clock_command(clock, ocp_clock_do_redrift, 0);
}

enum ocp_clock_sync ocp_clock_sync(const struct ocp_clock *clock)
{
	u32 status = readl(clock->regs + OCP_STATUS);

	if (status == OCP_ABSENT || !(status & STATUS_IN_SYNC))
		return OCP_SYNC_NONE;

	return status & STATUS_HOLDOVER ? OCP_SYNC_HOLDOVER : OCP_SYNC_HELD;
}

bool ocp_clock_in_sync(const struct ocp_clock *clock)
{
	return READ_ONCE(clock->in_sync);
}

/* The latest correction, from any source. */
s32 ocp_clock_last_offset(const struct ocp_clock *clock)
{
	return ocp_from_signmag(readl(clock->regs + CLOCK_LAST_OFFSET));
}

static void ocp_clock_write_gains(struct ocp_clock *clock, u32 p, u32 i)
{
	writel(p, clock->regs + CLOCK_OFFSET_P);
	writel(i, clock->regs + CLOCK_OFFSET_I);
}

/* The servo keeps its own copy, so the registers can go on showing a reset. */
void ocp_clock_load_gains(struct ocp_clock *clock, u32 p, u32 i)
{
	raw_spin_lock_irq(&clock->lock);
	if (readl(clock->regs + CLOCK_OFFSET_I) == clock->canary) {
		ocp_clock_write_gains(clock, p, i);
		ocp_clock_apply(clock, CONTROL_LOAD_SERVO);
		ocp_clock_write_gains(clock, clock->board->servo_p, clock->board->servo_i);
	}
	raw_spin_unlock_irq(&clock->lock);
}

/* A change of 10 MHz reference resets the clock and every core above it. */
bool ocp_clock_was_reset(struct ocp_clock *clock)
{
	unsigned long flags;
	bool reset;

	raw_spin_lock_irqsave(&clock->lock, flags);
	reset = readl(clock->regs + CLOCK_OFFSET_I) != clock->canary;
	raw_spin_unlock_irqrestore(&clock->lock, flags);

	return reset;
}

static ssize_t ocp_clock_window_show(void *priv, char *buf)
{
	const struct ocp_clock *clock = priv;

	return sysfs_emit(buf, "%d\n", clock->window_adjust);
}

static int ocp_clock_window_store(void *priv, const char *buf)
{
	struct ocp_clock *clock = priv;
	u32 ns;
	int err;

	err = kstrtou32(buf, 0, &ns);
	if (!err)
		WRITE_ONCE(clock->window_adjust, ns);

	return err;
}

static ssize_t ocp_clock_drift_show(void *priv, char *buf)
{
	const struct ocp_clock *clock = priv;

	return sysfs_emit(buf, "%d\n", ocp_from_signmag(readl(clock->regs + CLOCK_TOTAL_DRIFT)));
}

static ssize_t ocp_clock_offset_show(void *clock, char *buf)
{
	return sysfs_emit(buf, "%d\n", ocp_clock_last_offset(clock));
}

static const struct ocp_file ocp_clock_files[] = {
	{ "ts_window_adjust", ocp_clock_window_show, ocp_clock_window_store },
	{ }
};

/* For cards whose FPGA runs a servo. */
static const struct ocp_file ocp_clock_servo_files[] = {
	{ "clock_status_drift", ocp_clock_drift_show },
	{ "clock_status_offset", ocp_clock_offset_show },
	{ }
};

/*
 * The latch is taken when the write arrives, but the window closes only when a
 * read has come back. The in-tree driver trims 3/32 of a read's round trip from
 * it, and readings must not shift when the driver is swapped.
 */
static u32 ocp_clock_measure_window(struct ocp_clock *clock)
{
	u64 began, best = U32_MAX;
	unsigned int i;

	for (i = 0; i < 8; i++) {
		began = ktime_get_raw_ns();
		readl(clock->regs + OCP_CONTROL);
		best = min(best, ktime_get_raw_ns() - began);
	}

	return (u32)best / 32 * 3;
}

/*
 * A new PTP clock reports a frequency of 0, and a driver cannot tell it
 * otherwise. Only a host writes these registers; what the FPGA learns is not there.
 */
static void ocp_clock_drop_old_frequency(struct ocp_clock *clock)
{
	if (readl(clock->regs + CLOCK_DRIFT) & ~OCP_SIGN ||
	    (clock->has_fraction && readl(clock->regs + CLOCK_DRIFT_FRACTION)))
		ocp_clock_set_frequency(clock, 0);
}

static void ocp_clock_restore(struct ocp *ocp)
{
	struct ocp_clock *clock = ocp->clock;
	bool drifts;

	raw_spin_lock_irq(&clock->lock);
	ocp_clock_strobe(clock, 0);
	ocp_clock_write_gains(clock, clock->board->servo_p, clock->board->servo_i);
	writel(0, clock->regs + CLOCK_DRIFT_P);
	writel(0, clock->regs + CLOCK_DRIFT_I);
	ocp_clock_strobe(clock, CONTROL_LOAD_SERVO);
	clock->canary = readl(clock->regs + CLOCK_OFFSET_I);

	if (clock->chosen_source >= 0)
		writel(clock->chosen_source, clock->regs + CLOCK_SOURCE);
	drifts = clock->scaled_ppm;
	raw_spin_unlock_irq(&clock->lock);

	if (drifts)
		ocp_clock_drop_learnt_drift(clock);
}

static void ocp_clock_tick(struct ocp *ocp)
{
	struct ocp_clock *clock = ocp->clock;

	WRITE_ONCE(clock->in_sync, readl(clock->regs + OCP_STATUS) & STATUS_IN_SYNC);
}

static void ocp_clock_gone(struct ocp *ocp)
{
	WRITE_ONCE(ocp->clock->in_sync, false);
}

static int ocp_clock_add(struct ocp *ocp)
{
	struct ocp_clock *clock;
	int err;

	clock = ocp_zalloc(ocp, sizeof(*clock));
	if (!clock)
		return -ENOMEM;

	clock->regs = ocp_regs(ocp, OCP_CLOCK);
	clock->board = ocp->board;
	clock->has_fraction = ocp_closed_since(ocp, 27, 12);
	clock->chosen_source = -1;
	raw_spin_lock_init(&clock->lock);
	ocp->clock = clock;

	ocp_clock_restore(ocp);
	if (!(readl(clock->regs + OCP_CONTROL) & OCP_CONTROL_ENABLE))
		return -ENODEV;

	ocp_clock_drop_old_frequency(clock);
	clock->window_adjust = ocp_clock_measure_window(clock);

	err = ocp_sysfs_add(ocp, NULL, ocp_clock_files, clock, OCP_FILES_SETTINGS);
	if (err || !ocp_regs(ocp, OCP_PPS_SLAVE))
		return err;

	return ocp_sysfs_add(ocp, NULL, ocp_clock_servo_files, clock, OCP_FILES_SETTINGS);
}

const struct ocp_block ocp_clock_block = {
	.name		= "the clock",
	.add		= ocp_clock_add,
	.restore	= ocp_clock_restore,
	.tick		= ocp_clock_tick,
	.gone		= ocp_clock_gone,
};
