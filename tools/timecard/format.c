// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "format.h"

#define COLUMNS		79

struct text format_text(const char *format, ...)
{
	struct text text;
	va_list args;

	va_start(args, format);
	vsnprintf(text.s, sizeof(text.s), format, args);
	va_end(args);
	return text;
}

void list_add(struct text *list, const char *format, ...)
{
	struct text item;
	va_list args;

	va_start(args, format);
	vsnprintf(item.s, sizeof(item.s), format, args);
	va_end(args);
	*list = format_text("%s%s%s", list->s, list->s[0] ? ", " : "", item.s);
}

static struct text format_calendar(long long posix, bool with_time)
{
	time_t when = posix;
	struct text text;
	struct tm tm;

	if (posix == UNKNOWN || !gmtime_r(&when, &tm))
		return format_text("unknown");
	strftime(text.s, sizeof(text.s), with_time ? "%FT%T" : "%F", &tm);
	return text;
}

struct text format_date(long long posix)
{
	return format_calendar(posix, false);
}

struct text format_time(long long posix)
{
	return format_calendar(posix, true);
}

struct text format_count(long long count, const char *unit)
{
	return format_text("%lld %s%s", count, unit, count == 1 ? "" : "s");
}

/* The largest unit that fits, and the next one down. */
struct text format_duration(long long seconds)
{
	static const struct unit {
		const char *name;
		long long seconds;
	} units[] = {
		{ "year", 365LL * DAY + DAY / 4 }, { "day", DAY }, { "hour", HOUR },
		{ "minute", 60 }, { "second", 1 },
	};
	const struct unit *unit = units;
	struct text major;
	long long rest;

	if (seconds == UNKNOWN)
		return format_text("an unknown time");
	seconds = llabs(seconds);
	while (unit->seconds > 1 && seconds < unit->seconds)
		unit++;
	major = format_count(seconds / unit->seconds, unit->name);
	rest = seconds % unit->seconds;
	if (!rest || rest < unit[1].seconds)
		return major;
	return format_text("%s %s", major.s, format_count(rest / unit[1].seconds, unit[1].name).s);
}

struct text format_utc(const struct snapshot *s)
{
	long long now = utc_now(s);

	if (now == UNKNOWN)
		return format_text("unknown");
	/* POSIX time has no name for the inserted second, and repeats the one before. */
	if (s->leap == LEAP_INSERTING)
		return format_text("%sT23:59:60Z", format_date(now - 1).s);
	return format_text("%sZ", format_time(now).s);
}

struct text format_leap(const struct snapshot *s)
{
	switch (s->leap) {
	case LEAP_NONE:
		return format_text("none announced");
	case LEAP_INSERTING:
		return format_text("being inserted now");
	case LEAP_INSERT:
	case LEAP_DELETE:
		if (s->leap_time == UNKNOWN)
			break;
		return format_text("%s at the end of %s",
				   s->leap == LEAP_INSERT ? "insertion" : "deletion",
				   format_date(s->leap_time - 1).s);
	}
	return format_text("unknown");
}

struct text format_phase(long long ns)
{
	const char *side = ns < 0 ? "behind" : ns ? "ahead of" : "from";

	ns = llabs(ns);
	if (ns < 1000)
		return format_text("%lld ns %s", ns, side);
	if (ns < 1000000)
		return format_text("%.1f us %s", ns / 1e3, side);
	return format_text("%.1f ms %s", ns / 1e6, side);
}

struct text format_claims(const struct port *p)
{
	struct text list = {};

	if (p->tai_offset != UNKNOWN)
		list_add(&list, "TAI - UTC = %lld s", p->tai_offset);
	if (p->leap[0])
		list_add(&list, "%s", !strcmp(p->leap, "insert") ? "a coming insertion" :
				      !strcmp(p->leap, "delete") ? "a coming deletion" : "no leap");
	if (p->time_error != UNKNOWN && p->time_error)
		list_add(&list, "a time %s %s the driver's", format_duration(p->time_error).s,
			 p->time_error > 0 ? "ahead of" : "behind");
	else if (!p->time_error)
		list_add(&list, "the driver's time");
	return list;
}

struct text format_health(const struct port *p)
{
	struct text list = {};

	if (p->fix[0])
		list_add(&list, "fix %s", p->fix);
	if (p->satellites_used != UNKNOWN && p->satellites_seen != UNKNOWN)
		list_add(&list, "%lld of %s used", p->satellites_used,
			 format_count(p->satellites_seen, "satellite").s);
	if (p->antenna[0])
		list_add(&list, "antenna %s", p->antenna);
	if (p->jamming[0])
		list_add(&list, "jamming %s", p->jamming);
	if (p->spoofing[0])
		list_add(&list, "spoofing %s", p->spoofing);
	return list;
}

struct text format_table(const struct snapshot *s)
{
	long long offset, expires, midnight, after;
	int fields = sscanf(s->table, "%lld %lld %lld %lld", &offset, &expires, &midnight, &after);

	if (fields == 2)
		return format_text("%lld s and no leap, until %s", offset, format_date(expires).s);
	if (fields == 4)
		return format_text("%lld s, and %lld s from %s, until %s", offset, after,
				   format_date(midnight).s, format_date(expires).s);
	return format_text("%s", "");
}

struct text paint(enum colour colour, const char *string)
{
	static const char *const codes[] = {
		[BOLD] = "1", [GREEN] = "1;32", [YELLOW] = "1;33", [RED] = "1;31",
	};
	const char *term = getenv("TERM") ?: "", *off = getenv("NO_COLOR") ?: "";

	if (colour == PLAIN || *off || !strcmp(term, "dumb") || !isatty(STDOUT_FILENO))
		return format_text("%s", string);
	return format_text("\033[%sm%s\033[0m", codes[colour], string);
}

enum colour state_colour(const struct snapshot *s)
{
	if (!offset_usable(s))
		return RED;
	return s->state == STATE_LOCKED ? GREEN : YELLOW;
}

/* A quoted command stays on one line, so that it can be copied. */
static size_t word_length(const char *word)
{
	const char *quote = *word == '\'' ? strchr(word + 1, '\'') : NULL;
	size_t len = quote ? quote - word : 0;

	return len + strcspn(word + len, " ");
}

void print_wrapped(FILE *out, const char *label, int margin, const char *string)
{
	int column = margin;

	fprintf(out, "%-*s", margin, label);
	while (*string) {
		int len = word_length(string);

		if (column > margin && column + 1 + len > COLUMNS) {
			fprintf(out, "\n%*s", margin, "");
			column = margin;
		}
		column += fprintf(out, "%s%.*s", column > margin ? " " : "", len, string);
		string += len;
		string += strspn(string, " ");
	}
	fputc('\n', out);
}
