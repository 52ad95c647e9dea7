// SPDX-License-Identifier: GPL-2.0-only
/*
 * $GxUTC, of the OCP specification "NMEA UTC Message for Time Card and GNSS
 * Receivers" 1.0. Its fields are TAI, TAI - UTC, the countdown and a status byte.
 */
#include "message.h"

#define ADDRESS_LEN	5
#define FIELDS		4
#define STATUS_BITS	0x3f
#define TAI_LIMIT	((1LL << 48) - 1)
#define COUNTDOWN_LIMIT	99999999

enum { TAI, OFFSET, COUNTDOWN, STATUS };

static const struct number {
	s64 min;
	s64 max;
	u8 digits;
	u8 valid;
} numbers[] = {
	[TAI]		= { 0, TAI_LIMIT, 15, OCP_REPORT_TAI },
	[OFFSET]	= { -OCP_OFFSET_LIMIT, OCP_OFFSET_LIMIT, 3, OCP_REPORT_OFFSET },
	[COUNTDOWN]	= { -COUNTDOWN_LIMIT, COUNTDOWN_LIMIT, 8, OCP_REPORT_COUNTDOWN },
};

/* Leaves @value alone unless @status says that the field is valid. */
static enum ocp_refusal read_number(const struct number *number, const u8 *p, const u8 *end,
				    u8 status, s64 *value)
{
	bool negative;
	s64 sum = 0;

	if (p == end)
		return status & number->valid ? OCP_REFUSED_EMPTY : OCP_REFUSED_NOT;

	negative = *p == '-';
	if (negative || *p == '+')
		p++;
	if (p == end || end - p > number->digits)
		return OCP_REFUSED_SYNTAX;
	for (; p < end; p++) {
		if (*p < '0' || *p > '9')
			return OCP_REFUSED_SYNTAX;
		sum = sum * 10 + (*p - '0');
	}

	if (!(status & number->valid))
		return OCP_REFUSED_NOT;
	*value = negative ? -sum : sum;
	return *value < number->min || *value > number->max ? OCP_REFUSED_RANGE : OCP_REFUSED_NOT;
}

static enum ocp_refusal read_gxutc(const u8 *text, unsigned int len, struct ocp_report *report)
{
	const u8 *field[FIELDS], *p, *end = text + len;
	s64 value[ARRAY_SIZE(numbers)] = {};
	unsigned int i, fields = 0;
	enum ocp_refusal refusal;
	int high, low;
	u8 status;

	for (p = text + ADDRESS_LEN; p < end; p++) {
		if (*p != ',')
			continue;
		if (fields == FIELDS)
			return OCP_REFUSED_FIELD_COUNT;
		field[fields++] = p + 1;
	}
	if (fields != FIELDS)
		return OCP_REFUSED_FIELD_COUNT;

	if (end - field[STATUS] != 2)
		return OCP_REFUSED_SYNTAX;
	high = hex_to_bin(field[STATUS][0]);
	low = hex_to_bin(field[STATUS][1]);
	if (high < 0 || low < 0)
		return OCP_REFUSED_SYNTAX;
	status = (high << 4 | low) & STATUS_BITS;

	for (i = 0; i < ARRAY_SIZE(numbers); i++) {
		refusal = read_number(&numbers[i], field[i], field[i + 1] - 1, status, &value[i]);
		if (refusal)
			return refusal;
	}

	if (!(status & OCP_REPORT_LEAP))
		status &= ~(OCP_REPORT_INSERT | OCP_REPORT_DELETE);
	if (!ocp_within(value[COUNTDOWN], COUNTDOWN_LIMIT - 1))
		status |= OCP_REPORT_CLAMPED;

	report->flags = status;
	report->tai = value[TAI];
	report->offset = value[OFFSET];
	report->countdown = value[COUNTDOWN];
	return OCP_REFUSED_NOT;
}

const struct ocp_message ocp_gxutc_messages[] = {
	{ "$GxUTC", read_gxutc, OCP_REPORT_GXUTC, .address = "xxUTC" },
	{ }
};
