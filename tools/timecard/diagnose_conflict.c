// SPDX-License-Identifier: GPL-2.0-only
/* In a conflict: who claims what, and how to settle it. */
#include <string.h>

#include "diagnose.h"

static void add_claims(const struct snapshot *s, struct diagnosis *d)
{
	int i;

	for (i = 0; i < PORTS; i++) {
		const struct port *p = &s->port[i];

		if (format_claims(p).s[0])
			cause(d, "GNSS%d claims %s%s.", i + 1, format_claims(p).s,
			      port_disbelieved(p) ? ", and is not believed" : "");
	}
	if (format_table(s).s[0])
		cause(d, "The table gives %s.", format_table(s).s);
	if (offset_usable(s))
		cause(d, "The driver keeps TAI - UTC = %lld s.", s->tai_offset);
}

void diagnose_conflict(const struct snapshot *s, struct diagnosis *d)
{
	static const char *const causes[] = {
		[REASON_NOT_TOLD] = "The sources disagree about the offset or the next leap.",
		[REASON_NONE] = "The sources disagree.",
		[REASON_RECEIVERS] = "The two receivers disagree.",
		[REASON_EARLY_LEAP] = "A receiver already shows the offset after the coming leap.",
		[REASON_OFFSET] = "A receiver gives an offset that no leap second explains.",
		[REASON_TIME] = "A receiver's time has jumped, through a fault or spoofing.",
		[REASON_TABLE] = "A receiver contradicts the leap second table.",
	};

	problem(d, "conflict", "%s", causes[s->conflict_reason]);
	add_claims(s, d);

	if (s->conflict_reason == REASON_TIME)
		remedy(d, "Compare the card's time with an independent one, such as NTP's.");
	else
		remedy(d, "Compare the claims with IERS Bulletin C.");
	remedy(d, "Restart or update a receiver that is wrong; the conflict then clears.");
	if (s->conflict_reason == REASON_TABLE)
		remedy(d, "If the table is wrong, update tzdata, or stop its writer and run '%s'.",
		       format_text("echo none >%s", card_file(s, "utc/table").s).s);
	else if (s->conflict_reason != REASON_NOT_TOLD)
		remedy(d, "If it is the driver that is wrong, run 'echo 1 >%s'.",
		       card_file(s, "utc/relearn").s);
}
