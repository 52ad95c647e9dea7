// SPDX-License-Identifier: GPL-2.0-only
/*
 * Results as KTAP, and the ways in which the program ends. The kernel's
 * kselftest.h is not used, because a machine with only headers lacks it.
 */
#include <stdarg.h>

#include "card_test.h"

#define KSFT_PASS	0
#define KSFT_FAIL	1
#define KSFT_SKIP	4

static unsigned int counts[SKIPPED + 1];
static char detail[VALUE_SIZE];
static const char *advice;

/* What a check returns: its verdict, and in words what it saw or why it did not run. */
enum verdict conclude(enum verdict verdict, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(detail, sizeof(detail), format, args);
	va_end(args);

	return verdict;
}

/* What the owner can do, should the assumption that is being checked be refuted. */
void remedy(const char *what)
{
	advice = what;
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	fputs("# ", stdout);
	vprintf(format, args);
	putchar('\n');
	va_end(args);
}

void plan(unsigned int count)
{
	printf("1..%u\n", count);
}

void record(const struct card *card, const char *name, bool assumption, enum verdict verdict)
{
	static const char * const words[] = { "confirmed", "refuted", "not tried" };

	counts[verdict]++;
	if (verdict != SKIPPED)
		note("%s", detail);
	printf("%sok %u %s: %s%s%s%s\n", verdict == FAILED ? "not " : "",
	       counts[PASSED] + counts[FAILED] + counts[SKIPPED], card->name,
	       assumption ? "assumption " : "", name, verdict == SKIPPED ? " # SKIP " : "",
	       verdict == SKIPPED ? detail : "");

	if (assumption)
		report_line("  %-13s %s: %s", name, words[verdict], detail);
	else if (verdict == FAILED)
		report_line("  failed: %s: %s", name, detail);
	if (assumption && verdict == FAILED)
		report_line("  %-13s remedy: %s", "", advice ?: "none is known");
	advice = NULL;
}

void skip_all(const char *why)
{
	printf("1..0 # SKIP %s\n", why);
	exit(KSFT_SKIP);
}

/* Undoing may end up here again, and then goes on with what is left. */
void bail_out(const char *format, ...)
{
	char why[VALUE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(why, sizeof(why), format, args);
	va_end(args);

	printf("Bail out! %s\n", why);
	report_line("  stopped early: %s", why);
	if (undo_mark())
		note("Putting the card back as it was.");
	undo_to(0);
	report_print();
	exit(KSFT_FAIL);
}

void finish(void)
{
	note("Totals: pass:%u fail:%u xfail:0 xpass:0 skip:%u error:0", counts[PASSED],
	     counts[FAILED], counts[SKIPPED]);
	report_line("%u passed, %u failed, %u skipped", counts[PASSED], counts[FAILED],
		    counts[SKIPPED]);
	report_print();
	exit(counts[FAILED] ? KSFT_FAIL : KSFT_PASS);
}
