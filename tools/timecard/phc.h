/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads a PTP hardware clock. Both functions return false, with errno set, on failure. */
#ifndef PHC_H
#define PHC_H

#include <stdbool.h>
#include <time.h>

/* What the two clocks showed at the same moment. */
struct phc_sample {
	struct timespec phc;
	struct timespec system;
};

bool phc_second(int fd, long long *second);
bool phc_compare(int fd, struct phc_sample *sample);

#endif
