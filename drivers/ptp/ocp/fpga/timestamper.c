// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timestampers: one on the GNSS pulse, four that connectors can feed, and
 * one on the card's own pulse, which is also the kernel's PPS source.
 *
 * Each event costs an interrupt and three register reads, and a connector may
 * well carry 10 MHz. A core that sees a flood is switched off until the
 * monitor's next round.
 */

#include <linux/ptp_clock_kernel.h>

#include "card/irq.h"
#include "sma.h"
#include "timestamper.h"

#define TS_POLARITY	0x08	/* 1 is the rising edge */
#define TS_FLAG		0x30	/* an event is held; writing it back releases that */
#define FLAG_EVENT	BIT(0)
#define TS_IRQ_ENABLE	0x34
#define TS_SEEN		0x38	/* events since it was enabled, dropped ones too */
#define TS_NS		0x44
#define TS_SEC		0x48

#define PULSE_OVERDUE	(HZ + HZ / 4)

/* The rate is taken once in so many interrupts, so a shorter burst gets through. */
#define FLOOD_BATCH	256
#define FLOOD_HZ	20000

struct ocp_timestamper {
	struct ocp_irq irq;
	void __iomem *regs;
	unsigned int index;

	/* Changed under the card's lock, while the interrupt does not use them. */
	struct ptp_clock *ptp;
	void (*listener)(void *context, s64 phc_ns);
	void *context;
	unsigned int uses;
	bool falling;

	/* Set as the core is switched on, and from then on by the interrupt. */
	unsigned long heard;	/* in jiffies */
	u64 batch_began;
	u32 batch_seen;
	unsigned int batch_served;
	bool flooded;

	/* The monitor's own. */
	bool flood_reported;
};

static void ocp_timestamper_begin_batch(struct ocp_timestamper *ts, u32 seen)
{
	ts->batch_began = ktime_get_ns();
	ts->batch_seen = seen;
	ts->batch_served = 0;
}

static void ocp_timestamper_switch(struct ocp_timestamper *ts, bool on)
{
	if (on) {
		WRITE_ONCE(ts->heard, jiffies);
		WRITE_ONCE(ts->flooded, false);
		ocp_timestamper_begin_batch(ts, 0);
		writel(!ts->falling, ts->regs + TS_POLARITY);
		writel(OCP_CONTROL_ENABLE, ts->regs + OCP_CONTROL);
		writel(FLAG_EVENT, ts->regs + TS_FLAG);
		writel(1, ts->regs + TS_IRQ_ENABLE);
	} else {
		writel(0, ts->regs + TS_IRQ_ENABLE);
		writel(0, ts->regs + OCP_CONTROL);
		/* The in-tree driver counts on finding it so. */
		writel(1, ts->regs + TS_POLARITY);
	}
}

/* The core's own count shows a flood on a CPU that is too slow to serve one. */
static void ocp_timestamper_check_rate(struct ocp_timestamper *ts)
{
	u32 seen, events;

	if (++ts->batch_served < FLOOD_BATCH)
		return;

	seen = readl(ts->regs + TS_SEEN);
	events = max_t(u32, seen - ts->batch_seen, FLOOD_BATCH);
	if (ktime_get_ns() - ts->batch_began >= (u64)events * (NSEC_PER_SEC / FLOOD_HZ)) {
		ocp_timestamper_begin_batch(ts, seen);
		return;
	}

	ocp_timestamper_switch(ts, false);
	WRITE_ONCE(ts->flooded, true);
}

/* A queued event raises the line afresh, so one is enough for each call. */
static bool ocp_timestamper_service(struct ocp_irq *irq, bool polled)
{
	struct ocp_timestamper *ts = container_of(irq, struct ocp_timestamper, irq);
	struct ptp_clock_event pps = { .type = PTP_CLOCK_PPSUSR };
	struct ptp_clock_event extts = { .type = PTP_CLOCK_EXTTS, .index = ts->index };
	u32 flag, ns;

	/* Before any register is read, as each read adds a microsecond. */
	if (ts->uses & OCP_FOR_PPS)
		pps_get_ts(&pps.pps_times);

	flag = readl(ts->regs + TS_FLAG);
	if (flag == OCP_ABSENT || !(flag & FLAG_EVENT))
		return false;

	WRITE_ONCE(ts->heard, jiffies);
	if (ts->uses & (OCP_FOR_EXTTS | OCP_FOR_DRIVER)) {
		extts.timestamp = (u64)readl(ts->regs + TS_SEC) * NSEC_PER_SEC;
		ns = readl(ts->regs + TS_NS);
		extts.timestamp += ns;
		if (ns == OCP_ABSENT)
			return false;
	}
	if (ts->uses & OCP_FOR_EXTTS)
		ptp_clock_event(ts->ptp, &extts);
	if (ts->uses & OCP_FOR_DRIVER)
		ts->listener(ts->context, extts.timestamp);
	writel(FLAG_EVENT, ts->regs + TS_FLAG);

	/* A polled pulse is too late to set a clock by. */
	if (ts->uses & OCP_FOR_PPS && !polled)
		ptp_clock_event(ts->ptp, &pps);

	ocp_timestamper_check_rate(ts);

	return true;
}

