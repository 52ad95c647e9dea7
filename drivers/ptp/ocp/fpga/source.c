// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who corrects the clock, and how it is handed back to the FPGA's servo.
 *
 * The servo runs whether or not the clock listens, so its integral winds up
 * meanwhile: a minute at 10 ms out would throw the clock by most of a second.
 * Even from an empty integral it would overshoot by two thirds. So it is
 * restarted without the integral term, and halves the error at each pulse. It
 * gets its usual gains back once little is left.
 */

#include "card/sysfs.h"
#include "clock.h"
#include "pulse.h"
#include "source.h"

#define PULL_GAIN		0x8000	/* in 1/65536 */
#define PULL_NEAR_NS		1000
/* The first correction comes at the third pulse. */
#define PULL_MIN_SECONDS	4
/* Enough for half a second. What is left then is the oscillator's rate. */
#define PULL_MAX_SECONDS	28

/* Under the card's lock. */
struct ocp_source {
	struct ocp *ocp;
	unsigned int seconds;
	bool pulling;
	bool wound_up;
};

static const struct ocp_choice ocp_sources[] = {
	{ "NONE", OCP_CLOCK_NONE },	{ "TOD", OCP_CLOCK_TOD },
	{ "IRIG", OCP_CLOCK_IRIG },	{ "PPS", OCP_CLOCK_PPS },
	{ "PTP", OCP_CLOCK_PTP },	{ "RTC", OCP_CLOCK_RTC },
	{ "DCF", OCP_CLOCK_DCF },	{ "REGS", OCP_CLOCK_REGS },
	{ "EXT", OCP_CLOCK_EXT },	{ }
};

/* True from when the servo gets the clock back until it has brought it near. */
bool ocp_source_pulling(const struct ocp_source *source)
{
	return source->pulling;
}

static void ocp_source_begin_pull(struct ocp_source *source)
{
	struct ocp *ocp = source->ocp;

	*source = (struct ocp_source){ .ocp = ocp, .pulling = true };
	ocp_clock_load_gains(ocp->clock, PULL_GAIN, 0);
	ocp_pps_restart_servo(ocp->pps);
}

/* The integral has been summed all along, and must not count now. */
static void ocp_source_end_pull(struct ocp_source *source)
{
	struct ocp *ocp = source->ocp;

	if (!source->pulling)
		return;

	source->pulling = false;
	if (source->wound_up)
		ocp_pps_restart_servo(ocp->pps);
	ocp_clock_load_gains(ocp->clock, ocp->board->servo_p, ocp->board->servo_i);
}

static void ocp_source_follow_pull(struct ocp_source *source)
{
	struct ocp *ocp = source->ocp;
	bool far;

	source->seconds = ocp_pps_servo_runs(ocp->pps) ? source->seconds + 1 : 0;
	if (source->seconds < PULL_MIN_SECONDS)
		return;

	far = abs(ocp_clock_last_offset(ocp->clock)) > PULL_NEAR_NS;
	source->wound_up |= far;
	if (!far || source->seconds >= PULL_MAX_SECONDS)
		ocp_source_end_pull(source);
}

static ssize_t ocp_source_show(void *priv, char *buf)
{
	const struct ocp_source *source = priv;
	const char *name = ocp_choice_name(ocp_sources, ocp_clock_source(source->ocp->clock));

	return sysfs_emit(buf, "%s\n", name ?: "unknown");
}

static int ocp_source_store(void *priv, const char *buf)
{
	int choice = ocp_choice_parse(ocp_sources, buf);
	struct ocp_source *source = priv;
	struct ocp *ocp = source->ocp;

	if (choice < 0)
		return choice;

	if (choice != ocp_servo_source(ocp))
		ocp_source_end_pull(source);
	else if (ocp->pps && choice != ocp_clock_source(ocp->clock))
		ocp_source_begin_pull(source);
	ocp_clock_select(ocp->clock, choice);

	return 0;
}

static ssize_t ocp_sources_show(void *source, char *buf)
{
	return ocp_choice_list(ocp_sources, buf);
}

static const struct ocp_file ocp_source_files[] = {
	{ "clock_source", ocp_source_show, ocp_source_store },
	{ "available_clock_sources", ocp_sources_show },
	{ }
};

static void ocp_source_tick(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	if (ocp->source->pulling)
		ocp_source_follow_pull(ocp->source);
	mutex_unlock(&ocp->lock);
}

/* With no driver to end it, a pull would go on for ever. */
static void ocp_source_leave(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	ocp->source->wound_up = true;
	ocp_source_end_pull(ocp->source);
	mutex_unlock(&ocp->lock);
}

static int ocp_source_add(struct ocp *ocp)
{
	ocp->source = ocp_zalloc(ocp, sizeof(*ocp->source));
	if (!ocp->source)
		return -ENOMEM;

	ocp->source->ocp = ocp;

	return ocp_sysfs_add(ocp, NULL, ocp_source_files, ocp->source, OCP_FILES_SETTINGS);
}

const struct ocp_block ocp_source_block = {
	.name		= "the clock's source",
	.add		= ocp_source_add,
	.remove		= ocp_source_leave,
	.suspend	= ocp_source_leave,
	.tick		= ocp_source_tick,
};
