// SPDX-License-Identifier: GPL-2.0-only
/* The feed generator's command line. */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feed.h"

#define MAX_TIME	999999999999999LL
#define FILE_BURST	256

static const char usage[] =
	"usage: feed --start TAI --seconds N [OPTION...]\n"
	"       feed --at TAI[.FRACTION] BYTES... [--at ...]\n"
	"\n"
	"Prints a feed for tools/vm/run.  Join the output of several calls, in any order.\n"
	"\n"
	"A burst each second:\n"
	"  --send LIST       of gxutc (default), timels, timeutc, timegps, nmea (a fix), ubx\n"
	"                    (a fix), tsip (8F-AB, 8F-AC), tsip1 (A1-00, A3-00) and esip\n"
	"                    ($PERDCRW, which names the coming second); or none\n"
	"  --rate N          solutions a second; gxutc, tsip, tsip1 and esip stay at one\n"
	"  --wobble          iTOW ends in 999, 000 and 001 in turn\n"
	"  --every MESSAGE=N that one only once in N seconds, first at --start\n"
	"  --fix STAGE       what is valid: none, tow (the time of week), time (but the\n"
	"                    offset is a default, and no leap is known) or full (default)\n"
	"  --accuracy NS     of timegps and timeutc (default 20)\n"
	"  --dates utc       a Trimble's dates are in UTC, not in GPS time\n"
	"  --offset N        TAI - UTC before the leap, if any (default 37)\n"
	"  --insert M, --delete M\n"
	"                    a leap second before the midnight with POSIX time M\n"
	"  --announce S      it is known only S seconds ahead\n"
	"  --last-leap M     otherwise count from an insertion before M\n"
	"  --latency S       from the second to its burst (default 0.05)\n"
	"  --label next      $GxUTC names the coming second, not the current one\n"
	"  --talker XX       default GN\n"
	"  --gap TAI[-TAI]   silence in these seconds\n"
	"  --flood           repeat each second's messages to fill the line\n"
	"  --noise SEED      fill the rest of the line with random bytes\n"
	"  --baud N          the line's speed, for those two and --file (default 115200)\n"
	"Lies:\n"
	"  --status HEX      $GxUTC's status field\n"
	"  --tai-error S     added to $GxUTC's TAI field or, if that is not sent, to the\n"
	"                    time in every message\n"
	"  --offset-error S  added to the offset in every message, but not to its date\n"
	"  --offset-late S   the old offset is stated for S seconds after the leap\n"
	"  --countdown N     a fixed time to the leap\n"
	"  --ls-source N, --ls-valid N\n"
	"                    NAV-TIMELS's srcOfCurrLs (default 2) and valid fields\n"
	"BYTES:\n"
	"  --sentence BODY   with $, checksum and CR LF added\n"
	"  --ubx HEX         class, id and payload, with the frame added\n"
	"  --text STRING, --hex HEX\n"
	"  --file PATH       a capture, in bursts at the line's speed\n";

static struct receiver receiver = {
	.offset = 37, .announce = LLONG_MAX, .last_leap = UNSET, .talker = "GN",
	.status = UNSET, .countdown = UNSET, .ls_valid = UNSET, .ls_source = 2,
	.fix = FIX_FULL, .accuracy = 20,
};

static struct schedule schedule = {
	.start = UNSET, .seconds = UNSET, .latency = NSEC_PER_SEC / 20, .baud = 115200,
	.rate = 1, .noise_seed = UNSET,
};

/* The bytes given since the latest --at */
static struct {
	long long seconds, ns;
	struct burst burst;
	const char *file;
} single = { .seconds = UNSET };

static const char *option_name;

static void refuse(const char *value)
{
	errx(2, "--%s cannot be '%s'; try --help", option_name, value);
}

static long long number(const char *text, int base, long long min, long long max)
{
	long long value;
	char *end;

	errno = 0;
	value = strtoll(text, &end, base);
	if (errno || end == text || *end || value < min || value > max)
		refuse(text);

	return value;
}

/* Returns the whole seconds.  A double would lose the nanoseconds of a date. */
static long long decimal(char *text, long long max, long long *ns)
{
	char *whole = strsep(&text, ".");

	*ns = 0;
	for (long long weight = NSEC_PER_SEC / 10; text && *text; text++, weight /= 10) {
		if (!isdigit(*text) || !weight)
			refuse(text);
		*ns += (*text - '0') * weight;
	}
	if (!isdigit(*whole))
		refuse(whole);

	return number(whole, 10, 0, max);
}

