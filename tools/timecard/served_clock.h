/* SPDX-License-Identifier: GPL-2.0-only */
/* Compares the clocks whose time ptp4l hands out with the card's. */
#ifndef SERVED_CLOCK_H
#define SERVED_CLOCK_H

#include "card.h"
#include "leaplist.h"
#include "ptp4l_link.h"

struct served_clock {
	bool in_step;		/* kept from one check to the next */
	long long error_ns;	/* if so, the least that the worst of them is out */
	struct reason why;	/* if not */
	long long settled_ms;	/* it is not called in step before then */
};

/*
 * @tai is whether ptp4l announces that its time is TAI, and not UTC. The card's
 * offset must be known. Returns what the link does.
 */
int served_clock_check(struct served_clock *served, struct ptp4l_link *link,
		       const struct card *card, const struct snapshot *s, bool tai);

#endif
