/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns the command line of 'timecard serve' into a list of consumers. */
#ifndef SERVE_OPTIONS_H
#define SERVE_OPTIONS_H

#include "consumer.h"

#define MAX_TARGETS	32

struct serve_options {
	const char *card;	/* NULL: the first that appears */
	bool withdraw;
	struct consumer *consumer[MAX_TARGETS + 3];	/* and the table, kernel and watchdog */
	int count;
};

/* Returns -1 to go on, or else the exit status. */
int serve_options(int argc, char **argv, struct serve_options *options);

#endif
