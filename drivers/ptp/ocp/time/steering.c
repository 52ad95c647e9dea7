// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells the keeper each second who steers the PHC and how well, and carries
 * out its orders to the ToD core and the PPS servo. Nothing else gives those.
 */

#include "card/sysfs.h"
#include "fpga/pulse.h"
#include "fpga/timestamper.h"
#include "keeper.h"

/* Beyond 100 ppm, in the PTP core's units, the host's clock keeps better time. */
#define SLEWED_SCALED_PPM	(100L << 16)
/* The clock's "in sync" outlives an outage. The servo corrects it only at the third pulse. */
#define SETTLE_TICKS		4

struct ocp_steering {
	/* Under the card's lock. */
	unsigned int settling;
};

/* Until the servo has had its say, a clock that claims to be in sync is only coasting. */
static unsigned int ocp_steering_pps(struct ocp *ocp, enum ocp_clock_sync sync)
{
	if (!ocp_pps_has_reference(ocp->pps)) {
		ocp->steering->settling = SETTLE_TICKS;
		return 0;
	}
	if (ocp->steering->settling && sync != OCP_SYNC_NONE)
		return 0;

	return sync == OCP_SYNC_HELD ? OCP_PHC_IN_SYNC : OCP_PHC_PULLING;
}

static unsigned int ocp_steering_servo(struct ocp *ocp, enum ocp_clock_source source)
{
	enum ocp_clock_sync sync = ocp_clock_sync(ocp->clock);

	if (source == OCP_CLOCK_TOD || source == OCP_CLOCK_PPS)
		return ocp_steering_pps(ocp, sync);

	ocp->steering->settling = SETTLE_TICKS;
	if (source == OCP_CLOCK_NONE || source == OCP_CLOCK_REGS || source == OCP_CLOCK_EXT)
		return OCP_PHC_USER_STEERS;

	return (sync == OCP_SYNC_HELD ? OCP_PHC_IN_SYNC : 0) |
	       (source == OCP_CLOCK_IRIG || source == OCP_CLOCK_DCF ? OCP_PHC_TIME_CODE : 0);
}

static void ocp_steering_log(struct device *dev, s64 step_ns)
{
	s64 seconds = ocp_nearest_second(step_ns);

	if (step_ns == OCP_SECONDS(seconds))
		dev_notice_ratelimited(dev, "stepped the clock by %lld s to GNSS time\n", seconds);
	else if (ocp_within(step_ns, NSEC_PER_SEC / 2))
		dev_notice_ratelimited(dev, "stepped the clock by %lld ns to the pulse\n", step_ns);
	else
		dev_notice_ratelimited(dev, "set the clock again after a reset\n");
}

/* The card's lock keeps a program from taking the clock between survey and step. */
static void ocp_steering_run(struct ocp *ocp)
{
	enum ocp_clock_source source = ocp_clock_source(ocp->clock);
	struct ocp_tod_reading tod = { };
	struct ocp_phc_orders orders;
	unsigned int status;

	lockdep_assert_held(&ocp->lock);

	status = ocp->pps ? ocp_steering_servo(ocp, source) : OCP_PHC_NO_SERVO;
	if (abs(ocp_clock_frequency(ocp->clock)) > SLEWED_SCALED_PPM)
		status |= OCP_PHC_SLEWED;
	if (ocp->tod)
		ocp_tod_read(ocp->tod, source, &tod);
	if (tod.wired)
		status |= OCP_PHC_TOD_WIRED;

	orders = ocp_keeper_survey(ocp->keeper, status, ocp->tod ? &tod : NULL);

	if (ocp->tod)
		ocp_tod_ignore_time(ocp->tod, orders.mute_tod);
	if (ocp->pps)
		ocp_pps_run_servo(ocp->pps, !orders.hold_servo);
	if (ocp->pps && orders.hold_servo) {
		ocp_clock_end_slew(ocp->clock);
		ocp_clock_drop_learnt_drift(ocp->clock);
		ocp->steering->settling = SETTLE_TICKS;
	}
	if (orders.step_ns)
		ocp_steering_log(&ocp->pdev->dev, orders.step_ns);
}

static void ocp_steering_tick(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	if (ocp->steering->settling)
		ocp->steering->settling--;
	ocp_steering_run(ocp);
	mutex_unlock(&ocp->lock);
}

static void ocp_steering_gone(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	ocp_keeper_survey(ocp->keeper, OCP_PHC_ABSENT, NULL);
	mutex_unlock(&ocp->lock);
}

static ssize_t ocp_steering_step_show(void *priv, char *buf)
{
	const struct ocp *ocp = priv;

	return sysfs_emit(buf, "%d\n", ocp_keeper_may_step(ocp->keeper));
}

static int ocp_steering_step_store(void *priv, const char *buf)
{
	static const char * const values[] = { "0", "1" };
	int allow = sysfs_match_string(values, buf);
	struct ocp *ocp = priv;

	if (allow < 0)
		return allow;

	mutex_lock(&ocp->lock);
	ocp_keeper_allow_step(ocp->keeper, allow);
	if (!allow && ocp_present(ocp))
		ocp_steering_run(ocp);
	mutex_unlock(&ocp->lock);

	return 0;
}

static const struct ocp_file ocp_steering_files[] = {
	{ "phc_step", ocp_steering_step_show, ocp_steering_step_store },
	{ }
};

static void ocp_steering_pulse(void *keeper, s64 phc_ns)
{
	ocp_keeper_pulse(keeper, phc_ns);
}

static int ocp_steering_add(struct ocp *ocp)
{
	int err;

	ocp->steering = ocp_zalloc(ocp, sizeof(*ocp->steering));
	if (!ocp->steering)
		return -ENOMEM;

	err = ocp_sysfs_add(ocp, "utc", ocp_steering_files, ocp, OCP_FILES_STATE);
	if (err)
		return err;

	/* A card that lacks the timestamper goes without: its phase is left to the servo. */
	mutex_lock(&ocp->lock);
	ocp_timestamper_listen(ocp, ocp_steering_pulse, ocp->keeper);
	mutex_unlock(&ocp->lock);

	return 0;
}

static void ocp_steering_remove(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	ocp_timestamper_listen(ocp, NULL, NULL);
	mutex_unlock(&ocp->lock);
}

const struct ocp_block ocp_steering_block = {
	.name	= "the steering of the clock",
	.add	= ocp_steering_add,
	.remove	= ocp_steering_remove,
	.tick	= ocp_steering_tick,
	.gone	= ocp_steering_gone,
};