/* Once this returns, the interrupt no longer acts on a use that has ended. */
static void ocp_timestamper_set_use(struct ocp_timestamper *ts, unsigned int use, bool on)
{
	unsigned int uses = on ? ts->uses | use : ts->uses & ~use;

	if (uses == ts->uses)
		return;

	if (!uses)
		ocp_timestamper_switch(ts, false);
	if (ts->uses)
		ocp_irq_stop(&ts->irq);

	swap(ts->uses, uses);

	if (ts->uses)
		ocp_irq_start(&ts->irq);
	if (!uses)
		ocp_timestamper_switch(ts, true);
}

/* The input through which connectors feed a timestamper, or 0. */
u32 ocp_timestamper_sink(unsigned int index)
{
	static const u32 sinks[OCP_TIMESTAMPERS] = {
		[1] = OCP_SMA_IN_TS1, OCP_SMA_IN_TS2, OCP_SMA_IN_TS3, OCP_SMA_IN_TS4,
	};

	return index < OCP_TIMESTAMPERS ? sinks[index] : 0;
}

/* The two that are wired to a pulse serve the driver too, which needs its rising edge. */
int ocp_timestamper_set_edge(struct ocp *ocp, unsigned int index, bool falling)
{
	struct ocp_timestamper *ts;

	lockdep_assert_held(&ocp->lock);

	if (index >= OCP_TIMESTAMPERS || !ocp->timestamper[index])
		return -ENXIO;
	if (falling && !ocp_timestamper_sink(index))
		return -EOPNOTSUPP;

	ts = ocp->timestamper[index];
	if (ts->falling != falling)
		ocp_timestamper_set_use(ts, OCP_FOR_EXTTS, false);
	ts->falling = falling;

	return 0;
}

int ocp_timestamper_use(struct ocp *ocp, unsigned int index, unsigned int use, bool on,
			struct ptp_clock *ptp)
{
	struct ocp_timestamper *ts;

	lockdep_assert_held(&ocp->lock);

	if (index >= OCP_TIMESTAMPERS || !ocp->timestamper[index])
		return -ENXIO;

	ts = ocp->timestamper[index];
	if (!ts->ptp)
		ts->ptp = ptp;
	ocp_timestamper_set_use(ts, use, on);

	return 0;
}

/*
 * Calls @fn from the interrupt with the time of each rising edge of the GNSS
 * pulse, whatever programs do with that timestamper. NULL stops the calls.
 */
int ocp_timestamper_listen(struct ocp *ocp, void (*fn)(void *context, s64 phc_ns), void *context)
{
	struct ocp_timestamper *ts = ocp->timestamper[OCP_TIMESTAMPER_GNSS];

	lockdep_assert_held(&ocp->lock);

	if (!ts)
		return -ENXIO;

	ocp_timestamper_set_use(ts, OCP_FOR_DRIVER, false);
	ts->listener = fn;
	ts->context = context;
	ocp_timestamper_set_use(ts, OCP_FOR_DRIVER, fn);

	return 0;
}

/* True if the driver is listening for the GNSS pulse, and one is overdue. */
bool ocp_timestamper_misses_gnss(const struct ocp *ocp)
{
	const struct ocp_timestamper *ts = ocp->timestamper[OCP_TIMESTAMPER_GNSS];

	lockdep_assert_held(&ocp->lock);

	return ts && ts->uses & OCP_FOR_DRIVER &&
	       time_after(jiffies, READ_ONCE(ts->heard) + PULSE_OVERDUE);
}

static void ocp_timestamper_line(struct seq_file *s, const char *label, bool on,
				 const char *source)
{
	seq_printf(s, "%7s: %3s, src: %s\n", label, on ? "ON" : "OFF", source);
}

void ocp_timestamper_describe(struct ocp *ocp, struct seq_file *s)
{
	const struct ocp_timestamper *ts;
	const char *source;
	unsigned int i;
	char label[8];
	u32 sink;

	for (i = 0; i < OCP_TIMESTAMPERS; i++) {
		ts = ocp->timestamper[i];
		if (!ts)
			continue;

		sink = ocp_timestamper_sink(i);
		source = sink ? ocp_sma_feeding(ocp, sink, "----") : i ? "PHC" : "GNSS1";
		snprintf(label, sizeof(label), "TS%u", i);
		ocp_timestamper_line(s, label, ts->uses & OCP_FOR_EXTTS, source);
		if (i == OCP_TIMESTAMPER_PHC)
			ocp_timestamper_line(s, "PPS", ts->uses & OCP_FOR_PPS, source);
	}
}

