// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "snapshot.h"

/* No receiver names a time before GPS began. A PHC that was never set counts from 1970. */
#define GPS_EPOCH	315964800

#define FIELD(type, member)	.name = #member, .offset = offsetof(struct type, member)

const char *const state_words[] = {
	[STATE_UNKNOWN] = "unknown",
	[STATE_LOCKED] = "locked",
	[STATE_HOLDOVER] = "holdover",
	[STATE_EXPIRED] = "expired",
	[STATE_MANUAL] = "manual",
	NULL
};

const char *const leap_words[] = {
	[LEAP_UNKNOWN] = "unknown",
	[LEAP_NONE] = "none",
	[LEAP_INSERT] = "insert",
	[LEAP_DELETE] = "delete",
	[LEAP_INSERTING] = "inserting",
	NULL
};

const char *const phc_state_words[] = {
	[PHC_NOT_TOLD] = "",
	[PHC_UNSET] = "unset",
	[PHC_WRONG] = "wrong",
	[PHC_UNVERIFIED] = "unverified",
	[PHC_ACQUIRING] = "acquiring",
	[PHC_LOCKED] = "locked",
	[PHC_STEERED] = "steered",
	[PHC_HOLDOVER] = "holdover",
	NULL
};

const char *const reason_words[] = {
	[REASON_NOT_TOLD] = "",
	[REASON_NONE] = "none",
	[REASON_RECEIVERS] = "receivers",
	[REASON_EARLY_LEAP] = "early-leap",
	[REASON_OFFSET] = "offset",
	[REASON_TIME] = "time",
	[REASON_TABLE] = "table",
	NULL
};

const struct field utc_fields[] = {
	{ FIELD(snapshot, generation) },
	{ FIELD(snapshot, tai_time) },
	{ FIELD(snapshot, state), .words = state_words },
	{ FIELD(snapshot, source), .text = true },
	{ FIELD(snapshot, tai_offset) },
	{ FIELD(snapshot, leap), .words = leap_words },
	{ FIELD(snapshot, leap_time) },
	{ FIELD(snapshot, last_leap_time) },
	{ FIELD(snapshot, time_to_leap) },
	{ FIELD(snapshot, valid_until) },
	{ FIELD(snapshot, age) },
	{ FIELD(snapshot, conflict) },
	{ FIELD(snapshot, phc_error) },
	{ FIELD(snapshot, phc_step) },
	{ FIELD(snapshot, second_label), .text = true },
	{ FIELD(snapshot, phc_state), .words = phc_state_words },
	{ FIELD(snapshot, holdover_time) },
	{ FIELD(snapshot, phc_offset) },
	{ FIELD(snapshot, conflict_reason), .words = reason_words },
	{ FIELD(snapshot, table), .text = true },
	{}
};

const struct field port_fields[] = {
	{ FIELD(port, baud) },
	{ FIELD(port, talker), .text = true },
	{ FIELD(port, bytes) },
	{ FIELD(port, frames) },
	{ FIELD(port, reports) },
	{ FIELD(port, checksum_errors) },
	{ FIELD(port, format_errors) },
	{ FIELD(port, rejected) },
	{ FIELD(port, overruns) },
	{ FIELD(port, verdict), .text = true },
	{ FIELD(port, tai_offset) },
	{ FIELD(port, leap), .text = true },
	{ FIELD(port, time_error) },
	{ FIELD(port, fix), .text = true },
	{ FIELD(port, satellites_used) },
	{ FIELD(port, satellites_seen) },
	{ FIELD(port, antenna), .text = true },
	{ FIELD(port, jamming), .text = true },
	{ FIELD(port, spoofing), .text = true },
	{}
};

/* The first word of each list also stands for no file, and for a word from a later driver. */
static long long parse_word(const char *const *words, const char *content)
{
	int i;

	for (i = 0; content && words[i]; i++)
		if (!strcmp(content, words[i]))
			return i;
	return 0;
}

long long parse_number(const char *content)
{
	long long value;
	char *end;

	if (!content)
		return UNKNOWN;
	errno = 0;
	value = strtoll(content, &end, 10);
	return errno || end == content || *end ? UNKNOWN : value;
}

void field_parse(const struct field *f, void *base, const char *content)
{
	void *member = (char *)base + f->offset;

	if (f->text)
		snprintf(member, NAME_LEN, "%s", content ?: "");
	else
		*(long long *)member = f->words ? parse_word(f->words, content) :
						  parse_number(content);
}

void snapshot_clear(struct snapshot *s)
{
	const struct field *f;
	int i;

	memset(s, 0, sizeof(*s));
	for (f = utc_fields; f->name; f++)
		field_parse(f, s, NULL);
	for (i = 0; i < PORTS; i++)
		for (f = port_fields; f->name; f++)
			field_parse(f, &s->port[i], NULL);
	s->tai_now = UNKNOWN;
	s->drift = UNKNOWN;
}

bool offset_usable(const struct snapshot *s)
{
	return s->state != STATE_UNKNOWN && s->state != STATE_EXPIRED && s->tai_offset != UNKNOWN;
}

bool port_disbelieved(const struct port *p)
{
	return p->verdict[0] && strcmp(p->verdict, "silent") && strcmp(p->verdict, "agrees");
}

int leap_direction(const struct snapshot *s)
{
	if (!offset_usable(s) || s->leap_time == UNKNOWN)
		return 0;
	return (s->leap == LEAP_INSERT) - (s->leap == LEAP_DELETE);
}

int leap_within(const struct snapshot *s, long long seconds)
{
	return s->time_to_leap != UNKNOWN && s->time_to_leap < seconds ? leap_direction(s) : 0;
}

bool phc_wrong(const struct snapshot *s)
{
	if (s->phc_state != PHC_NOT_TOLD)
		return s->phc_state == PHC_UNSET || s->phc_state == PHC_WRONG;
	if (s->phc_error != UNKNOWN && s->phc_error)
		return true;
	return s->tai_time == UNKNOWN && s->tai_now != UNKNOWN && s->tai_now < GPS_EPOCH;
}

bool phc_usable(const struct snapshot *s)
{
	if (s->phc_state == PHC_NOT_TOLD)
		return s->tracking && !phc_wrong(s);
	return s->phc_state == PHC_LOCKED || s->phc_state == PHC_STEERED ||
	       s->phc_state == PHC_HOLDOVER;
}

long long utc_now(const struct snapshot *s)
{
	if (s->tai_now == UNKNOWN || s->tai_offset == UNKNOWN)
		return UNKNOWN;
	if (s->tai_time == UNKNOWN && phc_wrong(s))
		return UNKNOWN;
	return s->tai_now - s->tai_offset;
}
