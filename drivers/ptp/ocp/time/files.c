// SPDX-License-Identifier: GPL-2.0-only
/* The utc/ directory, and the in-tree driver's utc_tai_offset. */

#include "card/sysfs.h"
#include "keeper.h"

#define UTC_DIR		"utc"

enum { POLL_GENERATION, POLL_STATE, POLL_OFFSET, POLL_LEAP, POLL_PHC, POLL_FILES };

struct ocp_utc_number {
	struct ocp_keeper *keeper;
	enum ocp_utc_value which;
};

struct ocp_utc_files {
	struct ocp_watcher watcher;
	struct kernfs_node *polled[POLL_FILES];
	struct ocp_utc_number numbers[OCP_UTC_VALUES];
};

static const char * const ocp_utc_number_names[OCP_UTC_VALUES] = {
	[OCP_UTC_TAI_OFFSET]		= "tai_offset",
	[OCP_UTC_TAI_TIME]		= "tai_time",
	[OCP_UTC_LEAP_TIME]		= "leap_time",
	[OCP_UTC_LAST_LEAP_TIME]	= "last_leap_time",
	[OCP_UTC_TIME_TO_LEAP]		= "time_to_leap",
	[OCP_UTC_VALID_UNTIL]		= "valid_until",
	[OCP_UTC_AGE]			= "age",
	[OCP_UTC_PHC_ERROR]		= "phc_error",
	[OCP_UTC_PHC_OFFSET]		= "phc_offset",
	[OCP_UTC_HOLDOVER_TIME]		= "holdover_time",
};

static const char * const ocp_utc_polled_names[POLL_FILES] = {
	[POLL_GENERATION]	= "generation",
	[POLL_STATE]		= "state",
	[POLL_OFFSET]		= "tai_offset",
	[POLL_LEAP]		= "leap",
	[POLL_PHC]		= "phc_state",
};

static const char * const ocp_utc_labels[] = { "current", "next" };

static struct ocp_utc_view ocp_utc_now(struct ocp_keeper *keeper)
{
	struct ocp_utc_view view;

	ocp_keeper_view(keeper, &view);

	return view;
}

static ssize_t ocp_utc_number_show(void *priv, char *buf)
{
	const struct ocp_utc_number *number = priv;
	struct ocp_utc_view view = ocp_utc_now(number->keeper);

	if (!ocp_utc_known(&view, number->which))
		return -ENODATA;

	return sysfs_emit(buf, "%lld\n", view.value[number->which]);
}

static ssize_t ocp_utc_state_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_utc_state_name(ocp_utc_now(keeper).state));
}

static ssize_t ocp_utc_source_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_utc_source_name(ocp_utc_now(keeper).source));
}

static ssize_t ocp_utc_leap_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_utc_leap_name(ocp_utc_now(keeper).leap));
}

static ssize_t ocp_utc_conflict_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%d\n", ocp_utc_now(keeper).conflict != OCP_CONFLICT_NONE);
}

static ssize_t ocp_utc_reason_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_conflict_name(ocp_utc_now(keeper).conflict));
}

static ssize_t ocp_utc_phc_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_phc_state_name(ocp_utc_now(keeper).phc_state));
}

static ssize_t ocp_utc_generation_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%u\n", ocp_utc_now(keeper).generation);
}

static ssize_t ocp_utc_table_show(void *keeper, char *buf)
{
	struct ocp_table table = ocp_keeper_table(keeper);

	if (!table.expires)
		return sysfs_emit(buf, "none\n");
	if (!table.direction)
		return sysfs_emit(buf, "%d %lld\n", table.offset, table.expires);

	return sysfs_emit(buf, "%d %lld %lld %d\n", table.offset, table.expires, table.midnight,
			  table.offset + table.direction);
}

static int ocp_utc_table_store(void *keeper, const char *buf)
{
	struct ocp_table table;

	if (!ocp_table_parse(buf, &table))
		return -EINVAL;

	ocp_keeper_set_table(keeper, &table);

	return 0;
}

static int ocp_utc_relearn_store(void *keeper, const char *buf)
{
	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	ocp_keeper_relearn(keeper);

	return 0;
}

static ssize_t ocp_utc_label_show(void *keeper, char *buf)
{
	return sysfs_emit(buf, "%s\n", ocp_utc_labels[ocp_keeper_labels_next(keeper)]);
}

static int ocp_utc_label_store(void *keeper, const char *buf)
{
	int next = sysfs_match_string(ocp_utc_labels, buf);

	if (next < 0)
		return next;

	ocp_keeper_set_label(keeper, next);

	return 0;
}

