/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_BAUD_H
#define _OCP_BAUD_H

#include "uart.h"

/**
 * struct ocp_baud_search - all zeroes to begin with; under the card's lock
 * @hint: the caller's; a speed at which something else hears the line, or 0
 * @hinted: the last hint that was tried
 * @bytes: received, as of the last call
 * @frames: good ones, likewise
 * @garbled: framing errors, likewise
 * @changes: of the port's setting, likewise
 * @proven: the last setting at which the receiver was heard
 * @heard: good frames at the present setting
 * @misses: seconds of bytes and no frame at the present setting
 * @silent: seconds with no byte
 * @next: the next setting to try, as an index
 */
struct ocp_baud_search {
	u32 hint;
	u32 hinted;
	u64 bytes;
	u64 frames;
	u64 garbled;
	unsigned int changes;
	struct ocp_line proven;
	unsigned int heard;
	unsigned int misses;
	unsigned int silent;
	unsigned int next;
};

/*
 * Call once a second with the port's totals. Returns the port's speed if the
 * receiver has just been heard at it, else 0.
 */
u32 ocp_baud_search(struct ocp_baud_search *search, struct ocp_uart *uart, u64 bytes, u64 frames);

#endif /* _OCP_BAUD_H */
