// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "gnss/scan.h"
#include "survey.h"

#define SECONDS		3
#define BITS_IN_A_BYTE	10
/* NMEA grows with the satellites in view, and a late burst is a wrong one. */
#define USABLE_PERCENT	90

/* NAV-SAT has 12 bytes for each satellite in view. That is known only once there is a fix. */
const struct wanted wanted[WANTED] = {
	{ { "NAV-TIMELS", 0x0126, 0x20910061 }, "the offset and leap seconds", false, 32 },
	{ { "NAV-TIMEUTC", 0x0121, 0x2091005c }, "the time", false, 28 },
	{ { "NAV-STATUS", 0x0103, 0x2091001b }, "fix and spoofing", true, 24, 9600 },
	{ { "MON-HW", 0x0a09, 0x209101b5 }, "antenna and jamming", true, 68, 9600 },
	{ { "NAV-SAT", 0x0135, 0x20910016 }, "satellites", true, 16 + 12 * 64, 38400 },
};

static void note_report(void *context, const struct ocp_frame *frame)
{
	struct survey *survey = context;

	if (frame->refusal != OCP_REFUSED_NOT)
		return;
	survey->gxutc |= frame->report.type == OCP_REPORT_GXUTC;
	survey->tsip |= frame->report.type == OCP_REPORT_TSIP;
	survey->esip |= frame->report.type == OCP_REPORT_ESIP;
}

/* How often a sentence of @type begins, from any talker. */
static int count_sentences(const struct line *line, const char *type)
{
	size_t at, len = strlen(type);
	int count = 0;

	for (at = 0; at + 3 + len <= line->len; at++)
		count += !memcmp(line->heard + at, "$G", 2) &&
			 !memcmp(line->heard + at + 3, type, len);
	return count;
}

static void note_rate(struct survey *survey, int count)
{
	int rate = (count + SECONDS / 2) / SECONDS;

	if (rate > survey->solutions)
		survey->solutions = rate;
}

void survey_line(struct line *line, struct survey *survey)
{
	long long deadline = line_after(SECONDS * 1000);
	int i, seen[WANTED] = {}, nav[256] = {};
	struct ocp_scanner scanner = {};
	struct ublox_frame frame;
	size_t at = 0;

	line_forget(line);
	while (line_hear(line, deadline))
		;

	*survey = (struct survey){ .load = line->len / SECONDS, .solutions = 1 };
	ocp_scan(&scanner, line->heard, line->len, note_report, survey);
	survey->nmea = count_sentences(line, "") > 1;
	note_rate(survey, count_sentences(line, "RMC,"));
	note_rate(survey, count_sentences(line, "GGA,"));
	while (ublox_next(line, &at, &frame)) {
		survey->ubx = true;
		if (frame.id >> 8 == UBLOX_CLASS_NAV)
			note_rate(survey, ++nav[frame.id & 0xff]);
		for (i = 0; i < WANTED; i++)
			seen[i] += frame.id == wanted[i].message.id;
	}
	/* One may be cut in two by the start and the end. */
	for (i = 0; i < WANTED; i++)
		survey->sends[i] = seen[i] >= SECONDS - 1;
}

bool survey_has_room(const struct survey *survey, int load, long long baud, const struct wanted *w)
{
	return baud >= w->min_baud &&
	       load + w->bytes * survey->solutions <= baud / BITS_IN_A_BYTE * USABLE_PERCENT / 100;
}
