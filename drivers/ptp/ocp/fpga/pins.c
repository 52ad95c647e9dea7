// SPDX-License-Identifier: GPL-2.0-only
/*
 * The connectors as the pins of a PTP clock.
 *
 * sysfs routes them too, and the PTP core does not hear of that. So its table
 * says only what programs have asked for, and the hardware says what is so.
 */

#include "pins.h"
#include "pulse.h"
#include "sma.h"
#include "timestamper.h"

/* ts2phc and chronyd always assign a pin, and name this one unless told otherwise. */
#define DEFAULT_PIN	0

static const struct ocp_route ocp_pin_off = { false, OCP_SMA_NONE };
static const struct ocp_route ocp_pin_low = { true, OCP_SMA_OUT_GND };

/* The route that joins a connector to a channel. It has no function if there is none. */
static struct ocp_route ocp_channel_route(enum ptp_pin_function function, unsigned int channel)
{
	if (function == PTP_PF_PEROUT)
		return (struct ocp_route){ true, channel ? OCP_SMA_OUT_GEN(channel) :
							   OCP_SMA_OUT_PHC };

	return (struct ocp_route){ false, function == PTP_PF_EXTTS ?
					  ocp_timestamper_sink(channel) : 0 };
}

/* The pin that a program has given to a channel, or -1. */
static int ocp_pin_of(const struct ptp_pin_desc *pins, enum ptp_pin_function function,
		      unsigned int channel)
{
	int pin = OCP_CONNECTORS;

	while (pin-- && (pins[pin].func != function || pins[pin].chan != channel))
		;

	return pin;
}

/* Takes @route off a connector. One that cannot be switched off is driven low. */
static int ocp_pin_release(struct ocp_sma *sma, struct ocp_route route)
{
	struct ocp_route rest = ocp_sma_get(sma);

	if (!ocp_sma_carries(sma, route))
		return 0;

	rest.function &= ~route.function;
	if (!route.output && rest.function)
		return ocp_sma_set(sma, rest);
	if (ocp_sma_can_turn(sma) && !ocp_sma_set(sma, ocp_pin_off))
		return 0;

	return ocp_sma_set(sma, route.output ? ocp_pin_low : rest);
}

/* An input keeps its other sinks, but for the channel that the pin had before. */
static int ocp_pin_feed(struct ocp *ocp, const struct ptp_pin_desc *pin, struct ocp_route sink)
{
	struct ocp_route before = ocp_channel_route(pin->func, pin->chan);
	struct ocp_route route = ocp_sma_get(ocp->sma[pin->index]);
	unsigned int i;
	int err;

	/* Losing its 10 MHz reference would reset the clock. */
	if (!pin->index && ocp->pps && ocp_pps_runs_on_sma(ocp->pps))
		return -EBUSY;

	if (route.output || route.function == OCP_SMA_NONE)
		route.function = 0;
	if (!before.output)
		route.function &= ~before.function;
	route.output = false;
	route.function |= sink.function;

	/* Of two connectors that name one sink, the hardware would take the first. */
	err = ocp_sma_set(ocp->sma[pin->index], route);
	for (i = 0; !err && i < OCP_CONNECTORS; i++)
		if (i != pin->index)
			err = ocp_pin_release(ocp->sma[i], sink);

	return err;
}

static int ocp_pins_assign_input(struct ocp *ocp, const struct ptp_pin_desc *pins,
				 unsigned int pin, unsigned int channel)
{
	struct ocp_route sink = ocp_channel_route(PTP_PF_EXTTS, channel);
	int holder = ocp_pin_of(pins, PTP_PF_EXTTS, channel);

	/* The GNSS pulse and the card's own come through no connector. */
	if (!sink.function)
		return pin == DEFAULT_PIN ? 0 : -EOPNOTSUPP;
	/* ART's selector has no say in what its timestampers get. */
	if (!(ocp->board->sma_inputs & OCP_SMA_IN_TS1))
		return 0;
	/* The default does not overrule a route that was made through sysfs. */
	if (pin == DEFAULT_PIN && ocp_sma_any_carries(ocp, sink) &&
	    (holder <= DEFAULT_PIN || !ocp_sma_carries(ocp->sma[holder], sink)))
		return 0;

	return ocp_pin_feed(ocp, &pins[pin], sink);
}

static int ocp_pins_assign_output(struct ocp *ocp, const struct ptp_pin_desc *pins,
				  unsigned int pin, unsigned int channel)
{
	struct ocp_route source = ocp_channel_route(PTP_PF_PEROUT, channel);
	struct ocp_route before = ocp_sma_get(ocp->sma[pin]);
	int holder = ocp_pin_of(pins, PTP_PF_PEROUT, channel);
	int err;

	err = ocp_sma_set(ocp->sma[pin], source);
	if (err || holder < 0 || holder == pin)
		return err;

	err = ocp_pin_release(ocp->sma[holder], source);
	if (err)
		ocp_sma_set(ocp->sma[pin], before);

	return err;
}

/* Gives a pin its function, and takes that from the pin that had it. */
int ocp_pins_assign(struct ocp *ocp, const struct ptp_pin_desc *pins, unsigned int pin,
		    enum ptp_pin_function function, unsigned int channel)
{
	switch (function) {
	case PTP_PF_NONE:
		return ocp_sma_set(ocp->sma[pin], ocp_pin_off);
	case PTP_PF_EXTTS:
		return ocp_pins_assign_input(ocp, pins, pin, channel);
	case PTP_PF_PEROUT:
		return ocp_pins_assign_output(ocp, pins, pin, channel);
	default:
		return -EOPNOTSUPP;
	}
}

/*
 * For a channel that is being switched on. The core does not pass on an
 * assignment that repeats its table, so a route that has gone since is made here.
 */
int ocp_pins_connect(struct ocp *ocp, const struct ptp_pin_desc *pins,
		     enum ptp_pin_function function, unsigned int channel)
{
	int pin = ocp_pin_of(pins, function, channel);

	if (pin < 0)
		return 0;
	if (ocp_sma_any_carries(ocp, ocp_channel_route(function, channel)) &&
	    !(function == PTP_PF_PEROUT && ocp_sma_carries(ocp->sma[pin], ocp_pin_low)))
		return 0;

	return ocp_pins_assign(ocp, pins, pin, function, channel);
}

/* Stops an output whose core must run on, by driving its pin low. */
int ocp_pins_silence(struct ocp *ocp, const struct ptp_pin_desc *pins, unsigned int channel)
{
	int pin = ocp_pin_of(pins, PTP_PF_PEROUT, channel);

	if (pin < 0 || !ocp_sma_carries(ocp->sma[pin], ocp_channel_route(PTP_PF_PEROUT, channel)))
		return 0;

	return ocp_sma_set(ocp->sma[pin], ocp_pin_low) ? -EOPNOTSUPP : 0;
}