static void flush_single(void)
{
	unsigned char bytes[FILE_BURST];
	long long bits = 0;
	FILE *file;
	size_t len;

	burst_flush(&single.burst, single.seconds, single.ns);
	if (!single.file)
		return;

	file = fopen(single.file, "rb");
	if (!file)
		err(1, "%s", single.file);
	while ((len = fread(bytes, 1, sizeof(bytes), file))) {
		burst_add(&single.burst, bytes, len);
		burst_flush(&single.burst, single.seconds + bits / schedule.baud,
			    single.ns + bits % schedule.baud * NSEC_PER_SEC / schedule.baud);
		bits += 10 * len;
	}
	if (ferror(file))
		err(1, "%s", single.file);
	fclose(file);
	single.file = NULL;
}

static bool is(const char *name)
{
	return !strcmp(option_name, name);
}

static void add_bytes(const char *value)
{
	struct burst raw = {};

	if (single.seconds == UNSET || single.file)
		errx(2, "--%s needs an --at before it", option_name);

	if (is("sentence")) {
		nmea_sentence(&single.burst, value);
	} else if (is("text")) {
		burst_add(&single.burst, value, strlen(value));
	} else if (is("file")) {
		single.file = value;
	} else if (is("hex")) {
		if (!burst_add_hex(&single.burst, value))
			refuse(value);
	} else {
		if (!burst_add_hex(&raw, value) || raw.len < 2 || raw.len - 2 > 0xffff)
			refuse(value);
		ubx_frame(&single.burst, raw.bytes[0], raw.bytes[1], raw.bytes + 2, raw.len - 2);
		free(raw.bytes);
	}
}

/* Returns the place of the value in a list that ends with NULL. */
static int choice(const char *value, const char *const *words)
{
	int i = 0;

	while (strcmp(value, words[i]))
		if (!words[++i])
			refuse(value);

	return i;
}

static void set_receiver(const char *value)
{
	static const char *const stages[] = { "none", "tow", "time", "full", NULL };

	if (is("insert") || is("delete")) {
		if (receiver.direction)
			errx(2, "one leap to a call: join the output of several");
		receiver.direction = is("insert") ? 1 : -1;
		receiver.leap = number(value, 10, 0, MAX_TIME);
	} else if (is("label")) {
		receiver.label_next = choice(value, (const char *[]){ "current", "next", NULL });
	} else if (is("fix")) {
		receiver.fix = choice(value, stages);
	} else if (is("dates")) {
		receiver.utc_dates = choice(value, (const char *[]){ "gps", "utc", NULL });
	} else if (is("wobble")) {
		receiver.wobble = true;
	} else if (is("accuracy")) {
		receiver.accuracy = number(value, 10, 0, UINT_MAX);
	} else if (is("offset-error")) {
		receiver.offset_error = number(value, 10, -999, 999);
	} else if (is("offset-late")) {
		receiver.offset_late = number(value, 10, 0, MAX_TIME);
	} else if (is("talker")) {
		if (strlen(value) != 2)
			refuse(value);
		receiver.talker = value;
	} else if (is("offset")) {
		receiver.offset = number(value, 10, -999, 999);
	} else if (is("announce")) {
		receiver.announce = number(value, 10, 0, MAX_TIME);
	} else if (is("last-leap")) {
		receiver.last_leap = number(value, 10, 0, MAX_TIME);
	} else if (is("status")) {
		receiver.status = number(value, 16, 0, 255);
	} else if (is("tai-error")) {
		receiver.tai_error = number(value, 10, -MAX_TIME, MAX_TIME);
	} else if (is("countdown")) {
		receiver.countdown = number(value, 10, INT_MIN, INT_MAX);
	} else if (is("ls-source")) {
		receiver.ls_source = number(value, 10, 0, 255);
	} else {
		receiver.ls_valid = number(value, 0, 0, 255);
	}
}

static void choose_messages(char *list)
{
	const char *name;

	schedule.messages = 0;
	while ((name = strsep(&list, ","))) {
		if (!schedule_messages(name) && strcmp(name, "none"))
			refuse(name);
		schedule.messages |= schedule_messages(name);
	}
}

static void slow_message(char *value)
{
	const char *name = strsep(&value, "=");
	unsigned int bits = schedule_messages(name);

	if (!bits || !value)
		refuse(name);
	for (int i = 0; i < MAX_MESSAGES; i++)
		if (bits & 1U << i)
			schedule.every[i] = number(value, 10, 1, INT_MAX);
}

