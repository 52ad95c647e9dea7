/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads one value from sysfs. Each returns @buf, or NULL and an empty @buf if there is none. */
#ifndef SYSFS_H
#define SYSFS_H

#include "snapshot.h"

char *read_fd(int fd, char buf[NAME_LEN]);
char *read_file(int dir, const char *path, char buf[NAME_LEN]);

/* The last component of a link's target. */
char *read_link_name(int dir, const char *path, char buf[NAME_LEN]);

#endif
