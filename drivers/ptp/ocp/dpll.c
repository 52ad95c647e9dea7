// SPDX-License-Identifier: GPL-2.0-only
/*
 * The clock's servo as a DPLL device, and the connectors as its pins. The DPLL
 * core calls in with its own lock held, so it is never called under the card's.
 */

#include <linux/module.h>

#include "fpga/clock.h"
#include "fpga/pulse.h"
#include "fpga/sma.h"
#include "fpga/source.h"
#include "time/keeper.h"

#if IS_ENABLED(CONFIG_DPLL)
#include <linux/dpll.h>

struct ocp_pin_status {
	struct ocp_route route;
	enum dpll_pin_state state;
};

struct ocp_dpll {
	struct dpll_device *device;
	struct dpll_pin *pins[OCP_CONNECTORS];
	struct dpll_pin_properties properties[OCP_CONNECTORS];
	unsigned int nr_pins;

	/* The monitor's own: what listeners were last told. */
	enum dpll_lock_status told;
	struct ocp_pin_status told_pins[OCP_CONNECTORS];
};

static struct dpll_pin_frequency ocp_dpll_frequencies[] = {
	DPLL_PIN_FREQUENCY_1PPS,
	DPLL_PIN_FREQUENCY_10MHZ,
	DPLL_PIN_FREQUENCY_IRIG_B,
	DPLL_PIN_FREQUENCY_DCF77,
};

/* The functions that have a frequency. Asked for one, a pin gets the first. */
static const struct {
	u32 hz;
	u32 function[2];
} ocp_dpll_signals[] = {
	{ DPLL_PIN_FREQUENCY_10_MHZ,	{ OCP_SMA_10MHZ, OCP_SMA_10MHZ } },
	{ DPLL_PIN_FREQUENCY_10_KHZ,	{ OCP_SMA_IRIG, OCP_SMA_IRIG } },
	{ DPLL_PIN_FREQUENCY_77_5_KHZ,	{ OCP_SMA_DCF, OCP_SMA_DCF } },
	{ DPLL_PIN_FREQUENCY_1_HZ,	{ OCP_SMA_IN_PPS1, OCP_SMA_OUT_PHC } },
	{ DPLL_PIN_FREQUENCY_1_HZ,	{ OCP_SMA_IN_PPS2, OCP_SMA_OUT_MAC } },
	{ DPLL_PIN_FREQUENCY_1_HZ,	{ OCP_SMA_IN_PPS1 | OCP_SMA_IN_PPS2, OCP_SMA_OUT_GNSS1 } },
	{ DPLL_PIN_FREQUENCY_1_HZ,	{ OCP_SMA_IN_PPS1 | OCP_SMA_IN_PPS2, OCP_SMA_OUT_GNSS2 } },
};

/*
 * The core stays "in sync" for ever once its corrections end, and the atomic
 * clock's pulse keeps them coming when the reference has gone.
 */
static enum dpll_lock_status ocp_dpll_phase_status(struct ocp *ocp)
{
	enum ocp_clock_source source = ocp_clock_source(ocp->clock);
	enum ocp_clock_sync sync = ocp_clock_sync(ocp->clock);
	bool time_code = source == OCP_CLOCK_IRIG || source == OCP_CLOCK_DCF;

	if (!ocp->pps || sync == OCP_SYNC_NONE || ocp_source_pulling(ocp->source) ||
	    (source != ocp_servo_source(ocp) && !time_code))
		return DPLL_LOCK_STATUS_UNLOCKED;
	if (sync == OCP_SYNC_HELD && (time_code || ocp_pps_has_reference(ocp->pps)))
		return DPLL_LOCK_STATUS_LOCKED;

	return DPLL_LOCK_STATUS_HOLDOVER;
}

static enum dpll_lock_status ocp_dpll_lock_status(struct ocp *ocp)
{
	enum dpll_lock_status status;
	struct ocp_utc_view view;

