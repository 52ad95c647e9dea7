/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Eight bytes at a time, the first in the low bits. The scanners run in
 * interrupt context, where vector registers are out of reach.
 */
#ifndef _OCP_GNSS_WORD_H
#define _OCP_GNSS_WORD_H

#include "env.h"

#define OCP_EACH_BYTE(byte)	(0x0101010101010101ULL * (byte))

/*
 * Both of these set bit 7 of the bytes they look for. The first mark is
 * exact; a borrow can add false ones after it.
 */
static inline u64 ocp_mark_equal(u64 word, u8 byte)
{
	word ^= OCP_EACH_BYTE(byte);
	return (word - OCP_EACH_BYTE(1)) & ~word & OCP_EACH_BYTE(0x80);
}

/* Marks bytes below @lowest, and those that are not ASCII. */
static inline u64 ocp_mark_outside(u64 word, u8 lowest)
{
	return ((word - OCP_EACH_BYTE(lowest)) | word) & OCP_EACH_BYTE(0x80);
}

static inline unsigned int ocp_first_mark(u64 marks)
{
	return __ffs64(marks) / 8;
}

/* The first @count bytes of @word, 1 to 8, behind enough zeroes to fill it. */
static inline u64 ocp_first_bytes(u64 word, unsigned int count)
{
	return word << (64 - 8 * count);
}

#endif /* _OCP_GNSS_WORD_H */
