// SPDX-License-Identifier: GPL-2.0-only
/* The card's PTP clocks, through the calls that any program would use. */
#include <errno.h>
#include <fcntl.h>
#include <linux/ptp_clock.h>
#include <sys/ioctl.h>
#include <sys/timex.h>
#include <unistd.h>

#include "card_test.h"

#define FD_TO_CLOCKID(fd)	((clockid_t)(~(unsigned int)(fd) << 3 | 3))
#define STAMP_TIMEOUT		(5 * SECOND / 2)

long long whole_seconds(long long ns)
{
	return (ns + (ns < 0 ? -SECOND : SECOND) / 2) / SECOND;
}

/* How far from the nearest second. */
long long off_second(long long ns)
{
	return ns - whole_seconds(ns) * SECOND;
}

int phc_open(const struct card *card, const char *link, int flags)
{
	const char *name = link_name(card, link);
	int fd = name ? open(text("/dev/%s", name), flags) : -1;

	if (fd < 0)
		bail_out("cannot open the clock that %s names: %m", card_path(card, link));

	return fd;
}

bool phc_try_read(int fd, long long *ns)
{
	struct timespec ts;

	if (clock_gettime(FD_TO_CLOCKID(fd), &ts))
		return false;
	*ns = ts.tv_sec * SECOND + ts.tv_nsec;

	return true;
}

long long phc_read(const struct card *card)
{
	long long ns;

	if (!phc_try_read(card->tai, &ns))
		bail_out("cannot read the clock of %s: %m", card->name);

	return ns;
}

/* The card's clock less now(), by the quickest of a few readings. */
long long phc_lead(const struct card *card)
{
	long long quickest = LLONG_MAX, lead = 0;
	int i;

	for (i = 0; i < 5; i++) {
		long long began = now(), phc = phc_read(card), took = now() - began;

		if (took < quickest) {
			quickest = took;
			lead = phc - began - took / 2;
		}
	}

	return lead;
}

/* Until the card's clock is next that far into a second. */
void phc_sleep_until(const struct card *card, long long fraction)
{
	nap((fraction - phc_read(card) % SECOND + SECOND) % SECOND);
}

static void tune(const struct card *card, struct timex *tx)
{
	if (clock_adjtime(FD_TO_CLOCKID(card->tai), tx) < 0)
		bail_out("cannot get or set the frequency of %s: %m", card->name);
}

bool phc_try_step(const struct card *card, long long ns)
{
	struct timex tx = { .modes = ADJ_SETOFFSET | ADJ_NANO };

	tx.time.tv_usec = (ns % SECOND + SECOND) % SECOND;
	tx.time.tv_sec = (ns - tx.time.tv_usec) / SECOND;

	return clock_adjtime(FD_TO_CLOCKID(card->tai), &tx) >= 0;
}

void phc_step(const struct card *card, long long ns)
{
	if (!phc_try_step(card, ns))
		bail_out("cannot step the clock of %s: %m", card->name);
}

long phc_frequency(const struct card *card)
{
	struct timex tx = { };

	tune(card, &tx);

	return tx.freq;
}

void phc_set_frequency(const struct card *card, long scaled_ppm)
{
	struct timex tx = { .modes = ADJ_FREQUENCY, .freq = scaled_ppm };

	tune(card, &tx);
}

static void stop_listening(const struct card *card, int channel)
{
	struct ptp_extts_request request = { .index = channel };

	ioctl(card->tai, PTP_EXTTS_REQUEST, &request);
}

/* Enables a timestamper until that is undone. Returns false if the card lacks it. */
bool phc_listen(const struct card *card, int channel)
{
	struct ptp_extts_request request = { channel, PTP_ENABLE_FEATURE | PTP_RISING_EDGE };

	undo_call(stop_listening, card, channel);
	if (!ioctl(card->tai, PTP_EXTTS_REQUEST, &request))
		return true;
	if (errno != ENXIO)
		bail_out("cannot enable timestamper %d of %s: %m", channel, card->name);

	return false;
}

static bool take_event(const struct card *card, long long deadline, struct ptp_extts_event *event)
{
	if (!wait_readable(card->tai, deadline))
		return false;
	if (read(card->tai, event, sizeof(*event)) != sizeof(*event))
		bail_out("cannot read an event of %s: %m", card->name);

	return true;
}

/* The first edge from now on. Those that are already queued are dropped. */
bool phc_next_stamp(const struct card *card, int channel, long long *ns)
{
	long long deadline = now() + STAMP_TIMEOUT;
	struct ptp_extts_event event;

	while (now() < deadline && take_event(card, 0, &event))
		;
	while (now() < deadline && take_event(card, deadline, &event)) {
		*ns = event.t.sec * SECOND + event.t.nsec;
		if (event.index == channel)
			return true;
	}

	return false;
}

long long phc_next_pulse(const struct card *card)
{
	long long ns;

	if (!phc_next_stamp(card, GNSS_CHANNEL, &ns))
		bail_out("the GNSS pulse of %s has stopped", card->name);

	return ns;
}