	ocp_keeper_view(ocp->keeper, &view);
	switch (view.phc_state) {
	case OCP_PHC_LOCKED:
	case OCP_PHC_STEERED:
		return DPLL_LOCK_STATUS_LOCKED;
	case OCP_PHC_HOLDOVER:
		return DPLL_LOCK_STATUS_HOLDOVER;
	case OCP_PHC_UNSET:
	case OCP_PHC_UNVERIFIED:
		/* These speak only of the second, and a card may be locked to a bare pulse. */
		mutex_lock(&ocp->lock);
		status = ocp_dpll_phase_status(ocp);
		mutex_unlock(&ocp->lock);
		return status;
	default:
		return DPLL_LOCK_STATUS_UNLOCKED;
	}
}

static int ocp_dpll_status(const struct dpll_device *device, void *ocp, OCP_DPLL_STATUS_ARGS,
			   struct netlink_ext_ack *extack)
{
	*status = ocp_dpll_lock_status(ocp);

	return 0;
}

static int ocp_dpll_mode(const struct dpll_device *device, void *priv, enum dpll_mode *mode,
			 struct netlink_ext_ack *extack)
{
	*mode = DPLL_MODE_AUTOMATIC;

	return 0;
}

static const struct dpll_device_ops ocp_dpll_ops = {
	.lock_status_get	= ocp_dpll_status,
	.mode_get		= ocp_dpll_mode,
};

static bool ocp_dpll_feeds(struct ocp *ocp, const struct ocp_sma *sma, u32 sink)
{
	return ocp_sma_feeding(ocp, sink, NULL) == ocp_sma_name(sma);
}

/* An input is connected while the clock follows it, and selectable if it could. */
static enum dpll_pin_state ocp_dpll_input_state(struct ocp *ocp, const struct ocp_sma *sma,
						u32 sinks)
{
	enum ocp_clock_source source;
	bool followed;

	if (sinks == OCP_SMA_10MHZ && !ocp->pps)
		return DPLL_PIN_STATE_SELECTABLE;
	if (sinks == OCP_SMA_10MHZ && sma == ocp->sma[0] && ocp->board->sma_10mhz_in)
		return ocp_pps_runs_on_sma(ocp->pps) ? DPLL_PIN_STATE_CONNECTED :
						       DPLL_PIN_STATE_SELECTABLE;
	if (!(sinks & (OCP_SMA_IN_PPS1 | OCP_SMA_IRIG | OCP_SMA_DCF)))
		return DPLL_PIN_STATE_DISCONNECTED;

	source = ocp_clock_source(ocp->clock);
	if (source == OCP_CLOCK_IRIG || source == OCP_CLOCK_DCF)
		followed = ocp_clock_sync(ocp->clock) == OCP_SYNC_HELD &&
			   ocp_dpll_feeds(ocp, sma, source == OCP_CLOCK_IRIG ? OCP_SMA_IRIG :
									       OCP_SMA_DCF);
	else
		followed = ocp->pps && source == ocp_servo_source(ocp) &&
			   ocp_pps_in_use(ocp->pps) == OCP_PPS_SMA &&
			   ocp_dpll_feeds(ocp, sma, OCP_SMA_IN_PPS1);

	return followed ? DPLL_PIN_STATE_CONNECTED : DPLL_PIN_STATE_SELECTABLE;
}

/* An error for a card that has gone would end the dump of every other device's pins. */
static struct ocp_pin_status ocp_dpll_pin_status(struct ocp *ocp, const struct ocp_sma *sma)
{
	struct ocp_pin_status pin = { { false, OCP_SMA_NONE }, DPLL_PIN_STATE_DISCONNECTED };

