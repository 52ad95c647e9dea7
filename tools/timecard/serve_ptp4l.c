// SPDX-License-Identifier: GPL-2.0-only
/*
 * --ptp4l: the grandmaster's UTC offset, its validity and the leap flags.
 *
 * ptp4l forgets them when it restarts and tells nobody, so they are read back
 * every second. Values are always absolute: it does no harm if ptp4l has
 * applied a leap itself.
 */
#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "consumer.h"
#include "management.h"

#define REPLY_TIMEOUT_MS	500
/* Waiting for a mute ptp4l holds up the other consumers, so it is not asked often. */
#define MUTE_RETRY_MS		(3 * SECOND_MS)

struct ptp4l {
	struct consumer consumer;
	struct sockaddr_un server, self;
	struct management_id id;
	int fd;
};

static void disconnect(struct ptp4l *p)
{
	if (p->fd >= 0)
		close(p->fd);
	p->fd = -1;
	if (p->self.sun_path[0])
		unlink(p->self.sun_path);
	p->self.sun_path[0] = '\0';
}

/* Replies need an address. An abstract one would not reach into another network namespace. */
static int bind_reply_address(struct ptp4l *p)
{
	struct sockaddr_un server = p->server, self = { .sun_family = AF_UNIX };
	char dir[PATH_MAX];
	size_t len;

	if (!realpath(getenv("RUNTIME_DIRECTORY") ?: dirname(server.sun_path), dir))
		return -1;
	len = snprintf(self.sun_path, sizeof(self.sun_path), "%s/timecard.%d.%d", dir, getpid(),
		       p->fd);
	if (len >= sizeof(self.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	unlink(self.sun_path);
	if (bind(p->fd, (struct sockaddr *)&self, sizeof(self)))
		return -1;
	p->self = self;
	/* ptp4l need not run as root. Nobody else can send to a connected socket. */
	return chmod(self.sun_path, 0666);
}

/* These return 0 or a negative errno value. */
static int reconnect(struct ptp4l *p)
{
	if (p->fd >= 0)
		return 0;
	p->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (p->fd < 0 || connect(p->fd, (struct sockaddr *)&p->server, sizeof(p->server)) ||
	    bind_reply_address(p))
		return -errno;
	return 0;
}

static int exchange(struct ptp4l *p, const struct gm_settings *set, struct gm_settings *got)
{
	struct pollfd reply = { .fd = p->fd, .events = POLLIN };
	uint8_t message[256];

	p->id.sequence++;
	management_request(message, &p->id, set);
	if (send(p->fd, message, MANAGEMENT_LEN, 0) < 0)
		return errno == EAGAIN ? -ETIMEDOUT : -errno;

	while (poll(&reply, 1, REPLY_TIMEOUT_MS) > 0) {
		ssize_t len = recv(p->fd, message, sizeof(message), 0);

		if (len < 0)
			return -errno;
		switch (management_parse(message, len, &p->id, got)) {
		case REPLY_SETTINGS:
			return 0;
		case REPLY_REFUSED:
			return -EROFS;
		case REPLY_UNRELATED:
			break;
		}
	}
	return -ETIMEDOUT;
}

static int synchronise(struct ptp4l *p, const struct snapshot *s, struct gm_settings *now)
{
	struct gm_settings wanted;
	int err;

	err = reconnect(p) ?: exchange(p, NULL, now);
	if (err)
		return err;
	wanted = *now;
	if (!gm_settings_apply(&wanted, s))
		return 0;
	err = exchange(p, &wanted, now);
	if (!err && (now->flags != wanted.flags || now->utc_offset != wanted.utc_offset))
		return -EROFS;
	return err;
}

static void say_failure(struct ptp4l *p, int err)
{
	const char *path = p->server.sun_path;

	if (err == -ENOENT || err == -ECONNREFUSED)
		consumer_say(&p->consumer, "%s: ptp4l is not running; will keep trying", path);
	else if (err == -ETIMEDOUT)
		consumer_say(&p->consumer, "%s: no answer in domain %d, transportSpecific %d; %s",
			     path, p->id.domain, p->id.transport,
			     "see --ptp4l-domain and --ptp4l-transport");
	else if (err == -EROFS)
		consumer_say(&p->consumer, "%s: settings refused; is this the read-only socket?",
			     path);
	else
		consumer_say(&p->consumer, "%s: %s; will keep trying", path, strerror(-err));
}

static int ptp4l_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	struct ptp4l *p = (struct ptp4l *)c;
	struct gm_settings now;
	int err = synchronise(p, s, &now);

	/* The old connection is dead after a restart, but a new ptp4l may be there already. */
	if (err == -ECONNREFUSED) {
		say_failure(p, err);
		disconnect(p);
		err = synchronise(p, s, &now);
	}
	if (err) {
		say_failure(p, err);
		disconnect(p);
		return err == -ETIMEDOUT ? MUTE_RETRY_MS : SECOND_MS;
	}

	if (now.flags & GM_OFFSET_VALID)
		consumer_say(c, "%s: announcing offset %d s%s", p->server.sun_path, now.utc_offset,
			     now.flags & GM_LEAP61 ? " and leap61" :
			     now.flags & GM_LEAP59 ? " and leap59" : "");
	else
		consumer_say(c, "%s: announcing that the offset is not valid", p->server.sun_path);
	return SECOND_MS;
}

/* Nobody will keep the values true now, and 3.1.1 would announce a leap every night. */
static void ptp4l_stop(struct consumer *c)
{
	struct snapshot nothing;

	snapshot_clear(&nothing);
	ptp4l_update(c, NULL, &nothing);
	disconnect((struct ptp4l *)c);
}

struct consumer *ptp4l_consumer(const char *socket, int domain, int transport)
{
	struct ptp4l *p = consumer_new(sizeof(*p), "ptp4l", ptp4l_update);

	p->consumer.stop = ptp4l_stop;
	p->server.sun_family = AF_UNIX;
	snprintf(p->server.sun_path, sizeof(p->server.sun_path), "%s", socket);
	p->id.domain = domain;
	p->id.transport = transport;
	p->fd = -1;
	return &p->consumer;
}
