/* SPDX-License-Identifier: GPL-2.0-only */
/* A conversation with ptp4l over its management socket. */
#ifndef PTP4L_LINK_H
#define PTP4L_LINK_H

#include <sys/un.h>

#include "management.h"

struct ptp4l_link {
	struct sockaddr_un server, self;
	struct management_query query;
	int fd;
	bool neighbour;		/* it has been seen to share our network namespace */
};

void ptp4l_init(struct ptp4l_link *link, const char *socket, int domain, int transport);
void ptp4l_disconnect(struct ptp4l_link *link);

/*
 * These connect if need be, and return 0 or a negative errno value: -ETIMEDOUT
 * for no answer and -EROFS for a refusal. A port that does not exist is refused.
 */
int ptp4l_get(struct ptp4l_link *link, int topic, int port, struct management_answer *answer);
int ptp4l_set(struct ptp4l_link *link, const struct gm_settings *settings);

/* Whether the names of its interfaces mean the same to us. Call it while connected. */
bool ptp4l_shares_network(struct ptp4l_link *link);

#endif
