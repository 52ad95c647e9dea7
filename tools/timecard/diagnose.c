// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "diagnose.h"

static void remedy_swap_driver(struct diagnosis *d)
{
	remedy(d, "Install the timecard-dkms package, then run '%s'. %s",
	       "modprobe -r ptp_ocp && modprobe ptp_ocp",
	       "If that changes nothing, see whether 'dkms status' lists the running kernel.");
}

static void diagnose_state(const struct snapshot *s, struct diagnosis *d)
{
	switch (s->state) {
	case STATE_HOLDOVER:
		/* Reception is not at fault then, and the conflict says what is. */
		if (port_disbelieved(&s->port[0]) || port_disbelieved(&s->port[1]))
			break;
		if (!strcmp(s->source, "table"))
			problem(d, "holdover", "No receiver gives the offset, so the table does.");
		else
			problem(d, "holdover",
				"No report has been accepted for %s. The last values still hold.",
				format_duration(s->age).s);
		remedy(d, "Restore reception before the end of %s, when a leap could go unnoticed.",
		       s->valid_until == UNKNOWN ? "June or December" :
						   format_date(s->valid_until - 1).s);
		break;
	case STATE_EXPIRED:
		problem(d, "expired",
			"A leap second may have passed unannounced, so the offset cannot be trusted.");
		remedy(d, "Restore reception. Until then, do not serve UTC from this card.");
		if (s->table[0])
			remedy(d, "'timecard serve --table' bridges such gaps.");
		break;
	case STATE_MANUAL:
		problem(d, "manual",
			"The offset was written to utc_tai_offset. No leap second will be announced.");
		remedy(d, "Restore reception. A receiver takes over by itself.");
		break;
	}
}

/* Many cards have a second port with nothing fitted to it. */
static bool port_in_use(const struct snapshot *s, int i)
{
	return s->port[i].present && (!i || s->port[i].bytes);
}

static bool on_second_receiver(const struct snapshot *s)
{
	return s->state == STATE_LOCKED && !strncmp(s->source, "gnss2", 5);
}

bool diagnosis_needs_traffic(const struct snapshot *s)
{
	return s->tracking && (s->state != STATE_LOCKED || on_second_receiver(s));
}

/* Faults that leave the time that is served right, and so do not affect the exit status. */
static void diagnose_lesser(const struct snapshot *before, const struct snapshot *s,
			    struct diagnosis *d)
{
	/* GNSS2 also leads when it has the better protocol, with GNSS1 in good health. */
	if (on_second_receiver(s) && s->port[0].reports == before->port[0].reports &&
	    strcmp(s->port[0].verdict, "agrees"))
		diagnose_port(s, 1, &before->port[0], d);
	diagnose_health(s, d);
	if (s->state == STATE_LOCKED && s->leap == LEAP_UNKNOWN) {
		problem(d, "no-leap-info",
			"The source gives the offset, but does not say whether a leap is coming.");
		if (strstr(s->source, "ubx"))
			remedy(d, "Run '%s', which turns NAV-TIMELS on.",
			       receiver_command(s, 1 + on_second_receiver(s), true).s);
		remedy(d, "Allow 13 minutes after a cold start.");
		remedy(d, "If it stays so, the offset is not known for a while at each end of");
		remedy(d, "June and December, unless 'timecard serve --table' runs.");
	}
	if (s->slotless[0]) {
		problem(d, "no-tty", "The kernel had no ttyS slot left for %s. %s", s->slotless,
			"UTC is tracked all the same.");
		remedy(d, "Add 8250.nr_uarts=32 to the kernel command line, and reboot.");
	}
}

void diagnose(const struct snapshot *before, const struct snapshot *s, struct diagnosis *d)
{
	int i;

	memset(d, 0, sizeof(*d));
	if (!s->tracking) {
		problem(d, "in-tree-driver",
			"The kernel's own ptp_ocp drives this card, and it does not track UTC.");
		remedy_swap_driver(d);
	}
	diagnose_state(s, d);
	for (i = 0; i < PORTS; i++)
		if (s->state != STATE_LOCKED && port_in_use(s, i) && !port_disbelieved(&s->port[i]))
			diagnose_port(s, i + 1, &before->port[i], d);
	if (s->conflict == 1)
		diagnose_conflict(s, d);
	if (s->tracking)
		diagnose_phc(s, d);

	if (!offset_usable(s))
		d->status = EXIT_UNKNOWN;
	else
		d->status = d->count || s->state != STATE_LOCKED ? EXIT_DEGRADED : EXIT_LOCKED;
	diagnose_lesser(before, s, d);
}

void diagnose_absence(enum absence why, struct diagnosis *d)
{
	memset(d, 0, sizeof(*d));
	d->status = EXIT_USAGE;
	switch (why) {
	case ABSENT_HARDWARE:
		problem(d, "no-card", "There is no Time Card on the PCI bus.");
		remedy(d, "See whether 'lspci -nn' lists it. %s",
		       "After new firmware is flashed, the card needs a power cycle.");
		break;
	case ABSENT_MODULE:
		problem(d, "no-driver", "A Time Card is fitted, but ptp_ocp is not loaded.");
		remedy(d, "Run 'modprobe ptp_ocp'. %s",
		       "If the module's key is rejected, enrol it for Secure Boot.");
		break;
	case ABSENT_IN_TREE_FAILED:
		problem(d, "in-tree-driver",
			"The kernel's own ptp_ocp is loaded, and has not taken the card.");
		remedy_swap_driver(d);
		break;
	case ABSENT_UNBOUND:
		problem(d, "not-bound", "ptp_ocp is loaded, but has not taken the card.");
		remedy(d, "Run 'dmesg | grep ptp_ocp' for the reason.");
		break;
	}
}
