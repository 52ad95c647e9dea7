/* SPDX-License-Identifier: GPL-2.0-only */
/* Hands out a fuzzer's input piece by piece, and zeroes once it has run out. */
#ifndef INPUT_H
#define INPUT_H

#include "gnss/env.h"

static struct input {
	const u8 *next;
	size_t left;
} input;

static inline size_t take_bytes(void *to, size_t len)
{
	if (len > input.left)
		len = input.left;
	memcpy(to, input.next, len);
	input.next += len;
	input.left -= len;
	return len;
}

static inline u64 take(size_t len)
{
	u64 value = 0;

	take_bytes(&value, len);
	return le64toh(value);
}

#endif
