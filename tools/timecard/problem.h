/* SPDX-License-Identifier: GPL-2.0-only */
/* The list of what is wrong with a card, each thing with its remedy. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include "format.h"
#include "timecard.h"

#define MAX_PROBLEMS	16

struct problem {
	const char *id;		/* stable, for scripts and the troubleshooting table */
	char cause[512];
	char remedy[512];
};

struct diagnosis {
	enum exit_status status;
	int count;
	struct problem problem[MAX_PROBLEMS];
};

/* Begins a problem. cause() and remedy() each add a sentence to the latest one. */
__printf(3, 4) void problem(struct diagnosis *d, const char *id, const char *format, ...);
__printf(2, 3) void cause(struct diagnosis *d, const char *format, ...);
__printf(2, 3) void remedy(struct diagnosis *d, const char *format, ...);

/* For remedies: the path of one of the card's files, and the command for GNSS@n. */
struct text card_file(const struct snapshot *s, const char *name);
struct text receiver_command(const struct snapshot *s, int n, bool setup);

#endif
