/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_EEPROM_H
#define _OCP_EEPROM_H

#include "card/ocp.h"

#define OCP_BOARD_ID_LEN	13

struct ocp_identity {
	u8 serial[6];
	char board_id[OCP_BOARD_ID_LEN + 1];
};

/* Sleeps. Returns false, and all zeroes, if the EEPROM cannot be read. */
bool ocp_eeprom_identity(struct ocp_eeprom *eeprom, struct ocp_identity *identity);

#endif /* _OCP_EEPROM_H */
