// SPDX-License-Identifier: GPL-2.0-only
/*
 * utc_history ORIGIN SECONDS
 *
 * Prints a line for each change of state until SECONDS after the true TAI
 * ORIGIN, with the second of that span in which it came. It sleeps in poll(),
 * so a change that the driver does not signal is late or missing.
 */
#include <poll.h>
#include <stdlib.h>

#include "card.h"
#include "utc_snapshot.h"

int main(int argc, char **argv)
{
	const int fds[] = {
		utc_open("generation"), utc_open("state"), utc_open("source"),
		utc_open("tai_offset"), utc_open("leap"), utc_open("conflict"),
	};
	struct pollfd change = { .fd = fds[0], .events = POLLPRI };
	char generation[VALUE_LEN], text[5 * VALUE_LEN];
	char last[sizeof(text)] = "unknown none ? unknown 0";
	long long origin, end, now;

	if (argc != 3)
		errx(2, "usage: utc_history ORIGIN SECONDS");
	origin = atoll(argv[1]);
	end = (origin + atoll(argv[2])) * NSEC_PER_SEC;

	do {
		while (!utc_snapshot(fds, 5, generation, text))
			;
		now = card_now();
		if (strcmp(text, last)) {
			int len = strlen(text) - 2;

			printf("%lld %.*s%s\n", now / NSEC_PER_SEC - origin, len, text,
			       strcmp(text + len, " 0") ? " conflict" : "");
			memcpy(last, text, sizeof(last));
		}
	} while (now < end && poll(&change, 1, (end - now) / 1000000) > 0);

	return 0;
}
