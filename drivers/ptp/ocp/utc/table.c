// SPDX-License-Identifier: GPL-2.0-only
/* A table outvotes every receiver, so nothing doubtful gets through here. */
#include "gnss/calendar.h"
#include "gnss/report.h"
#include "table.h"

#define MOST_DIGITS	12

enum { OFFSET, EXPIRES, MIDNIGHT, OFFSET_AFTER, FIELDS };

static const char *skip_blanks(const char *text)
{
	while (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n')
		text++;
	return text;
}

/* Returns where the next field begins, or NULL if this one is not a number. */
static const char *read_number(const char *text, s64 *value)
{
	bool negative = *text == '-';
	unsigned int digits = 0;

	*value = 0;
	for (text += negative; *text >= '0' && *text <= '9'; text++) {
		if (++digits > MOST_DIGITS)
			return NULL;
		*value = *value * 10 + (*text - '0');
	}
	if (negative)
		*value = -*value;

	return digits && (!*text || skip_blanks(text) != text) ? skip_blanks(text) : NULL;
}

static bool leap_is_possible(const s64 *field)
{
	s64 change = field[OFFSET_AFTER] - field[OFFSET];

	return change && ocp_within(change, 1) &&
	       ocp_within(field[OFFSET_AFTER], OCP_OFFSET_LIMIT) &&
	       field[MIDNIGHT] > 0 && field[MIDNIGHT] <= field[EXPIRES] &&
	       ocp_nearest_month_end(field[MIDNIGHT]) == field[MIDNIGHT];
}

bool ocp_table_parse(const char *text, struct ocp_table *table)
{
	s64 field[FIELDS] = { };
	unsigned int count;

	text = skip_blanks(text);
	if (!strncmp(text, "none", 4) && !*skip_blanks(text + 4)) {
		*table = (struct ocp_table){ };
		return true;
	}

	for (count = 0; *text; count++) {
		if (count == FIELDS)
			return false;
		text = read_number(text, &field[count]);
		if (!text)
			return false;
	}

	if (count <= MIDNIGHT)
		field[OFFSET_AFTER] = field[OFFSET];
	else if (count < FIELDS || !leap_is_possible(field))
		return false;
	if (!ocp_within(field[OFFSET], OCP_OFFSET_LIMIT) || field[EXPIRES] <= 0)
		return false;

	*table = (struct ocp_table){
		.expires = field[EXPIRES],
		.midnight = field[MIDNIGHT],
		.offset = field[OFFSET],
		.direction = field[OFFSET_AFTER] - field[OFFSET],
	};
	return true;
}
