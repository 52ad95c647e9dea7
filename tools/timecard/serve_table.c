// SPDX-License-Identifier: GPL-2.0-only
/*
 * --table: keeps utc/table equal to a leap-seconds.list.
 *
 * The driver loses the table at a rebind, and nothing tells when the file is
 * replaced, so both are read again at short intervals. The table is left in
 * place at exit, since it carries its own expiry.
 */
#include <errno.h>
#include <string.h>

#include "consumer.h"
#include "leaplist.h"

#define RECHECK_MS	(2 * SECOND_MS)
#define NO_TABLE	"none"

struct table {
	struct consumer consumer;
	const char *path;
};

/* Returns whether the driver has taken @table, and logs it if not. */
static bool put(struct consumer *c, const struct card *card, const struct snapshot *s,
		const char *table)
{
	int err = strcmp(s->table, table) ? card_write(card, "table", table) : 0;

	if (err)
		consumer_say(c, "cannot write '%s' to utc/table: %s", table, strerror(-err));
	return !err;
}

static void give(struct table *t, const struct card *card, const struct snapshot *s)
{
	struct consumer *c = &t->consumer;
	struct leap_list list;
	struct reason why;
	struct text table;

	if (!leap_list_load(t->path, &list, &why) || !leap_list_table(&list, s, &table, &why)) {
		if (put(c, card, s, NO_TABLE))
			consumer_say(c, "the card has none: %s", why.s);
	} else if (put(c, card, s, table.s)) {
		consumer_say(c, "giving the card '%s' from %s, which expires on %s", table.s,
			     t->path, format_date(list.expires).s);
	} else {
		/* The one in force comes from a list that has been replaced. */
		card_write(card, "table", NO_TABLE);
	}
}

static int table_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	if (s->table[0])
		give((struct table *)c, card, s);
	else if (s->tracking)
		consumer_say(c, "the loaded driver is too old to take a table; reload it");
	else
		consumer_say(c, "waiting for the card");
	return RECHECK_MS;
}

struct consumer *table_consumer(const char *path)
{
	struct table *t = consumer_new(sizeof(*t), "table", table_update);

	t->path = path;
	return &t->consumer;
}
