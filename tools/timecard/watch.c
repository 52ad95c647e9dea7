// SPDX-License-Identifier: GPL-2.0-only
/* timecard watch: a line for each change that the driver reports. */
#include <poll.h>
#include <string.h>
#include <time.h>

#include "card.h"
#include "format.h"
#include "report.h"

/* poll() does not tell of a card that comes or goes. */
#define RESCAN_MS	1000

static const char help[] =
	"Usage: timecard watch [CARD] [--json]\n"
	"Print the state of each card, or the one named, and then a line for each change.\n"
	CARD_HELP
	"\n"
	"  --json  lines of JSON, with the keys of 'timecard status --json'\n";

struct watched {
	struct card card;
	struct snapshot shown;
};

/* The card's own time where it has one. The system's is marked, as it may be far off. */
static struct text stamp(const struct snapshot *s)
{
	if (offset_usable(s) && utc_now(s) != UNKNOWN)
		return format_text("%s ", format_utc(s).s);
	return format_text("%sZ*", format_time(time(NULL)).s);
}

static void print_line(const struct snapshot *s)
{
	printf("%s %s  ", stamp(s).s, s->card);
	if (!s->tracking) {
		printf("%s  %s\n", paint(RED, s->present ? "unknown " : "absent  ").s,
		       s->present ? "the kernel's own ptp_ocp drives the card" :
				    "waiting for the card");
		return;
	}
	printf("%s  %-11s  TAI-UTC %-4s  leap: %s",
	       paint(state_colour(s), format_text("%-8s", state_words[s->state]).s).s, s->source,
	       s->tai_offset == UNKNOWN ? "?" : format_text("%lld s", s->tai_offset).s,
	       format_leap(s).s);
	if (s->phc_state != PHC_NOT_TOLD && s->phc_state != PHC_LOCKED)
		printf("  PHC: %s", paint(s->phc_state == PHC_STEERED ? PLAIN : YELLOW,
					  phc_state_words[s->phc_state]).s);
	if (s->conflict == 1)
		printf("  %s%s%s", paint(YELLOW, "conflict").s, s->conflict_reason ? ": " : "",
		       reason_words[s->conflict_reason]);
	putchar('\n');
}

static void show_change(struct watched *w, bool json)
{
	struct snapshot s;
	bool same_card;

	card_read(&w->card, &s);
	same_card = !strcmp(s.card, w->shown.card) && !strcmp(s.address, w->shown.address);
	if (same_card && s.generation == w->shown.generation)
		return;
	if (same_card)
		memcpy(s.serial, w->shown.serial, sizeof(s.serial));
	else if (json)
		card_serial(w->card.dir, s.serial);
	w->shown = s;
	if (json) {
		card_read_details(&w->card, &s);
		report_json(&s, NULL);
	} else {
		print_line(&s);
	}
}

static int add_new_cards(struct watched *cards, int count)
{
	char names[MAX_CARDS][NAME_LEN];
	int i, j, found = card_list(names);

	for (i = 0; i < found && count < MAX_CARDS; i++) {
		for (j = 0; j < count && strcmp(cards[j].card.name, names[i]); j++)
			;
		if (j == count)
			card_init(&cards[count++].card, names[i]);
	}
	return count;
}

int cmd_watch(int argc, char **argv)
{
	static struct watched cards[MAX_CARDS];
	struct pollfd changes[MAX_CARDS];
	struct report_options options;
	int i, status, count = 0;

	status = report_options(argc, argv, help, &options);
	if (status >= 0)
		return status;

	if (options.card)
		card_init(&cards[count++].card, options.card);
	else
		count = add_new_cards(cards, count);
	if (!count)
		fputs("timecard: waiting for a card; 'timecard status' says why there is none\n",
		      stderr);

	for (;;) {
		for (i = 0; i < count; i++) {
			show_change(&cards[i], options.json);
			changes[i] = (struct pollfd){ cards[i].card.changes, POLLPRI, 0 };
		}
		if (fflush(stdout))
			return EXIT_USAGE;
		poll(changes, count, RESCAN_MS);
		if (!options.card)
			count = add_new_cards(cards, count);
	}
}
