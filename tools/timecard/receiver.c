// SPDX-License-Identifier: GPL-2.0-only
/* timecard receiver: names a card's receiver, and has a u-blox send what the card needs. */
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "card.h"
#include "problem.h"
#include "survey.h"

/* The driver tries each of eight speeds for up to three seconds. */
#define SEARCH_SECONDS	30
#define QUIET_SECONDS	2
/* Frames come while a speed is still on trial, and opening the tty would end that. */
#define HEARD_SECONDS	3

enum { RECEIVER_GOOD, RECEIVER_LACKING, RECEIVER_UNHEARD };

static const char help[] =
	"Usage: timecard receiver [CARD] [--port N] [--setup [--save]]\n"
	"Name the GNSS receiver, and list which of the wanted messages it sends.\n"
	CARD_HELP
	"Without one, the first card is taken.\n"
	"\n"
	"  --port N  1 for GNSS1, which is the default, or 2 for GNSS2\n"
	"  --setup   turn the missing messages on, in a u-blox of generation 8 or later\n"
	"  --save    also keep them over a power cycle\n"
	"\n"
	"Exit status: 0 the needed messages arrive, 1 they do not or a command failed,\n"
	"2 the receiver cannot be heard, 3 no card or wrong usage.\n";

struct session {
	const char *card;
	int n;				/* the port, 1 or 2 */
	bool setup, save;

	struct snapshot s;
	const struct port *port;	/* in @s */
	struct text tty;
	struct line line;
	struct survey survey;
	struct ublox ublox;
	bool asked[WANTED];		/* turned on by this run */
	const char *left_off[WANTED];	/* why it was not */
};

static __printf(2, 3) int fail(int status, const char *format, ...)
{
	char text[512];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fflush(stdout);
	fprintf(stderr, "timecard: %s\n", text);
	return status;
}

