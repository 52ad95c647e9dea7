// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes a card out of service, and gives it back. The clock's time is put back
 * by the GNSS pulse, with the host's clock to count the seconds in between.
 */
#include "card_test.h"

/* The FPGA calls the clock in sync within 500 ns. */
#define CLOSE_ENOUGH	200
#define DETOUR		(10 * MS)
#define SETTLE		(300 * SECOND)

static struct {
	bool signals;
	bool clock;
	char state[16];
	long frequency;
	/* At the GNSS pulse: the clock less now(), and less the nearest second. */
	long long lead;
	long long phase;
} found;

static long long generator(const struct card *card, int n, const char *file)
{
	return number(card, text("gen%d/%s", n, file));
}

/* A signal that a PTP request gave a start has no phase of its own. */
static long long phase_of(const struct card *card, int n, long long period)
{
	long long phase = generator(card, n, "phase"), seconds, ns;

	if (sscanf(get(card, text("gen%d/start", n)) ?: "", "%lld.%lld", &seconds, &ns) != 2)
		return phase;
	ns += seconds * SECOND;

	return (ns - phase) % period ? ns % period : phase;
}

/* A generator shows its last signal when it is stopped too, so that is loaded again. */
static void keep_generator(const struct card *card, int n)
{
	long long period = generator(card, n, "period") ?: SECOND;
	long long duty = generator(card, n, "duty");

	if (!generator(card, n, "running"))
		undo_put(card, text("gen%d/signal", n), "0");
	if (duty >= 1 && duty <= 99)
		undo_put(card, text("gen%d/signal", n),
			 text("%lld %lld %lld %lld", period, duty, phase_of(card, n, period),
			      generator(card, n, "polarity")));
}

static const char *obstacle_to_signals(const struct card *card)
{
	const char *holder = holder_of(link_name(card, "ptp"));
	int n;

	if (!holder && card->utc >= 0)
		holder = holder_of(link_name(card, "utc/ptp"));
	if (holder)
		return text("%s: stop it first", holder);

	for (n = 1; has(card, text("gen%d", n)); n++)
		if (generator(card, n, "running") &&
		    (generator(card, n, "duty") < 1 || generator(card, n, "duty") > 99))
			return text("gen%d has a pulse width that cannot be read back: stop it", n);

	return NULL;
}

/* Makes the generators and the timestampers free to use. Returns why not, or NULL. */
const char *borrow_signals(const struct card *card)
{
	const char *obstacle = found.signals ? NULL : obstacle_to_signals(card);
	int n;

	if (found.signals || obstacle)
		return obstacle;

	/* Only a cable uses the idle ones. A jump of the clock stops the others. */
	for (n = 1; has(card, text("gen%d", n)); n++)
		if (card->cable_from || generator(card, n, "running"))
			keep_generator(card, n);
	found.signals = true;

	return NULL;
}

/* Keeps both the FPGA and the driver from correcting the clock. */
void take_clock(const struct card *card, const char *source)
{
	put(card, "clock_source", source);
	put(card, "utc/phc_step", "0");
}

static long long seconds_out(const struct card *card)
{
	return whole_seconds(phc_lead(card) - found.lead);
}

/*
 * The second comes first, as that needs no pulse. If the first try at the phase
 * falls short, the second takes the clock so far away that the third is a jump.
 */
static void put_clock_back(const struct card *card, int unused)
{
	long long error;
	int tries;

	take_clock(card, "REGS");
	if (phc_frequency(card) != found.frequency)
		phc_set_frequency(card, found.frequency);
	if (seconds_out(card))
		phc_step(card, -seconds_out(card) * SECOND);

	for (tries = 0; tries < 3; tries++) {
		error = off_second(phc_next_pulse(card) - found.phase);
		if (llabs(error) <= CLOSE_ENOUGH)
			break;
		phc_step(card, tries == 1 ? DETOUR : -error);
	}
}

/* Makes the clock free to move. Returns why not, or NULL. */
const char *borrow_clock(const struct card *card)
{
	const char *obstacle;
	long long pulse;

	if (found.clock)
		return NULL;

	/* A step would vouch for a second that nothing has checked. */
	snprintf(found.state, sizeof(found.state), "%s", get(card, "utc/phc_state") ?: "?");
	if (strcmp(found.state, "locked") && strcmp(found.state, "steered"))
		return text("the clock is not in sync: utc/phc_state is %s", found.state);
	obstacle = borrow_signals(card);
	if (obstacle)
		return obstacle;
	if (!get(card, "utc/phc_offset") || !phc_listen(card, GNSS_CHANNEL) ||
	    !phc_next_stamp(card, GNSS_CHANNEL, &pulse))
		return "no GNSS pulse is being stamped";

	found.phase = off_second(pulse);
	found.lead = phc_lead(card);
	found.frequency = phc_frequency(card);
	found.clock = true;

	/* Writing phc_step also hands an ART clock back to the driver, so it comes last. */
	undo_keep(card, "utc/phc_step");
	undo_keep(card, "clock_source");
	undo_call(put_clock_back, card, 0);

	return NULL;
}

/* Every card's last check, which ends the loan. */
enum verdict check_given_back(const struct card *card)
{
	long long began, error = 0;
	bool moved = found.clock;

	undo_to(0);
	found.signals = false;
	found.clock = false;
	if (!moved)
		return skip("the clock was not moved");

	/* The driver takes a few seconds to see what the clock is worth. */
	began = now();
	nap(3 * SECOND);
	while (!is(card, "utc/phc_state", found.state) && now() - began < SETTLE)
		nap(SECOND);

	get_number(card, "utc/phc_error", &error);
	if (error || !is(card, "utc/phc_state", found.state))
		return fail("it was %s, and is %s after %lld s", found.state,
			    get(card, "utc/phc_state") ?: "?", SETTLE / SECOND);

	return pass("%s again after %lld s", found.state, (now() - began) / SECOND);
}
