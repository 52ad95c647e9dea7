// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <linux/ptp_clock.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "phc.h"

/* Clocks that are further apart count as this far, so that nanoseconds cannot overflow. */
#define FAR_SECONDS	1000000000LL

/* The kernel's encoding of a descriptor as a clock id. */
clockid_t phc_clock_id(int fd)
{
	return (~(unsigned int)fd << 3) | 3;
}

bool phc_second(int fd, long long *second)
{
	struct timespec now;

	if (fd < 0 || clock_gettime(phc_clock_id(fd), &now))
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
	struct ptp_sys_offset_extended request = { .n_samples = PHC_READINGS };
	long long narrowest = LLONG_MAX;
	int i;

	if (ioctl(fd, PTP_SYS_OFFSET_EXTENDED, &request))
		return false;
	for (i = 0; i < PHC_READINGS; i++) {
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

static long long ns_between(const struct timespec *from, const struct timespec *to)
{
	long long seconds = (long long)to->tv_sec - from->tv_sec;

	if (llabs(seconds) > FAR_SECONDS)
		seconds = seconds < 0 ? -FAR_SECONDS : FAR_SECONDS;
	return seconds * NSEC_PER_SEC + to->tv_nsec - from->tv_nsec;
}

/* The system clock takes no part, since a daemon may be stepping or slewing it. */
bool phc_distance(int fd, clockid_t other, long long behind, int readings,
		  struct phc_distance *distance)
{
	struct timespec before, between, after;
	long long narrowest = LLONG_MAX, width;
	int i;

	if (clock_gettime(phc_clock_id(fd), &after))
		return false;
	for (i = 0; i < readings; i++) {
		before = after;
		if (clock_gettime(other, &between) || clock_gettime(phc_clock_id(fd), &after))
			return false;
		width = ns_between(&before, &after);
		if (width < 0 || width >= narrowest)
			continue;
		narrowest = width;
		between.tv_sec += behind;
		distance->ns = ns_between(&before, &between) - width / 2;
		distance->uncertainty = width / 2;
	}
	errno = EAGAIN;
	return narrowest != LLONG_MAX;
}
