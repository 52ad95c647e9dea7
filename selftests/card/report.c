// SPDX-License-Identifier: GPL-2.0-only
/* The closing report. It is made to be published, so it has no position and no serial number. */
#include <glob.h>
#include <stdarg.h>
#include <sys/utsname.h>

#include "card_test.h"

#define MODULE	"/sys/module/ptp_ocp"

static FILE *report;
static char *lines;
static size_t size;

/* Until the report is begun, there is nothing to add to. */
void report_line(const char *format, ...)
{
	va_list args;

	if (!report)
		return;

	va_start(args, format);
	fputs("# ", report);
	vfprintf(report, format, args);
	fputc('\n', report);
	va_end(args);
}

void report_host(void)
{
	struct utsname host;

	report = open_memstream(&lines, &size);
	if (!report || uname(&host))
		bail_out("cannot begin the report: %m");

	report_line("---- Time Card report: paste from here to the end ----");
	report_line("kernel: Linux %s %s", host.release, host.machine);
	report_line("driver: ptp_ocp %s, legacy_output_offset=%s",
		    read_path(MODULE "/version") ?: "?",
		    read_path(MODULE "/parameters/legacy_output_offset") ?: "?");
}

static const char *value(const struct card *card, const char *file)
{
	return get(card, file) ?: "?";
}

static const char *board_name(const char *id)
{
	static const char * const boards[][2] = {
		{ "1d9b:0400", "Meta" },	{ "18d4:1008", "Celestica" },
		{ "1ad7:a000", "Orolia ART" },	{ "ad5a:0400", "ADVA" },
		{ "ad5a:0410", "ADVA X1" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(boards); i++)
		if (!strcmp(id, boards[i][0]))
			return boards[i][1];

	return "unknown";
}

static size_t count_vectors(const struct card *card)
{
	glob_t found = { };
	size_t count;

	glob(card_path(card, "device/msi_irqs/*"), 0, NULL, &found);
	count = found.gl_pathc;
	globfree(&found);

	return count;
}

static void report_receiver(const struct card *card, int receiver)
{
	report_line("  receiver: gnss%d at %s baud, %s frames, %s reports, %s", receiver,
		    value(card, receiver_file(receiver, "baud")),
		    value(card, receiver_file(receiver, "frames")),
		    value(card, receiver_file(receiver, "reports")),
		    value(card, receiver_file(receiver, "verdict")));
}

void report_card(const struct card *card)
{
	const char *id = text("%04llx:%04llx", number(card, "device/vendor"),
			      number(card, "device/device"));
	int receiver;

	report_line("%s", card->name);
	report_line("  board: %s (%s, revision %02llx), %zu interrupt vectors", board_name(id), id,
		    number(card, "device/revision"), count_vectors(card));
	report_line("  firmware: %s%s", firmware_version(card) ?: "not known without devlink",
		    is_open_design(card) ? ", open design" : "");
	for (receiver = 1; receiver <= RECEIVERS; receiver++)
		if (has(card, receiver_file(receiver, "bytes")))
			report_receiver(card, receiver);
	report_line("  state: offset %s from %s, %s; clock %s, source %s",
		    value(card, "utc/tai_offset"), value(card, "utc/source"),
		    value(card, "utc/state"), value(card, "utc/phc_state"),
		    value(card, "clock_source"));
}

void report_print(void)
{
	if (report && !fflush(report))
		printf("#\n%s", lines);
}
