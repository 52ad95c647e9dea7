/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads a PTP hardware clock. The functions return false, with errno set, on failure. */
#ifndef PHC_H
#define PHC_H

#include <stdbool.h>
#include <time.h>

#define NSEC_PER_SEC	1000000000LL

/* Of this many readings, one is likely to be undisturbed. */
#define PHC_READINGS	9

/* What the two clocks showed at the same moment. */
struct phc_sample {
	struct timespec phc;
	struct timespec system;
};

/* Another clock less the PHC, in ns. The truth is within @uncertainty of that. */
struct phc_distance {
	long long ns;
	long long uncertainty;
};

clockid_t phc_clock_id(int fd);
bool phc_second(int fd, long long *second);
bool phc_compare(int fd, struct phc_sample *sample);

/* @other is expected to be @behind seconds behind, and that is taken out of the result. */
bool phc_distance(int fd, clockid_t other, long long behind, int readings,
		  struct phc_distance *distance);

#endif
