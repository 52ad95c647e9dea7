// SPDX-License-Identifier: GPL-2.0-only
/*
 * leap_reader MIDNIGHT OFFSET DIRECTION MILLISECONDS offset|set|clock
 *
 * Spins on sysfs or on the UTC clock, for so long to each side of a leap from
 * OFFSET and of the second after it. Every reading lies between two of the TAI
 * clock, and must be right for some moment between those.
 */
#include <stdlib.h>
#include <time.h>

#include "utc_snapshot.h"

#define FILES		4

enum phase { BEFORE, FIRST_SECOND, AFTER, PHASES };

/* Returns a bit for each phase in which what it has read is right. */
typedef unsigned int reader_fn(long long since);

static long long instant_ns, spin_ns;
static int offset, direction;
static clockid_t tai_clock, utc_clock;
static int fds[1 + FILES];
static char sets[PHASES][FILES * VALUE_LEN];

static char reading[FILES * VALUE_LEN];
static long seen[PHASES], wrong;

static clockid_t open_clock(const char *link)
{
	char *target = realpath(link, NULL), path[32];
	int fd;

	if (!target)
		err(1, "%s", link);
	snprintf(path, sizeof(path), "/dev/%s", basename(target));
	free(target);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		err(1, "%s", path);
	return ~(unsigned int)fd << 3 | 3;
}

static long long clock_ns(clockid_t clock)
{
	struct timespec ts;

	if (clock_gettime(clock, &ts))
		err(1, "reading the %s clock", clock == utc_clock ? "UTC" : "TAI");
	return ts.tv_sec * NSEC_PER_SEC + ts.tv_nsec;
}

static enum phase phase_at(long long tai_ns)
{
	return (tai_ns >= instant_ns) + (tai_ns >= instant_ns + NSEC_PER_SEC);
}

static int offset_in(enum phase phase)
{
	return offset + (phase == BEFORE ? 0 : direction);
}

static unsigned int read_offset(long long since)
{
	unsigned int phases = 0;

	utc_read(fds[1], reading);
	for (int phase = 0; phase < PHASES; phase++)
		phases |= (atoi(reading) == offset_in(phase)) << phase;
	return phases;
}

static unsigned int read_set(long long since)
{
	static char last_generation[VALUE_LEN];
	char generation[VALUE_LEN], set[sizeof(reading)];
	unsigned int phases = 0;
	bool mixed;

	while (!utc_snapshot(fds, FILES, generation, set))
		;
	mixed = !strcmp(generation, last_generation) && strcmp(set, reading);
	memcpy(last_generation, generation, sizeof(generation));
	memcpy(reading, set, sizeof(set));

	for (int phase = 0; phase < PHASES; phase++)
		phases |= (!mixed && !strcmp(set, sets[phase])) << phase;
	return phases;
}

/* UTC plus the offset is a moment of TAI, which must be one that has that offset. */
static unsigned int read_clock(long long since)
{
	long long utc = clock_ns(utc_clock), until = clock_ns(tai_clock);
	unsigned int phases = 0;

	snprintf(reading, sizeof(reading), "%lld ns", utc);
	for (int phase = 0; phase < PHASES; phase++) {
		long long tai = utc + offset_in(phase) * NSEC_PER_SEC;

		phases |= (tai >= since && tai <= until && (int)phase_at(tai) == phase) << phase;
	}
	return phases;
}

/* Returns the time at which the reading began. */
static long long read_once(reader_fn *reader)
{
	long long since = clock_ns(tai_clock);
	unsigned int phases = reader(since);
	long long until = clock_ns(tai_clock);

	seen[phase_at(since)]++;
	if (!(phases & ((2 << phase_at(until)) - (1 << phase_at(since)))) && !wrong++)
		printf("'%s' between %+lld and %+lld ns\n", reading, since - instant_ns,
		       until - instant_ns);
	return since;
}

static void spin_across(reader_fn *reader, long long change_ns)
{
	long long wait_ns = change_ns - spin_ns - read_once(reader);

	if (wait_ns > 0)
		usleep(wait_ns / 1000);
	while (read_once(reader) < change_ns + spin_ns)
		;
}

static void expect_leap_at(long long midnight)
{
	instant_ns = (midnight + offset - (direction < 0)) * NSEC_PER_SEC;

	sprintf(sets[BEFORE], "%d %s %lld ?", offset, direction > 0 ? "insert" : "delete",
		midnight);
	sprintf(sets[AFTER], "%d none ? %lld", offset + direction, midnight);
	if (direction > 0)
		sprintf(sets[FIRST_SECOND], "%d inserting %lld %lld", offset + 1, midnight,
			midnight);
	else
		memcpy(sets[FIRST_SECOND], sets[AFTER], sizeof(sets[AFTER]));
}

int main(int argc, char **argv)
{
	static const char * const names[] = {
		"generation", "tai_offset", "leap", "leap_time", "last_leap_time",
	};
	reader_fn *reader;

	if (argc != 6)
		errx(2, "usage: leap_reader MIDNIGHT OFFSET DIRECTION MILLISECONDS READER");
	offset = atoi(argv[2]);
	direction = atoi(argv[3]);
	expect_leap_at(atoll(argv[1]));
	spin_ns = atoll(argv[4]) * 1000000;
	reader = !strcmp(argv[5], "offset") ? read_offset :
		 !strcmp(argv[5], "set") ? read_set : read_clock;

	tai_clock = open_clock(CARD_DIR "/ptp");
	utc_clock = open_clock(CARD_DIR "/utc/ptp");
	for (int i = 0; i <= FILES; i++)
		fds[i] = utc_open(names[i]);

	spin_across(reader, instant_ns);
	spin_across(reader, instant_ns + NSEC_PER_SEC);

	printf("%ld reads before, %ld in the first second, %ld after; %ld wrong\n",
	       seen[BEFORE], seen[FIRST_SECOND], seen[AFTER], wrong);
	return wrong || !seen[BEFORE] || !seen[AFTER];
}
