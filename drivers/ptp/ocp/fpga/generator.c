// SPDX-License-Identifier: GPL-2.0-only
/*
 * The signal generators.
 *
 * Any jump of the clock stops a generator until it is loaded again. Its
 * interrupt says no more than its status register does, so that stays off and
 * the register is read when somebody asks.
 */

#include <linux/math64.h>
#include <linux/ptp_clock.h>

#include "card/sysfs.h"
#include "clock.h"
#include "generator.h"

#define CONTROL_LOAD		BIT(1)
#define STATUS_STOPPED		GENMASK(1, 0)
#define GEN_POLARITY		0x08
#define GEN_FLAG		0x30
#define GEN_IRQ_ENABLE		0x34
/* Each of these three is nanoseconds, with the seconds in the next word. */
#define GEN_START		0x40
#define GEN_WIDTH		0x48
#define GEN_PERIOD		0x50
#define GEN_PULSES		0x58	/* 0 is endless */

/* The start must still be ahead when the settings reach the core. */
#define LEAD_NS			NSEC_PER_MSEC
/* The core makes at most one edge in a tick of 20 ns. */
#define MIN_PERIOD_NS		40
#define TIME_LIMIT_NS		((u64)U32_MAX * NSEC_PER_SEC)

/* Times are in nanoseconds. A width of 0 follows from the duty, a start of 0 from the phase. */
struct ocp_signal {
	u64 period;
	u64 width;
	u64 phase;
	u64 start;
	int duty;
	bool active_high;
	bool once;
};

struct ocp_generator {
	struct ocp *ocp;
	void __iomem *regs;
	char dir[8];

	/* Under the card's lock. */
	struct ocp_signal signal;
	bool running;
};

/* Disabling clears the status, but not the flag. */
static void ocp_generator_stop(struct ocp_generator *gen)
{
	writel(0, gen->regs + OCP_CONTROL);
	writel(1, gen->regs + GEN_FLAG);
	gen->running = false;
}

/* The core does not show that it has sent its last pulse. */
static bool ocp_generator_finished(const struct ocp_generator *gen)
{
	s64 now;

	return gen->signal.once && !ocp_clock_read(gen->ocp->clock, &now, NULL) &&
	       now > gen->signal.start + gen->signal.width;
}

static bool ocp_generator_running(struct ocp_generator *gen)
{
	lockdep_assert_held(&gen->ocp->lock);

	if (gen->running && (readl(gen->regs + OCP_STATUS) & STATUS_STOPPED ||
			     !(readl(gen->regs + OCP_CONTROL) & OCP_CONTROL_ENABLE) ||
			     ocp_generator_finished(gen)))
		ocp_generator_stop(gen);

	return gen->running;
}

static void ocp_generator_write_time(struct ocp_generator *gen, unsigned int reg, u64 ns)
{
	u32 rest;

	writel(div_u64_rem(ns, NSEC_PER_SEC, &rest), gen->regs + reg + 4);
	writel(rest, gen->regs + reg);
}

/* Works out what @signal leaves open, and checks it. */
static int ocp_generator_plan(struct ocp_generator *gen, struct ocp_signal *signal)
{
	s64 earliest;
	int err;

	if (signal->duty < 1 || signal->duty > 99 ||
	    signal->period > TIME_LIMIT_NS || signal->phase > TIME_LIMIT_NS)
		return -EINVAL;

	if (!signal->width)
		signal->width = mul_u64_u32_div(signal->period, signal->duty, 100);
	if (!signal->width)
		return -EINVAL;

	err = ocp_clock_read(gen->ocp->clock, &earliest, NULL);
	if (err)
		return err;
	earliest += LEAD_NS;

	if (!signal->start)
		signal->start = DIV64_U64_ROUND_UP(earliest, signal->period) * signal->period +
				signal->phase;

	return signal->start < earliest || signal->start > TIME_LIMIT_NS ? -EINVAL : 0;
}

