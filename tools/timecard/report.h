/* SPDX-License-Identifier: GPL-2.0-only */
/* What status and watch share: their options and their JSON. */
#ifndef REPORT_H
#define REPORT_H

#include "diagnose.h"

struct report_options {
	const char *card;	/* NULL: every card */
	bool json;
};

/* Returns -1 to go on, or else the exit status. */
int report_options(int argc, char **argv, const char *help, struct report_options *options);

/* One line on standard output. @d may be NULL. */
void report_json(const struct snapshot *s, const struct diagnosis *d);

#endif