static const struct ocp_file ocp_utc_files[] = {
	{ "state", ocp_utc_state_show },
	{ "source", ocp_utc_source_show },
	{ "leap", ocp_utc_leap_show },
	{ "conflict", ocp_utc_conflict_show },
	{ "generation", ocp_utc_generation_show },
	{ "conflict_reason", ocp_utc_reason_show },
	{ "phc_state", ocp_utc_phc_show },
	{ "table", ocp_utc_table_show, ocp_utc_table_store },
	{ "relearn", NULL, ocp_utc_relearn_store },
	{ "second_label", ocp_utc_label_show, ocp_utc_label_store },
	{ }
};

static ssize_t ocp_utc_legacy_show(void *keeper, char *buf)
{
	struct ocp_utc_view view = ocp_utc_now(keeper);

	if (!ocp_utc_known(&view, OCP_UTC_TAI_OFFSET))
		return sysfs_emit(buf, "0\n");

	return sysfs_emit(buf, "%lld\n", view.value[OCP_UTC_TAI_OFFSET]);
}

/* Start-up scripts write this, so being overruled by a receiver is no error. */
static int ocp_utc_legacy_store(void *keeper, const char *buf)
{
	s32 offset;
	int err;

	err = kstrtos32(buf, 0, &offset);
	if (err)
		return err;
	if (!ocp_within(offset, OCP_OFFSET_LIMIT))
		return -EINVAL;

	ocp_keeper_set_offset(keeper, offset);

	return 0;
}

static const struct ocp_file ocp_utc_legacy_files[] = {
	{ "utc_tai_offset", ocp_utc_legacy_show, ocp_utc_legacy_store },
	{ }
};

static void ocp_utc_wake(struct ocp_watcher *watcher, const struct ocp_utc_view *old,
			 const struct ocp_utc_view *new, unsigned int events)
{
	struct ocp_utc_files *files = container_of(watcher, struct ocp_utc_files, watcher);
	const bool changed[POLL_FILES] = {
		[POLL_GENERATION]	= old->generation != new->generation,
		[POLL_STATE]		= old->state != new->state,
		[POLL_OFFSET]		= ocp_utc_differs(old, new, OCP_UTC_TAI_OFFSET),
		[POLL_LEAP]		= old->leap != new->leap ||
					  ocp_utc_differs(old, new, OCP_UTC_LEAP_TIME),
		[POLL_PHC]		= old->phc_state != new->phc_state,
	};
	unsigned int i;

	for (i = 0; i < POLL_FILES; i++)
		if (changed[i])
			sysfs_notify_dirent(files->polled[i]);
}

static int ocp_utc_add_numbers(struct ocp *ocp, struct ocp_utc_files *files)
{
	struct ocp_file file[] = { { .show = ocp_utc_number_show }, { } };
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < OCP_UTC_VALUES; i++) {
		files->numbers[i].keeper = ocp->keeper;
		files->numbers[i].which = i;
		file->name = ocp_utc_number_names[i];
		err = ocp_sysfs_add(ocp, UTC_DIR, file, &files->numbers[i], OCP_FILES_STATE);
	}

	return err;
}

static int ocp_utc_files_add(struct ocp *ocp)
{
	struct ocp_utc_files *files;
	struct kernfs_node *dir;
	unsigned int i;
	int err;

	files = ocp_zalloc(ocp, sizeof(*files));
	if (!files)
		return -ENOMEM;

	err = ocp_sysfs_mkdir(ocp, UTC_DIR) ?:
	      ocp_utc_add_numbers(ocp, files) ?:
	      ocp_sysfs_add(ocp, UTC_DIR, ocp_utc_files, ocp->keeper, OCP_FILES_STATE) ?:
	      ocp_sysfs_add(ocp, NULL, ocp_utc_legacy_files, ocp->keeper, OCP_FILES_STATE);
	if (err)
		return err;

	/* Looking a file up by name sleeps, and changes come from interrupts. */
	dir = sysfs_get_dirent(ocp->class_dev->kobj.sd, UTC_DIR);
	for (i = 0; i < POLL_FILES; i++)
		files->polled[i] = sysfs_get_dirent(dir, ocp_utc_polled_names[i]);
	sysfs_put(dir);

	files->watcher.changed = ocp_utc_wake;
	ocp_keeper_watch(ocp->keeper, &files->watcher);
	ocp->utc_files = files;

	return 0;
}

/* The files have gone by now, which those asleep in poll() need to hear. */
static void ocp_utc_files_remove(struct ocp *ocp)
{
	struct ocp_utc_files *files = ocp->utc_files;
	unsigned int i;

	ocp_keeper_unwatch(ocp->keeper, &files->watcher);
	for (i = 0; i < POLL_FILES; i++) {
		sysfs_notify_dirent(files->polled[i]);
		sysfs_put(files->polled[i]);
	}
}

const struct ocp_block ocp_utc_files_block = {
	.name	= "the utc/ files",
	.add	= ocp_utc_files_add,
	.remove	= ocp_utc_files_remove,
};
