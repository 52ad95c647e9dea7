// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reduces a list of leap seconds to what utc/table takes: an offset, an expiry
 * and at most one leap.
 *
 * The table outvotes receivers, so it must not rest on the host's date, which
 * may be years out at boot. The present is at least the list's own date, and
 * the driver knows better than we do on which side of a leap it is.
 */
#include "leaplist.h"

bool leap_list_table(const struct leap_list *list, const struct snapshot *s, struct text *table,
		     struct reason *why)
{
	const struct leap_entry *e = leap_list_at(list, list->updated);
	const struct leap_entry *end = list->entry + list->count;
	long long now = s->tai_time, expires = list->expires;

	if (now != UNKNOWN) {
		if (now < e->from)
			return refuse(why, "the card's date is before the leap second of %s",
				      format_date(e->from - 1).s);
		/* A leap stays in the table for a day, for receivers that are slow to make it. */
		while (e + 1 < end && e[1].from + DAY < now)
			e++;
	}

	/* The table has no room for a second leap, so it ends on the day before that. */
	if (e + 2 < end && e[2].from - DAY < expires)
		expires = e[2].from - DAY;
	if (now != UNKNOWN && now - end[-1].offset >= list->expires)
		return refuse(why, "the list expired on %s; update tzdata",
			      format_date(list->expires).s);

	if (e + 1 < end && e[1].from <= expires)
		*table = format_text("%lld %lld %lld %lld", e->offset, expires, e[1].from,
				     e[1].offset);
	else
		*table = format_text("%lld %lld", e->offset, expires);
	return true;
}
