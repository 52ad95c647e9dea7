// SPDX-License-Identifier: GPL-2.0-only
/*
 * Requests that testptp cannot make. Times are in nanoseconds, and FLAGS is a
 * list of the names below.
 *
 *	ptp_request DEVICE step CARD SIZE COUNT
 *		prints how far the model's clock has moved when the last call returns
 *	ptp_request DEVICE extts|extts1 CHANNEL FLAGS [COUNT]
 *		prints so many of that channel's events, and then switches it off
 *	ptp_request DEVICE perout CHANNEL FLAGS PERIOD START|PHASE [WIDTH]
 */
#include <err.h>
#include <fcntl.h>
#include <linux/ptp_clock.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

#include "card.h"

/* PTP_EXT_OFFSET, which Debian 12's headers are too old to have. */
#define EXT_OFFSET	0x10

static int fd;

static unsigned int parse_flags(const char *list)
{
	static const struct {
		const char *name;
		unsigned int flag;
	} names[] = {
		{ "enable", PTP_ENABLE_FEATURE },	{ "rising", PTP_RISING_EDGE },
		{ "falling", PTP_FALLING_EDGE },	{ "offset", EXT_OFFSET },
		{ "once", PTP_PEROUT_ONE_SHOT },	{ "phase", PTP_PEROUT_PHASE },
		{ "width", PTP_PEROUT_DUTY_CYCLE },	{ }
	};
	unsigned int flags = 0;

	for (int i = 0; names[i].name; i++)
		if (strstr(list, names[i].name))
			flags |= names[i].flag;
	return flags;
}

static struct ptp_clock_time parse_time(const char *text)
{
	long long ns = atoll(text);

	return (struct ptp_clock_time){ .sec = ns / CARD_SECOND, .nsec = ns % CARD_SECOND };
}

static void step(int card, long long size, int count)
{
	long long nsec = (size % CARD_SECOND + CARD_SECOND) % CARD_SECOND, before;

	card_select(card);
	before = card_get("phc-error");
	while (count--) {
		struct timex tx = {
			.modes = ADJ_SETOFFSET | ADJ_NANO,
			.time = { (size - nsec) / CARD_SECOND, nsec },
		};

		if (clock_adjtime(~(unsigned int)fd << 3 | 3, &tx) < 0)
			err(1, "refused");
	}
	printf("%lld\n", card_get("phc-error") - before);
}

static struct ptp_extts_event next_event(void)
{
	struct ptp_extts_event event;

	if (read(fd, &event, sizeof(event)) != sizeof(event))
		err(1, "reading an event");
	return event;
}

static void extts(unsigned long command, unsigned int channel, unsigned int flags, int count)
{
	struct ptp_extts_request request = { .index = channel, .flags = flags };
	struct pollfd queue = { .fd = fd, .events = POLLIN };

	/* Linux 6.1 keeps the events that nobody has read. */
	while (count && poll(&queue, 1, 0) > 0)
		next_event();

	if (ioctl(fd, command, &request))
		err(1, "refused");
	if (!count)
		return;

	while (count) {
		struct ptp_extts_event event = next_event();

		if (event.index != channel)
			continue;
		printf("%lld.%09u\n", event.t.sec, event.t.nsec);
		fflush(stdout);
		count--;
	}

	request.flags = 0;
	if (ioctl(fd, command, &request))
		err(1, "switching off");
}

static void perout(char **arg)
{
	struct ptp_perout_request request = {
		.index = atoi(arg[0]),
		.flags = parse_flags(arg[1]),
		.period = parse_time(arg[2]),
		.start = parse_time(arg[3]),
		.on = parse_time(arg[4] ?: "0"),
	};

	if (ioctl(fd, PTP_PEROUT_REQUEST2, &request))
		err(1, "refused");
}

int main(int argc, char **argv)
{
	if (argc < 5)
		errx(2, "too few arguments");
	fd = open(argv[1], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[1]);

	if (!strcmp(argv[2], "step") && argc == 6)
		step(atoi(argv[3]), atoll(argv[4]), atoi(argv[5]));
	else if (!strcmp(argv[2], "extts") || !strcmp(argv[2], "extts1"))
		extts(argv[2][5] ? PTP_EXTTS_REQUEST : PTP_EXTTS_REQUEST2, atoi(argv[3]),
		      parse_flags(argv[4]), atoi(argv[5] ?: "0"));
	else if (!strcmp(argv[2], "perout") && argc >= 7)
		perout(argv + 3);
	else
		errx(2, "unknown command");
	return 0;
}
