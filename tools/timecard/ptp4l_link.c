// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ptp4l_link.h"

#define REPLY_TIMEOUT_MS	500

void ptp4l_init(struct ptp4l_link *link, const char *socket, int domain, int transport)
{
	*link = (struct ptp4l_link){
		.server.sun_family = AF_UNIX,
		.query = { .domain = domain, .transport = transport },
		.fd = -1,
	};
	snprintf(link->server.sun_path, sizeof(link->server.sun_path), "%s", socket);
}

void ptp4l_disconnect(struct ptp4l_link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	link->fd = -1;
	link->neighbour = false;
	if (link->self.sun_path[0])
		unlink(link->self.sun_path);
	link->self.sun_path[0] = '\0';
}

/* Replies need an address. An abstract one would not reach into another network namespace. */
static int bind_reply_address(struct ptp4l_link *link)
{
	struct sockaddr_un server = link->server, self = { .sun_family = AF_UNIX };
	char dir[PATH_MAX];
	size_t len;

	if (!realpath(getenv("RUNTIME_DIRECTORY") ?: dirname(server.sun_path), dir))
		return -1;
	len = snprintf(self.sun_path, sizeof(self.sun_path), "%s/timecard.%d.%d", dir, getpid(),
		       link->fd);
	if (len >= sizeof(self.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	unlink(self.sun_path);
	if (bind(link->fd, (struct sockaddr *)&self, sizeof(self)))
		return -1;
	link->self = self;
	/* ptp4l need not run as root. Nobody else can send to a connected socket. */
	return chmod(self.sun_path, 0666);
}

static int reconnect(struct ptp4l_link *link)
{
	if (link->fd >= 0)
		return 0;
	link->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (link->fd < 0 ||
	    connect(link->fd, (struct sockaddr *)&link->server, sizeof(link->server)) ||
	    bind_reply_address(link))
		return -errno;
	return 0;
}

static int exchange(struct ptp4l_link *link, const struct gm_settings *set,
		    struct management_answer *answer)
{
	struct pollfd reply = { .events = POLLIN };
	int err = reconnect(link);
	uint8_t message[512];

	if (err)
		return err;
	link->query.sequence++;
	if (send(link->fd, message, management_request(message, &link->query, set), 0) < 0)
		return errno == EAGAIN ? -ETIMEDOUT : -errno;

	reply.fd = link->fd;
	while (poll(&reply, 1, REPLY_TIMEOUT_MS) > 0) {
		ssize_t len = recv(link->fd, message, sizeof(message), 0);

		if (len < 0)
			return -errno;
		switch (management_parse(message, len, &link->query, answer)) {
		case REPLY_ANSWER:
			return 0;
		case REPLY_REFUSED:
			return -EROFS;
		case REPLY_UNRELATED:
			break;
		}
	}
	return -ETIMEDOUT;
}

int ptp4l_get(struct ptp4l_link *link, int topic, int port, struct management_answer *answer)
{
	link->query.topic = topic;
	link->query.port = port;
	return exchange(link, NULL, answer);
}

int ptp4l_set(struct ptp4l_link *link, const struct gm_settings *settings)
{
	struct management_answer answer;
	int err;

	link->query.topic = GM_SETTINGS;
	err = exchange(link, settings, &answer);
	if (!err && memcmp(&answer.settings, settings, sizeof(*settings)))
		return -EROFS;
	return err;
}

/* The kernel lists a socket, with its name last on the line, only in its own namespace. */
bool ptp4l_shares_network(struct ptp4l_link *link)
{
	struct sockaddr_storage storage = {};
	struct sockaddr_un *peer = (struct sockaddr_un *)&storage;
	socklen_t size = sizeof(*peer);
	char line[256];
	FILE *sockets;

	if (link->neighbour || getpeername(link->fd, (struct sockaddr *)peer, &size))
		return link->neighbour;
	sockets = fopen("/proc/self/net/unix", "re");
	if (!sockets)
		return false;
	while (!link->neighbour && fgets(line, sizeof(line), sockets)) {
		char *name;

		line[strcspn(line, "\n")] = '\0';
		name = strrchr(line, ' ');
		link->neighbour = name && !strcmp(name + 1, peer->sun_path);
	}
	fclose(sockets);
	return link->neighbour;
}
