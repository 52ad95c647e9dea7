// SPDX-License-Identifier: GPL-2.0-only
/* timecard decode: the driver's own scanners, run over a capture. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "decode.h"
#include "format.h"
#include "timecard.h"

#define SETUP	"see 'timecard receiver --setup'"

static const char help[] =
	"Usage: timecard decode [FILE] [--json]\n"
	"Print the reports of time, offset and leap in a receiver's output ($GxUTC,\n"
	"u-blox UBX, Trimble TSIP or Furuno eSIP), as the driver reads them. With no\n"
	"FILE, or with -, read standard input.\n"
	"\n"
	"  --json  a line of JSON for each report; a number that is not valid is null\n"
	"\n"
	"The cause of each refused frame goes to standard error, and so do counts, at\n"
	"the end of the input or on Ctrl-C.\n"
	"Exit status: 0 read to the end, 1 not raw bytes, 3 unreadable or wrong usage.\n";

struct decoder {
	const char *name;
	bool json;
	struct ocp_scanner scanner;
	struct census census;
	unsigned int types;	/* a bit for each type of report that has come */
	bool has_offset;
	u8 head[SNIFF_LEN];
	size_t head_len;
};

static void take_frame(void *context, const struct ocp_frame *frame)
{
	enum ocp_report_type type = frame->report.type;
	struct decoder *decoder = context;

	census_add_frame(&decoder->census, frame);
	if (frame->refusal) {
		fflush(stdout);
		fprintf(stderr, "%s: byte %llu: %s refused: %s\n", decoder->name,
			decoder->scanner.bytes - frame->after - frame->len,
			type == OCP_REPORT_GXUTC ? "sentence" : frame->name,
			ocp_refusal_text(frame->refusal));
		return;
	}

	decoder->types |= BIT(type);
	decoder->has_offset |= frame->report.flags & OCP_REPORT_OFFSET;
	if (decoder->json)
		print_report_json(&frame->report);
	else if (type == OCP_REPORT_GXUTC)
		print_report(&frame->report, format_text("$%sUTC", decoder->scanner.talker).s);
	else
		print_report(&frame->report, frame->name);
}

static const char *why_no_report(const struct decoder *decoder)
{
	const struct ocp_scanner *scanner = &decoder->scanner;

	if (!scanner->bytes)
		return "the input is empty";
	if (scanner->checksum_errors || scanner->format_errors)
		return "every frame that might have held one was refused";
	if (scanner->ubx.good)
		return "this u-blox receiver has not been told to send NAV-TIMELS; " SETUP;
	if (scanner->tsip.good)
		return "this is a Trimble receiver that has not been told to send A1-00";
	if (scanner->nmea.good)
		return "there is NMEA, but no $GxUTC or $PERDCRW; for a u-blox receiver, " SETUP;
	return "there is no NMEA, UBX or TSIP at all; were the line's speed and parity right?";
}

static const char *why_no_offset(const struct decoder *decoder)
{
	if (decoder->types == BIT(OCP_REPORT_UBX_TIMEUTC))
		return "NAV-TIMEUTC has only the time; " SETUP;
	return "no report has a valid one; after a cold start that can take 12.5 minutes";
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
	else if (!decoder->has_offset)
		fprintf(stderr, "no offset: %s\n", why_no_offset(decoder));
}

/* Collects the start of the input, and judges all but its magic number only when that is whole. */
static const char *wrong_form(struct decoder *decoder, const u8 *buf, size_t len)
{
	size_t room = SNIFF_LEN - decoder->head_len;

	if (!room)
		return NULL;

	memcpy(decoder->head + decoder->head_len, buf, len < room ? len : room);
	decoder->head_len += len < room ? len : room;
	if (len && len < room)
		return sniff_compression(decoder->head, decoder->head_len);
	return sniff_input(decoder->head, decoder->head_len);
}

/* As read(), but a signal on @stop ends the input. */
static ssize_t read_until(int stop, int fd, u8 *buf, size_t size)
{
	struct pollfd fds[] = { { stop, POLLIN }, { fd, POLLIN } };

	if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
		return -1;
	return fds[0].revents ? 0 : read(fd, buf, size);
}

static int decode_until(int stop, struct decoder *decoder, int fd)
{
	static u8 buf[65536];
	const char *form;
	ssize_t len;

	do {
		len = read_until(stop, fd, buf, sizeof(buf));
		if (len < 0) {
			fprintf(stderr, "timecard: %s: %s\n", decoder->name, strerror(errno));
			return EXIT_USAGE;
		}

		form = wrong_form(decoder, buf, len);
		if (form) {
			fprintf(stderr, "timecard: %s is %s\n", decoder->name, form);
			return EXIT_FAILURE;
		}

		ocp_scan(&decoder->scanner, buf, len, take_frame, decoder);
		census_add(&decoder->census, buf, len);
		/* The input may be a live port. */
		if (fflush(stdout))
			return EXIT_USAGE;
	} while (len);

	census_finish(&decoder->census);
	print_counts(decoder);
	return EXIT_SUCCESS;
}

/* A live stream ends only by a signal, so that is held back until the counts are out. */
static int decode(struct decoder *decoder, int fd)
{
	sigset_t signals, before;
	int stop, status;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	/* If standard input is closed, its number must not go to the signals. */
	stop = fcntl(fd, F_GETFD) < 0 ? -1 : signalfd(-1, &signals, 0);
	if (stop < 0) {
		fprintf(stderr, "timecard: %s: %s\n", decoder->name, strerror(errno));
		return EXIT_USAGE;
	}

	sigprocmask(SIG_BLOCK, &signals, &before);
	status = decode_until(stop, decoder, fd);
	sigprocmask(SIG_SETMASK, &before, NULL);
	close(stop);
	return status;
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
