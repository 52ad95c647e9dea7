// SPDX-License-Identifier: GPL-2.0-only
/* timecard status: one snapshot of each card, with what is wrong and what to do. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timex.h>
#include <unistd.h>

#include "format.h"
#include "report.h"

#define MARGIN		16

/* Receivers talk once a second, so this much silence means something. */
#define LISTEN_SECONDS	2

static const char help[] =
	"Usage: timecard status [ocpN] [--json]\n"
	"Show what each card, or the one named, knows about UTC.\n"
	"\n"
	"  --json  a line of JSON for each card\n"
	"\n"
	"Exit status: 0 locked, 1 degraded, 2 unknown or expired, 3 no card or wrong usage.\n";

static __printf(2, 3) void row(const char *label, const char *format, ...)
{
	char value[256];
	va_list args;

	va_start(args, format);
	vsnprintf(value, sizeof(value), format, args);
	va_end(args);
	print_wrapped(stdout, format_text("  %s", label).s, MARGIN, value);
}

static struct text source_in_words(const char *source)
{
	char protocol[NAME_LEN];
	int port;

	if (sscanf(source, "gnss%d-%47s", &port, protocol) == 2)
		return format_text("%s from GNSS%d",
				   strcmp(protocol, "ubx") ? "$GxUTC" : "UBX-NAV-TIMELS", port);
	if (!strcmp(source, "tod"))
		return format_text("the ToD core in the FPGA");
	if (!strcmp(source, "manual"))
		return format_text("a write to utc_tai_offset");
	return format_text("%s", source);
}

static struct text from_now(const struct snapshot *s, long long when)
{
	long long now = utc_now(s);

	if (now == UNKNOWN)
		return format_text("%s", "");
	return format_text(when > now ? ", in %s" : ", %s ago", format_duration(when - now).s);
}

/* Shown only where the host differs from the card. */
static void print_host(const struct snapshot *s)
{
	long long now = utc_now(s), ahead;
	struct timex kernel = {};

	if (!offset_usable(s) || adjtimex(&kernel) < 0)
		return;
	if (kernel.tai != s->tai_offset)
		row("Kernel", "has TAI - UTC = %d s; 'timecard serve --kernel' would set it",
		    kernel.tai);
	ahead = now == UNKNOWN ? 0 : kernel.time.tv_sec - now;
	if (llabs(ahead) > 1)
		row("System clock", "%s %s the card", format_duration(ahead).s,
		    ahead > 0 ? "ahead of" : "behind");
}

static void print_clocks(const struct snapshot *s)
{
	if (s->utc_clock[0])
		row("Clocks", "/dev/%s (TAI), /dev/%s (UTC)", s->tai_clock, s->utc_clock);
	else if (s->tai_clock[0])
		row("Clock", "/dev/%s (TAI)", s->tai_clock);
	if (s->clock_source[0] && s->gnss_sync[0])
		row("Clock source", "%s (GNSS pulse %s)", s->clock_source,
		    strcmp(s->gnss_sync, "SYNC") ? "lost" : "present");
}

static void print_time(const struct snapshot *s)
{
	if (offset_usable(s) && utc_now(s) != UNKNOWN)
		row("UTC", "%s", format_utc(s).s);
	if (s->tai_time != UNKNOWN || utc_now(s) != UNKNOWN)
		row("TAI", "%s", format_time(s->tai_now).s);
	row("TAI - UTC", "%s",
	    offset_usable(s) ? format_text("%lld s", s->tai_offset).s : "unknown");

	if (leap_direction(s) && s->time_to_leap != UNKNOWN)
		row("Leap second", "%s, in %s", format_leap(s).s,
		    format_duration(s->time_to_leap).s);
	else
		row("Leap second", "%s", format_leap(s).s);
	if (s->last_leap_time != UNKNOWN && s->leap != LEAP_INSERTING)
		row("Last leap", "end of %s%s", format_date(s->last_leap_time - 1).s,
		    from_now(s, s->last_leap_time).s);
	if (s->valid_until != UNKNOWN)
		row("Valid until", "end of %s%s", format_date(s->valid_until - 1).s,
		    from_now(s, s->valid_until).s);

	if (s->age == UNKNOWN)
		row("Source", "%s", source_in_words(s->source).s);
	else if (s->age <= 1)
		row("Source", "%s, heard just now", source_in_words(s->source).s);
	else
		row("Source", "%s, last heard %s ago", source_in_words(s->source).s,
		    format_duration(s->age).s);
}

