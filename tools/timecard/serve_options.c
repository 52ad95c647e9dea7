// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

#include "serve_options.h"
#include "timecard.h"

#define SYSTEM_LEAP_LIST	"/usr/share/zoneinfo/leap-seconds.list"

static const char help[] =
	"Usage: timecard serve [ocpN] OPTION...\n"
	"Keep other programs informed of the card's UTC offset and leap seconds.\n"
	"\n"
	"  --kernel             keep the offset of CLOCK_TAI right\n"
	"  --kernel-leap        that, and arm the leap; only where no daemon owns the clock\n"
	"  --ptp4l SOCKET       keep a grandmaster's offset and leap flags right\n"
	"  --ptp4l-domain N     domainNumber of the --ptp4l before it (default 0)\n"
	"  --ptp4l-transport N  transportSpecific of the --ptp4l before it (default 0)\n"
	"  --chrony SOCKET      send UTC samples to a 'refclock SOCK'\n"
	"  --leapfile PATH      maintain a leap-seconds.list\n"
	"  --leap-history PATH  the list it extends (" SYSTEM_LEAP_LIST ")\n"
	"  --prometheus PATH    write metrics for node_exporter's textfile collector\n";

enum { KERNEL = 256, KERNEL_LEAP, PTP4L, DOMAIN, TRANSPORT, CHRONY, LEAPFILE, HISTORY, METRICS };

static const struct option known[] = {
	{ "kernel", no_argument, NULL, KERNEL },
	{ "kernel-leap", no_argument, NULL, KERNEL_LEAP },
	{ "ptp4l", required_argument, NULL, PTP4L },
	{ "ptp4l-domain", required_argument, NULL, DOMAIN },
	{ "ptp4l-transport", required_argument, NULL, TRANSPORT },
	{ "chrony", required_argument, NULL, CHRONY },
	{ "leapfile", required_argument, NULL, LEAPFILE },
	{ "leap-history", required_argument, NULL, HISTORY },
	{ "prometheus", required_argument, NULL, METRICS },
	{ "help", no_argument, NULL, 'h' },
	{}
};

struct request {
	bool kernel, kernel_leap;
	const char *history;
	int count;
	struct target {
		int kind;
		const char *path;
		int domain, transport;
	} target[MAX_TARGETS];
};

static __printf(1, 2) bool misuse(const char *format, ...)
{
	va_list args;

	fputs("timecard: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	return false;
}

static bool take_target(struct request *r, const struct option *o)
{
	struct sockaddr_un address;
	int i;

	if ((o->val == PTP4L || o->val == CHRONY) && strlen(optarg) >= sizeof(address.sun_path))
		return misuse("--%s: the path is too long for a socket", o->name);
	if (r->count == MAX_TARGETS)
		return misuse("more than %d sockets and files", MAX_TARGETS);
	for (i = 0; i < r->count; i++)
		if (!strcmp(r->target[i].path, optarg))
			return misuse("%s is given twice", optarg);
	r->target[r->count++] = (struct target){ .kind = o->val, .path = optarg };
	return true;
}

static bool take_ptp4l_setting(struct request *r, const struct option *o)
{
	int i = r->count - 1, max = o->val == DOMAIN ? 255 : 15;
	char *end;
	long value = strtol(optarg, &end, strncasecmp(optarg, "0x", 2) ? 10 : 16);

	if (*end || value < 0 || value > max)
		return misuse("--%s takes a number from 0 to %d, not '%s'", o->name, max, optarg);
	while (i >= 0 && r->target[i].kind != PTP4L)
		i--;
	if (i < 0)
		return misuse("--%s must follow the --ptp4l that it is for", o->name);
	*(o->val == DOMAIN ? &r->target[i].domain : &r->target[i].transport) = value;
	return true;
}

static bool take_option(struct request *r, const struct option *o)
{
	/* Else "--leapfile --kernel" would write a file of that name. */
	if (o->has_arg && (!*optarg || !strncmp(optarg, "--", 2)))
		return misuse("--%s needs a value", o->name);

	switch (o->val) {
	case KERNEL:
	case KERNEL_LEAP:
		r->kernel = true;
		r->kernel_leap |= o->val == KERNEL_LEAP;
		return true;
	case HISTORY:
		r->history = optarg;
		return true;
	case DOMAIN:
	case TRANSPORT:
		return take_ptp4l_setting(r, o);
	default:
		return take_target(r, o);
	}
}

static bool has_target(const struct request *r, int kind)
{
	int i;

	for (i = 0; i < r->count; i++)
		if (r->target[i].kind == kind)
			return true;
	return false;
}

static bool request_sound(const struct request *r)
{
	if (r->history && !has_target(r, LEAPFILE))
		return misuse("--leap-history is of no use without --leapfile");
	if (r->kernel_leap && has_target(r, CHRONY))
		return misuse("chronyd arms the leap itself: use --kernel, not --kernel-leap");
	if (!r->kernel && !r->count)
		return misuse("nothing to serve; see 'timecard serve --help'");
	return true;
}

static struct consumer *target_consumer(const struct request *r, const struct target *t)
{
	switch (t->kind) {
	case PTP4L:
		return ptp4l_consumer(t->path, t->domain, t->transport);
	case CHRONY:
		return chrony_consumer(t->path);
	case LEAPFILE:
		return leapfile_consumer(t->path, r->history ?: SYSTEM_LEAP_LIST);
	default:
		return prometheus_consumer(t->path);
	}
}

int serve_options(int argc, char **argv, struct serve_options *options)
{
	struct request r = {};
	int i, option;

	while ((option = getopt_long(argc, argv, "h", known, &i)) != -1) {
		if (option < KERNEL) {
			fputs(help, option == 'h' ? stdout : stderr);
			return option == 'h' ? 0 : EXIT_USAGE;
		}
		if (!take_option(&r, &known[i]))
			return EXIT_USAGE;
	}
	if (!card_argument(argc, argv, &options->card) || !request_sound(&r))
		return EXIT_USAGE;

	if (r.kernel)
		options->consumer[options->count++] = kernel_consumer(r.kernel_leap);
	for (i = 0; i < r.count; i++)
		options->consumer[options->count++] = target_consumer(&r, &r.target[i]);
	return -1;
}
