// SPDX-License-Identifier: GPL-2.0-only
/* The two cores with which the FPGA steers the clock: the PPS slave and the ToD slave. */
#include "card_test.h"

#define FOLLOW_SMA	"1"
#define NOTICE_SECONDS	5
/* Longer than the driver goes on trusting a single flag. */
#define OUTAGE_SECONDS	6
#define RETURN_SECONDS	10
/* The driver's own correction of a clock that is a second fast takes longer. */
#define IGNORED_SECONDS	3
#define EDGE		(30 * MS)

static bool is_lost(const struct card *card)
{
	return !is(card, "gnss_sync", "SYNC");
}

static bool fpga_steers(const struct card *card)
{
	return is(card, "clock_source", is_open_design(card) ? "TOD" : "PPS");
}

/* The slave is given the input PPS1, and no connector is left to feed that. */
static void take_pulse_away(const struct card *card)
{
	int n;

	for (n = 1; n <= CONNECTORS; n++) {
		if (lists(card, connector(n), "PPS1")) {
			undo_keep(card, connector(n));
			put(card, connector(n), "IN: TS1");
		}
	}
	undo_keep(card, "holdover");
	put(card, "holdover", FOLLOW_SMA);
}

/* The driver clears the slave's flag each second, and so needs it to be set again. */
enum verdict check_lost_pulse(const struct card *card)
{
	int i;

	if (!has(card, "gnss_sync") || is_open_design(card))
		return skip("the card has no closed PPS slave");
	if (!fpga_steers(card) || is_lost(card))
		return skip("the PPS slave is not steering the clock");

	remedy("watch utc/phc_state, and not gnss_sync");
	take_pulse_away(card);
	for (i = 0; i < 4 * NOTICE_SECONDS && !is_lost(card); i++)
		nap(SECOND / 4);
	if (!is_lost(card))
		return fail("gnss_sync still says SYNC after %d s with no pulse", NOTICE_SECONDS);

	for (i = 0; i < 2 * OUTAGE_SECONDS; i++) {
		nap(SECOND / 2);
		if (!is_lost(card))
			return fail("gnss_sync went back to SYNC with no pulse");
	}

	return pass("gnss_sync said LOST for %d s without a pulse", OUTAGE_SECONDS);
}

enum setter { NOBODY, CORE, DRIVER };

/* Who takes the clock back to @lead? The core does so just as one of its seconds begins. */
static enum setter watch_setter(const struct card *card, long long lead, int seconds)
{
	while (seconds--) {
		phc_sleep_until(card, SECOND - EDGE);
		if (!whole_seconds(phc_lead(card) - lead))
			return DRIVER;
		nap(2 * EDGE);
		if (!whole_seconds(phc_lead(card) - lead))
			return CORE;
	}

	return NOBODY;
}

/*
 * The clock is put a second ahead while the driver has the core ignore the time.
 * That it stays there means something only if the core corrects it once allowed to.
 */
enum verdict check_tod_ignore(const struct card *card)
{
	enum setter ignoring, allowed = NOBODY;
	long long lead;

	if (!has(card, "tod_protocol"))
		return skip("the card has no ToD core");
	if (!fpga_steers(card) || !get(card, "gnss1/time_error"))
		return skip("the ToD core is not the clock's source, or gnss1 gives no time");

	remedy("set tod_protocol to one that the receiver does not send");
	put(card, "utc/phc_step", "1");
	nap(2 * SECOND);
	phc_sleep_until(card, SECOND / 2);
	lead = phc_lead(card);
	phc_step(card, SECOND);

	ignoring = watch_setter(card, lead, IGNORED_SECONDS);
	put(card, "utc/phc_step", "0");
	if (ignoring == NOBODY)
		allowed = watch_setter(card, lead, RETURN_SECONDS);

	take_clock(card, "NONE");
	if (whole_seconds(phc_lead(card) - lead))
		phc_step(card, -SECOND);

	if (ignoring == CORE)
		return fail("the core set the clock while it was told to ignore the time");
	if (ignoring == DRIVER)
		return skip("the driver corrected the clock before the core could");
	if (allowed == NOBODY)
		return skip("the core does not set the clock from this receiver");

	return pass("the core set the clock only once it was allowed to");
}
