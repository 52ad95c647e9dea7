// SPDX-License-Identifier: GPL-2.0-only
/* timecard/ocpN/ in debugfs. Scripts read it, so the layout is the in-tree driver's. */

#include <linux/debugfs.h>
#include <linux/ptp_clock_kernel.h>

#include "card/sysfs.h"
#include "fpga/counter.h"
#include "fpga/generator.h"
#include "fpga/health.h"
#include "fpga/pulse.h"
#include "fpga/sma.h"
#include "fpga/timestamper.h"
#include "fpga/tod.h"
#include "serial/tty.h"
#include "time/keeper.h"
#include "time/phc.h"
#include "debugfs.h"

#define IRIG_CODE	GENMASK(18, 16)

static struct dentry *ocp_debugfs_root;

static const char *ocp_debugfs_pulse(struct ocp *ocp)
{
	if (!ocp->pps)
		return "?";

	switch (ocp_pps_in_use(ocp->pps)) {
	case OCP_PPS_SMA:
		return ocp_sma_feeding(ocp, OCP_SMA_IN_PPS1, "----");
	case OCP_PPS_MAC:
		return "MAC";
	case OCP_PPS_GNSS:
		return "GNSS1";
	default:
		return "----";
	}
}

static void ocp_debugfs_references(struct ocp *ocp, struct seq_file *s)
{
	enum ocp_clock_source source = ocp_clock_source(ocp->clock);
	const char *pulse = ocp_debugfs_pulse(ocp);

	/* The atomic clock is never fed its own pulse. */
	seq_printf(s, "MAC PPS1 src: %s\nMAC PPS2 src: %s\nPHC src: ",
		   strcmp(pulse, "MAC") ? pulse : "GNSS1",
		   ocp_sma_feeding(ocp, OCP_SMA_IN_PPS2, "GNSS2"));

	if (source == ocp_servo_source(ocp))
		seq_printf(s, "%s via PPS1", pulse);
	else
		seq_puts(s, source == OCP_CLOCK_NONE ? "----" :
			    source == OCP_CLOCK_IRIG ? "IRIG" :
			    source == OCP_CLOCK_DCF ? "DCF" : "unknown");

	seq_printf(s, ", state: %s\n", ocp_clock_in_sync(ocp->clock) ? "sync" : "unsynced");
}

static void ocp_debugfs_time(struct seq_file *s, const char *label, s64 ns)
{
	struct timespec64 ts = ns_to_timespec64(ns);

	seq_printf(s, "%7s: %lld.%09ld == %ptT ", label, ts.tv_sec, ts.tv_nsec, &ts.tv_sec);
}

/* The system's time is shown with the offset added, to compare with the PHC's. */
static void ocp_debugfs_clocks(struct ocp *ocp, struct seq_file *s)
{
	struct ptp_system_timestamp sts = { };
	s64 phc, pre, post, system, offset;
	struct ocp_utc_view view;

	ocp_keeper_view(ocp->keeper, &view);
	offset = ocp_utc_known(&view, OCP_UTC_TAI_OFFSET) ? view.value[OCP_UTC_TAI_OFFSET] : 0;
	if (ocp_clock_read(ocp->clock, &phc, &sts))
		return;

	pre = ocp_sts_get(&sts, pre);
	post = ocp_sts_get(&sts, post);
	system = pre + ((post - pre) >> 1) + OCP_SECONDS(offset);

	ocp_debugfs_time(s, "PHC", phc);
	seq_puts(s, "TAI\n");
	ocp_debugfs_time(s, "SYS", system);
	seq_printf(s, "UTC offset %lld\n%7s: PHC:SYS offset: %lld  window: %lld\n", offset, "",
		   phc - system, post - pre);
}

static u32 ocp_debugfs_core(struct ocp *ocp, struct seq_file *s, enum ocp_core core,
			    const char *label)
{
	void __iomem *regs = ocp_regs(ocp, core);
	u32 control = readl(regs + OCP_CONTROL);

	seq_printf(s, "%7s: %3s, error: %d", label,
		   control & OCP_CONTROL_ENABLE ? "ON" : "OFF", (s32)readl(regs + OCP_STATUS));

	return control;
}

static void ocp_debugfs_time_codes(struct ocp *ocp, struct seq_file *s)
{
	u32 control;

	control = ocp_debugfs_core(ocp, s, OCP_IRIG_OUT, "IRIG");
	seq_printf(s, ", mode %lu", FIELD_GET(IRIG_CODE, control));
	ocp_sma_describe_outputs(ocp, OCP_SMA_IRIG, s);

	ocp_debugfs_core(ocp, s, OCP_IRIG_IN, "IRIG in");
	seq_printf(s, ", src: %s\n", ocp_sma_feeding(ocp, OCP_SMA_IRIG, "----"));

	ocp_debugfs_core(ocp, s, OCP_DCF_OUT, "DCF");
	ocp_sma_describe_outputs(ocp, OCP_SMA_DCF, s);

	ocp_debugfs_core(ocp, s, OCP_DCF_IN, "DCF in");
	seq_printf(s, ", src: %s\n", ocp_sma_feeding(ocp, OCP_SMA_DCF, "----"));

	if (ocp_regs(ocp, OCP_NMEA_OUT)) {
		ocp_debugfs_core(ocp, s, OCP_NMEA_OUT, "NMEA");
		seq_putc(s, '\n');
	}
}

static int ocp_summary_show(struct seq_file *s, void *unused)
{
	struct ocp *ocp = s->private;

	if (!ocp_present(ocp))
		return -EIO;

	mutex_lock(&ocp->lock);
	seq_printf(s, "    PTP: /dev/ptp%d\n", ocp_phc_index(ocp->phc));
	ocp_tty_describe(ocp, s);
	ocp_sma_describe(ocp, s);
	ocp_timestamper_describe(ocp, s);
	ocp_generator_describe(ocp, s);
	ocp_counter_describe(ocp, s);
	if (ocp->outputs)
		ocp_debugfs_time_codes(ocp, s);
	ocp_debugfs_references(ocp, s);
	ocp_debugfs_clocks(ocp, s);
	mutex_unlock(&ocp->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ocp_summary);

static int ocp_tod_status_show(struct seq_file *s, void *unused)
{
	struct ocp *ocp = s->private;

	if (!ocp_present(ocp))
		return -EIO;

	mutex_lock(&ocp->lock);
	ocp_tod_describe(ocp->tod, s);
	ocp_health_describe(ocp, s);
	mutex_unlock(&ocp->lock);

	return 0;
}
DEFINE_SHOW_ATTRIBUTE(ocp_tod_status);

static int ocp_debugfs_add(struct ocp *ocp)
{
	ocp->debugfs = debugfs_create_dir(dev_name(ocp->class_dev), ocp_debugfs_root);
	debugfs_create_file("summary", 0444, ocp->debugfs, ocp, &ocp_summary_fops);
	if (ocp->tod)
		debugfs_create_file("tod_status", 0444, ocp->debugfs, ocp, &ocp_tod_status_fops);

	return 0;
}

static void ocp_debugfs_remove(struct ocp *ocp)
{
	debugfs_remove(ocp->debugfs);
}

const struct ocp_block ocp_debugfs_block = {
	.name	= "debugfs",
	.add	= ocp_debugfs_add,
	.remove	= ocp_debugfs_remove,
};

void ocp_debugfs_init(void)
{
	ocp_debugfs_root = debugfs_create_dir(ocp_class.name, NULL);
}

void ocp_debugfs_exit(void)
{
	debugfs_remove(ocp_debugfs_root);
}
