/* SPDX-License-Identifier: GPL-2.0-only */
/* A serial line into the card, and the receivers that listen to it. */
#ifndef LINE_H
#define LINE_H

#include "timecard.h"

/* As in a 16550's line status register */
#define PARITY_ERROR	0x04
#define FRAMING_ERROR	0x08
#define LINE_BREAK	0x10

enum parity { NO_PARITY, ODD, EVEN, MARK, SPACE };

struct receiver {
	struct block *block;
	int64_t bit_ns;		/* 0 if it is off */
	int data_bits;
	enum parity parity;
	void (*take)(struct block *b, uint8_t byte, uint8_t errors);

	/* The character being sampled, when the format is not the sender's */
	int64_t next_sample;	/* 0 between characters */
	int samples;
	uint32_t bits;
};

struct line {
	struct card *card;
	enum port port;
	struct block *uart;
	struct receiver *receiver[2];

	GByteArray *queue;
	guint head;
	int64_t byte_ns;	/* of the byte on the wire */
	struct alarm byte_done;
	int64_t held_since;	/* 0 unless it is waiting for the host */
	int64_t last_byte;

	FILE *feed;
	unsigned long feed_line;
	GByteArray *burst;
	struct alarm burst_due;

	struct ublox *ublox;	/* instead of a feed */
	bool no_fix;		/* so it has no pulse */

	GByteArray *sent;	/* by the host, the other way */
};

/* line.c */
bool tc_lines_init(struct card *card, Error **errp);
void tc_line_listen(struct line *line, struct receiver *receiver);
void tc_line_send(struct line *line, const void *bytes, size_t len);
void tc_line_transmit(struct line *line, const struct receiver *format, uint8_t byte, int64_t end);
bool tc_line_matches(const struct line *line, const struct receiver *receiver);
int tc_baud_of_code(uint32_t code);
void tc_nmea_finish(GString *text);

/* feed.c */
bool tc_feed_open(struct line *line, const char *path, Error **errp);
bool tc_parse_hex(const char *text, GByteArray *bytes);

/* ublox.c and ublox_config.c */
void tc_ublox_init(struct line *line);
void tc_ublox_hear(struct ublox *u, uint8_t byte, int64_t when);
void tc_ublox_power_cycle(struct ublox *u);
void tc_ublox_describe(struct ublox *u, GString *text);

/* uart.c */
void tc_uart_line_moved(struct block *b, bool byte_arrived);
bool tc_uart_is_full(struct block *b);

#endif
