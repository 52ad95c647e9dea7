// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "serve_options.h"
#include "timecard.h"

#define SYSTEM_LEAP_LIST	"/usr/share/zoneinfo/leap-seconds.list"

static const char help[] =
	"Usage: timecard serve [CARD] OPTION...\n"
	"Keep other programs informed of the card's time, UTC offset and leap seconds.\n"
	"CARD is ocpN, a PCI address or a serial number.\n"
	"\n"
	"  --kernel             keep the offset of CLOCK_TAI right\n"
	"  --kernel-leap        that, and arm the leap; only where no daemon owns the clock\n"
	"  --ptp4l SOCKET       keep a grandmaster's offset and leap flags right\n"
	"  --ptp4l-domain N     domainNumber of the --ptp4l before it (default 0)\n"
	"  --ptp4l-transport N  transportSpecific of the --ptp4l before it (default 0)\n"
	"  --ptp4l-quality      also keep each grandmaster's clockClass and accuracy true\n"
	"  --chrony SOCKET      send UTC samples to a 'refclock SOCK'\n"
	"  --holdover TIME      class 52 and no samples after that long in holdover (30m, 4h)\n"
	"  --table[=PATH]       give the card a leap-seconds.list as a witness (tzdata's)\n"
	"  --leapfile PATH      maintain a leap-seconds.list\n"
	"  --leap-history PATH  the list it extends (" SYSTEM_LEAP_LIST ")\n"
	"  --prometheus PATH    write metrics for node_exporter's textfile collector\n"
	"  --withdraw           do only what is done on stopping, for a serve that was killed\n";

enum {
	KERNEL = 256, KERNEL_LEAP, PTP4L, DOMAIN, TRANSPORT, QUALITY, CHRONY, HOLDOVER, TABLE,
	LEAPFILE, HISTORY, METRICS, WITHDRAW
};

static const struct option known[] = {
	{ "kernel", no_argument, NULL, KERNEL },
	{ "kernel-leap", no_argument, NULL, KERNEL_LEAP },
	{ "ptp4l", required_argument, NULL, PTP4L },
	{ "ptp4l-domain", required_argument, NULL, DOMAIN },
	{ "ptp4l-transport", required_argument, NULL, TRANSPORT },
	{ "ptp4l-quality", no_argument, NULL, QUALITY },
	{ "chrony", required_argument, NULL, CHRONY },
	{ "holdover", required_argument, NULL, HOLDOVER },
	{ "table", optional_argument, NULL, TABLE },
	{ "leapfile", required_argument, NULL, LEAPFILE },
	{ "leap-history", required_argument, NULL, HISTORY },
	{ "prometheus", required_argument, NULL, METRICS },
	{ "withdraw", no_argument, NULL, WITHDRAW },
	{ "help", no_argument, NULL, 'h' },
	{}
};

struct request {
	bool kernel, kernel_leap, quality, withdraw;
	const char *history, *table;
	long long holdover;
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

/* Each number has a unit, as in 1h30m. One that stands alone counts seconds. */
static bool take_holdover(struct request *r)
{
	static const int seconds[] = { 1, 60, HOUR, DAY };
	static const char units[] = "smhd";
	const char *text = optarg;

	for (r->holdover = 0; *text;) {
		size_t digits = strspn(text, "0123456789");
		bool alone = text == optarg && !text[digits];
		const char *unit = alone ? units : strchr(units, text[digits]);

		if (!digits || digits > 9 || !unit || !*unit)
			return misuse("--holdover takes a time such as 90s, 30m or 4h, not '%s'",
				      optarg);
		r->holdover += atoll(text) * seconds[unit - units];
		text += digits + !alone;
	}
	return true;
}

static bool take_option(struct request *r, const struct option *o)
{
	/* Else "--leapfile --kernel" would write a file of that name. */
	if (o->has_arg && optarg && (!*optarg || !strncmp(optarg, "--", 2)))
		return misuse("--%s needs a value", o->name);

	switch (o->val) {
	case KERNEL:
	case KERNEL_LEAP:
		r->kernel = true;
		r->kernel_leap |= o->val == KERNEL_LEAP;
		return true;
	case QUALITY:
		r->quality = true;
		return true;
	case WITHDRAW:
		r->withdraw = true;
		return true;
	case HOLDOVER:
		return take_holdover(r);
	case TABLE:
		r->table = optarg ?: SYSTEM_LEAP_LIST;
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

static bool writes_to(const struct request *r, const char *path)
{
	struct stat wanted, st;
	int i;

	for (i = 0; i < r->count; i++)
		if (!strcmp(r->target[i].path, path) ||
		    (!stat(path, &wanted) && !stat(r->target[i].path, &st) &&
		     st.st_dev == wanted.st_dev && st.st_ino == wanted.st_ino))
			return true;
	return false;
}

static bool request_sound(const struct request *r)
{
	if (r->history && !has_target(r, LEAPFILE))
		return misuse("--leap-history is of no use without --leapfile");
	if (r->kernel_leap && has_target(r, CHRONY))
		return misuse("chronyd arms the leap itself: use --kernel, not --kernel-leap");
	if (r->quality && !has_target(r, PTP4L))
		return misuse("--ptp4l-quality is of no use without --ptp4l");
	if (r->holdover != NO_BOUND && !r->quality && !has_target(r, CHRONY))
		return misuse("--holdover is of no use without --ptp4l-quality or --chrony");
	if (r->table && writes_to(r, r->table))
		return misuse("--table must not be a file that serve writes: %s",
			      "the card would be its own witness");
	if (!r->kernel && !r->table && !r->count && !r->withdraw)
		return misuse("nothing to serve; see 'timecard serve --help'");
	return true;
}

static struct consumer *target_consumer(const struct request *r, const struct target *t)
{
	struct ptp4l_options ptp4l = { t->path, t->domain, t->transport, r->quality, r->holdover };

	switch (t->kind) {
	case PTP4L:
		return ptp4l_consumer(&ptp4l);
	case CHRONY:
		return chrony_consumer(t->path, r->holdover);
	case LEAPFILE:
		return leapfile_consumer(t->path, r->history ?: SYSTEM_LEAP_LIST);
	default:
		return prometheus_consumer(t->path);
	}
}

int serve_options(int argc, char **argv, struct serve_options *options)
{
	struct request r = { .holdover = NO_BOUND };
	struct consumer *watchdog;
	int i, option;

	while ((option = getopt_long(argc, argv, "h", known, &i)) != -1) {
		if (option < KERNEL) {
			fputs(help, option == 'h' ? stdout : stderr);
			return option == 'h' ? 0 : EXIT_USAGE;
		}
		if (!take_option(&r, &known[i]))
			return EXIT_USAGE;
	}
	if (r.table && optind < argc && strchr(argv[optind], '/')) {
		misuse("the path needs an equals sign: --table=%s", argv[optind]);
		return EXIT_USAGE;
	}
	if (!card_argument(argc, argv, &options->card) || !request_sound(&r))
		return EXIT_USAGE;

	options->withdraw = r.withdraw;
	if (r.table)
		options->consumer[options->count++] = table_consumer(r.table);
	if (r.kernel)
		options->consumer[options->count++] = kernel_consumer(r.kernel_leap);
	for (i = 0; i < r.count; i++)
		options->consumer[options->count++] = target_consumer(&r, &r.target[i]);
	watchdog = watchdog_consumer();
	if (watchdog)
		options->consumer[options->count++] = watchdog;
	return -1;
}
