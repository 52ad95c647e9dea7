// SPDX-License-Identifier: GPL-2.0-only
/* Finds another program that is using a device. */
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "card_test.h"

/* Says which program has /dev/@device open, or returns NULL. */
const char *holder_of(const char *device)
{
	struct stat wanted, found;
	glob_t fds = { };
	int holder = 0;
	size_t i;

	if (stat(text("/dev/%s", device), &wanted))
		return NULL;

	glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &fds);
	for (i = 0; i < fds.gl_pathc && !holder; i++) {
		int pid = atoi(fds.gl_pathv[i] + strlen("/proc/"));
		char start[sizeof("/dev/")] = "";

		/* A stat() of just any file could hang on a network file system. */
		if (pid == getpid() || readlink(fds.gl_pathv[i], start, sizeof(start) - 1) < 0 ||
		    strcmp(start, "/dev/") || stat(fds.gl_pathv[i], &found))
			continue;
		if (S_ISCHR(found.st_mode) && found.st_rdev == wanted.st_rdev)
			holder = pid;
	}
	globfree(&fds);
	if (!holder)
		return NULL;

	return text("%s has /dev/%s open", read_path(text("/proc/%d/comm", holder)) ?: "a program",
		    device);
}
