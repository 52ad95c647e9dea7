// SPDX-License-Identifier: GPL-2.0-only
/*
 * The loopback bit of the tty that is standard input.
 *
 *   tty_loop on|off    set or clear it
 *   tty_loop           print 1 or 0
 */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* The C library leaves this one out. */
#define TIOCM_LOOP	0x8000

int main(int argc, char **argv)
{
	int bits = TIOCM_LOOP;

	if (argc == 1) {
		if (ioctl(STDIN_FILENO, TIOCMGET, &bits))
			err(1, "TIOCMGET");
		printf("%d\n", !!(bits & TIOCM_LOOP));
	} else if (ioctl(STDIN_FILENO, strcmp(argv[1], "on") ? TIOCMBIC : TIOCMBIS, &bits)) {
		err(1, "cannot turn loopback %s", argv[1]);
	}

	return 0;
}
