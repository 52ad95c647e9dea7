// SPDX-License-Identifier: GPL-2.0-only
/*
 * Signs of life for systemd's WatchdogSec=. A serve that hangs would leave
 * ptp4l announcing class 6 whatever became of the card.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "consumer.h"

#define ALIVE	"WATCHDOG=1"

struct watchdog {
	struct consumer consumer;
	struct sockaddr_un manager;
	socklen_t size;
};

static int watchdog_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct watchdog *w = (struct watchdog *)c;

	if (fd >= 0) {
		sendto(fd, ALIVE, strlen(ALIVE), 0, (struct sockaddr *)&w->manager, w->size);
		close(fd);
	}
	return SECOND_MS;
}

struct consumer *watchdog_consumer(void)
{
	const char *path = getenv("NOTIFY_SOCKET");
	struct watchdog *w;

	if (!path || !getenv("WATCHDOG_USEC") || strlen(path) >= sizeof(w->manager.sun_path))
		return NULL;
	w = consumer_new(sizeof(*w), "watchdog", watchdog_update);
	w->manager.sun_family = AF_UNIX;
	w->size = offsetof(struct sockaddr_un, sun_path) + strlen(path);
	memcpy(w->manager.sun_path, path, strlen(path));
	/* That is how an abstract address is spelt. */
	if (path[0] == '@')
		w->manager.sun_path[0] = '\0';
	return &w->consumer;
}
