// SPDX-License-Identifier: GPL-2.0-only
/* What a receiver knows in a given second of TAI. */
#include <err.h>

#include "feed.h"

/*
 * The countdown reaches zero in the first second that is out of the ordinary:
 * 23:59:60, or the 00:00:00 that follows 23:59:58.  As on u-blox receivers, an
 * inserted second still belongs to the old day and has the old offset.
 */
static bool apply_leap(const struct receiver *receiver, struct epoch *epoch)
{
	bool inserts = receiver->direction > 0;
	long long left = receiver->leap + receiver->offset - !inserts - epoch->tai;

	if (left > receiver->announce)
		return false;

	epoch->has_countdown = true;
	epoch->countdown = left;
	if (left > 0 || (inserts && !left))
		epoch->pending = receiver->direction;
	else
		epoch->offset += receiver->direction;

	return inserts && !left;
}

void epoch_at(const struct receiver *receiver, long long tai, struct epoch *epoch)
{
	bool inserted = false;
	time_t posix;

	*epoch = (struct epoch){ .tai = tai, .offset = receiver->offset };

	if (receiver->last_leap != UNSET) {
		epoch->has_countdown = true;
		epoch->countdown = receiver->last_leap + receiver->offset - 1 - tai;
	}
	if (receiver->direction)
		inserted = apply_leap(receiver, epoch);
	if (receiver->countdown != UNSET) {
		epoch->has_countdown = true;
		epoch->countdown = receiver->countdown;
	}

	posix = tai - epoch->offset - inserted;
	if (!gmtime_r(&posix, &epoch->utc))
		errx(1, "TAI %lld has no date", tai);
	epoch->utc.tm_sec += inserted;

	if (posix < receiver->leap + receiver->offset_late)
		epoch->offset = receiver->offset;
	epoch->offset += receiver->offset_error;
}
