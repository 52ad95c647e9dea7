// SPDX-License-Identifier: GPL-2.0-only
/*
 * ptp4l does not serve the card's clock but that of a network card, or with
 * software time stamps the system's. Another program keeps that in step, and
 * can lag or die. Which clock it is can change while ptp4l runs, as when a
 * bond fails over, so it is asked each time.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "consumer.h"
#include "phc.h"
#include "served_clock.h"

/*
 * A clock must never be a millisecond out. This leaves half of that for drift
 * until the next check. The way back is narrower, so that the class cannot flap.
 */
#define OUT_OF_STEP_NS	500000
#define IN_STEP_NS	250000

/*
 * A clock that was out must stay in step for this long. A servo can pass through
 * zero on its way, and phc2sys can follow a card that has jumped before the
 * driver has had the reports that show the card to be wrong.
 */
#define SETTLE_MS	(5 * SECOND_MS)

/* linuxptp 3 names only the interface, and then the kernel has to be asked. */
static bool find_phc(struct ptp4l_link *link, struct ptp_port *port, struct reason *why)
{
	struct ethtool_ts_info info = { .cmd = ETHTOOL_GET_TS_INFO };
	struct ifreq request = { .ifr_data = (void *)&info };

	if (port->phc_index >= 0)
		return true;
	if (!ptp4l_shares_network(link))
		return refuse(why, "the clock of %s cannot be found from this network namespace",
			      port->interface);
	memcpy(request.ifr_name, port->interface, sizeof(request.ifr_name));
	if (ioctl(link->fd, SIOCETHTOOL, &request))
		return refuse(why, "the clock of %s cannot be found: %s", port->interface,
			      strerror(errno));
	port->phc_index = info.phc_index;
	return port->phc_index >= 0 || refuse(why, "%s has no clock", port->interface);
}

static clockid_t clock_of(const struct watched_clock *clock)
{
	return clock->fd < 0 ? CLOCK_REALTIME : phc_clock_id(clock->fd);
}

static void close_clock(const struct watched_clock *clock)
{
	if (clock->fd >= 0)
		close(clock->fd);
}

/* Takes over the descriptor. Several ports can share a clock. */
static void watch(struct served_clock *served, const struct watched_clock *clock)
{
	int i = 0;

	while (i < served->count && served->watched[i].phc_index != clock->phc_index)
		i++;
	if (i == served->count && i < WATCHED_CLOCKS)
		served->watched[served->count++] = *clock;
	else
		close_clock(clock);
}

static bool measure(struct served_clock *served, const struct ptp_port *port,
		    const struct card *card, struct phc_distance *distance)
{
	struct text path = format_text("/dev/ptp%d", port->phc_index);
	struct watched_clock clock = { .phc_index = -1, .fd = -1 };
	struct reason *why = &served->why;

	if (card->phc < 0)
		return refuse(why, "the card's clock cannot be opened: %s",
			      strerror(card->phc_errno));
	if (port->stamps == STAMPS_PHC) {
		clock.phc_index = port->phc_index;
		clock.fd = open(path.s, O_RDONLY | O_CLOEXEC);
		if (clock.fd < 0)
			return refuse(why, "%s cannot be opened: %s", path.s, strerror(errno));
	}
	if (!phc_distance(card->phc, clock_of(&clock), served->behind, PHC_READINGS, distance)) {
		refuse(why, "the clock of %s cannot be compared with the card's: %s",
		       port->interface, strerror(errno));
		close_clock(&clock);
		return false;
	}
	watch(served, &clock);
	return true;
}

/* A clock that counts UTC makes a leap within a tick of the card, not at the same instant. */
static void allow_for_leap(const struct snapshot *s, struct phc_distance *distance)
{
	if ((s->time_to_leap == 0 || s->time_to_leap == 1) &&
	    llabs(llabs(distance->ns) - NSEC_PER_SEC) < OUT_OF_STEP_NS)
		distance->ns += distance->ns < 0 ? NSEC_PER_SEC : -NSEC_PER_SEC;
}

static bool port_in_step(struct served_clock *served, struct ptp4l_link *link,
			 struct ptp_port *port, const struct card *card, const struct snapshot *s,
			 bool tai)
{
	long long limit = served->in_step ? OUT_OF_STEP_NS : IN_STEP_NS;
	struct reason *why = &served->why;
	struct phc_distance distance;

	if (port->stamps == STAMPS_OTHER)
		return refuse(why, "%s has legacy time stamps, whose clock cannot be read",
			      port->interface);
	if (port->stamps == STAMPS_PHC && !find_phc(link, port, why))
		return false;
	if (!measure(served, port, card, &distance))
		return false;
	if (!tai)
		allow_for_leap(s, &distance);

	if (llabs(distance.ns) - distance.uncertainty > served->error_ns)
		served->error_ns = llabs(distance.ns) - distance.uncertainty;
	if (llabs(distance.ns) + distance.uncertainty < limit)
		return true;
	served->settled_ms = monotonic_ms() + SETTLE_MS;
	if (port->stamps == STAMPS_SOFTWARE)
		return refuse(why, "the system clock, which %s serves, is not at the card's %s",
			      port->interface, tai ? "TAI" : "UTC");
	return refuse(why, "the clock of %s is not at the card's %s; is phc2sys running?",
		      port->interface, tai ? "TAI" : "UTC");
}

int served_clock_check(struct served_clock *served, struct ptp4l_link *link,
		       const struct card *card, const struct snapshot *s, bool tai)
{
	bool in_step = refuse(&served->why, "no port of ptp4l is up");
	struct management_answer answer;
	int number, err;

	served_clock_close(served);
	served->behind = tai ? 0 : s->tai_offset;
	served->error_ns = 0;
	for (number = 1; number < UINT16_MAX; number++) {
		err = ptp4l_get(link, PORT_PROPERTIES, number, &answer);
		if (err)
			break;
		if (answer.port.down)
			continue;
		answer.port.phc_index = -1;
		if (answer.port.stamps == STAMPS_PHC)
			err = ptp4l_get(link, PORT_HWCLOCK, number, &answer);
		if (err && err != -EROFS)
			break;
		in_step = port_in_step(served, link, &answer.port, card, s, tai);
		if (!in_step)
			break;
	}
	/* A refusal is how the list of ports ends. */
	if (err == -EROFS)
		err = 0;
	if (in_step && monotonic_ms() < served->settled_ms)
		in_step = refuse(&served->why, "the clock that it serves settles");
	served->in_step = in_step && !err;
	return err;
}

bool served_clock_moved(const struct served_clock *served, const struct card *card)
{
	struct phc_distance distance;
	int i;

	for (i = 0; i < served->count; i++)
		if (!phc_distance(card->phc, clock_of(&served->watched[i]), served->behind, 1,
				  &distance) ||
		    llabs(distance.ns) + distance.uncertainty >= OUT_OF_STEP_NS)
			return true;
	return false;
}

void served_clock_close(struct served_clock *served)
{
	while (served->count)
		close_clock(&served->watched[--served->count]);
}
