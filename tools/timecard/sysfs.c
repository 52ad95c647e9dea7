// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sysfs.h"

char *read_fd(int fd, char buf[NAME_LEN])
{
	ssize_t len = pread(fd, buf, NAME_LEN - 1, 0);

	buf[len < 0 ? 0 : len] = '\0';
	buf[strcspn(buf, "\n")] = '\0';
	return len < 0 ? NULL : buf;
}

char *read_file(int dir, const char *path, char buf[NAME_LEN])
{
	int fd = openat(dir, path, O_RDONLY | O_CLOEXEC);

	buf[0] = '\0';
	if (fd < 0)
		return NULL;
	buf = read_fd(fd, buf);
	close(fd);
	return buf;
}

char *read_link_name(int dir, const char *path, char buf[NAME_LEN])
{
	char target[PATH_MAX] = "";

	buf[0] = '\0';
	if (readlinkat(dir, path, target, sizeof(target) - 1) < 0)
		return NULL;
	snprintf(buf, NAME_LEN, "%s", basename(target));
	return buf;
}