static void add_count(struct text *list, long long count, const char *unit)
{
	if (count > 0)
		*list = format_text("%s%s%s", list->s, list->s[0] ? ", " : "",
				    format_count(count, unit).s);
}

static void print_port(int n, const struct port *p)
{
	struct text traffic = {}, faults = {};

	add_count(&traffic, p->bytes, "byte");
	add_count(&traffic, p->frames, "frame");
	add_count(&traffic, p->reports, "report");
	row(format_text("GNSS%d", n).s, "%s%s at %lld baud: %s", p->tty[0] ? "/dev/" : "no tty,",
	    p->tty, p->baud, traffic.s[0] ? traffic.s : "nothing received");

	add_count(&faults, p->checksum_errors, "bad checksum");
	add_count(&faults, p->format_errors, "format error");
	add_count(&faults, p->rejected, "rejected report");
	add_count(&faults, p->overruns, "overrun");
	if (faults.s[0])
		row("", "%s", faults.s);
}

static void print_card(const struct snapshot *s, const struct diagnosis *d)
{
	bool spoilt = s->state == STATE_LOCKED && d->status != EXIT_LOCKED;
	int i;

	printf("%s: %s\n", paint(BOLD, s->card).s,
	       spoilt ? paint(YELLOW, "locked, but degraded").s :
			paint(state_colour(s), state_words[s->state]).s);
	if (s->tracking)
		print_time(s);
	print_clocks(s);
	for (i = 0; i < PORTS; i++)
		if (s->port[i].present)
			print_port(i + 1, &s->port[i]);
	print_host(s);
}

static void print_problem(FILE *out, const struct problem *p)
{
	struct text label = format_text("%-*s", MARGIN, "  Problem");

	print_wrapped(out, paint(out == stdout ? YELLOW : PLAIN, label.s).s, MARGIN, p->cause);
	print_wrapped(out, "  Remedy", MARGIN, p->remedy);
}

static int no_card(const struct report_options *options, const char *other)
{
	struct diagnosis d = { .count = 1, .problem[0].id = "no-card" };
	struct problem *p = d.problem;
	struct snapshot s;

	if (other) {
		snprintf(p->cause, sizeof(p->cause), "There is no card %s.", options->card);
		snprintf(p->remedy, sizeof(p->remedy), "Try %s, or name none to see all.", other);
	} else {
		diagnose_absence(card_absence(), &d);
	}
	if (options->json) {
		snapshot_clear(&s);
		report_json(&s, &d);
	} else {
		fputs("timecard: no usable card\n", stderr);
		print_problem(stderr, p);
	}
	return EXIT_USAGE;
}

/* Returns false if the card is not there. */
static bool examine(const char *name, struct snapshot *s, struct diagnosis *d)
{
	struct snapshot before;
	struct card card;

	card_init(&card, name);
	card_read(&card, s);
	card_read_details(&card, s);
	before = *s;
	if (diagnosis_needs_traffic(s)) {
		sleep(LISTEN_SECONDS);
		card_read(&card, s);
		card_read_details(&card, s);
	}
	card_close(&card);
	diagnose(&before, s, d);
	return s->present;
}

int cmd_status(int argc, char **argv)
{
	char names[MAX_CARDS][NAME_LEN], id[NAME_LEN];
	struct report_options options;
	int i, j, count, status, shown = 0;
	struct diagnosis d;
	struct snapshot s;

	status = report_options(argc, argv, help, &options);
	if (status >= 0)
		return status;

	count = card_find(card_parse(options.card ?: "", id), id, names);
	for (i = 0; i < count; i++) {
		if (!examine(names[i], &s, &d))
			continue;
		if ((int)d.status > status)
			status = d.status;
		if (options.json) {
			report_json(&s, &d);
			continue;
		}
		if (shown++)
			putchar('\n');
		print_card(&s, &d);
		for (j = 0; j < d.count; j++) {
			putchar('\n');
			print_problem(stdout, &d.problem[j]);
		}
	}
	if (status >= 0)
		return status;
	return no_card(&options, options.card && card_list(names) ? names[0] : NULL);
}
