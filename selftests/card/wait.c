// SPDX-License-Identifier: GPL-2.0-only
/*
 * Time and waiting. The signals that would end the program are taken only while
 * it waits, so none comes between a change and the note of how to undo it.
 */
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>

#include "card_test.h"

static int signals = -1;
static bool deferred;

void catch_signals(void)
{
	sigset_t set;

	/* Ctrl-C ends a reader of the output too, and Ctrl-Z would leave the clock wrong. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGTSTP, SIG_IGN);

	sigemptyset(&set);
	sigaddset(&set, SIGHUP);
	sigaddset(&set, SIGINT);
	sigaddset(&set, SIGQUIT);
	sigaddset(&set, SIGTERM);
	signals = signalfd(-1, &set, 0);
	if (signals < 0 || sigprocmask(SIG_BLOCK, &set, NULL))
		bail_out("cannot catch signals: %m");
}

void defer_signals(bool defer)
{
	deferred = defer;
}

long long clock_ns(clockid_t clock)
{
	struct timespec ts;

	clock_gettime(clock, &ts);

	return ts.tv_sec * SECOND + ts.tv_nsec;
}

/* No daemon steers this clock, so it does not follow the card's. */
long long now(void)
{
	return clock_ns(CLOCK_MONOTONIC_RAW);
}

/* Returns false if now() reaches @deadline first. */
bool wait_readable(int fd, long long deadline)
{
	struct pollfd fds[] = { { fd, POLLIN }, { deferred ? -1 : signals, POLLIN } };
	long long left = deadline - now();
	struct timespec timeout = { };

	if (left > 0)
		timeout = (struct timespec){ left / SECOND, left % SECOND };
	if (ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL) < 0)
		bail_out("cannot wait: %m");
	if (fds[1].revents)
		bail_out("interrupted");

	return fds[0].revents;
}

void nap(long long ns)
{
	wait_readable(-1, now() + ns);
}
