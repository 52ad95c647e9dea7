/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads one card through sysfs, and finds it again when it has been away. */
#ifndef CARD_H
#define CARD_H

#include "find.h"

struct card {
	enum card_by by;
	char wanted[NAME_LEN];	/* CARD as sysfs spells it; empty if none was given */
	char name[NAME_LEN];	/* ocpN; while the card is absent, @wanted if there is one */
	char address[NAME_LEN];	/* where it was last seen on the PCI bus */
	bool ambiguous;		/* two cards had the serial number, and that has been said */
	int dir;		/* -1 while the card is absent */
	int changes;		/* POLLPRI: changed since the last card_read(). May be -1 */
	int phc;		/* -1 if the caller may not open it */
	int phc_errno;
};

/*
 * A PCI address or a serial number in @wanted stays with its card across a rebind, and so
 * does "", which takes the first card seen. ocpN stays with the name: if that passes to
 * another card, card_read() says so on standard error.
 */
void card_init(struct card *card, const char *wanted);
void card_close(struct card *card);

/* Reads one consistent set. Notices a card that has gone, and opens one that has come. */
void card_read(struct card *card, struct snapshot *s);
void card_read_details(const struct card *card, struct snapshot *s);

/* Writes @text to the file @name of utc/. Returns 0 or -errno: -ENOENT from an older driver. */
int card_write(const struct card *card, const char *name, const char *text);

#endif