/* A signal that is refused leaves the one before it running. */
static int ocp_generator_set(struct ocp_generator *gen, struct ocp_signal *signal)
{
	int err;

	lockdep_assert_held(&gen->ocp->lock);

	if (!signal->period) {
		ocp_generator_stop(gen);
		return 0;
	}

	err = ocp_generator_plan(gen, signal);
	if (err)
		return err;

	ocp_generator_stop(gen);
	ocp_generator_write_time(gen, GEN_START, signal->start);
	ocp_generator_write_time(gen, GEN_WIDTH, signal->width);
	ocp_generator_write_time(gen, GEN_PERIOD, signal->period);
	writel(signal->active_high, gen->regs + GEN_POLARITY);
	writel(signal->once, gen->regs + GEN_PULSES);
	writel(OCP_CONTROL_ENABLE | CONTROL_LOAD, gen->regs + OCP_CONTROL);

	gen->signal = *signal;
	gen->running = true;

	return 0;
}

/* What cannot be a time here comes out as too large to be accepted. */
static u64 ocp_generator_ns(const struct ptp_clock_time *time)
{
	if (time->sec < 0 || time->sec > U32_MAX)
		return U64_MAX;

	return time->sec * NSEC_PER_SEC + time->nsec;
}

int ocp_generator_perout(struct ocp_generator *gen, const struct ptp_perout_request *rq, bool on)
{
	struct ocp_signal signal = { .duty = 50, .active_high = gen->signal.active_high };

	if (on)
		signal.period = ocp_generator_ns(&rq->period);

	if (signal.period && signal.period < MIN_PERIOD_NS)
		return -EINVAL;

	if (signal.period && rq->flags & PTP_PEROUT_DUTY_CYCLE) {
		signal.width = ocp_generator_ns(&rq->on);
		if (!signal.width || signal.width >= signal.period)
			return -EINVAL;
		/* Only for sysfs, which shows a percentage and takes none below 1. */
		signal.duty = mul_u64_u64_div_u64(signal.width, 100, signal.period) ?: 1;
	}
	signal.once = rq->flags & PTP_PEROUT_ONE_SHOT;

	if (rq->flags & PTP_PEROUT_PHASE)
		signal.phase = ocp_generator_ns(&rq->phase);
	else
		signal.start = ocp_generator_ns(&rq->start);

	return ocp_generator_set(gen, &signal);
}

/* A bit for each generator that is running. */
unsigned long ocp_generators_running(struct ocp *ocp)
{
	unsigned long running = 0;
	unsigned int i;

	for (i = 0; i < OCP_GENERATORS && ocp->generator[i]; i++)
		if (ocp_generator_running(ocp->generator[i]))
			running |= BIT(i);

	return running;
}

/* Takes a signal up at the next of its pulses. A single pulse that is past is lost. */
static void ocp_generator_restart(struct ocp_generator *gen)
{
	struct ocp_signal signal = gen->signal;
	s64 earliest;

	if (ocp_generator_running(gen) || ocp_clock_read(gen->ocp->clock, &earliest, NULL))
		return;

	earliest += 2 * LEAD_NS;
	if (signal.start < earliest && !signal.once)
		signal.start += DIV64_U64_ROUND_UP(earliest - signal.start, signal.period) *
				signal.period;
	ocp_generator_set(gen, &signal);
}

/* Restarts those of @which that a jump of the clock has stopped. */
void ocp_generators_restart(struct ocp *ocp, unsigned long which)
{
	unsigned int i;

	for_each_set_bit(i, &which, OCP_GENERATORS)
		ocp_generator_restart(ocp->generator[i]);
}

/* "period [duty [phase [polarity]]]": what is left out stays as it was. */
static int ocp_generator_signal_store(void *priv, const char *buf)
{
	struct ocp_generator *gen = priv;
	struct ocp_signal signal = gen->signal;
	int count, err;
	char **words;

	words = argv_split(GFP_KERNEL, buf, &count);
	if (!words)
		return -ENOMEM;

	err = count < 1 || count > 4 ? -EINVAL : kstrtou64(words[0], 0, &signal.period);
	if (!err && count > 1)
		err = kstrtoint(words[1], 0, &signal.duty);
	if (!err && count > 2)
		err = kstrtou64(words[2], 0, &signal.phase);
	if (!err && count > 3)
		err = kstrtobool(words[3], &signal.active_high);
	argv_free(words);

	signal.width = 0;
	signal.start = 0;
	signal.once = false;

	return err ?: ocp_generator_set(gen, &signal);
}

static const struct ocp_signal *ocp_signal_of(const struct ocp_generator *gen)
{
	return &gen->signal;
}

