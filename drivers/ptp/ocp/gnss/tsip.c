// SPDX-License-Identifier: GPL-2.0-only
/*
 * A packet runs from DLE to DLE ETX, and a DLE inside it is sent twice. Version
 * 1 has two bytes of id, a 16-bit length, and at the end the XOR of all before.
 * The old protocol has no check at all, so nothing of it is taken for a packet
 * but an id from the table, with exactly the length that goes with it.
 *
 * A stray DLE before a packet makes its first DLE look like data. So a packet
 * is looked for backwards from its end, where that does no harm.
 */
#include "tsip.h"

#define DLE		0x10
#define ETX		0x03
#define V1_FIRST_ID	0x90
#define V1_HEADER	4	/* the id and the length, which counts the rest */
#define V1_SHORTEST	6

static u8 byte_at(const struct ocp_tsip *tsip, u32 place)
{
	return tsip->ring[place % OCP_TSIP_KEPT];
}

static u16 word_at(const struct ocp_tsip *tsip, u32 place)
{
	return byte_at(tsip, place) << 8 | byte_at(tsip, place + 1);
}

/* Whether the last @len bytes are a sound packet of version 1. */
static bool is_sound_v1(const struct ocp_tsip *tsip, u32 len)
{
	u32 place = tsip->taken - len;
	u8 sum = 0;

	if (len < V1_SHORTEST || len > OCP_TSIP_KEPT || byte_at(tsip, place) < V1_FIRST_ID ||
	    word_at(tsip, place + 2) != len - V1_HEADER)
		return false;

	while (place != tsip->taken)
		sum ^= byte_at(tsip, place++);
	return !sum;
}

/* The last @len bytes are a @message, and two more have marked their end. */
static void pass_on(struct ocp_tsip *tsip, const struct ocp_message *message, u32 len,
		    enum ocp_refusal refusal, struct ocp_found *found)
{
	u32 i;

	*found = (struct ocp_found){
		.message = message,
		.body = tsip->packet,
		.body_len = len,
		.wire_len = 1 + len + 2,
		.refusal = refusal,
	};

	for (i = 0; i < len; i++) {
		u8 byte = byte_at(tsip, tsip->taken - len + i);

		found->wire_len += byte == DLE;
		if (!refusal)
			tsip->packet[i] = byte;
	}
}

/* At DLE ETX: returns whether a message of the table ends here, with its right length. */
static bool find_whole(struct ocp_tsip *tsip, struct ocp_found *found)
{
	u32 len = tsip->taken - tsip->start;
	const struct ocp_message *message;
	bool good;

	for (message = ocp_trimble_messages; message->name; message++) {
		u32 place = tsip->taken - message->len;

		if (len < message->len || word_at(tsip, place) != message->id)
			continue;
		if (len == message->len ? !tsip->open : byte_at(tsip, place - 1) != DLE)
			continue;

		good = message->id >> 8 < V1_FIRST_ID || is_sound_v1(tsip, message->len);
		tsip->good += good;
		pass_on(tsip, message, message->len,
			good ? OCP_REFUSED_NOT : OCP_REFUSED_CHECKSUM, found);
		return true;
	}

	tsip->good += tsip->open && is_sound_v1(tsip, len);
	return false;
}

/*
 * Returns whether the packet in hand began as a message of the table. Other
 * protocols' bytes do that by chance, so it counts only once TSIP has been heard.
 */
static bool find_broken(struct ocp_tsip *tsip, struct ocp_found *found)
{
	u32 len = tsip->taken - tsip->start;
	const struct ocp_message *message;

	if (!tsip->good || !tsip->open || len < 2 || len > OCP_TSIP_KEPT)
		return false;

	for (message = ocp_trimble_messages; message->name; message++) {
		if (word_at(tsip, tsip->start) == message->id) {
			pass_on(tsip, message, len, OCP_REFUSED_LENGTH, found);
			return true;
		}
	}
	return false;
}

/* A single DLE, then @byte: an end or a start. Returns whether there is a packet to pass on. */
static bool take_mark(struct ocp_tsip *tsip, u8 byte, struct ocp_found *found)
{
	bool any = (byte == ETX && find_whole(tsip, found)) || find_broken(tsip, found);

	tsip->open = byte != ETX;
	tsip->start = tsip->taken;
	if (byte != ETX)
		tsip->ring[tsip->taken++ % OCP_TSIP_KEPT] = byte;
	return any;
}

/* Takes the bytes up to the next DLE. */
static const u8 *take_plain(struct ocp_tsip *tsip, const u8 *p, const u8 *end)
{
	u32 taken = tsip->taken;

	/* So far from a DLE, they are in no packet that could be kept. */
	if (taken - tsip->last_dle > OCP_TSIP_KEPT) {
		while (p < end && *p != DLE)
			p++;
		return p;
	}

	while (p < end && *p != DLE)
		tsip->ring[taken++ % OCP_TSIP_KEPT] = *p++;
	tsip->taken = taken;
	return p;
}

const u8 *ocp_tsip_find(struct ocp_tsip *tsip, const u8 *p, const u8 *end, struct ocp_found *found)
{
	for (;;) {
		u8 byte;

		if (!tsip->escaped)
			p = take_plain(tsip, p, end);
		if (p == end)
			return NULL;

		byte = *p++;
		tsip->last_dle = tsip->taken;
		tsip->escaped = !tsip->escaped;
		if (tsip->escaped)
			continue;

		if (byte == DLE)
			tsip->ring[tsip->taken++ % OCP_TSIP_KEPT] = byte;
		else if (take_mark(tsip, byte, found))
			return p;
	}
}
