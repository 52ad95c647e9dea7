// SPDX-License-Identifier: GPL-2.0-only
/*
 * The quality that a grandmaster announces. Clients choose between grandmasters
 * by class and then by accuracy, and pay no heed to the offset's validity.
 */
#include <stdlib.h>

#include "management.h"

#define TRACEABLE	(GM_TIME_TRACEABLE | GM_FREQUENCY_TRACEABLE)

/* The codes of IEEE 1588 */
enum { ACCURACY_100_NS = 0x21, ACCURACY_UNKNOWN = 0xfe };
enum { SOURCE_GNSS = 0x20, SOURCE_OTHER = 0x90, SOURCE_OSCILLATOR = 0xa0 };

/* The FPGA calls its clock in sync while the corrections stay below this. */
#define IN_SYNC_NS	500

/* The codes stand for 100 ns, 250 ns, 1 us, 2.5 us and so on. No receiver warrants a better one. */
static uint8_t accuracy_code(long long ns)
{
	uint8_t code = ACCURACY_100_NS;
	long long decade;

	for (decade = 100; decade < 1000000000; decade *= 10, code += 2) {
		if (ns <= decade)
			return code;
		if (ns <= decade * 5 / 2)
			return code + 1;
	}
	return ACCURACY_UNKNOWN;
}

/* In holdover nothing measures the error, and how fast it grows depends on the oscillator. */
static uint8_t accuracy(const struct snapshot *s, long long error_ns)
{
	if (s->phc_state == PHC_HOLDOVER)
		return ACCURACY_UNKNOWN;
	if (s->phc_offset != UNKNOWN)
		return accuracy_code(llabs(s->phc_offset) + error_ns);
	if (s->phc_state == PHC_LOCKED)
		return accuracy_code(IN_SYNC_NS + error_ns);
	return ACCURACY_UNKNOWN;
}

void gm_quality_apply(struct gm_settings *settings, const struct snapshot *s, long long error_ns)
{
	bool coasting = s->phc_state == PHC_HOLDOVER;
	bool doubted = s->state == STATE_HOLDOVER || s->conflict == 1;

	settings->clock_class = coasting || doubted ? CLASS_HOLDOVER : CLASS_LOCKED;
	settings->accuracy = accuracy(s, error_ns);
	settings->flags &= ~TRACEABLE;
	settings->flags |= coasting ? GM_TIME_TRACEABLE : TRACEABLE;
	if (coasting)
		settings->time_source = SOURCE_OSCILLATOR;
	else if (s->phc_offset != UNKNOWN || s->state == STATE_LOCKED)
		settings->time_source = SOURCE_GNSS;
	else
		settings->time_source = SOURCE_OTHER;
}

void gm_quality_degrade(struct gm_settings *settings)
{
	settings->clock_class = CLASS_DEGRADED;
	settings->accuracy = ACCURACY_UNKNOWN;
	settings->flags &= ~TRACEABLE;
	settings->time_source = SOURCE_OSCILLATOR;
}
