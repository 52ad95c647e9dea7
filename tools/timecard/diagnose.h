/* SPDX-License-Identifier: GPL-2.0-only */
/* Works out what is wrong with a card, and what the operator can do about it. */
#ifndef DIAGNOSE_H
#define DIAGNOSE_H

#include "card.h"
#include "timecard.h"

#define MAX_PROBLEMS	12

struct problem {
	const char *id;		/* stable, for scripts and the troubleshooting table */
	char cause[256];
	char remedy[320];
};

struct diagnosis {
	enum exit_status status;
	int count;
	struct problem problem[MAX_PROBLEMS];
};

/* Whether diagnose() needs to know what the ports received lately. */
bool diagnosis_needs_traffic(const struct snapshot *s);

/* @before is the same card a moment earlier: counters alone cannot show that a line died. */
void diagnose(const struct snapshot *before, const struct snapshot *s, struct diagnosis *d);

void diagnose_absence(enum absence why, struct diagnosis *d);

#endif
