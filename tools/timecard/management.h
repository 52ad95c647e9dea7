/* SPDX-License-Identifier: GPL-2.0-only */
/* linuxptp's GRANDMASTER_SETTINGS_NP management message. No I/O. */
#ifndef MANAGEMENT_H
#define MANAGEMENT_H

#include <stdint.h>

#include "snapshot.h"

#define MANAGEMENT_LEN	62

#define GM_LEAP61	0x01
#define GM_LEAP59	0x02
#define GM_OFFSET_VALID	0x04

struct gm_settings {
	uint8_t quality[4];	/* class, accuracy and variance, which we only pass back */
	int16_t utc_offset;
	uint8_t flags;
	uint8_t time_source;
};

struct management_id {
	uint8_t domain;
	uint8_t transport;
	uint16_t sequence;
};

enum management_reply { REPLY_SETTINGS, REPLY_REFUSED, REPLY_UNRELATED };

/* A SET of @settings, or a GET if that is NULL. */
void management_request(uint8_t message[MANAGEMENT_LEN], const struct management_id *id,
			const struct gm_settings *settings);
enum management_reply management_parse(const uint8_t *message, size_t len,
				       const struct management_id *id,
				       struct gm_settings *settings);

/* Puts the card's knowledge into @settings. Returns whether that changed them. */
bool gm_settings_apply(struct gm_settings *settings, const struct snapshot *s);

#endif
