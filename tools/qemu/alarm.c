// SPDX-License-Identifier: GPL-2.0-only
/* The card's own sense of time: alarms, played in order behind one timer. */
#include "timecard.h"

static struct alarm *earliest(struct card *card, bool quiet_too)
{
	struct alarm *first = NULL;
	int64_t when = NEVER;

	for (guint i = 0; i < card->alarms->len; i++) {
		struct alarm *alarm = card->alarms->pdata[i];

		if (alarm->when < when && (quiet_too || !alarm->quiet)) {
			first = alarm;
			when = alarm->when;
		}
	}
	return first;
}

void tc_enter(struct card *card)
{
	struct alarm *alarm;

	card->present = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
	while ((alarm = earliest(card, true)) && alarm->when <= card->present) {
		card->now = MAX(card->now, alarm->when);
		alarm->when = NEVER;
		if (alarm->fire)
			alarm->fire(alarm->opaque);
	}
	card->now = card->present;
}

void tc_leave(struct card *card)
{
	struct alarm *alarm = earliest(card, false);

	if (alarm && alarm->when != card->deadline) {
		card->deadline = alarm->when;
		timer_mod(card->timer, alarm->when);
	}
}

static void expire(void *opaque)
{
	struct card *card = opaque;

	card->deadline = NEVER;
	tc_enter(card);
	tc_leave(card);
}

/* An alarm with no @fire only makes sure that the quiet ones before it are played. */
void tc_alarm_add(struct card *card, struct alarm *alarm, void (*fire)(void *), void *opaque)
{
	alarm->when = NEVER;
	alarm->fire = fire;
	alarm->opaque = opaque;
	g_ptr_array_add(card->alarms, alarm);
}

void tc_alarms_init(struct card *card)
{
	card->alarms = g_ptr_array_new();
	card->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, expire, card);
	card->deadline = NEVER;
}

/* True TAI in nanoseconds, which wraps in the year 2262. */
int64_t tc_tai(struct card *card, int64_t time)
{
	return (uint64_t)card->set.start * SECOND + time;
}

/* Read DIGITS[.DIGITS] and return what follows, or NULL. */
const char *tc_parse_seconds(const char *text, int64_t *seconds, int64_t *ns)
{
	size_t digits = strspn(text, "0123456789");

	if (!digits || digits > 18)
		return NULL;
	*seconds = g_ascii_strtoll(text, NULL, 10);
	*ns = 0;
	text += digits;
	if (*text != '.')
		return text;

	text++;
	for (int64_t unit = SECOND / 10; g_ascii_isdigit(*text); unit /= 10)
		*ns += (*text++ - '0') * unit;
	return text;
}
