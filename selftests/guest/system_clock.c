// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guest kernel's clocks, against the model's true time.
 *
 *   system_clock OFFSET             print their state, given the true TAI - UTC
 *   system_clock set OFFSET MS      step CLOCK_REALTIME to that far from UTC
 *   system_clock tai OFFSET         overwrite the kernel's offset
 *   system_clock steady SECONDS     print the most, in ms, that CLOCK_TAI strays
 */
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

#include "card.h"

#define MS	1000000LL
#define SECOND	1000000000LL

static long long error_ms(clockid_t clock, long long offset)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return ((now.tv_sec + offset) * SECOND + now.tv_nsec - card_now()) / MS;
}

static int set(long long offset, long long ms)
{
	long long ns = card_now() - offset * SECOND + ms * MS;
	struct timespec when = { ns / SECOND, ns % SECOND };

	return !!clock_settime(CLOCK_REALTIME, &when);
}

static int steady(int seconds)
{
	long long first = error_ms(CLOCK_TAI, 0), worst = 0;
	int i;

	for (i = 0; i < seconds * 50; i++) {
		long long strayed = llabs(error_ms(CLOCK_TAI, 0) - first);

		if (strayed > worst)
			worst = strayed;
		usleep(20000);
	}
	printf("%lld\n", worst);
	return 0;
}

int main(int argc, char **argv)
{
	struct sched_param first = { .sched_priority = 1 };
	struct timex tx = {};

	/* A daemon's turn between the readings of two clocks would part them by milliseconds. */
	if (sched_setscheduler(0, SCHED_FIFO, &first))
		return 2;
	if (argc == 4 && !strcmp(argv[1], "set"))
		return set(atoll(argv[2]), atoll(argv[3]));
	if (argc == 3 && !strcmp(argv[1], "steady"))
		return steady(atoi(argv[2]));
	if (argc == 3 && !strcmp(argv[1], "tai")) {
		tx.modes = ADJ_TAI;
		tx.constant = atol(argv[2]);
		return adjtimex(&tx) < 0;
	}
	if (argc != 2 || adjtimex(&tx) < 0)
		return 2;
	printf("tai %d\nleap %s\nrealtime %lld\nclock_tai %lld\n", tx.tai,
	       tx.status & STA_INS ? "ins" : tx.status & STA_DEL ? "del" : "none",
	       error_ms(CLOCK_REALTIME, atoll(argv[1])), error_ms(CLOCK_TAI, 0));
	return 0;
}