static struct ocp_timestamper *ocp_timestamper_in_use(struct ocp *ocp, unsigned int i)
{
	return ocp->timestamper[i] && ocp->timestamper[i]->uses ? ocp->timestamper[i] : NULL;
}

static void ocp_timestamper_restore(struct ocp *ocp)
{
	struct ocp_timestamper *ts;
	unsigned int i;

	for (i = 0; i < OCP_TIMESTAMPERS; i++) {
		ts = ocp_timestamper_in_use(ocp, i);
		if (ts && !(readl(ts->regs + OCP_CONTROL) & OCP_CONTROL_ENABLE))
			ocp_timestamper_switch(ts, true);
	}
}

static void ocp_timestamper_end_pauses(struct ocp *ocp)
{
	struct ocp_timestamper *ts;
	unsigned int i;

	for (i = 0; i < OCP_TIMESTAMPERS; i++) {
		ts = ocp_timestamper_in_use(ocp, i);
		if (!ts || !READ_ONCE(ts->flooded))
			continue;

		if (!ts->flood_reported)
			pci_warn(ocp->pdev, "timestamper %u gets over %u events a second; dropping most\n",
				 i, FLOOD_HZ);
		ts->flood_reported = true;

		ocp_timestamper_switch(ts, true);
	}
}

/*
 * An event whose message was lost, as one is before probe lets messages out,
 * holds the line high, and most firmware then sends no other. Serving it with
 * the interrupt stopped gets the core going again.
 */
static void ocp_timestamper_tick(struct ocp *ocp)
{
	struct ocp_timestamper *ts = ocp->timestamper[OCP_TIMESTAMPER_GNSS];

	mutex_lock(&ocp->lock);
	ocp_timestamper_end_pauses(ocp);
	if (ocp_timestamper_misses_gnss(ocp) && readl(ts->regs + TS_FLAG) & FLAG_EVENT) {
		ocp_irq_stop(&ts->irq);
		ocp_timestamper_service(&ts->irq, true);
		ocp_irq_start(&ts->irq);
	}
	mutex_unlock(&ocp->lock);
}

static void ocp_timestamper_suspend(struct ocp *ocp)
{
	struct ocp_timestamper *ts;
	unsigned int i;

	for (i = 0; i < OCP_TIMESTAMPERS; i++) {
		ts = ocp_timestamper_in_use(ocp, i);
		if (ts) {
			ocp_timestamper_switch(ts, false);
			ocp_irq_stop(&ts->irq);
		}
	}
}

static void ocp_timestamper_resume(struct ocp *ocp)
{
	struct ocp_timestamper *ts;
	unsigned int i;

	for (i = 0; i < OCP_TIMESTAMPERS; i++) {
		ts = ocp_timestamper_in_use(ocp, i);
		if (ts)
			ocp_irq_start(&ts->irq);
	}
}

static void ocp_timestamper_remove(struct ocp *ocp)
{
	unsigned int i;

	for (i = 0; i < OCP_TIMESTAMPERS; i++)
		if (ocp->timestamper[i])
			ocp_irq_free(&ocp->timestamper[i]->irq);
}

static int ocp_timestamper_add_one(struct ocp *ocp, unsigned int index)
{
	enum ocp_core core = OCP_TIMESTAMPER + index;
	struct ocp_timestamper *ts;
	char name[8];
	int err;

	/* Polling is no way out: a closed core records nothing with its interrupt off. */
	if (!ocp_regs(ocp, core) || !ocp_irq_number(ocp, core))
		return 0;

	ts = ocp_zalloc(ocp, sizeof(*ts));
	if (!ts)
		return -ENOMEM;

	ts->regs = ocp_regs(ocp, core);
	ts->index = index;
	ts->irq.service = ocp_timestamper_service;
	ts->irq.poll_ns = NSEC_PER_MSEC;
	ocp_timestamper_switch(ts, false);

	snprintf(name, sizeof(name), "ts%u", index);
	err = ocp_irq_request(ocp, &ts->irq, core, name);
	if (!err)
		ocp->timestamper[index] = ts;

	return err;
}

static int ocp_timestamper_add(struct ocp *ocp)
{
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < OCP_TIMESTAMPERS; i++)
		err = ocp_timestamper_add_one(ocp, i);
	if (err)
		ocp_timestamper_remove(ocp);

	return err;
}

const struct ocp_block ocp_timestamper_block = {
	.name		= "the timestampers",
	.add		= ocp_timestamper_add,
	.remove		= ocp_timestamper_remove,
	.restore	= ocp_timestamper_restore,
	.suspend	= ocp_timestamper_suspend,
	.resume		= ocp_timestamper_resume,
	.tick		= ocp_timestamper_tick,
};