static ssize_t ocp_generator_signal_show(void *gen, char *buf)
{
	const struct ocp_signal *signal = ocp_signal_of(gen);
	time64_t second = div_u64(signal->start, NSEC_PER_SEC);

	return sysfs_emit(buf, "%llu %d %llu %d %ptT TAI\n", signal->period, signal->duty,
			  signal->phase, signal->active_high, &second);
}

static ssize_t ocp_generator_period_show(void *gen, char *buf)
{
	return sysfs_emit(buf, "%llu\n", ocp_signal_of(gen)->period);
}

static ssize_t ocp_generator_duty_show(void *gen, char *buf)
{
	return sysfs_emit(buf, "%d\n", ocp_signal_of(gen)->duty);
}

static ssize_t ocp_generator_phase_show(void *gen, char *buf)
{
	return sysfs_emit(buf, "%llu\n", ocp_signal_of(gen)->phase);
}

static ssize_t ocp_generator_polarity_show(void *gen, char *buf)
{
	return sysfs_emit(buf, "%d\n", ocp_signal_of(gen)->active_high);
}

static ssize_t ocp_generator_running_show(void *gen, char *buf)
{
	return sysfs_emit(buf, "%d\n", ocp_generator_running(gen));
}

/* Two integers and not a decimal fraction: the nanoseconds are not padded. */
static ssize_t ocp_generator_start_show(void *gen, char *buf)
{
	u32 ns;
	u64 second = div_u64_rem(ocp_signal_of(gen)->start, NSEC_PER_SEC, &ns);

	return sysfs_emit(buf, "%llu.%u\n", second, ns);
}

static const struct ocp_file ocp_generator_files[] = {
	{ "signal", ocp_generator_signal_show, ocp_generator_signal_store },
	{ "period", ocp_generator_period_show },
	{ "duty", ocp_generator_duty_show },
	{ "phase", ocp_generator_phase_show },
	{ "polarity", ocp_generator_polarity_show },
	{ "running", ocp_generator_running_show },
	{ "start", ocp_generator_start_show },
	{ }
};

void ocp_generator_describe(struct ocp *ocp, struct seq_file *s)
{
	const struct ocp_signal *signal;
	struct ocp_generator *gen;
	unsigned int i;

	for (i = 0; i < OCP_GENERATORS && ocp->generator[i]; i++) {
		gen = ocp->generator[i];
		signal = &gen->signal;

		seq_printf(s, "   GEN%u: %3s,", i + 1, ocp_generator_running(gen) ? "ON" : "OFF");
		seq_printf(s, " period:%llu duty:%d%% phase:%llu pol:%d [%x %x] start:%llu\n",
			   signal->period, signal->duty, signal->phase, signal->active_high,
			   readl(gen->regs + OCP_CONTROL), readl(gen->regs + OCP_STATUS),
			   signal->start);
	}
}

/* Switches off those that the clock has stopped. */
static void ocp_generator_tick(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	ocp_generators_running(ocp);
	mutex_unlock(&ocp->lock);
}

static void ocp_generator_remove(struct ocp *ocp)
{
	unsigned int i;

	for (i = 0; i < OCP_GENERATORS && ocp->generator[i]; i++)
		ocp_generator_stop(ocp->generator[i]);
}

static int ocp_generator_add(struct ocp *ocp)
{
	struct ocp_generator *gen;
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < OCP_GENERATORS && ocp_regs(ocp, OCP_GENERATOR + i); i++) {
		gen = ocp_zalloc(ocp, sizeof(*gen));
		if (!gen)
			return -ENOMEM;

		gen->ocp = ocp;
		gen->regs = ocp_regs(ocp, OCP_GENERATOR + i);
		gen->signal.duty = 50;
		gen->signal.active_high = readl(gen->regs + GEN_POLARITY);
		writel(0, gen->regs + GEN_IRQ_ENABLE);
		ocp_generator_stop(gen);
		ocp->generator[i] = gen;

		snprintf(gen->dir, sizeof(gen->dir), "gen%u", i + 1);
		err = ocp_sysfs_mkdir(ocp, gen->dir) ?:
		      ocp_sysfs_add(ocp, gen->dir, ocp_generator_files, gen, OCP_FILES_SETTINGS);
	}

	return err;
}

const struct ocp_block ocp_generator_block = {
	.name		= "the signal generators",
	.add		= ocp_generator_add,
	.remove		= ocp_generator_remove,
	.shutdown	= ocp_generator_remove,
	.tick		= ocp_generator_tick,
};