	mutex_lock(&ocp->lock);
	if (ocp_present(ocp))
		pin.route = ocp_sma_get(sma);
	if (!pin.route.output)
		pin.state = ocp_dpll_input_state(ocp, sma, pin.route.function);
	else if (!(pin.route.function & (OCP_SMA_OUT_GND | OCP_SMA_OUT_VCC)))
		pin.state = DPLL_PIN_STATE_CONNECTED;
	mutex_unlock(&ocp->lock);

	return pin;
}

static struct ocp_route ocp_dpll_route(struct ocp *ocp, const struct ocp_sma *sma)
{
	return ocp_dpll_pin_status(ocp, sma).route;
}

static int ocp_dpll_reroute(struct ocp *ocp, struct ocp_sma *sma, struct ocp_route route)
{
	int err;

	mutex_lock(&ocp->lock);
	err = ocp_present(ocp) ? ocp_sma_set(sma, route) : -EIO;
	mutex_unlock(&ocp->lock);

	return err;
}

static int ocp_dpll_get_hz(const struct dpll_pin *pin, void *sma, const struct dpll_device *device,
			   void *ocp, u64 *hz, struct netlink_ext_ack *extack)
{
	struct ocp_route route = ocp_dpll_route(ocp, sma);
	unsigned int i;

	*hz = 0;
	for (i = 0; i < ARRAY_SIZE(ocp_dpll_signals); i++)
		if (ocp_dpll_signals[i].function[route.output] == route.function)
			*hz = ocp_dpll_signals[i].hz;

	return 0;
}

static int ocp_dpll_set_hz(const struct dpll_pin *pin, void *sma, const struct dpll_device *device,
			   void *ocp, u64 hz, struct netlink_ext_ack *extack)
{
	struct ocp_route route = ocp_dpll_route(ocp, sma);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ocp_dpll_signals); i++) {
		if (ocp_dpll_signals[i].hz == hz) {
			route.function = ocp_dpll_signals[i].function[route.output];
			return ocp_dpll_reroute(ocp, sma, route);
		}
	}

	return -EINVAL;
}

static int ocp_dpll_get_direction(const struct dpll_pin *pin, void *sma,
				  const struct dpll_device *device, void *ocp,
				  enum dpll_pin_direction *direction,
				  struct netlink_ext_ack *extack)
{
	*direction = ocp_dpll_route(ocp, sma).output ? DPLL_PIN_DIRECTION_OUTPUT :
						       DPLL_PIN_DIRECTION_INPUT;

	return 0;
}

static int ocp_dpll_set_direction(const struct dpll_pin *pin, void *sma,
				  const struct dpll_device *device, void *ocp,
				  enum dpll_pin_direction direction,
				  struct netlink_ext_ack *extack)
{
	struct ocp_route route = { direction == DPLL_PIN_DIRECTION_OUTPUT, OCP_SMA_10MHZ };

	return ocp_dpll_reroute(ocp, sma, route);
}

static int ocp_dpll_get_state(const struct dpll_pin *pin, void *sma,
			      const struct dpll_device *device, void *ocp,
			      enum dpll_pin_state *state, struct netlink_ext_ack *extack)
{
	*state = ocp_dpll_pin_status(ocp, sma).state;

	return 0;
}

static const struct dpll_pin_ops ocp_dpll_pin_ops = {
	.frequency_get		= ocp_dpll_get_hz,
	.frequency_set		= ocp_dpll_set_hz,
	.direction_get		= ocp_dpll_get_direction,
	.direction_set		= ocp_dpll_set_direction,
	.state_on_dpll_get	= ocp_dpll_get_state,
};

static void ocp_dpll_watch_pin(struct ocp *ocp, unsigned int n)
{
	struct ocp_pin_status pin = ocp_dpll_pin_status(ocp, ocp->sma[n]);
	struct ocp_pin_status *told = &ocp->dpll->told_pins[n];

	if (pin.state == told->state && pin.route.output == told->route.output &&
	    pin.route.function == told->route.function)
		return;

	*told = pin;
	dpll_pin_change_ntf(ocp->dpll->pins[n]);
}

