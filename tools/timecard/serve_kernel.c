// SPDX-License-Identifier: GPL-2.0-only
/*
 * --kernel and --kernel-leap: the kernel's TAI offset and leap second.
 *
 * An armed kernel leaps at the midnight of the system clock and then changes
 * its offset itself. That is never exactly the card's midnight, and between
 * the two a "correction" would make the second count twice.
 */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <sys/timex.h>
#include <unistd.h>

#include "consumer.h"
#include "leaplist.h"

#define LEAP_BITS	(STA_INS | STA_DEL)

/*
 * The kernel looks at the bits as each second begins, and aims at the midnight
 * after that. Set in the day's last seconds, they would hit the next day.
 */
#define ARMING_MARGIN	3

struct kernel {
	struct consumer consumer;
	struct consumer leap_log;
	bool arm_leap;
	int steps;		/* a timer that any step of the system clock cancels */
	bool aim_lost;		/* the bits may be set with no midnight behind them */
	long long cleared_at;	/* CLOCK_MONOTONIC seconds */

	/* Remembered, since losing the card does not call a leap off. */
	long long midnight;
	int direction;
};

static int armed_direction(const struct timex *tx)
{
	return tx->status & STA_INS ? 1 : tx->status & STA_DEL ? -1 : 0;
}

static bool between_midnights(const struct snapshot *s, const struct timex *tx)
{
	long long now = tx->time.tv_sec;
	int ahead = leap_direction(s), behind = armed_direction(tx);

	if (ahead && tx->tai == s->tai_offset + ahead)
		return now >= s->leap_time - 1 && now < s->leap_time + DAY;
	if (behind && tx->tai == s->tai_offset - behind && s->last_leap_time != UNKNOWN)
		return now >= s->last_leap_time - DAY && now <= s->last_leap_time;
	return false;
}

static void keep_offset(struct consumer *c, const struct snapshot *s, const struct timex *tx)
{
	struct timex set = { .modes = ADJ_TAI, .constant = s->tai_offset };

	if (!offset_usable(s) || between_midnights(s, tx))
		return;
	if (tx->tai == s->tai_offset) {
		if (!c->said[0])
			consumer_say(c, "TAI offset is %d s already", tx->tai);
	} else if (adjtimex(&set) < 0) {
		consumer_say(c, "cannot set the TAI offset: %s%s", strerror(errno),
			     errno == EPERM ? " (it takes CAP_SYS_TIME)" : "");
	} else if (set.tai != s->tai_offset) {
		consumer_say(c, "Linux does not accept a TAI offset of %lld s", s->tai_offset);
	} else {
		consumer_say(c, "TAI offset set to %d s; it was %d s", set.tai, tx->tai);
	}
}

static void watch_for_steps(struct kernel *k)
{
	struct itimerspec never = { .it_value.tv_sec = INT64_MAX / 1000000000 };

	timerfd_settime(k->steps, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, NULL);
}

static bool clock_stepped(struct kernel *k)
{
	uint64_t expirations;

	return read(k->steps, &expirations, sizeof(expirations)) < 0 && errno == ECANCELED;
}

static bool set_bits(struct kernel *k, const struct timex *tx, int bits)
{
	struct timex set = { .modes = ADJ_STATUS, .status = (tx->status & ~LEAP_BITS) | bits };

	if (adjtimex(&set) < 0) {
		consumer_say(&k->leap_log, "cannot change the leap status: %s", strerror(errno));
		return false;
	}
	if (!bits)
		k->cleared_at = monotonic_ms() / SECOND_MS;
	k->aim_lost = false;
	return true;
}

static void remember_leap(struct kernel *k, const struct snapshot *s, const struct timex *tx)
{
	long long next_midnight = (tx->time.tv_sec / DAY + 1) * DAY;

	/* An earlier run armed this leap, and a restart does not call it off either. */
	if (!k->midnight && s->leap == LEAP_UNKNOWN && month_begins(next_midnight)) {
		k->midnight = next_midnight;
		k->direction = armed_direction(tx);
	}
	if (leap_direction(s)) {
		k->midnight = s->leap_time;
		k->direction = leap_direction(s);
	} else if (s->leap == LEAP_NONE && s->last_leap_time != k->midnight) {
		k->direction = 0;
	}
}

static void keep_leap(struct kernel *k, const struct snapshot *s, const struct timex *tx)
{
	long long left;
	bool today;

	remember_leap(k, s, tx);
	k->aim_lost |= clock_stepped(k);
	left = k->midnight - tx->time.tv_sec;
	today = k->direction && left >= 0 && left <= DAY;

	if (armed_direction(tx)) {
		/* Aiming again takes a few seconds. With fewer left, the old aim must do. */
		bool again = k->aim_lost && left > 2 * ARMING_MARGIN + 1;

		if ((!today || armed_direction(tx) != k->direction || again) && set_bits(k, tx, 0))
			consumer_say(&k->leap_log, "leap flag cleared");
	} else if (today && left > ARMING_MARGIN) {
		/* The kernel has to see the bits clear at a second's start before it aims anew. */
		if ((leap_within(s, DAY) || !offset_usable(s)) &&
		    monotonic_ms() / SECOND_MS - k->cleared_at >= 2 &&
		    set_bits(k, tx, k->direction > 0 ? STA_INS : STA_DEL))
			consumer_say(&k->leap_log, "leap second armed for the end of %s",
				     format_date(k->midnight - 1).s);
	} else if (leap_within(s, DAY - HOUR) && llabs(left - s->time_to_leap) > HOUR) {
		consumer_say(&k->leap_log, "cannot arm today's leap second: the system date is %s",
			     format_date(tx->time.tv_sec).s);
	} else if (leap_direction(s) && today && left > 1) {
		consumer_say(&k->leap_log, "too late to arm the leap second");
	}
}

static int kernel_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	struct kernel *k = (struct kernel *)c;
	struct timex tx = {};

	if (adjtimex(&tx) < 0) {
		consumer_say(c, "adjtimex: %s", strerror(errno));
		return SECOND_MS;
	}
	keep_offset(c, s, &tx);
	if (k->arm_leap)
		keep_leap(k, s, &tx);
	/* Nothing tells when another program overwrites the offset. */
	return SECOND_MS;
}

struct consumer *kernel_consumer(bool arm_leap)
{
	struct kernel *k = consumer_new(sizeof(*k), "kernel", kernel_update);

	k->leap_log.name = k->consumer.name;
	k->arm_leap = arm_leap;
	if (arm_leap) {
		k->aim_lost = true;
		k->steps = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
		watch_for_steps(k);
	}
	return &k->consumer;
}
