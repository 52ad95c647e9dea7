// SPDX-License-Identifier: GPL-2.0-only
/*
 * A frame is B5 62, a class, an id, a 16-bit length, the payload, and two bytes
 * of Fletcher's checksum over all from the class on.
 *
 * A length may be corrupt, and must not hide what follows. So the header of a
 * message that is in the table starts a frame wherever it comes. Any other
 * header does so only between frames, since payloads have B5 62 in them too.
 */
#include "ubx.h"

#define SYNC_1		0xb5
#define SYNC_2		0x62
#define HEADER		6
#define CHECKSUM	2
#define LONGEST		4096

static const struct ocp_message *look_up(u16 id, u16 len)
{
	const struct ocp_message *message;

	for (message = ocp_ublox_messages; message->name; message++)
		if (message->id == id && message->len == len)
			return message;
	return NULL;
}

static void add_to_sum(struct ocp_ubx *ubx, u8 byte)
{
	ubx->sum_a += byte;
	ubx->sum_b += ubx->sum_a;
}

/* Returns whether the frame in hand is one to pass on. */
static bool finish(struct ocp_ubx *ubx, bool good, struct ocp_found *found)
{
	const struct ocp_message *message = ubx->message;

	ubx->good += good;
	ubx->message = NULL;
	if (!message)
		return false;

	*found = (struct ocp_found){
		.message = message,
		.body = ubx->payload,
		.body_len = message->len,
		.wire_len = HEADER + message->len + CHECKSUM - ubx->left,
		.refusal = good ? OCP_REFUSED_NOT : OCP_REFUSED_CHECKSUM,
	};
	return true;
}

/* The last six bytes may be a header. Returns whether it cuts short a frame to pass on. */
static bool take_header(struct ocp_ubx *ubx, struct ocp_found *found)
{
	u8 class = ubx->latest >> 32, id = ubx->latest >> 40;
	u16 len = ubx->latest >> 48;
	const struct ocp_message *message = look_up(class << 8 | id, len);
	bool cut;

	if (!message && (ubx->left || len > LONGEST))
		return false;

	cut = finish(ubx, false, found);
	ubx->message = message;
	ubx->left = len + CHECKSUM;
	ubx->sum_a = 0;
	ubx->sum_b = 0;
	add_to_sum(ubx, class);
	add_to_sum(ubx, id);
	add_to_sum(ubx, len);
	add_to_sum(ubx, len >> 8);
	return cut;
}

/* Takes a byte of the frame in hand. Returns whether it ends one to pass on. */
static bool take_byte(struct ocp_ubx *ubx, u8 byte, struct ocp_found *found)
{
	if (ubx->left > CHECKSUM) {
		if (ubx->message)
			ubx->payload[ubx->message->len + CHECKSUM - ubx->left] = byte;
		add_to_sum(ubx, byte);
	}

	return !--ubx->left &&
	       finish(ubx, ubx->latest >> 48 == (u16)(ubx->sum_b << 8 | ubx->sum_a), found);
}

/* Takes the bytes that can be no part of a header, a checksum or a payload to keep. */
static const u8 *take_plain(struct ocp_ubx *ubx, const u8 *p, const u8 *end)
{
	const u8 *start = p;
	u8 a = ubx->sum_a, b = ubx->sum_b;

	if (!ubx->left) {
		while (p < end && *p != SYNC_1)
			p++;
		return p;
	}

	if (end - p > ubx->left - CHECKSUM)
		end = p + ubx->left - CHECKSUM;
	for (; p < end && *p != SYNC_1; p++) {
		a += *p;
		b += a;
	}

	ubx->left -= p - start;
	ubx->sum_a = a;
	ubx->sum_b = b;
	return p;
}

const u8 *ocp_ubx_find(struct ocp_ubx *ubx, const u8 *p, const u8 *end, struct ocp_found *found)
{
	for (;;) {
		bool ended;
		u8 byte;

		if (!ubx->header_left && !ubx->message && ubx->left != 1)
			p = take_plain(ubx, p, end);
		if (p == end)
			return NULL;

		byte = *p++;
		ubx->latest = ubx->latest >> 8 | (u64)byte << 56;
		ended = ubx->left && take_byte(ubx, byte, found);

		if (byte == SYNC_1)
			ubx->header_left = HEADER;
		if (ubx->header_left) {
			ubx->header_left--;
			if ((u16)(ubx->latest >> 16) == (SYNC_2 << 8 | SYNC_1))
				ended |= take_header(ubx, found);
		}
		if (ended)
			return p;
	}
}
