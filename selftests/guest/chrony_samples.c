// SPDX-License-Identifier: GPL-2.0-only
/*
 * chrony_samples SOCKET OFFSET
 *
 * Takes samples as a "refclock SOCK" does. For each it prints how far the time that
 * the sample gives is from true UTC, in us. OFFSET is the true TAI - UTC.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>

#include "card.h"

int main(int argc, char **argv)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
	struct timeval system;
	struct {
		struct timeval taken;
		double correction;
	} sample;

	if (argc != 3)
		errx(2, "usage: chrony_samples SOCKET OFFSET");
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", argv[1]);
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", argv[1]);

	setlinebuf(stdout);
	while (recv(fd, &sample, sizeof(sample), 0) == sizeof(sample)) {
		long long before, after;

		/* Another process may run between the readings. */
		do {
			before = card_now() / 1000;
			gettimeofday(&system, NULL);
			after = card_now() / 1000;
		} while (after - before > 100);
		printf("%.0f\n", (system.tv_sec + atoll(argv[2])) * 1000000 + system.tv_usec -
		       (before + after) / 2 + sample.correction * 1e6);
	}
	errx(1, "a sample is cut short");
}
