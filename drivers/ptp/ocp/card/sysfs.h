/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_SYSFS_H
#define _OCP_SYSFS_H

#include "ocp.h"

/**
 * struct ocp_file - a file under /sys/class/timecard/ocpN
 * @name: NULL ends a list
 * @show: as for a device attribute, but given the owner's pointer; NULL makes
 *	the file write-only
 * @store: returns 0 or an error; NULL makes the file read-only
 */
struct ocp_file {
	const char *name;
	ssize_t (*show)(void *priv, char *buf);
	int (*store)(void *priv, const char *buf);
};

enum ocp_file_kind {
	/* Used under the card's lock; fails with EIO if the card has gone. */
	OCP_FILES_SETTINGS,
	/* The owner does the locking, and no register is read on its behalf. */
	OCP_FILES_STATE,
};

/* One of the values that a file takes by name. A NULL name ends a list. */
struct ocp_choice {
	const char *name;
	u32 value;
};

extern struct class ocp_class;

/* @dir is NULL for the card's own directory. Names must outlive the files. */
int ocp_sysfs_mkdir(struct ocp *ocp, const char *dir);
int ocp_sysfs_add(struct ocp *ocp, const char *dir, const struct ocp_file *files,
		  void *priv, enum ocp_file_kind kind);
void ocp_sysfs_remove_files(struct ocp *ocp);
void ocp_sysfs_announce(struct ocp *ocp);

/*
 * @fn adds the card's present state to the uevent file, and to each event that
 * has no TIMECARD_ variable of its own. NULL ends that, and waits for a call.
 */
void ocp_sysfs_set_uevent(struct ocp *ocp, int (*fn)(struct ocp *ocp, struct kobj_uevent_env *env));

/* Returns a reference to the device under @parent that is in class @class. */
struct device *ocp_find_device(struct device *parent, const char *class,
			       const char *name);
int ocp_sysfs_link(struct ocp *ocp, const char *dir, const char *link,
		   const char *class, const char *name);
int ocp_sysfs_link_ptp(struct ocp *ocp, const char *dir, struct ptp_clock *ptp);

const char *ocp_choice_name(const struct ocp_choice *choices, u32 value);
int ocp_choice_parse(const struct ocp_choice *choices, const char *text);
ssize_t ocp_choice_list(const struct ocp_choice *choices, char *buf);

#endif /* _OCP_SYSFS_H */
