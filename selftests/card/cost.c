// SPDX-License-Identifier: GPL-2.0-only
/* What the card costs this machine's processor. The figures go into the report, unjudged. */
#include <linux/ptp_clock.h>
#include <sched.h>
#include <sys/ioctl.h>

#include "card_test.h"

#define READS		101
#define BURSTS		3
#define TRIES		8
/* Twice the number of bytes at which the UART interrupts. */
#define SPIN_CHARS	16
#define COARSE		(20 * MS)
#define FINE		(MS / 2)

static cpu_set_t allowed;

static int compare(const void *a, const void *b)
{
	const long long *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static long long median(long long *values, size_t count)
{
	qsort(values, count, sizeof(*values), compare);

	return values[count / 2];
}

enum verdict check_read_cost(const struct card *card)
{
	struct ptp_sys_offset_extended reading = { .n_samples = 1 };
	long long calls[READS], windows[READS], began;
	const struct ptp_clock_time *ts = reading.ts[0];
	const char *cost;
	int i;

	for (i = 0; i < READS; i++) {
		began = now();
		phc_read(card);
		calls[i] = now() - began;

		if (ioctl(card->tai, PTP_SYS_OFFSET_EXTENDED, &reading))
			return fail("PTP_SYS_OFFSET_EXTENDED fails: %m");
		windows[i] = (ts[2].sec - ts[0].sec) * SECOND + ts[2].nsec - ts[0].nsec;
	}

	cost = text("%lld ns to read the clock, with a window of %lld ns", median(calls, READS),
		    median(windows, READS));
	report_line("  cost: %s", cost);

	return pass("%s", cost);
}

static void unpin(const struct card *card, int unused)
{
	sched_setaffinity(0, sizeof(allowed), &allowed);
}

/* Moves this program to the processor that takes the port's interrupt. */
static bool pin_to_port(const struct card *card, int receiver)
{
	const char *irq = get(card, text("%s/irq", receiver_tty(receiver)));
	const char *cpu = irq ? read_path(text("/proc/irq/%s/effective_affinity_list", irq)) : NULL;
	cpu_set_t one;

	if (!cpu || !atoi(irq) || sched_getaffinity(0, sizeof(allowed), &allowed))
		return false;

	CPU_ZERO(&one);
	CPU_SET(atoi(cpu), &one);
	undo_call(unpin, card, 0);

	return !sched_setaffinity(0, sizeof(one), &one);
}

/* Reads the time for @ns without pause, and returns the sum of the gaps in that. */
static long long time_taken_away(long long ns)
{
	long long last = now(), end = last + ns, quickest = SECOND, taken = 0, step;

	do {
		step = now() - last;
		last += step;
		if (step < quickest)
			quickest = step;
		if (step > 4 * quickest + 200)
			taken += step - quickest;
	} while (last < end);

	return taken;
}

static bool wait_for_byte(const struct card *card, int receiver, long long step, long long limit)
{
	long long count = number(card, receiver_file(receiver, "bytes")), end = now() + limit;

	while (now() < end) {
		nap(step);
		if (count != number(card, receiver_file(receiver, "bytes")))
			return true;
	}

	return false;
}

/*
 * Few kernels account for the time in interrupts, so this measures what they
 * take from a loop on the same processor. It loops for only a few bytes of each
 * second's burst, having first found when in the second that comes. Any other
 * interrupt in that time is counted too.
 */
static enum verdict measure_port(const struct card *card, int receiver)
{
	long long spin = SPIN_CHARS * 10 * SECOND / number(card, receiver_file(receiver, "baud"));
	long long costs[BURSTS], burst, bytes, taken;
	int tries, count = 0;
	const char *cost;

	if (!wait_for_byte(card, receiver, COARSE, 2 * SECOND))
		return skip("no byte came from gnss%d", receiver);
	burst = now() - 2 * COARSE;
	if (!pin_to_port(card, receiver))
		return skip("gnss%d is polled, or its processor cannot be had", receiver);

	for (tries = 0; tries < TRIES && count < BURSTS; tries++) {
		burst += SECOND;
		nap(burst - now());
		if (!wait_for_byte(card, receiver, FINE, 5 * COARSE))
			continue;

		bytes = number(card, receiver_file(receiver, "bytes"));
		taken = time_taken_away(spin);
		bytes = number(card, receiver_file(receiver, "bytes")) - bytes;
		if (bytes)
			costs[count++] = taken / bytes;
	}
	if (count < BURSTS)
		return skip("the bursts of gnss%d are too short or too irregular", receiver);

	cost = text("at most %lld ns for a byte from gnss%d", median(costs, BURSTS), receiver);
	report_line("  cost: %s", cost);

	return pass("%s", cost);
}

enum verdict check_byte_cost(const struct card *card)
{
	long long bytes;
	int n;

	for (n = 1; n <= RECEIVERS; n++)
		if (get_number(card, receiver_file(n, "bytes"), &bytes) && bytes)
			return measure_port(card, n);

	return skip("no byte has come from a receiver");
}
