// SPDX-License-Identifier: GPL-2.0-only
/*
 * Extends a list of leap seconds with what the card knows.
 *
 * The history is the authority up to its expiry. After that a leap is entered
 * only on a date that GNSS gave. An offset that differs from the history's
 * proves that a leap was missed, but not when.
 */
#include <string.h>

#include "format.h"
#include "leaplist.h"

/* Whether a leap that was only announced did not happen: not at all, or not on that day. */
static bool called_off(const struct leap_list *out, const struct leap_entry *e,
		       const struct snapshot *s, long long now)
{
	return leap_list_at(out, now)->offset == s->tai_offset ||
	       (e->offset == s->tai_offset && s->last_leap_time > e->from);
}

/* Takes over the leaps after the history's end that have passed. */
static void recall(struct leap_list *out, const struct leap_list *previous,
		   const struct snapshot *s, long long now)
{
	const struct leap_entry *e;
	struct reason ignored;

	for (e = previous->entry; e < previous->entry + previous->count; e++) {
		if (e->from <= out->expires || e->from > now)
			continue;
		if (e->from > previous->updated && called_off(out, e, s, now))
			break;
		if (!leap_list_append(out, e->from, e->offset, &ignored))
			break;
	}
}

static bool reach_present(struct leap_list *out, const struct snapshot *s, long long now,
			  struct reason *why)
{
	const struct leap_entry *known = leap_list_at(out, now);
	struct reason ignored;

	if (known->offset == s->tai_offset)
		return true;
	if (now < out->expires)
		return refuse(why, "the history has TAI-UTC %lld s today, but the card has %lld s",
			      known->offset, s->tai_offset);
	if (s->last_leap_time > out->expires && s->last_leap_time <= now &&
	    leap_list_append(out, s->last_leap_time, s->tai_offset, &ignored))
		return true;
	return refuse(why, "the history ends with TAI-UTC %lld s (%s), the card has %lld s, %s",
		      known->offset, format_date(known->from).s, s->tai_offset,
		      "and GNSS does not date what happened between; update tzdata");
}

static bool add_future(struct leap_list *out, const struct snapshot *s, long long now,
		       struct reason *why)
{
	const struct leap_entry *next = leap_list_at(out, now) + 1;
	bool listed = next < out->entry + out->count;
	long long offset = s->tai_offset + leap_direction(s);

	if (!leap_direction(s)) {
		/* The bulletin comes out before the satellites are told. */
		if (!listed || next->from >= s->valid_until)
			return true;
		return refuse(why, "the history has a leap second at the end of %s, %s",
			      format_date(next->from - 1).s, "but GNSS announces none");
	}
	if (listed && next->from == s->leap_time && next->offset == offset)
		return true;
	if (listed || s->leap_time <= out->expires)
		return refuse(why, "the history rules out the %s that GNSS announces",
			      format_leap(s).s);
	return leap_list_append(out, s->leap_time, offset, why);
}

static bool card_informs(const struct snapshot *s, struct reason *why)
{
	if (!offset_usable(s))
		return refuse(why, "the offset is not known");
	if (s->valid_until == UNKNOWN)
		return refuse(why, "no receiver has said how long the offset holds");
	if (utc_now(s) == UNKNOWN)
		return refuse(why, "the card's clock is not set, or cannot be opened");
	return true;
}

bool leap_list_join(const struct leap_list *history, const struct leap_list *previous,
		    const struct snapshot *s, struct leap_list *out, struct reason *why)
{
	long long now = utc_now(s);

	*out = *history;
	/* With nothing to add, a newer history still replaces an earlier result. */
	if (!card_informs(s, why))
		return previous->count && previous->expires < history->expires;
	/* The new offset applies from the start of 23:59:60, its entry from the end. */
	if (s->leap == LEAP_INSERTING)
		now++;

	recall(out, previous, s, now);
	if (!reach_present(out, s, now, why) || !add_future(out, s, now, why))
		return false;
	out->updated = now;
	if (s->valid_until > out->expires)
		out->expires = s->valid_until;
	if (!strcmp(s->source, "table") && previous->count && previous->expires > out->expires)
		return refuse(why, "it reaches further than the table, the card's only source");
	return true;
}