/* Returns -1 to go on, or else the exit status. So do the steps that follow. */
static int read_options(int argc, char **argv, struct session *r)
{
	static const struct option known[] = {
		{ "port", required_argument, NULL, 'p' },
		{ "setup", no_argument, NULL, 's' },
		{ "save", no_argument, NULL, 'S' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	int option;

	r->n = 1;
	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		switch (option) {
		case 'p':
			if (strcmp(optarg, "1") && strcmp(optarg, "2"))
				return fail(EXIT_USAGE, "--port takes 1 or 2, not '%s'", optarg);
			r->n = *optarg - '0';
			break;
		case 's':
			r->setup = true;
			break;
		case 'S':
			r->save = true;
			break;
		default:
			fputs(help, option == 'h' ? stdout : stderr);
			return option == 'h' ? 0 : EXIT_USAGE;
		}
	}
	if (r->save && !r->setup)
		return fail(EXIT_USAGE, "--save goes with --setup");
	return card_argument(argc, argv, &r->card) ? -1 : EXIT_USAGE;
}

static int find_port(struct session *r, struct card *card)
{
	card_read(card, &r->s);
	card_read_details(card, &r->s);
	r->port = &r->s.port[r->n - 1];
	if (!r->s.present && r->card)
		return fail(EXIT_USAGE, "there is no card %s; 'timecard status' lists them",
			    r->card);
	if (!r->s.tracking)
		return fail(EXIT_USAGE, "no usable card; 'timecard status' says why");
	if (!r->port->present)
		return fail(EXIT_USAGE, "%s has no GNSS%d port", r->s.card, r->n);
	if (!r->port->tty[0])
		return fail(RECEIVER_UNHEARD, "the kernel had no ttyS slot left for GNSS%d; %s",
			    r->n, "add 8250.nr_uarts=32 to the kernel command line, and reboot");
	r->tty = format_text("/dev/%s", r->port->tty);
	return -1;
}

/* The driver looks for the receiver's speed only while the tty is closed, so let it finish. */
static int await_speed(struct session *r, struct card *card)
{
	int status, second, quiet = 0, heard = 0;

	for (second = 0; second < SEARCH_SECONDS; second++) {
		struct port before = *r->port;

		sleep(1);
		status = find_port(r, card);
		quiet = r->port->bytes == before.bytes ? quiet + 1 : 0;
		heard += r->port->frames != before.frames;
		if (status >= 0 || quiet == QUIET_SECONDS || heard == HEARD_SECONDS)
			return status;
	}
	/* A u-blox that sends only RTCM may still answer. */
	return -1;
}

static int refuse_busy(const struct session *r, const char *holder)
{
	return fail(RECEIVER_UNHEARD, "%s has %s open; stop it%s, and try again", holder, r->tty.s,
		    strncmp(holder, "gpsd ", 5) ? "" : " ('systemctl stop gpsd.socket gpsd')");
}

static int open_port(struct session *r, struct card *card)
{
	int err, status = find_port(r, card);
	struct text holder;

	if (status >= 0)
		return status;
	holder = line_holder(r->tty.s);
	if (holder.s[0])
		return refuse_busy(r, holder.s);
	status = await_speed(r, card);
	if (status >= 0)
		return status;
	err = line_open(&r->line, r->tty.s);
	if (err == EBUSY)
		return refuse_busy(r, "another program");
	if (err)
		return fail(RECEIVER_UNHEARD, "cannot open %s: %s%s", r->tty.s, strerror(err),
			    err == EACCES ? "; run this as root" : "");
	return -1;
}

static void print_receiver(const struct session *r, const char *name)
{
	printf("%s GNSS%d: %s\n  %s at %lld baud, %lld%% in use\n", paint(BOLD, r->s.card).s, r->n,
	       name, r->tty.s, r->port->baud, r->survey.load * 1000LL / r->port->baud);
}

static void print_message(const char *name, enum colour colour, const char *state,
			  const char *gives)
{
	printf("  %-13s%s%s\n", name, paint(colour, format_text("%-11s", state).s).s, gives);
}

/* Only GNSS1 reaches the ToD core, and ART has none. */
static bool is_wanted(const struct session *r, int i)
{
	return !wanted[i].health || (r->n == 1 && r->s.has_tod);
}

/* Returns whether the needed messages arrive. */
static bool print_ublox(const struct session *r)
{
	const struct ublox *u = &r->ublox;
	struct text name = format_text("u-blox%s%s", u->model[0] ? " " : "", u->model);
	bool complete = true;
	int i;

	if (u->generation)
		list_add(&name, "generation %d", u->generation);
	if (u->firmware[0])
		list_add(&name, "firmware %s", u->firmware);
	if (u->protocol[0])
		list_add(&name, "protocol %s", u->protocol);
	print_receiver(r, name.s);

	for (i = 0; i < WANTED; i++) {
		const struct wanted *w = &wanted[i];

		if (!is_wanted(r, i))
			continue;
		if (r->survey.sends[i])
			print_message(w->message.name, GREEN, r->asked[i] ? "turned on" : "arrives",
				      w->gives);
		else
			print_message(w->message.name, w->health ? YELLOW : RED,
				      r->left_off[i] ?: "missing",
				      w->health ? format_text("%s (optional)", w->gives).s :
						  w->gives);
		complete &= r->survey.sends[i] || w->health;
	}
	return complete;
}

/* The needed messages are small, and are asked for even where the line is full. */
static int turn_on(struct session *r)
{
	int i, load = r->survey.load;
	bool changed = false;

	for (i = 0; i < WANTED; i++) {
		const struct wanted *w = &wanted[i];

		if (!is_wanted(r, i) || r->survey.sends[i])
			continue;
		if (w->health && !survey_has_room(&r->survey, load, r->port->baud, w)) {
			r->left_off[i] = "no room";
			continue;
		}
		switch (ublox_enable(&r->line, &r->ublox, &w->message)) {
		case UBLOX_MUTE:
			return fail(RECEIVER_LACKING, "the receiver does not acknowledge %s %s",
				    "the command to send", w->message.name);
		case UBLOX_REFUSED:
			r->left_off[i] = "refused";
			break;
		case UBLOX_DONE:
			load += w->bytes * r->survey.solutions;
			r->asked[i] = true;
			changed = true;
		}
	}
	if (changed)
		survey_line(&r->line, &r->survey);
	return -1;
}

static int explain_missing(const struct session *r)
{
	const char *name;
	int i;

	if (!r->setup)
		return fail(RECEIVER_LACKING, "a needed message is missing; run '%s'",
			    receiver_command(&r->s, r->n, true).s);
	for (i = 0; r->survey.sends[i]; i++)
		;
	name = wanted[i].message.name;
	if (r->asked[i])
		return fail(RECEIVER_LACKING, "the receiver agreed to send %s, but %s; %s", name,
			    "it does not arrive each second",
			    "if the line is full, raise its speed or turn other messages off");
	return fail(RECEIVER_LACKING, "the receiver refuses to send %s; %s", name,
		    "its firmware is too old (protocol 18 is needed), or its settings are locked");
}

static int save_rates(struct session *r)
{
	const struct ublox_message *messages[WANTED];
	enum ublox_answer answer;
	int i, count = 0;

	for (i = 0; i < WANTED; i++)
		if (is_wanted(r, i) && r->survey.sends[i])
			messages[count++] = &wanted[i].message;
	answer = ublox_save(&r->line, &r->ublox, messages, count, true);
	if (answer == UBLOX_DONE) {
		puts("Saved in the receiver.");
		return RECEIVER_GOOD;
	}
	if (answer == UBLOX_REFUSED)
		answer = ublox_save(&r->line, &r->ublox, messages, count, false);
	if (answer == UBLOX_DONE) {
		puts("Saved, but not in flash: it lasts only while the receiver has backup power.");
		return RECEIVER_GOOD;
	}
	return fail(RECEIVER_LACKING, "the receiver %s the command to save; %s",
		    answer == UBLOX_MUTE ? "does not acknowledge" : "refuses",
		    "the messages stay on until it loses power");
}

static int handle_ublox(struct session *r)
{
	int status = r->setup ? turn_on(r) : -1;
	bool complete = print_ublox(r);

	if (status >= 0)
		return status;
	if (!complete)
		return explain_missing(r);
	if (r->save)
		return save_rates(r);
	if (r->setup)
		puts("Add --save to keep this over a power cycle.");
	return RECEIVER_GOOD;
}

static int handle_other_make(const struct session *r, const char *make, const char *message)
{
	print_receiver(r, make);
	print_message(message, GREEN, "arrives", "the time, the offset and leap seconds");
	if (r->setup)
		return fail(RECEIVER_LACKING, "--setup is for u-blox receivers only; %s",
			    "this one already sends what the driver needs");
	return RECEIVER_GOOD;
}

static int handle_mute(const struct session *r)
{
	if (r->survey.gxutc)
		return handle_other_make(r, "an NMEA receiver", "$GxUTC");
	if (r->survey.ubx) {
		if (print_ublox(r) && !r->setup)
			return RECEIVER_GOOD;
		return fail(RECEIVER_LACKING, "GNSS%d sends UBX, but takes no commands; %s", r->n,
			    "its UBX input is off, or the card's line to it is not connected");
	}
	if (r->survey.nmea) {
		print_receiver(r, "an NMEA receiver of unknown make");
		return fail(RECEIVER_LACKING, "GNSS%d does not answer as a u-blox does, and %s; %s",
			    r->n, "sends no message with the UTC offset",
			    "turn one on with its maker's tool (the manual lists them by make)");
	}
	if (r->survey.load)
		return fail(RECEIVER_UNHEARD, "bytes arrive on %s, but at %lld baud %s; %s %s",
			    r->tty.s, r->port->baud, "they hold no message that the driver reads",
			    "if the speed is wrong, write the right one to",
			    card_file(&r->s, format_text("gnss%d/baud", r->n).s).s);
	return fail(RECEIVER_UNHEARD, "GNSS%d is silent, and does not answer at %lld baud; %s",
		    r->n, r->port->baud, "check that a receiver is fitted and powered");
}

/* Nothing is sent to a receiver that is plainly of another make. */
static int talk(struct session *r)
{
	survey_line(&r->line, &r->survey);
	if (r->survey.tsip)
		return handle_other_make(r, "Trimble (TSIP)", "Timing");
	if (r->survey.esip)
		return handle_other_make(r, "Furuno (eSIP)", "$PERDCRW");
	if (ublox_identify(&r->line, &r->ublox))
		return handle_ublox(r);
	return r->line.error ? RECEIVER_UNHEARD : handle_mute(r);
}

int cmd_receiver(int argc, char **argv)
{
	static struct session r;
	struct card card;
	int status;

	status = read_options(argc, argv, &r);
	if (status >= 0)
		return status;
	card_init(&card, r.card ?: "");
	status = open_port(&r, &card);
	card_close(&card);
	if (status >= 0)
		return status;

	status = talk(&r);
	line_close(&r.line);
	if (r.line.error)
		return fail(RECEIVER_UNHEARD, "%s: %s", r.tty.s, strerror(r.line.error));
	return status;
}
