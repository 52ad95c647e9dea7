// SPDX-License-Identifier: GPL-2.0-only
/*
 * Up to generation 8, a message is turned on with CFG-MSG and saved with
 * CFG-CFG. Generation 9 adds CFG-VALSET, and later ones take nothing else. It
 * is used wherever it exists, as it can save one setting and leave the rest.
 */
#include <stdlib.h>
#include <string.h>

#include "ublox.h"

#define ACK_NAK		0x0500
#define ACK_ACK		0x0501
#define CFG_MSG		0x0601
#define CFG_CFG		0x0609
#define CFG_VALSET	0x068a
#define MON_VER		0x0a04

#define HEADER		6
#define CHECKSUM	2
#define MAX_COMMAND	64

#define FIRST_PROTOCOL_WITH_KEYS	27

/* MON-VER holds the versions of software and hardware, and then any number of texts. */
#define VER_TEXT	30
#define VER_HARDWARE	10

/* CFG-VALSET's layers, and CFG-CFG's sections and devices. */
#define LAYER_RAM	0x01
#define LAYER_BACKUP	0x02
#define LAYER_FLASH	0x04
#define SECTION_RATES	0x02
#define DEVICE_BACKUP	0x01
#define DEVICES_ALL	0x17

/* An answer takes up to a second, and then queues behind a second's output. */
#define ANSWER_MS	2500
#define ATTEMPTS	2

/* Of a frame's class, number, length and payload. */
static uint16_t checksum(const uint8_t *frame, size_t payload)
{
	uint8_t a = 0, b = 0;
	size_t i;

	for (i = 2; i < HEADER + payload; i++) {
		a += frame[i];
		b += a;
	}
	return a << 8 | b;
}

bool ublox_next(const struct line *line, size_t *at, struct ublox_frame *frame)
{
	for (; *at + HEADER + CHECKSUM <= line->len; ++*at) {
		const uint8_t *p = line->heard + *at;
		size_t len = p[4] | p[5] << 8;

		if (p[0] != 0xb5 || p[1] != 0x62 || *at + HEADER + len + CHECKSUM > line->len ||
		    checksum(p, len) != (p[HEADER + len] << 8 | p[HEADER + len + 1]))
			continue;
		*frame = (struct ublox_frame){ p[2] << 8 | p[3], len, p + HEADER };
		*at += HEADER + len + CHECKSUM;
		return true;
	}
	return false;
}

static void send_frame(struct line *line, uint16_t id, const uint8_t *payload, size_t len)
{
	uint8_t frame[HEADER + MAX_COMMAND + CHECKSUM] = { 0xb5, 0x62, id >> 8, id, len };
	uint16_t sum;

	if (len)
		memcpy(frame + HEADER, payload, len);
	sum = checksum(frame, len);
	frame[HEADER + len] = sum >> 8;
	frame[HEADER + len + 1] = sum;
	line_send(line, frame, HEADER + len + CHECKSUM);
}

static bool answers(const struct ublox_frame *frame, uint16_t id)
{
	if (id == MON_VER)
		return frame->id == MON_VER && frame->len >= VER_TEXT + VER_HARDWARE;
	return (frame->id == ACK_ACK || frame->id == ACK_NAK) && frame->len == 2 &&
	       (frame->payload[0] << 8 | frame->payload[1]) == id;
}

static bool exchange(struct line *line, uint16_t id, const uint8_t *payload, size_t len,
		     struct ublox_frame *answer)
{
	int attempt;
	size_t at;

	for (attempt = 0; attempt < ATTEMPTS; attempt++) {
		long long deadline = line_after(ANSWER_MS);

		line_forget(line);
		send_frame(line, id, payload, len);
		while (line_hear(line, deadline))
			for (at = 0; ublox_next(line, &at, answer);)
				if (answers(answer, id))
					return true;
	}
	return false;
}

static enum ublox_answer command(struct line *line, uint16_t id, const uint8_t *payload, size_t len)
{
	struct ublox_frame answer;

	if (!exchange(line, id, payload, len, &answer))
		return UBLOX_MUTE;
	return answer.id == ACK_ACK ? UBLOX_DONE : UBLOX_REFUSED;
}

/* Copies what follows @key in a field, if it begins so. The text may reach a terminal. */
static void take_text(char to[32], const uint8_t *field, const char *key)
{
	size_t i, skip = strlen(key);

	if (memcmp(field, key, skip))
		return;
	for (i = skip; i < VER_TEXT && field[i]; i++)
		*to++ = field[i] >= ' ' && field[i] <= '~' ? field[i] : '?';
	*to = '\0';
}

static int generation_of(const uint8_t *hardware)
{
	static const char *const versions[] = {
		[6] = "00040007", [7] = "00070000", [8] = "00080000", [9] = "00190000",
		[10] = "000A0000",
	};
	int i;

	for (i = 6; i <= 10; i++)
		if (!memcmp(hardware, versions[i], strlen(versions[i])))
			return i;
	return 0;
}

bool ublox_identify(struct line *line, struct ublox *u)
{
	struct ublox_frame ver;
	size_t at;

	memset(u, 0, sizeof(*u));
	if (!exchange(line, MON_VER, NULL, 0, &ver))
		return false;
	take_text(u->firmware, ver.payload, "");
	u->generation = generation_of(ver.payload + VER_TEXT);
	for (at = VER_TEXT + VER_HARDWARE; at + VER_TEXT <= ver.len; at += VER_TEXT) {
		take_text(u->model, ver.payload + at, "MOD=");
		take_text(u->firmware, ver.payload + at, "FWVER=");
		take_text(u->protocol, ver.payload + at, "PROTVER=");
		take_text(u->protocol, ver.payload + at, "PROTVER ");
	}
	u->has_keys = u->generation >= 9 || atoi(u->protocol) >= FIRST_PROTOCOL_WITH_KEYS;
	return true;
}

static enum ublox_answer set_keys(struct line *line, uint8_t layers,
				  const struct ublox_message *const *m, int count)
{
	uint8_t payload[MAX_COMMAND] = { 0, layers };
	size_t len = 4;
	int i, byte;

	for (i = 0; i < count && len + 5 <= sizeof(payload); i++) {
		for (byte = 0; byte < 4; byte++)
			payload[len++] = m[i]->key >> 8 * byte;
		payload[len++] = 1;
	}
	return command(line, CFG_VALSET, payload, len);
}

enum ublox_answer ublox_enable(struct line *line, const struct ublox *u,
			       const struct ublox_message *m)
{
	const uint8_t rate[] = { m->id >> 8, m->id, 1 };

	if (u->has_keys)
		return set_keys(line, LAYER_RAM, &m, 1);
	return command(line, CFG_MSG, rate, sizeof(rate));
}

enum ublox_answer ublox_save(struct line *line, const struct ublox *u,
			     const struct ublox_message *const *m, int count, bool flash)
{
	/* Masks of what to clear, to save and to load, and then where. */
	const uint8_t save[] = { [4] = SECTION_RATES, [12] = flash ? DEVICES_ALL : DEVICE_BACKUP };

	if (u->has_keys)
		return set_keys(line, LAYER_BACKUP | (flash ? LAYER_FLASH : 0), m, count);
	return command(line, CFG_CFG, save, sizeof(save));
}
