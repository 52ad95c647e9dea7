// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sentence is '$', printable text, '*' and two hex digits, which are the XOR
 * of the text. Every '$' starts a new one, so earlier bytes can hide nothing.
 */
#include "nmea.h"

enum { OUTSIDE, TEXT, SUM_HIGH, SUM_LOW };

#define SHORTEST	4	/* 'P' and a maker's three letters */
#define ENDLESS		1024	/* $PUBX,03 runs to several hundred bytes */

static const struct ocp_message * const tables[] = { ocp_gxutc_messages, ocp_furuno_messages };

static bool has_address(const struct ocp_nmea *nmea, const char *address)
{
	unsigned int i;

	for (i = 0; address[i]; i++) {
		u8 c = nmea->text[i];

		if (i == nmea->len)
			return false;
		if (address[i] != 'x' ? c != address[i] : c < 'A' || c > 'Z')
			return false;
	}

	/* A leading P marks a maker's own sentence, not a talker. */
	if (address[0] == 'x' && nmea->text[0] == 'P')
		return false;
	return i == nmea->len || nmea->text[i] == ',';
}

static const struct ocp_message *look_up(const struct ocp_nmea *nmea)
{
	const struct ocp_message *message;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(tables); i++)
		for (message = tables[i]; message->name; message++)
			if (has_address(nmea, message->address))
				return message;
	return NULL;
}

/* The sentence is over, @tail bytes after its text. Returns whether it is one to pass on. */
static bool finish(struct ocp_nmea *nmea, unsigned int tail, enum ocp_refusal refusal,
		   struct ocp_found *found)
{
	nmea->state = OUTSIDE;
	if (!refusal && nmea->len >= SHORTEST)
		nmea->good++;

	*found = (struct ocp_found){
		.message = look_up(nmea),
		.body = nmea->text,
		.body_len = nmea->len,
		.wire_len = 1 + nmea->len + tail,
		.refusal = nmea->len < OCP_NMEA_KEPT ? refusal : OCP_REFUSED_TOO_LONG,
	};

	/* A line without an end is an error, whatever its address. */
	if (!found->message && nmea->len == ENDLESS)
		found->message = ocp_gxutc_messages;
	return found->message;
}

static bool is_text(u8 c)
{
	return c >= ' ' && c <= '~' && c != '$' && c != '*';
}

static const u8 *take_text(struct ocp_nmea *nmea, const u8 *p, const u8 *end)
{
	unsigned int len = nmea->len;
	u8 sum = nmea->sum;

	for (; p < end && is_text(*p) && len < ENDLESS; p++, len++) {
		sum ^= *p;
		if (len < OCP_NMEA_KEPT)
			nmea->text[len] = *p;
	}

	nmea->len = len;
	nmea->sum = sum;
	return p;
}

static enum ocp_refusal check_sum(const struct ocp_nmea *nmea, int low_digit)
{
	return nmea->sum == low_digit ? OCP_REFUSED_NOT : OCP_REFUSED_CHECKSUM;
}

const u8 *ocp_nmea_find(struct ocp_nmea *nmea, const u8 *p, const u8 *end, struct ocp_found *found)
{
	int digit;

	/* A byte that cuts a sentence short is not taken, as it may start the next. */
	while (p < end) {
		switch (nmea->state) {
		case OUTSIDE:
			while (*p++ != '$')
				if (p == end)
					return NULL;
			nmea->state = TEXT;
			nmea->len = 0;
			nmea->sum = 0;
			break;
		case TEXT:
			p = take_text(nmea, p, end);
			if (p == end)
				return NULL;
			if (*p == '*') {
				nmea->state = SUM_HIGH;
				p++;
			} else if (finish(nmea, 0, OCP_REFUSED_CUT_SHORT, found)) {
				return p;
			}
			break;
		case SUM_HIGH:
			digit = hex_to_bin(*p);
			if (digit >= 0) {
				nmea->sum ^= digit << 4;
				nmea->state = SUM_LOW;
				p++;
			} else if (finish(nmea, 1, OCP_REFUSED_CUT_SHORT, found)) {
				return p;
			}
			break;
		case SUM_LOW:
			digit = hex_to_bin(*p);
			if (digit >= 0) {
				p++;
				if (finish(nmea, 3, check_sum(nmea, digit), found))
					return p;
			} else if (finish(nmea, 2, OCP_REFUSED_CUT_SHORT, found)) {
				return p;
			}
			break;
		}
	}
	return NULL;
}
