// SPDX-License-Identifier: GPL-2.0-only
/* What comes from the GNSS receivers. */
#include "card_test.h"

#define WATCH		(5 * SECOND)
#define TTY_WATCH	(3 * SECOND)
#define LULL		(3 * MS)

/* A receiver's counter, or 0 if the card has no such port. */
static long long counter(const struct card *card, int receiver, const char *name)
{
	long long count = 0;

	get_number(card, receiver_file(receiver, name), &count);

	return count;
}

/* A receiver may report as seldom as once in 300 s, and the driver then still calls it live. */
static bool is_live(const struct card *card, int receiver)
{
	const char *verdict = get(card, receiver_file(receiver, "verdict"));

	return verdict && strcmp(verdict, "silent");
}

enum verdict check_reports(const struct card *card)
{
	long long bytes[RECEIVERS + 1], reports[RECEIVERS + 1];
	int n;

	for (n = 1; n <= RECEIVERS; n++) {
		bytes[n] = counter(card, n, "bytes");
		reports[n] = counter(card, n, "reports");
	}
	nap(WATCH);
	for (n = 1; n <= RECEIVERS; n++) {
		bytes[n] = counter(card, n, "bytes") - bytes[n];
		reports[n] = counter(card, n, "reports") - reports[n];
		if (reports[n] || (bytes[n] && is_live(card, n)))
			return pass("gnss%d: %lld reports in %lld s", n, reports[n],
				    WATCH / SECOND);
	}

	for (n = 1; n <= RECEIVERS; n++)
		if (bytes[n])
			return fail("gnss%d sends no report: try timecard receiver --setup", n);

	return fail("no byte came from a receiver in %lld s", WATCH / SECOND);
}

/* Errors from before now prove nothing: the search for a receiver's speed makes some. */
enum verdict check_counters(const struct card *card)
{
	static const char * const names[] = { "bytes", "overruns", "checksum_errors",
					      "format_errors", "rejected" };
	long long counts[RECEIVERS + 1][ARRAY_SIZE(names)], bytes = 0, more;
	unsigned int n, i;

	for (n = 1; n <= RECEIVERS; n++)
		for (i = 0; i < ARRAY_SIZE(names); i++)
			counts[n][i] = counter(card, n, names[i]);
	nap(WATCH);
	for (n = 1; n <= RECEIVERS; n++) {
		bytes += counter(card, n, names[0]) - counts[n][0];
		for (i = 1; i < ARRAY_SIZE(names); i++) {
			more = counter(card, n, names[i]) - counts[n][i];
			if (more)
				return fail("gnss%u/%s rose by %lld in %lld s", n, names[i], more,
					    WATCH / SECOND);
		}
	}

	return bytes ? pass("in %lld bytes", bytes) : skip("no byte came from a receiver");
}

enum verdict check_second(const struct card *card)
{
	long long clock_error, receiver_error;
	int n, witnesses = 0;

	for (n = 1; n <= RECEIVERS; n++) {
		/* Both are counted from the time that the driver believes. */
		if (!get_number(card, receiver_file(n, "time_error"), &receiver_error) ||
		    !get_number(card, "utc/phc_error", &clock_error))
			continue;
		if (clock_error != receiver_error)
			return fail("the clock less the time of gnss%d is %lld s", n,
				    clock_error - receiver_error);
		witnesses++;
	}

	if (!witnesses)
		return skip("no receiver gives the time");

	return pass("by %d receiver(s)", witnesses);
}

/*
 * Reads until the line is idle, which is when the two counts can be compared.
 * Returns the driver's count then, or -1 if the line never rests.
 */
static long long read_to_lull(const struct card *card, int receiver, int fd, long long *taken)
{
	long long deadline = now() + 2 * SECOND, count;

	do {
		count = counter(card, receiver, "bytes");
		nap(LULL);
		*taken += tty_drain(fd);
		if (count == counter(card, receiver, "bytes"))
			return count;
	} while (now() < deadline);

	return -1;
}

static enum verdict check_one_tty(const struct card *card, int receiver)
{
	const char *obstacle = tty_obstacle(card, receiver_tty(receiver));
	long long first, last, end, overruns, taken = 0;
	int fd;

	if (obstacle)
		return skip("%s", obstacle);

	overruns = counter(card, receiver, "overruns");
	fd = tty_open(card, receiver_tty(receiver));
	first = read_to_lull(card, receiver, fd, &taken);
	taken = 0;
	for (end = now() + TTY_WATCH; now() < end; nap(50 * MS))
		taken += tty_drain(fd);
	last = read_to_lull(card, receiver, fd, &taken);

	if (first < 0 || last < 0)
		return skip("the line of gnss%d is never idle", receiver);
	if (overruns != counter(card, receiver, "overruns"))
		return fail("gnss%d overran while its tty was open", receiver);
	if (!taken && first == last)
		return skip("no byte came from gnss%d", receiver);

	return conclude(taken == last - first ? PASSED : FAILED,
			"gnss%d: the tty gave %lld bytes, and the driver counted %lld", receiver,
			taken, last - first);
}

/* The ports share their code, so the first that can be tried stands for both. */
enum verdict check_tty(const struct card *card)
{
	enum verdict verdict = skip("no byte has come from a receiver");
	unsigned int mark = undo_mark();
	int n;

	for (n = 1; n <= RECEIVERS && verdict == SKIPPED; n++) {
		if (counter(card, n, "bytes"))
			verdict = check_one_tty(card, n);
		undo_to(mark);
	}

	return verdict;
}
