// SPDX-License-Identifier: GPL-2.0-only
/* --leapfile: a leap-seconds.list that stays current for as long as GNSS is heard. */
#include <sys/stat.h>

#include "consumer.h"
#include "format.h"
#include "leaplist.h"
#include "replace.h"

/* valid_until and the history both change without the driver reporting it. */
#define RECHECK_MS	(60 * SECOND_MS)
#define RETRY_MS	(10 * SECOND_MS)

struct leapfile {
	struct consumer consumer;
	const char *path;
	const char *history;
};

/* A file that is no leap second list is somebody else's, and must not be overwritten. */
static bool load_previous(const struct leapfile *f, struct leap_list *list, struct reason *why)
{
	struct stat st, history;

	list->count = 0;
	if (stat(f->path, &st) || (S_ISREG(st.st_mode) && !st.st_size))
		return true;
	if (!stat(f->history, &history) && st.st_dev == history.st_dev &&
	    st.st_ino == history.st_ino)
		return refuse(why, "it is the history itself; choose another path");
	return leap_list_load(f->path, list, why);
}

static void fill(FILE *out, const void *list)
{
	leap_list_write(out, list);
}

static bool maintain(const struct leapfile *f, const struct snapshot *s, struct leap_list *list,
		     struct reason *why)
{
	struct leap_list history, previous;
	const char *error;

	if (!leap_list_load(f->history, &history, why) || !load_previous(f, &previous, why) ||
	    !leap_list_join(&history, &previous, s, list, why))
		return false;
	/* Readers reload whenever the modification time changes. */
	if (leap_list_same(list, &previous))
		return true;
	error = replace_file(f->path, true, fill, list);
	return !error || refuse(why, "cannot write it: %s", error);
}

static int leapfile_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	const struct leapfile *f = (struct leapfile *)c;
	const struct leap_entry *last;
	struct leap_list list;
	struct reason why;

	if (!maintain(f, s, &list, &why)) {
		consumer_say(c, "leaving %s alone: %s", f->path, why.s);
		return RETRY_MS;
	}
	last = &list.entry[list.count - 1];
	consumer_say(c, "%s has TAI-UTC %lld s from %s, and expires on %s", f->path, last->offset,
		     format_date(last->from).s, format_date(list.expires).s);
	return RECHECK_MS;
}

struct consumer *leapfile_consumer(const char *path, const char *history)
{
	struct leapfile *f = consumer_new(sizeof(*f), "leapfile", leapfile_update);

	f->path = path;
	f->history = history;
	return &f->consumer;
}
