/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads a set of the first card's utc/ files as the manual tells programs to. */
#ifndef UTC_SNAPSHOT_H
#define UTC_SNAPSHOT_H

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define CARD_DIR	"/sys/class/timecard/ocp0"
#define NSEC_PER_SEC	1000000000LL
#define VALUE_LEN	24

static inline int utc_open(const char *name)
{
	char path[80];
	int fd;

	snprintf(path, sizeof(path), CARD_DIR "/utc/%s", name);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

/* A value that is not known reads as "?". */
static inline void utc_read(int fd, char *value)
{
	ssize_t len = pread(fd, value, VALUE_LEN, 0);

	if (len < 0 && errno == ENODATA) {
		memcpy(value, "?", 2);
		return;
	}
	if (len < 0)
		err(1, "reading sysfs");
	if (len < 2 || value[len - 1] != '\n')
		errx(1, "a file does not hold a value and a newline");
	value[len - 1] = '\0';
}

/*
 * Puts the values of the @count files after @fds[0], which is the generation,
 * into @text. Returns false if the generation changed meanwhile.
 */
static inline bool utc_snapshot(const int *fds, int count, char *generation, char *text)
{
	char value[VALUE_LEN];

	utc_read(fds[0], generation);
	for (int i = 1; i <= count; i++) {
		utc_read(fds[i], value);
		text += sprintf(text, "%s%s", i > 1 ? " " : "", value);
	}
	utc_read(fds[0], value);
	return !strcmp(value, generation);
}

#endif
