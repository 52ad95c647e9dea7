// SPDX-License-Identifier: GPL-2.0-only
/* timecard serve: wakes the consumers when the card's state changes or their time comes. */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "consumer.h"
#include "format.h"
#include "serve_options.h"
#include "timecard.h"

/* poll() does not tell of a card that comes or goes. */
#define RETRY_MS	SECOND_MS
#define RECHECK_MS	(10 * SECOND_MS)

struct server {
	struct serve_options options;
	struct card card;
	struct consumer log;		/* says what becomes of the card itself */
	struct snapshot seen;
};

static void log_card(struct server *server, const struct snapshot *s)
{
	struct consumer *log = &server->log;

	log->name = server->card.name[0] ? server->card.name : "card";
	if (!s->present)
		consumer_say(log, "absent; waiting for it");
	else if (!s->tracking)
		consumer_say(log, "driven by the kernel's own ptp_ocp, which does not track UTC");
	else if (!offset_usable(s))
		consumer_say(log, "%s; 'timecard status' says why", state_words[s->state]);
	else
		consumer_say(log, "%s (%s), TAI-UTC %lld s, leap: %s%s%s%s", state_words[s->state],
			     s->source, s->tai_offset, format_leap(s).s,
			     s->conflict == 1 ? ", in conflict" : "",
			     s->phc_state == PHC_NOT_TOLD ? "" : ", clock: ",
			     phc_state_words[s->phc_state]);
}

static void make_due(struct server *server)
{
	int i;

	for (i = 0; i < server->options.count; i++)
		server->options.consumer[i]->due_ms = 0;
}

/* Reads the card. A change makes every consumer due. */
static void refresh(struct server *server, struct snapshot *s)
{
	card_read(&server->card, s);
	log_card(server, s);
	if (s->generation != server->seen.generation || strcmp(s->address, server->seen.address))
		make_due(server);
	server->seen = *s;
}

/* Returns the time at which there is more to do. */
static long long run_consumers(struct server *server)
{
	struct consumer **c, **end = server->options.consumer + server->options.count;
	struct snapshot s;
	long long next;

	refresh(server, &s);
	for (c = server->options.consumer; c < end; c++) {
		long long start = monotonic_ms();

		if ((*c)->due_ms > start)
			continue;
		(*c)->due_ms = start + (*c)->update(*c, &server->card, &s);
		/* A slow disk or a mute ptp4l must not leave the next one with old news. */
		if (monotonic_ms() - start > 1)
			refresh(server, &s);
	}

	next = monotonic_ms() + (s.tracking ? RECHECK_MS : RETRY_MS);
	for (c = server->options.consumer; c < end; c++)
		if ((*c)->due_ms < next)
			next = (*c)->due_ms;
	return next;
}

/* Polls until the time @until, or until a consumer's glance makes it due. */
static int wait_for_work(struct server *server, struct pollfd wake[2], long long until)
{
	struct consumer **c, **end = server->options.consumer + server->options.count;

	for (;;) {
		long long left = until - monotonic_ms(), timeout = left > 0 ? left : 0;
		int ready;

		for (c = server->options.consumer; c < end; c++)
			if ((*c)->glance && timeout > GLANCE_MS)
				timeout = GLANCE_MS;
		ready = poll(wake, 2, timeout);
		for (c = server->options.consumer; c < end; c++)
			if ((*c)->glance && (*c)->glance(*c, &server->card)) {
				(*c)->due_ms = 0;
				left = 0;
			}
		if (ready || timeout >= left)
			return ready;
	}
}

static int open_signals(void)
{
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	return signalfd(-1, &signals, SFD_CLOEXEC);
}

static bool is_hangup(int signals)
{
	struct signalfd_siginfo info;

	return read(signals, &info, sizeof(info)) == sizeof(info) && info.ssi_signo == SIGHUP;
}

static void run(struct server *server, int signals)
{
	struct pollfd wake[2] = { { .fd = signals, .events = POLLIN }, { .events = POLLPRI } };

	for (;;) {
		long long until = run_consumers(server);

		wake[1].fd = server->card.changes;
		if (wait_for_work(server, wake, until) <= 0 || !wake[0].revents)
			continue;
		if (!is_hangup(signals))
			return;
		make_due(server);
	}
}

int cmd_serve(int argc, char **argv)
{
	static struct server server;
	int i, signals, status;

	status = serve_options(argc, argv, &server.options);
	if (status >= 0)
		return status;
	signals = open_signals();
	if (signals < 0) {
		perror("timecard: signalfd");
		return EXIT_USAGE;
	}

	card_init(&server.card, server.options.card ?: "");
	if (!server.options.withdraw)
		run(&server, signals);

	for (i = 0; i < server.options.count; i++) {
		struct consumer *c = server.options.consumer[i];

		if (c->stop)
			c->stop(c);
		free(c);
	}
	card_close(&server.card);
	return 0;
}
