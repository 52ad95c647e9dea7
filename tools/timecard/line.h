/* SPDX-License-Identifier: GPL-2.0-only */
/* A receiver's tty, held by us alone. */
#ifndef LINE_H
#define LINE_H

#include <stdint.h>
#include <termios.h>

#include "format.h"

/* Five seconds at 460800 baud. */
#define LINE_BUFFER	(256 * 1024)

struct line {
	int fd;
	int error;		/* the first errno, after which nothing is sent or heard */
	struct termios before;
	size_t len;
	uint8_t heard[LINE_BUFFER];	/* since line_forget() */
};

/* Names another program that has @path open, as far as we may see. Empty if there is none. */
struct text line_holder(const char *path);

/* Keeps the speed. Returns 0 or an errno: EBUSY if a program has claimed the tty. */
int line_open(struct line *line, const char *path);
void line_close(struct line *line);

void line_forget(struct line *line);
void line_send(struct line *line, const void *bytes, size_t len);

/* A deadline for line_hear(). */
long long line_after(int ms);

/* Adds to @heard what arrives in a moment. Returns false once @deadline has passed. */
bool line_hear(struct line *line, long long deadline);

#endif
