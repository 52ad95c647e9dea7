// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pulse per second: the selector that picks a reference, the slave that
 * steers the clock to it, and the master that gives the clock's own.
 */

#include "card/sysfs.h"
#include "clock.h"
#include "pulse.h"
#include "timestamper.h"

#define SLAVE_FILTER_ERROR	BIT(0)
#define SLAVE_LOST		BIT(1)
#define MASTER_WIDTH		0x10
#define WIDTH_MS		GENMASK(9, 0)
#define PPS_CABLE_DELAY		0x20

#define SELECT_PRESENT		0x00
#define PRESENT(input)		BIT((input) - OCP_PPS_SMA)
#define PRESENT_SMA_CLOCK	BIT(4)
#define SELECT_CHOICE		0x08
#define CHOICE_INPUT		GENMASK(1, 0)	/* an ocp_pps_input; 0 is automatic */
/* The selector gives a pulse up only when it has missed three. */
#define SELECT_LAG_SECONDS	3
/* A slave that has just been enabled has no period to judge a pulse by. */
#define SLAVE_START_SECONDS	2

/* A field that user space can set, and what it was set to. */
struct ocp_pps_setting {
	void __iomem *reg;
	u32 mask;
	u32 value;
	bool set;
};

enum { PPS_DELAY_OUT, PPS_DELAY_IN, PPS_CHOICE, PPS_WIDTH, PPS_SETTINGS };

struct ocp_pps {
	struct ocp *ocp;
	void __iomem *slave;
	void __iomem *select;

	/* Under the card's lock. */
	struct ocp_pps_setting setting[PPS_SETTINGS];
	unsigned int selector_lag;
	time64_t lost_at;
	bool lost;
	bool has_reference;
	bool stopped;
	unsigned int starting;
};

enum ocp_pps_input ocp_pps_in_use(const struct ocp_pps *pps)
{
	enum ocp_pps_input input = readl(pps->select + SELECT_CHOICE) & CHOICE_INPUT;
	u32 present = readl(pps->select + SELECT_PRESENT);

	if (input)
		return present & PRESENT(input) ? input : OCP_PPS_NONE;

	for (input = OCP_PPS_SMA; input <= OCP_PPS_GNSS; input++)
		if (present & PRESENT(input))
			return input;

	return OCP_PPS_NONE;
}

/* True while the card runs on a 10 MHz reference from SMA1. */
bool ocp_pps_runs_on_sma(const struct ocp_pps *pps)
{
	return readl(pps->select + SELECT_PRESENT) & PRESENT_SMA_CLOCK;
}

bool ocp_pps_has_reference(const struct ocp_pps *pps)
{
	lockdep_assert_held(&pps->ocp->lock);

	return pps->has_reference;
}

/*
 * Stopping the slave is the only way to clear its servo's integral. While the
 * open one is stopped it asks for an offset of zero without pause. If it is the
 * clock's source, that ends any slew and makes the clock report itself in sync.
 */
void ocp_pps_run_servo(struct ocp_pps *pps, bool on)
{
	lockdep_assert_held(&pps->ocp->lock);

	if (pps->stopped != on)
		return;

	pps->stopped = !on;
	pps->starting = SLAVE_START_SECONDS;
	writel(on ? OCP_CONTROL_ENABLE : 0, pps->slave + OCP_CONTROL);
	readl(pps->slave + OCP_CONTROL);
}

/* Clears the integral. A servo that has been stopped has none, and stays stopped. */
void ocp_pps_restart_servo(struct ocp_pps *pps)
{
	if (pps->stopped)
		return;

	ocp_pps_run_servo(pps, false);
	ocp_pps_run_servo(pps, true);
}

/* True while the servo has a pulse to work on, if only the atomic clock's. */
bool ocp_pps_servo_runs(const struct ocp_pps *pps)
{
	lockdep_assert_held(&pps->ocp->lock);

	return !pps->stopped && !pps->lost;
}

/*
 * The closed slave flags a missing pulse for as long as it is missing. The
 * open one uses the other bit, and only once, so there the selector has to say
 * how long the outage lasts. So it does while the slave is stopped or starting.
 */
static bool ocp_pps_check_lost(struct ocp_pps *pps)
{
	bool open = pps->ocp->fw.family == OCP_FAMILY_OPEN;
	u32 status = readl(pps->slave + OCP_STATUS);
	bool flagged = status & (open ? SLAVE_LOST | SLAVE_FILTER_ERROR : SLAVE_LOST);

	if (flagged)
		writel(status, pps->slave + OCP_STATUS);

	if (pps->starting) {
		pps->starting -= !pps->stopped;
	} else if (flagged || !open) {
		pps->selector_lag = flagged ? SELECT_LAG_SECONDS : 0;
		return flagged;
	}

	if (pps->selector_lag) {
		pps->selector_lag--;
		return true;
	}

	return ocp_pps_in_use(pps) == OCP_PPS_NONE;
}

/*
 * The atomic clock gives a pulse with or without a reference. While the slave
 * follows that pulse, the selector feeds the atomic clock from GNSS1.
 */
static bool ocp_pps_is_external(const struct ocp_pps *pps)
{
	enum ocp_pps_input input = ocp_pps_in_use(pps);

	if (input == OCP_PPS_NONE || input == OCP_PPS_SMA)
		return input == OCP_PPS_SMA;

	return readl(pps->select + SELECT_PRESENT) & PRESENT(OCP_PPS_GNSS) &&
	       !ocp_timestamper_misses_gnss(pps->ocp);
}

