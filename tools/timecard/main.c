// SPDX-License-Identifier: GPL-2.0-only
/* Picks the subcommand. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "timecard.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "status", cmd_status, "Show what the card knows about UTC, and what is wrong" },
	{ "watch", cmd_watch, "Print a line for each change" },
	{ "receiver", cmd_receiver, "Name the GNSS receiver, and set up a u-blox" },
	{ "serve", cmd_serve, "Inform the kernel, ptp4l, chrony, a leap file and Prometheus" },
	{ "decode", cmd_decode, "Find the UTC reports in a receiver's output" },
	{}
};

static void usage(FILE *out)
{
	const struct command *c;

	fputs("Usage: timecard COMMAND [OPTION]...\n\n", out);
	for (c = commands; c->name; c++)
		fprintf(out, "  %-10s%s\n", c->name, c->summary);
	fputs("\n'timecard COMMAND --help' lists a command's options.\n", out);
}

static int run(int argc, char **argv)
{
	const struct command *c;

	if (argc < 2) {
		usage(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		usage(stdout);
		return 0;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("timecard " TIMECARD_VERSION);
		return 0;
	}
	for (c = commands; c->name; c++)
		if (!strcmp(argv[1], c->name))
			return c->run(argc - 1, argv + 1);

	fprintf(stderr, "timecard: '%s' is not a command\n\n", argv[1]);
	usage(stderr);
	return EXIT_USAGE;
}

int main(int argc, char **argv)
{
	int status;

	/* Under a "right/" zone, gmtime() would subtract the leap seconds of a table. */
	setenv("TZ", "UTC0", 1);
	status = run(argc, argv);
	if (fflush(stdout) || ferror(stdout)) {
		fputs("timecard: cannot write to standard output\n", stderr);
		return EXIT_USAGE;
	}
	return status;
}
