// SPDX-License-Identifier: GPL-2.0-only
/*
 * true_ntp OFFSET ADDRESS PORT
 *
 * An NTP server that gives the model's true time, given the true TAI - UTC. It
 * claims to be good for 2 ms, as a server across a network would be.
 */
#include <arpa/inet.h>
#include <endian.h>
#include <err.h>
#include <linux/types.h>
#include <stdlib.h>

#include "card.h"

#define FROM_1900	2208988800LL
#define V4_SERVER	0x24

struct message {
	__u8 mode, stratum;
	__s8 poll, precision;
	__be32 delay, dispersion, id;
	__be64 reference, origin, receive, transmit;
};

static __be64 ntp_now(int offset)
{
	__u64 ns = card_now();

	return htobe64((ns / CARD_SECOND - offset + FROM_1900) << 32 |
		       (ns % CARD_SECOND << 32) / CARD_SECOND);
}

int main(int argc, char **argv)
{
	struct sockaddr_in address = { .sin_family = AF_INET };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	socklen_t size = sizeof(address);
	struct message m;

	if (argc != 4 || !inet_aton(argv[2], &address.sin_addr))
		errx(2, "usage: true_ntp OFFSET ADDRESS PORT");
	address.sin_port = htons(atoi(argv[3]));
	if (bind(fd, (struct sockaddr *)&address, size))
		err(1, "%s", argv[2]);

	while (recvfrom(fd, &m, sizeof(m), 0, (struct sockaddr *)&address, &size) >= 0) {
		__be64 now = ntp_now(atoi(argv[1]));

		m = (struct message){
			.mode = V4_SERVER, .stratum = 1, .poll = m.poll, .precision = -20,
			.dispersion = htonl(65536 / 500), .id = htonl(0x47505300),
			.reference = now, .origin = m.transmit, .receive = now, .transmit = now,
		};
		sendto(fd, &m, sizeof(m), 0, (struct sockaddr *)&address, size);
	}
	err(1, "cannot receive");
}
