// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <linux/ptp_clock.h>
#include <sys/ioctl.h>

#include "phc.h"

#define NSEC_PER_SEC	1000000000LL
#define READINGS	9

bool phc_second(int fd, long long *second)
{
	/* The kernel's encoding of a descriptor as a clock id. */
	clockid_t clock = (~(unsigned int)fd << 3) | 3;
	struct timespec now;

	if (fd < 0 || clock_gettime(clock, &now))
		return false;
	*second = now.tv_sec;
	return true;
}

static struct timespec to_timespec(const struct ptp_clock_time *t, long long extra_ns)
{
	long long ns = t->nsec + extra_ns;

	return (struct timespec){ t->sec + ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };
}

/* Each reading lies between two system times. The narrowest pair was disturbed least. */
static bool compare_bracketed(int fd, struct phc_sample *sample)
{
	struct ptp_sys_offset_extended request = { .n_samples = READINGS };
	long long narrowest = LLONG_MAX;
	int i;

	if (ioctl(fd, PTP_SYS_OFFSET_EXTENDED, &request))
		return false;
	for (i = 0; i < READINGS; i++) {
		const struct ptp_clock_time *t = request.ts[i];
		long long width = (t[2].sec - t[0].sec) * NSEC_PER_SEC + t[2].nsec - t[0].nsec;

		/* ts_window_adjust can narrow a pair to nothing; far below that is a step. */
		if (width < -NSEC_PER_SEC / 1000 || width >= narrowest)
			continue;
		narrowest = width;
		sample->system = to_timespec(&t[0], width > 0 ? width / 2 : 0);
		sample->phc = to_timespec(&t[1], 0);
	}
	errno = EAGAIN;
	return narrowest != LLONG_MAX;
}

bool phc_compare(int fd, struct phc_sample *sample)
{
	struct ptp_sys_offset_precise precise = {};

	/* Only cards with PCIe PTM can latch both clocks at once. */
	if (ioctl(fd, PTP_SYS_OFFSET_PRECISE, &precise))
		return compare_bracketed(fd, sample);
	sample->system = to_timespec(&precise.sys_realtime, 0);
	sample->phc = to_timespec(&precise.device, 0);
	return true;
}
