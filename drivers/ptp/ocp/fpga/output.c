// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time-code cores: IRIG, DCF and NMEA out, which carry UTC, and the IRIG
 * and DCF receivers. The open design has plain memory in their places.
 */

#include <linux/module.h>

#include "card/sysfs.h"
#include "clock.h"
#include "output.h"
#include "tod.h"

#define IRIG_CODE		GENMASK(18, 16)
#define IRIG_FORMAT		GENMASK(25, 24)
#define IRIG_FORMAT_B		1

/* What the ToD master says in its own $GxUTC. */
#define NMEA_UTC_CONTROL	0x100
#define NMEA_UTC_LOAD		BIT(0)
#define NMEA_UTC		0x104
#define NMEA_UTC_INSERT		BIT(11)
#define NMEA_UTC_DELETE		BIT(12)
#define NMEA_UTC_VALID		BIT(13)
#define NMEA_UTC_OFFSET		GENMASK(31, 16)

/*
 * The ToD master names each second as the one before it begins. It is given a
 * leap's offset between the last sentence that needs the old one and the next.
 */
#define NMEA_LEAD_NS		(1500LL * NSEC_PER_MSEC)

static bool legacy_output_offset;
module_param(legacy_output_offset, bool, 0444);
MODULE_PARM_DESC(legacy_output_offset,
		 "Give IRIG, DCF and NMEA plus the UTC offset, as the in-tree driver does (default: minus)");

struct ocp_outputs {
	struct ocp *ocp;
	bool sends_gxutc;
	struct delayed_work nmea_leap;

	/* Under the card's lock. */
	u32 irig_control;

	/* Guards the members below and the registers that they go to. */
	spinlock_t lock;
	bool has_offset;
	s32 offset;
	u32 gxutc;
	/* The pending leap: what it adds to the offset, or 0, and at which TAI. */
	int leap;
	s64 leap_ns;
	bool nmea_has_leapt;
};

/* The cores add their correction to TAI. */
static void ocp_output_correct(struct ocp_outputs *out, enum ocp_core core, s32 offset)
{
	void __iomem *regs = ocp_regs(out->ocp, core);

	if (regs && out->has_offset)
		writel(ocp_to_signmag(legacy_output_offset ? offset : -offset),
		       regs + OCP_TOD_CORRECTION);
}

static void ocp_output_write_utc(struct ocp_outputs *out)
{
	void __iomem *regs;

	lockdep_assert_held(&out->lock);

	ocp_output_correct(out, OCP_IRIG_OUT, out->offset);
	ocp_output_correct(out, OCP_DCF_OUT, out->offset);
	ocp_output_correct(out, OCP_NMEA_OUT, out->offset + (out->nmea_has_leapt ? out->leap : 0));

	if (out->sends_gxutc) {
		regs = ocp_regs(out->ocp, OCP_NMEA_OUT);
		writel(out->gxutc, regs + NMEA_UTC);
		writel(NMEA_UTC_LOAD, regs + NMEA_UTC_CONTROL);
	}
}

/*
 * A time code cannot say that it does not know, so it keeps the last offset.
 * $GxUTC can, and does, also while the time beside the offset is not to be trusted.
 */
void ocp_output_set_utc(struct ocp_outputs *out, const struct ocp_utc_view *view)
{
	bool known = ocp_utc_known(view, OCP_UTC_TAI_OFFSET);
	s32 offset = view->value[OCP_UTC_TAI_OFFSET];
	unsigned long flags;
	u32 gxutc = 0;
	s64 leap_ns = 0;
	int leap = 0;

	if (known && offset >= 0 && ocp_phc_reads(view->phc_state))
		gxutc = NMEA_UTC_VALID | FIELD_PREP(NMEA_UTC_OFFSET, offset);

	if (known && (view->leap == OCP_LEAP_INSERT || view->leap == OCP_LEAP_DELETE)) {
		leap = view->leap == OCP_LEAP_INSERT ? 1 : -1;
		leap_ns = OCP_SECONDS(view->value[OCP_UTC_LEAP_TIME] + offset + min(leap, 0));
		gxutc |= leap > 0 ? NMEA_UTC_INSERT : NMEA_UTC_DELETE;
	}

	spin_lock_irqsave(&out->lock, flags);
	out->gxutc = gxutc;
	out->nmea_has_leapt &= leap_ns == out->leap_ns;
	out->leap_ns = leap_ns;
	out->leap = leap;
	if (known) {
		out->offset = offset;
		out->has_offset = true;
	}
	ocp_output_write_utc(out);
	spin_unlock_irqrestore(&out->lock, flags);
}

/* Runs each second, and once more when NMEA's turn has come. */
static void ocp_output_watch_leap(struct ocp_outputs *out)
{
	s64 now, left;
	bool due;

	spin_lock_irq(&out->lock);
	if (out->leap && !ocp_clock_read(out->ocp->clock, &now, NULL)) {
		left = out->leap_ns - NMEA_LEAD_NS - now;
		if (left > 0 && left < 2LL * NSEC_PER_SEC)
			queue_delayed_work(system_power_efficient_wq, &out->nmea_leap,
					   nsecs_to_jiffies(left) + 1);
		due = left <= 0;
		if (out->nmea_has_leapt != due) {
			out->nmea_has_leapt = due;
			ocp_output_write_utc(out);
		}
	}
	spin_unlock_irq(&out->lock);
}

static void ocp_output_nmea_leap(struct work_struct *work)
{
	ocp_output_watch_leap(container_of(work, struct ocp_outputs, nmea_leap.work));
}

