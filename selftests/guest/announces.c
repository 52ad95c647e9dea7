// SPDX-License-Identifier: GPL-2.0-only
/*
 * announces INTERFACE CLOCK
 *
 * Prints a line for each PTP Announce message that leaves the interface over UDP:
 * true TAI in ms, the class in the message, and how far CLOCK is from true TAI in us.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <stdio.h>
#include <time.h>

#include "card.h"

#define GENERAL_PORT	320
#define TYPE_ANNOUNCE	0x0b
#define AT_CLASS	48

struct packet {
	struct iphdr ip;
	struct udphdr udp;
	unsigned char ptp[AT_CLASS + 1];
};

/* Another process may run between two readings, so take the closest pair. */
static long long error_ns(clockid_t clock)
{
	long long error = 0, narrowest = CARD_SECOND;
	struct timespec now;

	for (int i = 0; i < 3; i++) {
		long long before = card_now(), width;

		if (clock_gettime(clock, &now))
			err(1, "cannot read the clock");
		width = card_now() - before;
		if (width < narrowest) {
			narrowest = width;
			error = now.tv_sec * CARD_SECOND + now.tv_nsec - before - width / 2;
		}
	}
	return error;
}

int main(int argc, char **argv)
{
	struct sockaddr_ll link = { .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL) };
	int tap = socket(AF_PACKET, SOCK_DGRAM, 0), clock;
	socklen_t size = sizeof(link);
	struct packet p;

	if (argc != 3)
		errx(2, "usage: announces INTERFACE CLOCK");
	link.sll_ifindex = if_nametoindex(argv[1]);
	clock = open(argv[2], O_RDONLY);
	if (clock < 0 || !link.sll_ifindex || bind(tap, (struct sockaddr *)&link, size))
		err(1, "%s and %s", argv[1], argv[2]);

	setlinebuf(stdout);
	for (;;)
		if (recvfrom(tap, &p, sizeof(p), 0, (struct sockaddr *)&link, &size) == sizeof(p) &&
		    link.sll_pkttype == PACKET_OUTGOING && link.sll_protocol == htons(ETH_P_IP) &&
		    p.ip.protocol == IPPROTO_UDP && p.udp.dest == htons(GENERAL_PORT) &&
		    (p.ptp[0] & 0x0f) == TYPE_ANNOUNCE)
			printf("%lld %d %lld\n", card_now() / 1000000, p.ptp[AT_CLASS],
			       error_ns(~(unsigned int)clock << 3 | 3) / 1000);
}