static void add_gap(char *range)
{
	long long first = number(strsep(&range, "-"), 10, 0, MAX_TIME);

	if (schedule.gap_count == MAX_GAPS)
		errx(2, "more than %d gaps", MAX_GAPS);
	schedule.gaps[schedule.gap_count].first = first;
	schedule.gaps[schedule.gap_count++].last =
		range ? number(range, 10, first, MAX_TIME) : first;
}

static void set_schedule(char *value)
{
	long long ns;

	if (is("start")) {
		schedule.start = number(value, 10, 0, MAX_TIME);
	} else if (is("seconds")) {
		schedule.seconds = number(value, 10, 0, INT_MAX);
	} else if (is("send")) {
		choose_messages(value);
	} else if (is("every")) {
		slow_message(value);
	} else if (is("rate")) {
		schedule.rate = number(value, 10, 1, 25);
	} else if (is("latency")) {
		schedule.latency = decimal(value, 3600, &ns) * NSEC_PER_SEC;
		schedule.latency += ns;
	} else if (is("gap")) {
		add_gap(value);
	} else if (is("noise")) {
		schedule.noise_seed = number(value, 10, 0, INT_MAX);
	} else if (is("baud")) {
		schedule.baud = number(value, 10, 50, 4000000);
	} else {
		schedule.flood = true;
	}
}

enum { HELP = 1, AT, BYTES, RECEIVER, SCHEDULE };

static const struct option options[] = {
	{ "help", no_argument, NULL, HELP },
	{ "at", required_argument, NULL, AT },
	{ "sentence", required_argument, NULL, BYTES },
	{ "ubx", required_argument, NULL, BYTES },
	{ "text", required_argument, NULL, BYTES },
	{ "hex", required_argument, NULL, BYTES },
	{ "file", required_argument, NULL, BYTES },
	{ "offset", required_argument, NULL, RECEIVER },
	{ "insert", required_argument, NULL, RECEIVER },
	{ "delete", required_argument, NULL, RECEIVER },
	{ "announce", required_argument, NULL, RECEIVER },
	{ "last-leap", required_argument, NULL, RECEIVER },
	{ "label", required_argument, NULL, RECEIVER },
	{ "talker", required_argument, NULL, RECEIVER },
	{ "fix", required_argument, NULL, RECEIVER },
	{ "dates", required_argument, NULL, RECEIVER },
	{ "wobble", no_argument, NULL, RECEIVER },
	{ "accuracy", required_argument, NULL, RECEIVER },
	{ "offset-error", required_argument, NULL, RECEIVER },
	{ "offset-late", required_argument, NULL, RECEIVER },
	{ "status", required_argument, NULL, RECEIVER },
	{ "tai-error", required_argument, NULL, RECEIVER },
	{ "countdown", required_argument, NULL, RECEIVER },
	{ "ls-source", required_argument, NULL, RECEIVER },
	{ "ls-valid", required_argument, NULL, RECEIVER },
	{ "start", required_argument, NULL, SCHEDULE },
	{ "seconds", required_argument, NULL, SCHEDULE },
	{ "send", required_argument, NULL, SCHEDULE },
	{ "every", required_argument, NULL, SCHEDULE },
	{ "rate", required_argument, NULL, SCHEDULE },
	{ "latency", required_argument, NULL, SCHEDULE },
	{ "gap", required_argument, NULL, SCHEDULE },
	{ "noise", required_argument, NULL, SCHEDULE },
	{ "baud", required_argument, NULL, SCHEDULE },
	{ "flood", no_argument, NULL, SCHEDULE },
	{}
};

int main(int argc, char **argv)
{
	int kind, index = 0;

	schedule.messages = schedule_messages("gxutc");

	while ((kind = getopt_long(argc, argv, "", options, &index)) != -1) {
		option_name = options[index].name;

		switch (kind) {
		case HELP:
			fputs(usage, stdout);
			return 0;
		case AT:
			flush_single();
			single.seconds = decimal(optarg, MAX_TIME, &single.ns);
			break;
		case BYTES:
			add_bytes(optarg);
			break;
		case RECEIVER:
			set_receiver(optarg);
			break;
		case SCHEDULE:
			set_schedule(optarg);
			break;
		default:
			return 2;
		}
	}

	if (optind < argc)
		errx(2, "'%s' is not an option; try --help", argv[optind]);
	if (schedule.start == UNSET ? schedule.seconds != UNSET || single.seconds == UNSET :
				      schedule.seconds == UNSET)
		errx(2, "give --start and --seconds, or --at; try --help");

	flush_single();
	if (schedule.start != UNSET)
		schedule_play(&schedule, &receiver);

	if (fflush(stdout) || ferror(stdout))
		err(1, "standard output");

	return 0;
}
