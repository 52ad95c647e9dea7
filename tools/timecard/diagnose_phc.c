// SPDX-License-Identifier: GPL-2.0-only
/* What is wrong with the PHC. The remedy depends on who steers it. */
#include <stdlib.h>
#include <string.h>

#include "diagnose.h"

static bool fpga_steers(const struct snapshot *s)
{
	return s->has_tod && strcmp(s->clock_source, "NONE") && strcmp(s->clock_source, "REGS") &&
	       strcmp(s->clock_source, "EXT");
}

static void remedy_allow_step(const struct snapshot *s, struct diagnosis *d)
{
	remedy(d, "Let the driver set it: write 1 to %s.", card_file(s, "utc/phc_step").s);
}

static void remedy_get_time(const struct snapshot *s, struct diagnosis *d)
{
	remedy(d, "The driver needs a valid time from a receiver: '%s' shows what is sent.",
	       receiver_command(s, 1, false).s);
	remedy(d, "With no receiver, set /dev/%s to TAI with phc_ctl.", s->tai_clock);
}

static void remedy_restore_pulse(const struct snapshot *s, struct diagnosis *d)
{
	if (!strcmp(s->clock_source, "IRIG") || !strcmp(s->clock_source, "DCF")) {
		remedy(d, "Check the %s signal and its SMA input.", s->clock_source);
		return;
	}
	remedy(d, "Check the antenna, its cable and its view of the sky.");
	remedy(d, "If the pulse comes from an SMA input, check that.");
}

static void diagnose_unset(const struct snapshot *s, struct diagnosis *d)
{
	problem(d, "phc-unset", "The card's clock has not been set since power-on or a reset.");
	if (!s->phc_step)
		remedy_allow_step(s, d);
	else
		remedy_get_time(s, d);
}

static void diagnose_wrong(const struct snapshot *s, struct diagnosis *d)
{
	if (s->phc_error == UNKNOWN || !s->phc_error) {
		problem(d, "phc-error", "The card's clock was last seen whole seconds out.");
		remedy_get_time(s, d);
		return;
	}
	problem(d, "phc-error", "The card's clock is %s %s GNSS time.",
		format_duration(s->phc_error).s, s->phc_error > 0 ? "ahead of" : "behind");
	if (!s->phc_step) {
		remedy_allow_step(s, d);
	} else if (!s->has_tod) {
		remedy(d, "Once a program has set this card's clock, the driver leaves it alone.");
		remedy(d, "Restart oscillatord, or run 'phc_ctl /dev/%s -- adj %lld'.",
		       s->tai_clock, -s->phc_error);
	} else if (!fpga_steers(s)) {
		remedy(d, "With clock_source %s, the driver leaves the clock to a program.",
		       s->clock_source);
		remedy(d, "Correct that program, run 'phc_ctl /dev/%s -- adj %lld',", s->tai_clock,
		       -s->phc_error);
		remedy(d, "or write PPS to %s.", card_file(s, "clock_source").s);
	} else {
		remedy(d, "If the driver does not step it within a minute, something else sets");
		remedy(d, "it: a program, or the FPGA (clock_source is %s).", s->clock_source);
	}
	if (llabs(s->phc_error) == 1 && strstr(s->source, "gxutc"))
		remedy(d, "If the error is always one second, try the other value of %s.",
		       card_file(s, "utc/second_label").s);
}

static void diagnose_acquiring(const struct snapshot *s, struct diagnosis *d)
{
	problem(d, "phc-acquiring", "The card's clock has the right second, but is not in phase.");
	if (s->phc_offset != UNKNOWN)
		cause(d, "It is %s the GNSS pulse.", format_phase(s->phc_offset).s);

	if (s->phc_offset == UNKNOWN && (!fpga_steers(s) || strcmp(s->gnss_sync, "SYNC"))) {
		cause(d, "No pulse arrives.");
		remedy_restore_pulse(s, d);
	} else if (!s->has_tod) {
		remedy(d, "This card's FPGA does not steer the clock: run oscillatord.");
	} else if (!fpga_steers(s)) {
		remedy(d, "With clock_source %s, the FPGA does not steer the clock.",
		       s->clock_source);
		remedy(d, "Check the program that does, or write PPS to %s.",
		       card_file(s, "clock_source").s);
	} else {
		remedy(d, "Allow the FPGA three minutes to pull it in.");
		remedy(d, "If it takes longer, check that clock_source, now %s, has a signal.",
		       s->clock_source);
	}
}

void diagnose_phc(const struct snapshot *s, struct diagnosis *d)
{
	switch (s->phc_state) {
	case PHC_NOT_TOLD:
		if (phc_wrong(s) && s->phc_error == UNKNOWN)
			diagnose_unset(s, d);
		else if (phc_wrong(s))
			diagnose_wrong(s, d);
		break;
	case PHC_UNSET:
		diagnose_unset(s, d);
		break;
	case PHC_WRONG:
		diagnose_wrong(s, d);
		break;
	case PHC_UNVERIFIED:
		/* While a receiver gives not even the offset, that is the thing to mend. */
		if (!offset_usable(s))
			break;
		problem(d, "phc-unverified",
			"The card's clock was already running, and nothing has checked its second.");
		remedy_get_time(s, d);
		break;
	case PHC_ACQUIRING:
		diagnose_acquiring(s, d);
		break;
	case PHC_HOLDOVER:
		problem(d, "phc-holdover",
			"The pulse has been gone for %s, and the card's clock is drifting.",
			format_duration(s->holdover_time).s);
		remedy_restore_pulse(s, d);
		break;
	}
}
