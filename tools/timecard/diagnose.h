/* SPDX-License-Identifier: GPL-2.0-only */
/* Works out what is wrong with a card, and what the operator can do about it. */
#ifndef DIAGNOSE_H
#define DIAGNOSE_H

#include "find.h"
#include "problem.h"

/* Whether diagnose() needs to know what the ports received lately. */
bool diagnosis_needs_traffic(const struct snapshot *s);

/* @before is the same card a moment earlier: counters alone cannot show that a line died. */
void diagnose(const struct snapshot *before, const struct snapshot *s, struct diagnosis *d);

void diagnose_absence(enum absence why, struct diagnosis *d);

/* The parts of diagnose() that have files of their own. @n is 1 or 2. */
void diagnose_phc(const struct snapshot *s, struct diagnosis *d);
void diagnose_conflict(const struct snapshot *s, struct diagnosis *d);
void diagnose_port(const struct snapshot *s, int n, const struct port *old, struct diagnosis *d);
void diagnose_health(const struct snapshot *s, struct diagnosis *d);

#endif
