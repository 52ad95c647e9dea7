// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks the ptp_ocp driver on the Time Cards of this machine, and settles what
 * the driver assumes of their firmware. The environment chooses what is done:
 *
 *   CARD=ocp1        only this card; a PCI address will do too
 *   DISRUPT=1        also move the clock, and put it back. Otherwise nothing changes
 *   CABLE=sma3:sma2  with DISRUPT=1: a cable leads from the first connector to the second
 */
#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

#include "card_test.h"

#define MAX_CARDS	16
#define GRACE_SECONDS	10

enum need { NOTHING, DISRUPT, CABLE, CLOCK };

struct check {
	const char *name;
	enum verdict (*run)(const struct card *card);
	enum need need;
	/* Whether it is of the firmware, and so is confirmed or refuted. */
	bool assumption;
};

/* Those that need the FPGA to steer the clock come before those that take it away. */
static const struct check checks[] = {
	{ "every file has its documented format", check_files },
	{ "the two clocks differ by the offset", check_two_clocks },
	{ "system-offset readings are in order", check_readings },
	{ "reports arrive", check_reports },
	{ "the error counters stand still", check_counters },
	{ "the clock's second is the receiver's", check_second },
	{ "the clock's second is the system clock's", check_system_clock },
	{ "a tty reader and the driver get every byte", check_tty },
	{ "the cost of reading the clock", check_read_cost },
	{ "the cost of a UART byte", check_byte_cost },
	{ "pulse-edge", check_pulse_edge, NOTHING, true },
	{ "nmea-sign", check_nmea_sign, DISRUPT, true },
	{ "nmea-second", check_nmea_second, DISRUPT, true },
	{ "gxutc-second", check_gxutc_second, DISRUPT, true },
	{ "each generator's edges come on time", check_generators, CABLE },
	{ "each timestamper stamps its connector", check_timestampers, CABLE },
	{ "each counter measures a known frequency", check_frequency_counters, CABLE },
	{ "lost-pulse", check_lost_pulse, CLOCK, true },
	{ "tod-ignore", check_tod_ignore, CLOCK, true },
	{ "second-step", check_second_step, CLOCK, true },
	{ "small-step", check_small_step, CLOCK, true },
	{ "slew", check_slew, CLOCK, true },
	{ "drift", check_drift, CLOCK, true },
	{ "drift-kept", check_drift_kept, CLOCK, true },
	{ "the clock is back as it was", check_given_back, DISRUPT },
};

static struct card cards[MAX_CARDS];
static unsigned int nr_cards;
static bool disrupt;
static int cable_from, cable_to;

static const char *setting(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

static bool is_connector(int n)
{
	return n >= 1 && n <= CONNECTORS;
}

static void read_settings(void)
{
	const char *mode = setting("DISRUPT") ?: "0", *cable = setting("CABLE");
	char more;

	disrupt = !strcmp(mode, "1");
	if (!disrupt && strcmp(mode, "0"))
		bail_out("DISRUPT takes 0 or 1, not '%s'", mode);
	if (!cable)
		return;

	if (sscanf(cable, "sma%1d:sma%1d%c", &cable_from, &cable_to, &more) != 2 ||
	    !is_connector(cable_from) || !is_connector(cable_to) || cable_from == cable_to)
		bail_out("CABLE takes two of sma1 to sma4, as in sma3:sma2, not '%s'", cable);
	if (!disrupt)
		bail_out("CABLE changes what two connectors do, so it needs DISRUPT=1");
}

static void find_cards(void)
{
	const char *wanted = setting("CARD");
	struct card *card;
	glob_t found;
	size_t i;

	if (glob(CLASS "/ocp*", 0, NULL, &found))
		skip_all("no Time Card in " CLASS ": there is none, or ptp_ocp is not loaded");

	for (i = 0; i < found.gl_pathc && nr_cards < MAX_CARDS; i++) {
		card = &cards[nr_cards];
		snprintf(card->name, sizeof(card->name), "%s", basename(found.gl_pathv[i]));
		snprintf(card->address, sizeof(card->address), "%s",
			 link_name(card, "device") ?: "");
		if (!wanted || !strcmp(wanted, card->name) || !strcmp(wanted, card->address))
			nr_cards++;
	}
	globfree(&found);

	if (!nr_cards)
		bail_out("CARD: '%s' is not the name or the PCI address of a card", wanted);
	if (!has(cards, "utc/phc_state"))
		skip_all("the loaded ptp_ocp is an older one: install this one, and load it");
	if (geteuid())
		skip_all("only root may open the card's clocks and ttys");
	if (cable_from && nr_cards > 1)
		bail_out("say which card has the cable, as in CARD=%s", cards->name);
}

static void announce(void)
{
	unsigned int i;

	for (i = 0; i < nr_cards; i++)
		note("DISRUPT=1: %s (%s) will be out of service for a few minutes.", cards[i].name,
		     cards[i].address);
	note("Its clock will lose its reference, run fast, and jump by up to a second.");
	note("Its PPS, IRIG, DCF and NMEA outputs will follow, and its generators will stop.");
	note("It changes clock_source, holdover, utc/phc_step and the connector for PPS1.");
	if (cable_from)
		note("sma%d will send test signals to sma%d, through every generator and counter.",
		     cable_from, cable_to);
	note("Everything is put back at the end, or after Ctrl-C. It starts in %d s.",
	     GRACE_SECONDS);
	nap(GRACE_SECONDS * SECOND);
}

/* Returns why the check cannot run, or NULL. */
static const char *prepare(const struct card *card, enum need need)
{
	if (need == CABLE)
		return card->cable_from ? borrow_signals(card) : "needs DISRUPT=1 and CABLE=";
	if (need != NOTHING && !disrupt)
		return "needs DISRUPT=1";

	return need == CLOCK ? borrow_clock(card) : NULL;
}

static void run(const struct card *card, const struct check *check)
{
	const char *obstacle = prepare(card, check->need);
	unsigned int mark = undo_mark();
	enum verdict verdict;

	verdict = obstacle ? skip("%s", obstacle) : check->run(card);
	undo_to(mark);
	record(card, check->name, check->assumption, verdict);
}

static void run_all(struct card *card)
{
	unsigned int i;

	card->tai = phc_open(card, "ptp", disrupt ? O_RDWR : O_RDONLY);
	card->utc = has(card, "utc/ptp") ? phc_open(card, "utc/ptp", O_RDONLY) : -1;
	card->cable_from = cable_from;
	card->cable_to = cable_to;

	report_card(card);
	for (i = 0; i < ARRAY_SIZE(checks); i++)
		run(card, &checks[i]);
}

int main(int argc, char **argv)
{
	unsigned int i;

	setlinebuf(stdout);
	puts("KTAP version 1");
	if (argc > 1)
		bail_out("no arguments are taken; set CARD, DISRUPT or CABLE in the environment");

	catch_signals();
	read_settings();
	find_cards();

	plan(nr_cards * ARRAY_SIZE(checks));
	if (disrupt)
		announce();
	report_host();
	for (i = 0; i < nr_cards; i++)
		run_all(&cards[i]);
	finish();
}
