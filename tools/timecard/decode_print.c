// SPDX-License-Identifier: GPL-2.0-only
/* A report as a line of text, or of JSON. */
#include <json.h>
#include <stdio.h>

#include "decode.h"
#include "format.h"

#define LEAP_FLAGS	(OCP_REPORT_LEAP | OCP_REPORT_INSERT | OCP_REPORT_DELETE | \
			 OCP_REPORT_PENDING)
/* An event ends a day, and a countdown may miss that by a second or two. */
#define EVENT_SLACK	3

static const char * const type_names[] = {
	[OCP_REPORT_GXUTC]		= "gxutc",
	[OCP_REPORT_UBX]		= "ubx",
	[OCP_REPORT_UBX_TIMEGPS]	= "ubx-timegps",
	[OCP_REPORT_UBX_TIMEUTC]	= "ubx-timeutc",
	[OCP_REPORT_TSIP]		= "tsip",
	[OCP_REPORT_ESIP]		= "esip",
};

/* A leap in both directions, or in one that is not given, is unknown. */
static const char *leap_of(const struct ocp_report *report)
{
	switch (report->flags & LEAP_FLAGS) {
	case OCP_REPORT_LEAP:
		return "none";
	case OCP_REPORT_LEAP | OCP_REPORT_INSERT:
		return "insert";
	case OCP_REPORT_LEAP | OCP_REPORT_DELETE:
		return "delete";
	default:
		return "unknown";
	}
}

static bool has_countdown(const struct ocp_report *report)
{
	return report->flags & OCP_REPORT_COUNTDOWN && !(report->flags & OCP_REPORT_CLAMPED);
}

static void add_number(struct json_object *line, const char *key, bool known, s64 value)
{
	json_object_object_add(line, key, known ? json_object_new_int64(value) : NULL);
}

void print_report_json(const struct ocp_report *report)
{
	struct json_object *line = json_object_new_object();

	json_object_object_add(line, "type", json_object_new_string(type_names[report->type]));
	add_number(line, "tai_time", report->flags & OCP_REPORT_TAI, report->tai);
	add_number(line, "tai_offset", report->flags & OCP_REPORT_OFFSET, report->offset);
	json_object_object_add(line, "leap", json_object_new_string(leap_of(report)));
	add_number(line, "time_to_leap", has_countdown(report), report->countdown);

	puts(json_object_to_json_string_ext(line, JSON_C_TO_STRING_PLAIN));
	json_object_put(line);
}

void print_report(const struct ocp_report *report, const char *name)
{
	bool offset = report->flags & OCP_REPORT_OFFSET;
	bool timed = report->flags & OCP_REPORT_TAI;

	printf("%-11s %-19s TAI  offset %-7s  leap %-7s", name,
	       timed ? format_time(report->tai).s : "unknown",
	       offset ? format_text("%d", report->offset).s : "unknown", leap_of(report));

	if (report->flags & OCP_REPORT_COUNTDOWN)
		printf("  countdown %d", report->countdown);
	if (report->flags & OCP_REPORT_CLAMPED)
		fputs(" (or more)", stdout);
	else if (timed && offset && has_countdown(report))
		printf(" (%s)", format_date(report->tai + report->countdown - report->offset -
					    EVENT_SLACK).s);

	if (report->msec)
		printf("  %u ms into that second", report->msec);
	if (timed && report->flags & OCP_REPORT_NEXT)
		fputs("  sent before that second", stdout);
	if (report->flags & OCP_REPORT_INSERT && report->flags & OCP_REPORT_DELETE)
		fputs("  both directions are flagged", stdout);
	if (report->flags & OCP_REPORT_PENDING)
		fputs("  one is pending, with no direction", stdout);
	if (report->flags & OCP_REPORT_GUESSED)
		fputs("  the receiver's offset is a stored one", stdout);
	putchar('\n');
}
