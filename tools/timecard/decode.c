// SPDX-License-Identifier: GPL-2.0-only
/* timecard decode: the driver's own scanners, run over a capture. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <json.h>
#include <stdlib.h>
#include <unistd.h>

#include "decode.h"
#include "format.h"
#include "timecard.h"
#include "gnss/scan.h"
#include "utc/tracker.h"

static const char help[] =
	"Usage: timecard decode [FILE] [--json]\n"
	"Print the $GxUTC and UBX-NAV-TIMELS reports in a receiver's output, as the\n"
	"driver reads them. With no FILE, or with -, read standard input.\n"
	"\n"
	"  --json  a line of JSON for each report; a number that is not valid is null\n"
	"\n"
	"Counts, and the cause of each refused frame, go to standard error.\n"
	"Exit status: 0 read to the end, 1 not raw bytes, 3 unreadable or wrong usage.\n";

struct decoder {
	const char *name;
	bool json;
	struct ocp_scanner scanner;
	struct census census;
	u8 head[SNIFF_LEN];
	size_t head_len;
};

/* Flags for both directions at once say nothing that can be used. */
static enum ocp_utc_leap leap_of(const struct ocp_report *report)
{
	switch (report->flags & (OCP_REPORT_LEAP | OCP_REPORT_INSERT | OCP_REPORT_DELETE)) {
	case OCP_REPORT_LEAP:
		return OCP_LEAP_NONE;
	case OCP_REPORT_LEAP | OCP_REPORT_INSERT:
		return OCP_LEAP_INSERT;
	case OCP_REPORT_LEAP | OCP_REPORT_DELETE:
		return OCP_LEAP_DELETE;
	default:
		return OCP_LEAP_UNKNOWN;
	}
}

static void add_number(struct json_object *line, const char *key, bool known, s64 value)
{
	json_object_object_add(line, key, known ? json_object_new_int64(value) : NULL);
}

static void print_json(const struct ocp_report *report)
{
	const char *type = report->type == OCP_REPORT_UBX ? "ubx" : "gxutc";
	const char *leap = ocp_utc_leap_name(leap_of(report));
	struct json_object *line = json_object_new_object();

	json_object_object_add(line, "type", json_object_new_string(type));
	add_number(line, "tai_time", report->flags & OCP_REPORT_TAI, report->tai);
	add_number(line, "tai_offset", report->flags & OCP_REPORT_OFFSET, report->offset);
	json_object_object_add(line, "leap", json_object_new_string(leap));
	add_number(line, "time_to_leap", ocp_has_countdown(report), report->countdown);

	puts(json_object_to_json_string_ext(line, JSON_C_TO_STRING_PLAIN));
	json_object_put(line);
}

static void print_text(const struct ocp_report *report, const char *talker)
{
	bool timed = report->flags & (OCP_REPORT_TAI | OCP_REPORT_TAI_IMPLIED);
	bool offset = report->flags & OCP_REPORT_OFFSET;

	printf("%-10s  %-19s TAI  offset %-7s  leap %-7s",
	       report->type == OCP_REPORT_UBX ? "NAV-TIMELS" : format_text("$%sUTC", talker).s,
	       timed ? format_time(report->tai).s : "unknown",
	       offset ? format_text("%d", report->offset).s : "unknown",
	       ocp_utc_leap_name(leap_of(report)));

	if (report->flags & OCP_REPORT_COUNTDOWN)
		printf("  countdown %d", report->countdown);
	/* The event ends a day, and a countdown may miss that by a second or two. */
	if (report->flags & OCP_REPORT_CLAMPED)
		fputs(" (or more)", stdout);
	else if (timed && offset && ocp_has_countdown(report))
		printf(" (%s)", format_date(report->tai + report->countdown - report->offset -
					    OCP_LEAP_SNAP - 1).s);
	if (report->flags & OCP_REPORT_INSERT && report->flags & OCP_REPORT_DELETE)
		fputs("  both directions are flagged", stdout);
	putchar('\n');
}

