// SPDX-License-Identifier: GPL-2.0-only
/*
 * cost clock DEVICE | cost file PATH
 *
 * Print the register accesses that one read takes and, for a clock, the most
 * that fell between its two system timestamps.  The driver's own once-a-second
 * work is left out by taking the cheapest of several batches.
 */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/ptp_clock.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "card.h"

#define BATCHES	5
#define CALLS	100

/* A busy UART is no part of a clock's cost, unless it gets into the window. */
static long long accesses(bool clock)
{
	if (clock)
		return card_get("clock.reads") + card_get("clock.writes");
	return card_get("reads") + card_get("writes");
}

static long long read_clock(int fd)
{
	struct ptp_sys_offset_extended request = { .n_samples = 1 };

	if (ioctl(fd, PTP_SYS_OFFSET_EXTENDED, &request))
		err(1, "reading the clock");
	return card_get("window-reads") + card_get("window-writes");
}

static long long read_file(int fd)
{
	char text[32];

	if (pread(fd, text, sizeof(text), 0) <= 0)
		err(1, "reading the file");
	return 0;
}

int main(int argc, char **argv)
{
	long long cheapest = LLONG_MAX, its_window = 0;
	bool clock;
	int fd;

	if (argc != 3)
		errx(2, "usage: cost clock DEVICE | cost file PATH");
	clock = !strcmp(argv[1], "clock");
	fd = open(argv[2], O_RDONLY);
	if (fd < 0)
		err(1, "%s", argv[2]);

	for (int batch = 0; batch < BATCHES; batch++) {
		long long total = -accesses(clock), widest = 0;

		for (int call = 0; call < CALLS; call++) {
			long long window = clock ? read_clock(fd) : read_file(fd);

			if (window > widest)
				widest = window;
		}
		total += accesses(clock);
		if (total < cheapest) {
			cheapest = total;
			its_window = widest;
		}
	}
	printf("%.2f %lld\n", (double)cheapest / CALLS, its_window);
	return 0;
}
