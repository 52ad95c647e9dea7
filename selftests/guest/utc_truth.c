// SPDX-License-Identifier: GPL-2.0-only
/*
 * utc_truth END OFFSET CARDS
 *
 * Reads the UTC clock of each of the first CARDS cards twenty times a second,
 * until the true TAI END. Prints a line for each: how many readings were a
 * second or more from true UTC, which is true TAI less OFFSET, and how many were not.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "card.h"

#define MOST_CARDS	8
#define PERIOD		(CARD_SECOND / 20)

static clockid_t open_utc_clock(int card)
{
	char path[300], target[256] = "";
	int fd;

	snprintf(path, sizeof(path), "/sys/class/timecard/ocp%d/utc/ptp", card);
	if (readlink(path, target, sizeof(target) - 1) < 0)
		err(1, "%s", path);
	snprintf(path, sizeof(path), "/dev%s", strrchr(target, '/'));
	fd = open(path, O_RDONLY);
	if (fd < 0)
		err(1, "%s", path);
	return ~(unsigned int)fd << 3 | 3;
}

int main(int argc, char **argv)
{
	int cards, wrong[MOST_CARDS] = { }, right[MOST_CARDS] = { };
	clockid_t clocks[MOST_CARDS];
	long long before, after, read;
	struct timespec ts;

	cards = argc == 4 ? atoi(argv[3]) : 0;
	if (cards < 1 || cards > MOST_CARDS)
		errx(2, "usage: utc_truth END OFFSET CARDS");
	for (int i = 0; i < cards; i++)
		clocks[i] = open_utc_clock(i);

	while (card_now() < atoll(argv[1]) * CARD_SECOND) {
		for (int i = 0; i < cards; i++) {
			before = card_now();
			if (clock_gettime(clocks[i], &ts)) {
				if (errno != ENODATA)
					err(1, "ocp%d", i);
				continue;
			}
			after = card_now();
			read = (ts.tv_sec + atoi(argv[2])) * CARD_SECOND + ts.tv_nsec;

			/* The time that the reading took counts against the driver. */
			if (read >= before + CARD_SECOND || read <= after - CARD_SECOND)
				wrong[i]++;
			else
				right[i]++;
		}
		card_wait(card_now() + PERIOD);
	}

	for (int i = 0; i < cards; i++)
		printf("%d %d\n", wrong[i], right[i]);
	return 0;
}