static void print_frame(void *context, const struct ocp_frame *frame)
{
	const struct decoder *decoder = context;

	if (frame->refusal) {
		fflush(stdout);
		fprintf(stderr, "%s: byte %llu: %s refused: %s\n", decoder->name,
			decoder->scanner.bytes - frame->after - frame->len,
			frame->report.type == OCP_REPORT_UBX ? "NAV-TIMELS" : "sentence",
			ocp_refusal_text(frame->refusal));
	} else if (decoder->json) {
		print_json(&frame->report);
	} else {
		print_text(&frame->report, decoder->scanner.talker);
	}
}

static const char *why_no_report(const struct decoder *decoder)
{
	const struct ocp_scanner *scanner = &decoder->scanner;

	if (!scanner->bytes)
		return "the input is empty";
	if (scanner->checksum_errors || scanner->format_errors)
		return "every frame that might have held one was refused";
	if (scanner->ubx.good)
		return "this is a u-blox receiver that has not been told to send NAV-TIMELS";
	if (decoder->census.tsip_timing)
		return "this is TSIP, which only the card's ToD core reads (see tod_protocol)";
	if (scanner->nmea.good)
		return "there is NMEA, but no $GxUTC";
	return "there is no NMEA or UBX at all; was the line's speed right?";
}

static void print_counts(const struct decoder *decoder)
{
	const struct ocp_scanner *scanner = &decoder->scanner;

	fprintf(stderr, "%llu bytes, %llu reports, %llu checksum errors, %llu format errors\n",
		scanner->bytes, scanner->reports, scanner->checksum_errors, scanner->format_errors);
	fprintf(stderr, "good frames: NMEA %llu, UBX %llu, RTCM3 %llu, TSIP timing %llu\n",
		scanner->nmea.good, scanner->ubx.good, decoder->census.rtcm3_frames,
		decoder->census.tsip_timing);
	if (!scanner->reports)
		fprintf(stderr, "no report: %s\n", why_no_report(decoder));
}

/* Collects the start of the input, and judges it once: when it is full or all there is. */
static const char *wrong_form(struct decoder *decoder, const u8 *buf, size_t len)
{
	size_t room = SNIFF_LEN - decoder->head_len;

	if (!room)
		return NULL;

	memcpy(decoder->head + decoder->head_len, buf, len < room ? len : room);
	decoder->head_len += len < room ? len : room;
	return len && len < room ? NULL : sniff_input(decoder->head, decoder->head_len);
}

static int decode(struct decoder *decoder, int fd)
{
	static u8 buf[65536];
	const char *form;
	ssize_t len;

	do {
		len = read(fd, buf, sizeof(buf));
		if (len < 0) {
			fprintf(stderr, "timecard: %s: %s\n", decoder->name, strerror(errno));
			return EXIT_USAGE;
		}

		form = wrong_form(decoder, buf, len);
		if (form) {
			fprintf(stderr, "timecard: %s is %s\n", decoder->name, form);
			return EXIT_FAILURE;
		}

		ocp_scan(&decoder->scanner, buf, len, print_frame, decoder);
		census_add(&decoder->census, buf, len);
		/* The input may be a live port. */
		if (fflush(stdout))
			return EXIT_USAGE;
	} while (len);

	census_finish(&decoder->census);
	print_counts(decoder);
	return EXIT_SUCCESS;
}

int cmd_decode(int argc, char **argv)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	struct decoder decoder = { .name = "standard input" };
	int option, status, fd;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) == 'j')
		decoder.json = true;
	if (option == 'h') {
		fputs(help, stdout);
		return EXIT_SUCCESS;
	}
	if (option != -1 || argc - optind > 1) {
		fputs(help, stderr);
		return EXIT_USAGE;
	}

	if (optind == argc || !strcmp(argv[optind], "-"))
		return decode(&decoder, STDIN_FILENO);

	decoder.name = argv[optind];
	fd = open(decoder.name, O_RDONLY | O_NOCTTY);
	if (fd < 0) {
		fprintf(stderr, "timecard: %s: %s\n", decoder.name, strerror(errno));
		return EXIT_USAGE;
	}
	status = decode(&decoder, fd);
	close(fd);
	return status;
}
