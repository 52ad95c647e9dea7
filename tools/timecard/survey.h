/* SPDX-License-Identifier: GPL-2.0-only */
/* The messages that a card wants of a u-blox, and what a receiver is heard to send. */
#ifndef SURVEY_H
#define SURVEY_H

#include "ublox.h"

#define WANTED		5

struct wanted {
	struct ublox_message message;
	const char *gives;
	bool health;		/* only the ToD core reads it, and the time does not depend on it */
	int bytes;		/* on the line, at most */
	int min_baud;
};

extern const struct wanted wanted[WANTED];

struct survey {
	bool sends[WANTED];	/* about once a second, or more often */
	int load;		/* bytes a second */
	int solutions;		/* a second, at least 1 */
	bool nmea, ubx;
	bool gxutc, tsip, esip;	/* the reports of other makes */
};

/* Listens for a few seconds. */
void survey_line(struct line *line, struct survey *survey);

/* Whether a line of @baud that carries @load has room for @w too. */
bool survey_has_room(const struct survey *survey, int load, long long baud, const struct wanted *w);

#endif