static void ocp_output_tick(struct ocp *ocp)
{
	if (ocp->outputs)
		ocp_output_watch_leap(ocp->outputs);
}

static void ocp_output_suspend(struct ocp *ocp)
{
	if (ocp->outputs)
		cancel_delayed_work_sync(&ocp->outputs->nmea_leap);
}

static void ocp_output_enable(struct ocp *ocp, enum ocp_core core, bool on)
{
	void __iomem *reg = ocp_regs(ocp, core) + OCP_CONTROL;
	u32 old = readl(reg), new = old;

	u32p_replace_bits(&new, on, OCP_CONTROL_ENABLE);

	/* An IRIG core comes out of reset with no format, and is then silent. */
	if (on && (core == OCP_IRIG_IN || core == OCP_IRIG_OUT) && !(old & IRIG_FORMAT))
		new |= FIELD_PREP(IRIG_FORMAT, IRIG_FORMAT_B);

	if (new != old)
		writel(new, reg);
}

/* A core runs for as long as any connector is routed to it. */
void ocp_output_route(struct ocp_outputs *out, u32 inputs, u32 outputs)
{
	lockdep_assert_held(&out->ocp->lock);

	ocp_output_enable(out->ocp, OCP_IRIG_IN, inputs & OCP_SMA_IRIG);
	ocp_output_enable(out->ocp, OCP_DCF_IN, inputs & OCP_SMA_DCF);
	ocp_output_enable(out->ocp, OCP_IRIG_OUT, outputs & OCP_SMA_IRIG);
	ocp_output_enable(out->ocp, OCP_DCF_OUT, outputs & OCP_SMA_DCF);
}

static ssize_t ocp_output_irig_show(void *priv, char *buf)
{
	const struct ocp_outputs *out = priv;
	u32 control = readl(ocp_regs(out->ocp, OCP_IRIG_OUT) + OCP_CONTROL);

	return sysfs_emit(buf, "%lu\n", FIELD_GET(IRIG_CODE, control));
}

static int ocp_output_irig_store(void *priv, const char *buf)
{
	struct ocp_outputs *out = priv;
	void __iomem *reg;
	u8 code;
	int err;

	err = kstrtou8(buf, 0, &code);
	if (err)
		return err;
	if (code > FIELD_MAX(IRIG_CODE))
		return -EINVAL;

	/* The core takes a new code as it starts. */
	reg = ocp_regs(out->ocp, OCP_IRIG_OUT) + OCP_CONTROL;
	ocp_modify(reg, OCP_CONTROL_ENABLE, 0);
	ocp_modify(reg, IRIG_CODE, FIELD_PREP(IRIG_CODE, code));
	out->irig_control = readl(reg);
	ocp_output_enable(out->ocp, OCP_IRIG_OUT, true);

	return 0;
}

static const struct ocp_file ocp_output_files[] = {
	{ "irig_b_mode", ocp_output_irig_show, ocp_output_irig_store },
	{ }
};

static void ocp_output_restore(struct ocp *ocp)
{
	void __iomem *irig = ocp_regs(ocp, OCP_IRIG_OUT);
	void __iomem *nmea = ocp_regs(ocp, OCP_NMEA_OUT);
	struct ocp_outputs *out = ocp->outputs;

	if (!out)
		return;

	spin_lock_irq(&out->lock);
	ocp_output_write_utc(out);
	spin_unlock_irq(&out->lock);

	/* The connectors' block starts the core again if it is in use. */
	if ((readl(irig + OCP_CONTROL) ^ out->irig_control) & IRIG_CODE)
		writel(out->irig_control, irig + OCP_CONTROL);

	/* The ToD master takes its speed as it starts. */
	if (nmea) {
		writel(0, nmea + OCP_CONTROL);
		writel(OCP_TOD_BAUD_115200, nmea + OCP_TOD_BAUD);
		writel(OCP_CONTROL_ENABLE, nmea + OCP_CONTROL);
	}
}

/* Nobody will keep it current, so the card must stop vouching for it. */
static void ocp_output_remove(struct ocp *ocp)
{
	static const struct ocp_utc_view unknown;

	ocp_output_suspend(ocp);
	if (ocp->outputs)
		ocp_output_set_utc(ocp->outputs, &unknown);
}

static int ocp_output_add(struct ocp *ocp)
{
	void __iomem *irig = ocp_regs(ocp, OCP_IRIG_OUT);
	struct ocp_outputs *out;

	if (!irig)
		return 0;

	out = ocp_zalloc(ocp, sizeof(*out));
	if (!out)
		return -ENOMEM;

	out->ocp = ocp;
	out->irig_control = readl(irig + OCP_CONTROL) & ~OCP_CONTROL_ENABLE;
	/* No other build is known to have the registers. */
	out->sends_gxutc = ocp->fw.family == OCP_FAMILY_SOM && ocp->fw.number >= 28 &&
			   !ocp->fw.litepcie;
	spin_lock_init(&out->lock);
	INIT_DELAYED_WORK(&out->nmea_leap, ocp_output_nmea_leap);
	ocp->outputs = out;

	ocp_output_restore(ocp);

	return ocp_sysfs_add(ocp, NULL, ocp_output_files, out, OCP_FILES_SETTINGS);
}

const struct ocp_block ocp_output_block = {
	.name		= "the time-code outputs",
	.add		= ocp_output_add,
	.remove		= ocp_output_remove,
	.shutdown	= ocp_output_remove,
	.restore	= ocp_output_restore,
	.suspend	= ocp_output_suspend,
	.tick		= ocp_output_tick,
};
