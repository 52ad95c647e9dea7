/* SPDX-License-Identifier: GPL-2.0-only */
/* A u-blox receiver at the far end of a GNSS line, after the maker's interface descriptions. */
#ifndef UBLOX_H
#define UBLOX_H

#include "line.h"

#define GPS_EPOCH	315964819	/* in TAI */

#define UBX_NAV		0x01
#define UBX_ACK		0x05
#define UBX_CFG		0x06
#define UBX_MON		0x0a
#define UBX_NMEA	0xf0

/* The receiver's own ports, in the order of its keys.  The card is on UART1. */
enum { I2C, UART1, UART2, USB, SPI, INTERFACES };
/* In the order of their bits in CFG-VALSET */
enum layer { RAM, BBR, FLASH, LAYERS };

#define MESSAGES	14
/* The configuration: each message's rate on each interface, then UART1's output protocols */
#define RATE(message, interface)	((message) * INTERFACES + (interface))
#define OUT_UBX		RATE(MESSAGES, 0)
#define OUT_NMEA	(OUT_UBX + 1)
#define ITEMS		(OUT_NMEA + 1)
#define NOT_STORED	(-1)

struct ublox {
	struct line *line;
	struct receiver_settings *set;
	int config[LAYERS][ITEMS];

	struct alarm epoch;
	int64_t powered_at;
	int64_t fix_in, offset_in;	/* seconds of sky that it still needs */
	int64_t first_fix, last_fix;	/* 0 until it has had one */
	int64_t tai;		/* the second of the latest solution */
	int offset;		/* TAI - UTC */
	bool fix, offset_known;

	GByteArray *command;	/* as much as has come */
	GByteArray *output;
	struct alarm output_due;
};

struct ublox_message {
	const char *name;
	uint8_t class, id;
	uint32_t key;		/* of its rate on the first interface */
	bool as_sold, for_card;	/* which configurations have it on */
	void (*send)(struct ublox *u);
};

/* ublox_messages.c */
extern const struct ublox_message tc_ublox_messages[MESSAGES];
void tc_ublox_frame(struct ublox *u, int class, int id, const void *payload, size_t len);
void tc_ublox_version(struct ublox *u);
uint16_t tc_ubx_checksum(const uint8_t *frame, size_t len);

/* ublox_config.c */
void tc_ublox_load(struct ublox *u);
bool tc_ublox_configure(struct ublox *u, int id, const uint8_t *payload, size_t len);
int tc_ublox_find(int class, int id);

#endif
