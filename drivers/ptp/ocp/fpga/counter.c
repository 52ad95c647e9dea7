// SPDX-License-Identifier: GPL-2.0-only
/* The frequency counters, each with a gate of whole seconds of the card's clock. */

#include "card/sysfs.h"
#include "counter.h"

#define CONTROL_GATE	GENMASK(15, 8)
#define STATUS_HZ	GENMASK(23, 0)
#define STATUS_OVERRUN	BIT(29)
#define STATUS_ERROR	BIT(30)
#define STATUS_VALID	BIT(31)

struct ocp_counter {
	void __iomem *regs;
	char dir[8];

	/* Under the card's lock. */
	u32 control;
};

static ssize_t ocp_counter_gate_show(void *priv, char *buf)
{
	const struct ocp_counter *counter = priv;
	u32 control = readl(counter->regs + OCP_CONTROL);

	return sysfs_emit(buf, "%lu\n",
			  control & OCP_CONTROL_ENABLE ? FIELD_GET(CONTROL_GATE, control) : 0);
}

static int ocp_counter_gate_store(void *priv, const char *buf)
{
	struct ocp_counter *counter = priv;
	u32 seconds;
	int err;

	err = kstrtou32(buf, 0, &seconds);
	if (err)
		return err;
	if (seconds > FIELD_MAX(CONTROL_GATE))
		return -EINVAL;

	counter->control = seconds ? FIELD_PREP(CONTROL_GATE, seconds) | OCP_CONTROL_ENABLE : 0;
	writel(counter->control, counter->regs + OCP_CONTROL);

	return 0;
}

/* The file is empty until the first gate has closed. */
static ssize_t ocp_counter_frequency_show(void *priv, char *buf)
{
	const struct ocp_counter *counter = priv;
	u32 status = readl(counter->regs + OCP_STATUS);

	if (status & (STATUS_ERROR | STATUS_OVERRUN))
		return sysfs_emit(buf, "%s\n", status & STATUS_ERROR ? "error" : "overrun");

	return status & STATUS_VALID ? sysfs_emit(buf, "%lu\n", FIELD_GET(STATUS_HZ, status)) : 0;
}

static const struct ocp_file ocp_counter_files[] = {
	{ "seconds", ocp_counter_gate_show, ocp_counter_gate_store },
	{ "frequency", ocp_counter_frequency_show },
	{ }
};

void ocp_counter_describe(struct ocp *ocp, struct seq_file *s)
{
	u32 control, status;
	unsigned int i;

	for (i = 0; i < OCP_COUNTERS && ocp->counter[i]; i++) {
		control = readl(ocp->counter[i]->regs + OCP_CONTROL);
		status = readl(ocp->counter[i]->regs + OCP_STATUS);

		seq_printf(s, "  FREQ%u: %3s, sec:%lu%s%s", i + 1,
			   control & OCP_CONTROL_ENABLE ? "ON" : "OFF",
			   FIELD_GET(CONTROL_GATE, control),
			   status & STATUS_ERROR ? ", error" : "",
			   status & STATUS_OVERRUN ? ", overrun" : "");
		if (status & STATUS_VALID)
			seq_printf(s, ", freq %lu Hz", FIELD_GET(STATUS_HZ, status));
		seq_printf(s, "  reg:%x\n", status);
	}
}

static void ocp_counter_restore(struct ocp *ocp)
{
	const struct ocp_counter *counter;
	unsigned int i;

	for (i = 0; i < OCP_COUNTERS && ocp->counter[i]; i++) {
		counter = ocp->counter[i];
		if (readl(counter->regs + OCP_CONTROL) != counter->control)
			writel(counter->control, counter->regs + OCP_CONTROL);
	}
}

static int ocp_counter_add(struct ocp *ocp)
{
	struct ocp_counter *counter;
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < OCP_COUNTERS && ocp_regs(ocp, OCP_COUNTER + i); i++) {
		/* The first firmware with counters had them at the wrong addresses. */
		if (readl(ocp_regs(ocp, OCP_COUNTER + i) + OCP_CONTROL) == OCP_ABSENT)
			break;

		counter = ocp_zalloc(ocp, sizeof(*counter));
		if (!counter)
			return -ENOMEM;

		counter->regs = ocp_regs(ocp, OCP_COUNTER + i);
		counter->control = readl(counter->regs + OCP_CONTROL);
		ocp->counter[i] = counter;

		snprintf(counter->dir, sizeof(counter->dir), "freq%u", i + 1);
		err = ocp_sysfs_mkdir(ocp, counter->dir) ?:
		      ocp_sysfs_add(ocp, counter->dir, ocp_counter_files, counter,
				    OCP_FILES_SETTINGS);
	}

	return err;
}

const struct ocp_block ocp_counter_block = {
	.name		= "the frequency counters",
	.add		= ocp_counter_add,
	.restore	= ocp_counter_restore,
};
