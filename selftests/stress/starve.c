// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bind the card again and again, with the allocation that fails STEP further on
 * each time, until a probe no longer gets that far.
 *
 *   starve DEVICE STEP
 *
 * Prints how many failures were injected, and how many probes they ended.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DRIVER	"/sys/bus/pci/drivers/ptp_ocp/"

static int must_open(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);

	return fd;
}

static bool put(int fd, const char *text)
{
	return pwrite(fd, text, strlen(text), 0) > 0;
}

int main(int argc, char **argv)
{
	int countdown = must_open("/proc/thread-self/fail-nth", O_RDWR);
	int unbind = must_open(DRIVER "unbind", O_WRONLY);
	int bind = must_open(DRIVER "bind", O_WRONLY);
	int log = must_open("/dev/kmsg", O_WRONLY);
	int step = argc == 3 ? atoi(argv[2]) : 0;
	int nth = 1, injected = 0, ended = 0;
	char text[16];
	bool bound;

	if (step < 1)
		errx(2, "usage: starve DEVICE STEP");

	for (bound = true;; nth += step, injected++) {
		if (bound && !put(unbind, argv[1]))
			err(1, "unbind");

		/* The console shows this, so a warning can be told which one it follows. */
		dprintf(log, "<4>starve: allocation %d\n", nth);
		sprintf(text, "%d", nth);
		if (!put(countdown, text))
			err(1, "fail-nth");
		bound = put(bind, argv[1]);
		if (pread(countdown, text, 1, 0) != 1 || !put(countdown, "0"))
			err(1, "fail-nth");

		if (text[0] != '0')
			break;
		ended += !bound;
	}

	if (!bound)
		errx(1, "probe fails with no failure injected");
	printf("%d %d\n", injected, ended);

	return 0;
}
