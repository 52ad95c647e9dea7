// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <string.h>

#include "diagnose.h"
#include "format.h"

static __printf(3, 4) void problem(struct diagnosis *d, const char *id, const char *format, ...)
{
	struct problem *p = &d->problem[d->count++];
	va_list args;

	p->id = id;
	va_start(args, format);
	vsnprintf(p->cause, sizeof(p->cause), format, args);
	va_end(args);
}

static __printf(2, 3) void remedy(struct diagnosis *d, const char *format, ...)
{
	struct problem *p = &d->problem[d->count - 1];
	va_list args;

	va_start(args, format);
	vsnprintf(p->remedy, sizeof(p->remedy), format, args);
	va_end(args);
}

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
		break;
	case STATE_MANUAL:
		problem(d, "manual",
			"The offset was written to utc_tai_offset. No leap second will be announced.");
		remedy(d, "Restore reception. A receiver takes over by itself.");
		break;
	}
}

/* Follows the data from the wire inwards, and stops at the first stage that nothing passes. */
static void diagnose_port(const struct snapshot *s, int n, const struct port *old,
			  struct diagnosis *d)
{
	const struct port *p = &s->port[n - 1];

	if (p->bytes == old->bytes) {
		problem(d, "no-bytes", p->bytes ? "GNSS%d has fallen silent." :
			"No byte has arrived from GNSS%d.", n);
		remedy(d, "Check that the receiver is fitted and powered, and its UART output on.");
	} else if (p->frames == old->frames) {
		problem(d, "no-frames",
			"Bytes arrive from GNSS%d, but at %lld baud they are neither NMEA nor UBX.",
			n, p->baud);
		remedy(d, "Close the tty and let the driver find the speed, or write it to %s. %s",
		       format_text("/sys/class/timecard/%s/gnss%d/baud", s->card, n).s,
		       "If the receiver speaks only TSIP or RTCM, turn NMEA or UBX on.");
	} else if (p->reports == old->reports && p->format_errors != old->format_errors) {
		problem(d, "bad-reports", "GNSS%d sends UTC messages that are malformed.", n);
		remedy(d, "Run 'timecard decode' on the receiver's output: it names each fault.");
	} else if (p->reports == old->reports) {
		problem(d, "no-reports", "GNSS%d talks, but %s UBX-NAV-TIMELS nor $GxUTC.", n,
			p->reports ? "now sends neither" : "has sent neither");
		remedy(d, "Enable NAV-TIMELS, once a second, on a u-blox receiver: '%s'. %s",
		       format_text("ubxtool -f /dev/%s -s %lld -p CFG-MSG,1,38,1",
				   p->tty[0] ? p->tty : "ttySn", p->baud).s,
		       "The manual's recipe also makes it last.");
	} else if (p->rejected != old->rejected) {
		problem(d, "rejected", "The reports from GNSS%d are implausible, and rejected.", n);
		remedy(d, "Run 'timecard decode' on the receiver's output to see what it claims.");
	} else {
		problem(d, "not-valid", "GNSS%d reports, but gives no confirmed offset.", n);
		remedy(d, "After a cold start, the satellites need up to 13 minutes to send it. %s",
		       "If it takes longer, check the antenna and its view of the sky.");
	}
}

static void diagnose_phc(const struct snapshot *s, struct diagnosis *d)
{
	if (s->phc_error == UNKNOWN) {
		problem(d, "phc-unset", "The card's clock has not been set since power-on.");
		remedy(d, "Check that tod_protocol and tod_baud_rate suit the receiver.");
		return;
	}
	problem(d, "phc-error", "The card's clock is %s %s GNSS time.",
		format_duration(s->phc_error).s, s->phc_error > 0 ? "ahead of" : "behind");
	if (!s->phc_step)
		remedy(d, "Let the driver step it: write 1 to /sys/class/timecard/%s/utc/phc_step.",
		       s->card);
	else
		remedy(d, "%s (clock_source is %s). If the error is always one second, try %s.",
		       "The driver leaves the clock alone while a program or the ToD core sets it",
		       s->clock_source, "the other value of utc/second_label");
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
	if (on_second_receiver(s) && s->port[0].reports == before->port[0].reports)
		diagnose_port(s, 1, &before->port[0], d);
	if (s->state == STATE_LOCKED && s->leap == LEAP_UNKNOWN) {
		problem(d, "no-leap-info",
			"The source gives the offset, but does not say whether a leap is coming.");
		remedy(d, "Allow 13 minutes after a cold start. %s",
		       "If it stays so, a leap second will be noticed only after it has passed.");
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
		if (s->state != STATE_LOCKED && port_in_use(s, i))
			diagnose_port(s, i + 1, &before->port[i], d);
	if (s->conflict == 1) {
		problem(d, "conflict", "%s", leap_direction(s) ?
			"Two receivers disagree, or one already shows the offset after the leap." :
			"The two receivers disagree about the offset or the next leap.");
		remedy(d, "Compare 'timecard decode' on each receiver's output with IERS %s",
		       "Bulletin C, then restart or update the one that is wrong.");
	}
	if (s->tracking && phc_wrong(s))
		diagnose_phc(s, d);

	if (!offset_usable(s))
		d->status = EXIT_UNKNOWN;
	else
		d->status = d->count ? EXIT_DEGRADED : EXIT_LOCKED;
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
