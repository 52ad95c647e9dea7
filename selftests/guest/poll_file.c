// SPDX-License-Identifier: GPL-2.0-only
/*
 * poll_file FILE COUNT
 *
 * Sleep in poll() on a sysfs file, COUNT times.  After each wake-up print the
 * model's true time in nanoseconds, and what the file then holds.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "card.h"

static const char *value(int fd)
{
	static char text[64];
	ssize_t len = pread(fd, text, sizeof(text) - 1, 0);

	if (len < 0)
		return "error\n";
	text[len] = '\0';
	return text;
}

int main(int argc, char **argv)
{
	struct pollfd file = { .events = POLLPRI };
	long long now;
	int count;

	if (argc != 3)
		errx(2, "usage: poll_file FILE COUNT");
	file.fd = open(argv[1], O_RDONLY);
	if (file.fd < 0)
		err(1, "%s", argv[1]);

	/* The first call opens the side channel, which must not delay a measurement. */
	card_now();
	value(file.fd);
	for (count = atoi(argv[2]); count > 0; count--) {
		if (poll(&file, 1, -1) < 0)
			err(1, "poll");
		now = card_now();
		printf("%lld %s", now, value(file.fd));
		fflush(stdout);
	}
	return 0;
}
