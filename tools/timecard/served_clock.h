/* SPDX-License-Identifier: GPL-2.0-only */
/* Compares the clocks whose time ptp4l hands out with the card's. */
#ifndef SERVED_CLOCK_H
#define SERVED_CLOCK_H

#include "card.h"
#include "leaplist.h"
#include "ptp4l_link.h"

/* The clocks of further ports are compared only by served_clock_check(). */
#define WATCHED_CLOCKS	64

struct watched_clock {
	int phc_index;		/* -1 for the system clock */
	int fd;			/* likewise */
};

struct served_clock {
	bool in_step;		/* kept from one check to the next */
	long long error_ns;	/* if so, the least that the worst of them is out */
	struct reason why;	/* if not */
	long long settled_ms;	/* it is not called in step before then */

	/* What the last check compared */
	struct watched_clock watched[WATCHED_CLOCKS];
	int count;
	long long behind;	/* the seconds that they should be behind the card */
};

/*
 * @tai is whether ptp4l announces that its time is TAI, and not UTC. The card's
 * offset must be known. Returns what the link does.
 */
int served_clock_check(struct served_clock *served, struct ptp4l_link *link,
		       const struct card *card, const struct snapshot *s, bool tai);

/*
 * Whether a clock that the last check found in step seems to be so no longer. This
 * takes one reading of each and does not ask ptp4l. The next check has the last word.
 */
bool served_clock_moved(const struct served_clock *served, const struct card *card);

void served_clock_close(struct served_clock *served);

#endif
