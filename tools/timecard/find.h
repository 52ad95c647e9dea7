/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds cards by what a user calls them, and says why there is none. */
#ifndef FIND_H
#define FIND_H

#include "snapshot.h"

#define MAX_CARDS	32

#define CARD_HELP	"CARD is ocpN, a PCI address or a serial number.\n"

enum card_by { BY_NOTHING, BY_NAME, BY_ADDRESS, BY_SERIAL };

/* What kind of CARD @text is, and how sysfs spells it. BY_NOTHING leaves @id empty. */
enum card_by card_parse(const char *text, char id[NAME_LEN]);

/* Takes the optional CARD after the options. Prints an error and returns false on misuse. */
bool card_argument(int argc, char **argv, const char **wanted);

/* Both fill @names with cards that are present, in numerical order, and return their count. */
int card_list(char names[MAX_CARDS][NAME_LEN]);
int card_find(enum card_by by, const char *id, char names[MAX_CARDS][NAME_LEN]);

/* Opens the sysfs directory of ocpN. */
int card_directory(const char *name);

/* Empty if the EEPROM cannot be read, which can take seconds to find out. */
void card_serial(int dir, char serial[NAME_LEN]);

bool driver_is_ours(void);

/* Why card_list() found nothing. */
enum absence { ABSENT_HARDWARE, ABSENT_MODULE, ABSENT_IN_TREE_FAILED, ABSENT_UNBOUND };
enum absence card_absence(void);

#endif