static void ocp_pps_tick(struct ocp *ocp)
{
	struct ocp_pps *pps = ocp->pps;
	bool lost;

	if (!pps)
		return;

	mutex_lock(&ocp->lock);
	lost = ocp_pps_check_lost(pps);
	if (lost && !pps->lost) {
		/* The oscillator holds over better than the servo's last guess. */
		ocp_clock_drop_learnt_drift(ocp->clock);
		pps->lost_at = ktime_get_real_seconds();
	}
	pps->lost = lost;
	pps->has_reference = !lost && ocp_pps_is_external(pps);
	mutex_unlock(&ocp->lock);
}

static ssize_t ocp_pps_sync_show(void *priv, char *buf)
{
	const struct ocp_pps *pps = priv;

	if (!pps->lost)
		return sysfs_emit(buf, "SYNC\n");

	return sysfs_emit(buf, "LOST @ %ptT\n", &pps->lost_at);
}

static const struct ocp_file ocp_pps_files[] = {
	{ "gnss_sync", ocp_pps_sync_show },
	{ }
};

static void ocp_pps_set(struct ocp_pps_setting *setting, u32 value)
{
	setting->value = value;
	setting->set = true;
	ocp_modify(setting->reg, setting->mask, value);
}

/* The width of the clock's own pulse. Only OCP's closed firmware is known to take another. */
int ocp_pps_set_width(struct ocp_pps *pps, u32 ms)
{
	struct ocp_pps_setting *width = &pps->setting[PPS_WIDTH];

	lockdep_assert_held(&pps->ocp->lock);

	if (ms == (readl(width->reg) & WIDTH_MS))
		return 0;
	if (!ms || ms >= MSEC_PER_SEC || !ocp_closed_since(pps->ocp, 0, 0))
		return -EOPNOTSUPP;

	ocp_pps_set(width, ms);

	return 0;
}

static ssize_t ocp_pps_setting_show(void *priv, char *buf)
{
	const struct ocp_pps_setting *setting = priv;

	return sysfs_emit(buf, "%d\n", ocp_from_signmag(readl(setting->reg) & setting->mask));
}

static int ocp_pps_setting_store(void *priv, const char *buf)
{
	struct ocp_pps_setting *setting = priv;
	u16 value;
	int err;

	/* The open design has only 16 bits for a cable delay. */
	err = kstrtou16(buf, 0, &value);
	if (err)
		return err;
	if (value & ~setting->mask)
		return -EINVAL;

	ocp_pps_set(setting, value);

	return 0;
}

static void ocp_pps_restore(struct ocp *ocp)
{
	const struct ocp_pps_setting *setting;
	unsigned int i;

	if (!ocp->pps)
		return;

	writel(ocp->pps->stopped ? 0 : OCP_CONTROL_ENABLE, ocp->pps->slave + OCP_CONTROL);
	for (i = 0; i < PPS_SETTINGS; i++) {
		setting = &ocp->pps->setting[i];
		if (setting->set)
			ocp_modify(setting->reg, setting->mask, setting->value);
	}
}

/* The card must keep time with no driver. */
static void ocp_pps_remove(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	if (ocp->pps)
		ocp_pps_run_servo(ocp->pps, true);
	mutex_unlock(&ocp->lock);
}

static int ocp_pps_add_setting(struct ocp *ocp, unsigned int i, const char *name,
			       void __iomem *reg, u32 mask)
{
	struct ocp_pps_setting *setting = &ocp->pps->setting[i];
	const struct ocp_file file[] = {
		{ name, ocp_pps_setting_show, ocp_pps_setting_store },
		{ }
	};

	setting->reg = reg;
	setting->mask = mask;

	return ocp_sysfs_add(ocp, NULL, file, setting, OCP_FILES_SETTINGS);
}

static int ocp_pps_add(struct ocp *ocp)
{
	struct ocp_pps *pps;
	int err;

	if (!ocp_regs(ocp, OCP_PPS_SLAVE))
		return 0;

	pps = ocp_zalloc(ocp, sizeof(*pps));
	if (!pps)
		return -ENOMEM;

	pps->ocp = ocp;
	pps->slave = ocp_regs(ocp, OCP_PPS_SLAVE);
	pps->select = ocp_regs(ocp, OCP_PPS_SELECT);
	pps->setting[PPS_WIDTH].reg = ocp_regs(ocp, OCP_PPS_MASTER) + MASTER_WIDTH;
	pps->setting[PPS_WIDTH].mask = WIDTH_MS;
	ocp->pps = pps;

	/* A kernel that crashed may have left the slave stopped. */
	ocp_pps_restore(ocp);

	mutex_lock(&ocp->lock);
	pps->has_reference = ocp_pps_is_external(pps);
	mutex_unlock(&ocp->lock);

	/* The names of the settings are those of the card vendor's driver. */
	err = ocp_pps_add_setting(ocp, PPS_DELAY_OUT, "external_pps_cable_delay",
				  ocp_regs(ocp, OCP_PPS_MASTER) + PPS_CABLE_DELAY, U32_MAX);
	if (err)
		return err;

	err = ocp_pps_add_setting(ocp, PPS_DELAY_IN, "internal_pps_cable_delay",
				  pps->slave + PPS_CABLE_DELAY, U32_MAX);
	if (err)
		return err;

	err = ocp_pps_add_setting(ocp, PPS_CHOICE, "holdover",
				  pps->select + SELECT_CHOICE, CHOICE_INPUT);
	if (err)
		return err;

	return ocp_sysfs_add(ocp, NULL, ocp_pps_files, pps, OCP_FILES_SETTINGS);
}

const struct ocp_block ocp_pps_block = {
	.name		= "the PPS cores",
	.add		= ocp_pps_add,
	.remove		= ocp_pps_remove,
	.shutdown	= ocp_pps_remove,
	.restore	= ocp_pps_restore,
	.tick		= ocp_pps_tick,
};
