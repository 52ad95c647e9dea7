// SPDX-License-Identifier: GPL-2.0-only
/* Runs the tests of one program, or those whose names contain its argument. */
#include <setjmp.h>
#include <stdlib.h>

#include <kselftest.h>

#include "unit.h"

enum outcome { PASSED, FAILED, SKIPPED };

static struct test {
	const char *name;
	void (*run)(void);
} tests[128];
static unsigned int count;

static char context[256];
static jmp_buf ending;

void unit_register(const char *name, void (*run)(void))
{
	if (count == ARRAY_SIZE(tests))
		ksft_exit_fail_msg("too many tests in one program\n");
	tests[count++] = (struct test){ name, run };
}

int unit_seeds(int usual)
{
	const char *seeds = getenv("SEEDS");

	return seeds ? atoi(seeds) : usual;
}

void unit_case(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
}

void unit_compare_text(const char *file, int line, const char *what, const char *got,
		       const char *want)
{
	if (!strcmp(got, want))
		return;

	ksft_print_msg("%s:%d: %s is %s, not %s\n", basename(file), line, what, got, want);
	if (*context)
		ksft_print_msg("in the case of %s\n", context);
	longjmp(ending, FAILED);
}

void unit_compare(const char *file, int line, const char *what, s64 got, s64 want)
{
	char texts[2][24];

	if (got == want)
		return;

	snprintf(texts[0], sizeof(texts[0]), "%lld", got);
	snprintf(texts[1], sizeof(texts[1]), "%lld", want);
	unit_compare_text(file, line, what, texts[0], texts[1]);
}

void unit_skip(const char *why)
{
	unit_case("%s", why);
	longjmp(ending, SKIPPED);
}

static void run_test(const struct test *test)
{
	char name[128], *p;

	snprintf(name, sizeof(name), "%s", test->name);
	for (p = name; (p = strchr(p, '_'));)
		*p = ' ';
	*context = 0;

	switch (setjmp(ending)) {
	case PASSED:
		test->run();
		ksft_test_result_pass("%s\n", name);
		break;
	case SKIPPED:
		ksft_test_result_skip("%s: %s\n", name, context);
		break;
	default:
		ksft_test_result_fail("%s\n", name);
	}
}

int main(int argc, char **argv)
{
	unsigned int i, chosen = 0;

	for (i = 0; i < count; i++)
		if (argc < 2 || strstr(tests[i].name, argv[1]))
			tests[chosen++] = tests[i];

	ksft_print_header();
	ksft_set_plan(chosen);
	for (i = 0; i < chosen; i++)
		run_test(&tests[i]);
	ksft_finished();
}
