// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "replace.h"

const char *replace_file(const char *path, bool durable,
			 void (*fill)(FILE *out, const void *data), const void *data)
{
	char target[PATH_MAX], temporary[PATH_MAX + 8];
	struct stat old = { .st_mode = S_IFREG | 0644 };
	int fd, err = 0;
	FILE *out;

	/* rename() would put a file in the place of a link, or of /dev/null. */
	if (realpath(path, target) && !stat(target, &old))
		path = target;
	if (!S_ISREG(old.st_mode))
		return "not a regular file";

	/* With this ending, node_exporter does not take it for metrics. */
	snprintf(temporary, sizeof(temporary), "%s.XXXXXX", path);
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		return strerror(errno);
	out = fdopen(fd, "w");
	if (!out) {
		err = errno;
		close(fd);
		goto remove_temporary;
	}

	fill(out, data);
	if (fflush(out) || ferror(out) || fchmod(fd, old.st_mode & 0777) || (durable && fsync(fd)))
		err = errno ?: EIO;
	if (fclose(out) && !err)
		err = errno;
	if (!err && !rename(temporary, path))
		return NULL;
	err = err ?: errno;

remove_temporary:
	unlink(temporary);
	return strerror(err);
}
