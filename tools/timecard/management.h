/* SPDX-License-Identifier: GPL-2.0-only */
/* linuxptp's management messages, and what the card's state puts in them. No I/O. */
#ifndef MANAGEMENT_H
#define MANAGEMENT_H

#include <net/if.h>
#include <stdint.h>

#include "snapshot.h"

#define MANAGEMENT_LEN	62	/* of the longest request */

#define GM_LEAP61		0x01
#define GM_LEAP59		0x02
#define GM_OFFSET_VALID		0x04
#define GM_PTP_TIMESCALE	0x08
#define GM_TIME_TRACEABLE	0x10
#define GM_FREQUENCY_TRACEABLE	0x20

enum { CLASS_LOCKED = 6, CLASS_HOLDOVER = 7, CLASS_DEGRADED = 52 };

/* GRANDMASTER_SETTINGS_NP. It has no padding, so memcmp() can compare two. */
struct gm_settings {
	uint8_t clock_class;
	uint8_t accuracy;	/* a larger code is a worse one */
	uint16_t variance;
	int16_t utc_offset;
	uint8_t flags;
	uint8_t time_source;
};

struct ptp_port {
	/* PORT_PROPERTIES_NP */
	bool down;
	enum { STAMPS_SOFTWARE, STAMPS_PHC, STAMPS_OTHER } stamps;
	char interface[IF_NAMESIZE];	/* of a bond, the active member */

	/* PORT_HWCLOCK_NP, which linuxptp has from 4.0 */
	int phc_index;
};

struct management_query {
	uint8_t domain;
	uint8_t transport;
	uint16_t sequence;
	enum { GM_SETTINGS = 0xc001, PORT_PROPERTIES = 0xc004, PORT_HWCLOCK = 0xc009 } topic;
	uint16_t port;		/* from 1, for the topics that are about a port */
};

/* An answer fills the members of its topic and leaves the others. */
struct management_answer {
	struct gm_settings settings;
	struct ptp_port port;
};

enum management_reply { REPLY_ANSWER, REPLY_REFUSED, REPLY_UNRELATED };

/* A SET of @settings, or a GET if that is NULL. Returns the length. */
size_t management_request(uint8_t message[MANAGEMENT_LEN], const struct management_query *query,
			  const struct gm_settings *settings);
enum management_reply management_parse(const uint8_t *message, size_t len,
				       const struct management_query *query,
				       struct management_answer *answer);

/* Puts the card's offset and leap into @settings. */
void gm_settings_apply(struct gm_settings *settings, const struct snapshot *s);

/* The quality of a card whose time may be served, through a clock @error_ns away from it. */
void gm_quality_apply(struct gm_settings *settings, const struct snapshot *s, long long error_ns);

/* The quality of a clock that nothing vouches for. */
void gm_quality_degrade(struct gm_settings *settings);

#endif
