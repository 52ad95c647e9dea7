// SPDX-License-Identifier: GPL-2.0-only
/* timecard status: one snapshot of each card, with what is wrong and what to do. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timex.h>
#include <unistd.h>

#include "card.h"
#include "format.h"
#include "report.h"

#define MARGIN		16

/* Receivers talk once a second, so this much silence means something. */
#define LISTEN_SECONDS	2

static const char help[] =
	"Usage: timecard status [CARD] [--json]\n"
	"Show what each card, or the one named, knows about UTC, and what its clock is worth.\n"
	CARD_HELP
	"\n"
	"  --json  a line of JSON for each card\n"
	"\n"
	"Exit status: 0 locked, 1 degraded, 2 unknown or expired, 3 no card or wrong usage.\n";

static __printf(2, 3) void row(const char *label, const char *format, ...)
{
	char value[512];
	va_list args;

	va_start(args, format);
	vsnprintf(value, sizeof(value), format, args);
	va_end(args);
	print_wrapped(stdout, format_text("  %s", label).s, MARGIN, value);
}

static struct text source_in_words(const struct snapshot *s)
{
	static const char *const names[][2] = {
		{ "gxutc", "$GxUTC" }, { "ubx", "UBX" }, { "tsip", "TSIP" }, { "esip", "eSIP" },
		{ "tod", "the ToD core in the FPGA" }, { "manual", "a write to utc_tai_offset" },
		{ "table", "the leap second table" }, {}
	};
	const char *source = s->source;
	char protocol[NAME_LEN];
	int i, port = 0;

	if (sscanf(source, "gnss%d-%47s", &port, protocol) == 2)
		source = protocol;
	/* No other UBX message says whether a leap is coming. */
	if (!strcmp(source, "ubx") && s->port[port == 2].leap[0])
		source = "UBX-NAV-TIMELS";
	for (i = 0; names[i][0]; i++)
		if (!strcmp(source, names[i][0]))
			source = names[i][1];
	return port ? format_text("%s from GNSS%d", source, port) : format_text("%s", source);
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

static void print_phc(const struct snapshot *s)
{
	struct text list = format_text("%s", phc_state_words[s->phc_state]);

	if (s->phc_state == PHC_HOLDOVER)
		list = format_text("holdover for %s", format_duration(s->holdover_time).s);
	if (s->phc_offset != UNKNOWN)
		list_add(&list, "%s the GNSS pulse", format_phase(s->phc_offset).s);
	if (s->drift != UNKNOWN)
		list_add(&list, "drift %lld ppb", s->drift);
	if (list.s[0])
		row("PHC", "%s", list.s);
}

static void print_clocks(const struct snapshot *s)
{
	print_phc(s);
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
	if (format_table(s).s[0])
		row("Table", "%s", format_table(s).s);

	if (s->age == UNKNOWN || !strcmp(s->source, "table"))
		row("Source", "%s", source_in_words(s).s);
	else if (s->age <= 1)
		row("Source", "%s, heard just now", source_in_words(s).s);
	else
		row("Source", "%s, last heard %s ago", source_in_words(s).s,
		    format_duration(s->age).s);
}

static void add_count(struct text *list, long long count, const char *unit)
{
	if (count > 0)
		list_add(list, "%s", format_count(count, unit).s);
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
	if (format_health(p).s[0])
		row("", "%s", format_health(p).s);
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
	row("Card", "PCI address %s%s%s", s->address, s->serial[0] ? ", serial number " : "",
	    s->serial);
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
	struct diagnosis d = {};
	struct snapshot s;

	if (other) {
		problem(&d, "no-card", "There is no card %s.", options->card);
		remedy(&d, "Try %s, or name none to see all.", other);
	} else {
		diagnose_absence(card_absence(), &d);
	}
	if (options->json) {
		snapshot_clear(&s);
		report_json(&s, &d);
	} else {
		fputs("timecard: no usable card\n", stderr);
		print_problem(stderr, d.problem);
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
	card_serial(card.dir, s->serial);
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
