// SPDX-License-Identifier: GPL-2.0-only
/* The generators, timestampers and counters, through a cable between two connectors. */
#include "card_test.h"

#define TIMESTAMPERS	4
#define PERIOD		(100 * MS)
#define EDGES		3
/* Some tens of metres of cable, and the buffers at its ends. */
#define LATEST		1000
#define EARLIEST	(-100)
#define COUNTED_HZ	1000
#define COUNT_SECONDS	5

/* Of two connectors that feed one input, the card takes the first. */
static bool is_taken(const struct card *card, const char *input)
{
	int n;

	for (n = 1; n < card->cable_to; n++)
		if (lists(card, connector(n), "IN:") && lists(card, connector(n), input)) {
			note("%s is left out, because sma%d feeds it", input, n);
			return true;
		}

	return false;
}

static bool route(const struct card *card, int n, const char *function)
{
	return try_put(card, connector(n), function);
}

/*
 * The far end is turned first and put back last, so that a test signal never
 * reaches an input that the clock follows. Returns why it cannot be, or NULL.
 */
static const char *connect_ends(const struct card *card)
{
	if (!has(card, "gen1"))
		return "the card has no generators or counters";

	undo_keep(card, connector(card->cable_to));
	if (!route(card, card->cable_to, "IN: TS1"))
		return text("sma%d cannot be an input", card->cable_to);
	undo_keep(card, connector(card->cable_from));
	if (!route(card, card->cable_from, "OUT: GEN1"))
		return text("sma%d cannot be an output", card->cable_from);

	return NULL;
}

static void generate(const struct card *card, int n, long long period, long long phase)
{
	put(card, text("gen%d/signal", n), text("%lld 25 %lld 1", period, phase));
	put(card, connector(card->cable_from), text("OUT: GEN%d", n));
}

/* Returns what is wrong with the edges that the timestamper sees, or NULL. */
static const char *fault_in_edges(const struct card *card, int channel, long long period,
				  long long phase)
{
	long long stamp, late;
	int i;

	/* Routing can make an edge of its own. */
	nap(PERIOD);
	for (i = 0; i < EDGES; i++) {
		if (!phc_next_stamp(card, channel, &stamp))
			return text("no edge came; is the cable from sma%d to sma%d in place?",
				    card->cable_from, card->cable_to);
		late = (stamp - phase + period / 2) % period - period / 2;
		if (late < EARLIEST || late > LATEST)
			return text("an edge was stamped %lld ns from its time", late);
	}

	return NULL;
}

/* Leads the cable to a timestamper until that is undone. Fails if that one cannot be had. */
static bool listen_on(const struct card *card, int channel)
{
	const char *input = text("TS%d", channel);

	if (!lists(card, "available_sma_inputs", input) || is_taken(card, input))
		return false;
	put(card, connector(card->cable_to), text("IN: TS%d", channel));

	return phc_listen(card, channel);
}

/* Each has a phase of its own, so that none can pass for another. */
enum verdict check_generators(const struct card *card)
{
	const char *fault = connect_ends(card);
	int channel = 1, n;

	if (fault)
		return skip("%s", fault);
	while (!listen_on(card, channel))
		if (++channel > TIMESTAMPERS)
			return skip("no timestamper is free, or none has an interrupt");

	for (n = 1; has(card, text("gen%d", n)); n++) {
		generate(card, n, PERIOD, n * 7 * MS);
		fault = fault_in_edges(card, channel, PERIOD, n * 7 * MS);
		if (fault)
			return fail("gen%d: %s", n, fault);
	}

	return pass("%d generators", n - 1);
}

/* ART routes nothing to its timestampers: each is taken to watch the connector of its number. */
static enum verdict check_wired_timestamper(const struct card *card)
{
	const char *fault;

	if (!lists(card, connector(card->cable_to), "IN:"))
		return skip("sma%d is not an input", card->cable_to);
	undo_keep(card, connector(card->cable_from));
	if (!route(card, card->cable_from, "OUT: PHC"))
		return skip("sma%d cannot give the clock's pulse", card->cable_from);
	if (!phc_listen(card, card->cable_to))
		return skip("timestamper %d has no interrupt", card->cable_to);

	fault = fault_in_edges(card, card->cable_to, SECOND, 0);

	return fault ? fail("TS%d: %s", card->cable_to, fault) : pass("1 timestamper");
}

enum verdict check_timestampers(const struct card *card)
{
	int channel, count = 0;
	const char *fault;
	unsigned int mark;

	if (!lists(card, "available_sma_inputs", "TS1"))
		return check_wired_timestamper(card);
	fault = connect_ends(card);
	if (fault)
		return skip("%s", fault);

	generate(card, 1, PERIOD, 0);
	for (channel = 1, mark = undo_mark(); channel <= TIMESTAMPERS; channel++) {
		if (listen_on(card, channel)) {
			fault = fault_in_edges(card, channel, PERIOD, 0);
			if (fault)
				return fail("TS%d: %s", channel, fault);
			count++;
		}
		undo_to(mark);
	}

	return count ? pass("%d timestampers", count) :
		       skip("no timestamper is free, or none has an interrupt");
}

/* The first gate may have opened before the signal came. */
static bool counts_right(const struct card *card, int n)
{
	long long hz;
	int i;

	put(card, connector(card->cable_to), text("IN: FREQ%d", n));
	undo_keep(card, text("freq%d/seconds", n));
	put(card, text("freq%d/seconds", n), "0");
	put(card, text("freq%d/seconds", n), "1");

	for (i = 0; i < COUNT_SECONDS; i++) {
		nap(SECOND);
		if (get_number(card, text("freq%d/frequency", n), &hz) &&
		    llabs(hz - COUNTED_HZ) <= 1)
			return true;
	}

	return false;
}

enum verdict check_frequency_counters(const struct card *card)
{
	const char *obstacle = connect_ends(card);
	int n, count = 0;

	if (obstacle)
		return skip("%s", obstacle);

	generate(card, 1, SECOND / COUNTED_HZ, 0);
	for (n = 1; has(card, text("freq%d", n)); n++) {
		if (is_taken(card, text("FREQ%d", n)))
			continue;
		if (!counts_right(card, n))
			return fail("freq%d reads '%s' for %d Hz", n,
				    get(card, text("freq%d/frequency", n)) ?: "?", COUNTED_HZ);
		count++;
	}

	return count ? pass("%d counters", count) : skip("the card has no free counter");
}
