// SPDX-License-Identifier: GPL-2.0-only
/* Why a receiver gives the driver nothing, and what it says of its own health. */
#include <string.h>

#include "diagnose.h"

/* Follows the data from the wire inwards, and stops at the first stage that nothing passes. */
void diagnose_port(const struct snapshot *s, int n, const struct port *old, struct diagnosis *d)
{
	const struct port *p = &s->port[n - 1];

	if (p->bytes == old->bytes) {
		problem(d, "no-bytes", p->bytes ? "GNSS%d has fallen silent." :
			"No byte has arrived from GNSS%d.", n);
		remedy(d, "Check that the receiver is fitted and powered, and its UART output on.");
		remedy(d, "'%s' asks it to answer.", receiver_command(s, n, false).s);
	} else if (p->frames == old->frames) {
		problem(d, "no-frames",
			"Bytes arrive from GNSS%d, but at %lld baud they are not NMEA, UBX or TSIP.",
			n, p->baud);
		remedy(d, "Close the tty and let the driver find the speed, or write it to %s.",
		       card_file(s, format_text("gnss%d/baud", n).s).s);
		remedy(d, "If the receiver speaks only RTCM, turn one of the others on.");
	} else if (p->reports == old->reports && p->format_errors != old->format_errors) {
		problem(d, "bad-reports", "GNSS%d sends UTC messages that are malformed.", n);
		remedy(d, "Run 'timecard decode' on the receiver's output: it names each fault.");
	} else if (p->reports == old->reports) {
		problem(d, "no-reports", "GNSS%d talks, but %s no message with the UTC offset.", n,
			p->reports ? "now sends" : "has sent");
		remedy(d, "For a u-blox receiver, run '%s'.", receiver_command(s, n, true).s);
		remedy(d, "For another make, the manual's page on receivers lists the messages.");
	} else if (p->rejected != old->rejected) {
		problem(d, "rejected", "The reports from GNSS%d are implausible, and rejected.", n);
		remedy(d, "Run 'timecard decode' on the receiver's output to see what it claims.");
	} else {
		problem(d, "not-valid", "GNSS%d reports, but gives no confirmed offset.", n);
		remedy(d, "After a cold start, the satellites need up to 13 minutes to send it.");
		remedy(d, "If it takes longer, check the antenna and its view of the sky,");
		remedy(d, "and see whether '%s' finds a message missing.",
		       receiver_command(s, n, false).s);
	}
}

void diagnose_health(const struct snapshot *s, struct diagnosis *d)
{
	const struct port *p = &s->port[0];

	if (!strcmp(p->antenna, "short")) {
		problem(d, "antenna", "GNSS1 reports a short circuit at its antenna.");
		remedy(d, "Check the cable and its connectors for damage and for water.");
	} else if (!strcmp(p->antenna, "open")) {
		problem(d, "antenna", "GNSS1 reports that no antenna is connected.");
		remedy(d, "Check the cable. A splitter that draws no current looks like this.");
	}
	if (!strcmp(p->jamming, "warning") || !strcmp(p->jamming, "critical")) {
		problem(d, "jamming", "GNSS1 reports interference, at the level \"%s\".",
			p->jamming);
		remedy(d, "Look for a transmitter or faulty equipment near the antenna.");
	}
	if (!strcmp(p->spoofing, "indicated") || !strcmp(p->spoofing, "multiple")) {
		problem(d, "spoofing", "GNSS1 suspects that its signals are forged.");
		remedy(d, "Compare the card's time with an independent one, such as NTP's.");
	}
}
