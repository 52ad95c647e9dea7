/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds cards and reads them through sysfs. */
#ifndef CARD_H
#define CARD_H

#include "snapshot.h"

#define MAX_CARDS	32

struct card {
	char name[NAME_LEN];
	int dir;		/* -1 while the card is absent */
	int changes;		/* POLLPRI: changed since the last card_read(). May be -1 */
	int phc;		/* -1 if the caller may not open it */
	int phc_errno;
};

/* Fills @names with the cards present, in numerical order, and returns their count. */
int card_list(char names[MAX_CARDS][NAME_LEN]);

/* Takes the optional ocpN after the options. Prints an error and returns false on misuse. */
bool card_argument(int argc, char **argv, const char **name);

void card_init(struct card *card, const char *name);
void card_close(struct card *card);

/* Reads one consistent set. Notices a card that has gone, and opens one that has come. */
void card_read(struct card *card, struct snapshot *s);
void card_read_details(const struct card *card, struct snapshot *s);

/* Why card_list() found nothing. */
enum absence { ABSENT_HARDWARE, ABSENT_MODULE, ABSENT_IN_TREE_FAILED, ABSENT_UNBOUND };
enum absence card_absence(void);

#endif
