/* SPDX-License-Identifier: GPL-2.0-only */
/* The few commands that identify a u-blox receiver and turn its messages on. */
#ifndef UBLOX_H
#define UBLOX_H

#include "line.h"

#define UBLOX_CLASS_NAV		0x01

struct ublox {
	char model[32];			/* each may be empty */
	char firmware[32];
	char protocol[32];
	int generation;			/* 0 if its hardware is not one that we know */
	bool has_keys;			/* it takes CFG-VALSET */
};

struct ublox_message {
	const char *name;
	uint16_t id;			/* the class, then the number */
	uint32_t key;			/* of its rate on UART1 */
};

struct ublox_frame {
	uint16_t id;
	uint16_t len;
	const uint8_t *payload;
};

enum ublox_answer { UBLOX_MUTE, UBLOX_REFUSED, UBLOX_DONE };

/* Finds the next good frame that the line has heard from @at on, and moves @at past it. */
bool ublox_next(const struct line *line, size_t *at, struct ublox_frame *frame);

/* Returns false if nothing answers as a u-blox does. */
bool ublox_identify(struct line *line, struct ublox *u);

/* Asks for @m with each solution, until the power goes. */
enum ublox_answer ublox_enable(struct line *line, const struct ublox *u,
			       const struct ublox_message *m);

/* Makes that last for @count messages. Without @flash, it lasts as long as the backup supply. */
enum ublox_answer ublox_save(struct line *line, const struct ublox *u,
			     const struct ublox_message *const *m, int count, bool flash);

#endif