/* sysfs, the PTP clock and the FPGA itself all change the pins. */
static void ocp_dpll_tick(struct ocp *ocp)
{
	enum dpll_lock_status status = ocp_dpll_lock_status(ocp);
	unsigned int n;

	if (status != ocp->dpll->told)
		dpll_device_change_ntf(ocp->dpll->device);
	ocp->dpll->told = status;

	for (n = 0; n < OCP_CONNECTORS; n++)
		ocp_dpll_watch_pin(ocp, n);
}

static int ocp_dpll_add_pin(struct ocp *ocp, u64 clock_id, unsigned int n)
{
	struct dpll_pin_properties *properties = &ocp->dpll->properties[n];
	struct dpll_pin *pin;
	int err;

	properties->type = DPLL_PIN_TYPE_EXT;
	properties->board_label = ocp_sma_name(ocp->sma[n]);
	properties->freq_supported = ocp_dpll_frequencies;
	properties->freq_supported_num = ARRAY_SIZE(ocp_dpll_frequencies);
	if (ocp_sma_can_turn(ocp->sma[n]))
		properties->capabilities = DPLL_PIN_CAPABILITIES_DIRECTION_CAN_CHANGE;

	ocp->dpll->told_pins[n] = ocp_dpll_pin_status(ocp, ocp->sma[n]);
	pin = ocp_dpll_untracked(dpll_pin_get, clock_id, ocp->id * OCP_CONNECTORS + n,
				 THIS_MODULE, properties);
	if (IS_ERR(pin))
		return PTR_ERR(pin);

	err = dpll_pin_register(ocp->dpll->device, pin, &ocp_dpll_pin_ops, ocp->sma[n]);
	if (err)
		ocp_dpll_untracked(dpll_pin_put, pin);
	else
		ocp->dpll->pins[ocp->dpll->nr_pins++] = pin;

	return err;
}

static void ocp_dpll_remove(struct ocp *ocp)
{
	struct ocp_dpll *dpll = ocp->dpll;
	unsigned int n = dpll->nr_pins;

	while (n--) {
		dpll_pin_unregister(dpll->device, dpll->pins[n], &ocp_dpll_pin_ops, ocp->sma[n]);
		ocp_dpll_untracked(dpll_pin_put, dpll->pins[n]);
	}
	dpll_device_unregister(dpll->device, &ocp_dpll_ops, ocp);
	ocp_dpll_untracked(dpll_device_put, dpll->device);
}

/* Cards without a PCIe serial number share a clock id, so the indices tell them apart. */
static int ocp_dpll_add(struct ocp *ocp)
{
	u64 clock_id = pci_get_dsn(ocp->pdev);
	struct ocp_dpll *dpll;
	int err;

	dpll = ocp_zalloc(ocp, sizeof(*dpll));
	if (!dpll)
		return -ENOMEM;

	dpll->told = ocp_dpll_lock_status(ocp);
	dpll->device = ocp_dpll_untracked(dpll_device_get, clock_id, ocp->id, THIS_MODULE);
	if (IS_ERR(dpll->device))
		return PTR_ERR(dpll->device);

	err = dpll_device_register(dpll->device, DPLL_TYPE_PPS, &ocp_dpll_ops, ocp);
	if (err) {
		ocp_dpll_untracked(dpll_device_put, dpll->device);
		return err;
	}
	ocp->dpll = dpll;

	while (!err && dpll->nr_pins < OCP_CONNECTORS)
		err = ocp_dpll_add_pin(ocp, clock_id, dpll->nr_pins);
	if (err)
		ocp_dpll_remove(ocp);

	return err;
}

const struct ocp_block ocp_dpll_block = {
	.name	= "the DPLL",
	.add	= ocp_dpll_add,
	.remove	= ocp_dpll_remove,
	.tick	= ocp_dpll_tick,
	.gone	= ocp_dpll_tick,
};

#endif /* CONFIG_DPLL */
