// SPDX-License-Identifier: GPL-2.0-only
/* The two PTP clocks, against each other, the system clock and the GNSS pulse. */
#include <errno.h>
#include <linux/ptp_clock.h>
#include <sys/ioctl.h>
#include <sys/timex.h>

#include "card_test.h"

#define ROUNDS		20
/* A daemon that vouches for less than this cannot tell one second from the next. */
#define TRUSTED_ERROR	(250 * MS)
/* More than any cable delay, and less than any receiver's pulse is wide. */
#define SAME_EDGE	(100 * US)

/* Returns why the UTC clock rightly has no time, or NULL. */
static const char *why_no_utc(const struct card *card)
{
	if (card->utc < 0)
		return "the driver was loaded with utc_clock=0";
	if (!get(card, "utc/tai_offset"))
		return "the offset is not known";
	if (is(card, "utc/phc_state", "unset") || is(card, "utc/phc_state", "wrong"))
		return text("the clock is %s", get(card, "utc/phc_state"));

	return NULL;
}

enum verdict check_two_clocks(const struct card *card)
{
	long long generation = number(card, "utc/generation"), offset = 0, before, utc, after;
	const char *why = why_no_utc(card), *fault = NULL;
	int i;

	if (why && card->utc >= 0 && phc_try_read(card->utc, &utc))
		fault = text("the UTC clock gives a time, though %s", why);

	get_number(card, "utc/tai_offset", &offset);
	for (i = 0; i < ROUNDS && !why && !fault; i++) {
		before = phc_read(card);
		if (!phc_try_read(card->utc, &utc)) {
			fault = text("cannot read the UTC clock: %m");
			break;
		}
		after = phc_read(card);
		if (utc + offset * SECOND < before || utc + offset * SECOND > after)
			fault = text("they differ by %lld ns, and the offset is %lld s",
				     before - utc, offset);
	}

	if (generation != number(card, "utc/generation"))
		return skip("the state changed during the check");
	if (fault)
		return fail("%s", fault);

	return why ? skip("%s", why) : pass("%lld s", offset);
}

static long long to_ns(const struct ptp_clock_time *time)
{
	return time->sec * SECOND + time->nsec;
}

/* Whether @count times, each @stride after the last in memory, never go back. */
static bool ascend(const struct ptp_clock_time *times, int count, int stride)
{
	int i;

	for (i = 1; i < count; i++)
		if (to_ns(&times[i * stride]) < to_ns(&times[(i - 1) * stride]))
			return false;

	return true;
}

/* Returns what is wrong with the clock's readings, or NULL. */
static const char *disorder_of(int fd)
{
	struct ptp_sys_offset_extended extended = { .n_samples = PTP_MAX_SAMPLES };
	struct ptp_sys_offset plain = { .n_samples = PTP_MAX_SAMPLES };
	struct ptp_sys_offset_precise precise = { };
	long long before, after;
	int i;

	if (ioctl(fd, PTP_SYS_OFFSET, &plain) || ioctl(fd, PTP_SYS_OFFSET_EXTENDED, &extended))
		return text("a system-offset reading fails: %m");
	if (!ascend(plain.ts, PTP_MAX_SAMPLES + 1, 2) || !ascend(plain.ts + 1, PTP_MAX_SAMPLES, 2))
		return "PTP_SYS_OFFSET goes back in time";

	/* Each sample is the system's time, the card's, and the system's again. */
	for (i = 0; i < PTP_MAX_SAMPLES; i++)
		if (!ascend(extended.ts[i], 2, 2) ||
		    (i && (to_ns(&extended.ts[i][0]) < to_ns(&extended.ts[i - 1][2]) ||
			   to_ns(&extended.ts[i][1]) <= to_ns(&extended.ts[i - 1][1]))))
			return "PTP_SYS_OFFSET_EXTENDED goes back in time";

	if (!phc_try_read(fd, &before) || ioctl(fd, PTP_SYS_OFFSET_PRECISE, &precise) ||
	    !phc_try_read(fd, &after))
		return errno == EOPNOTSUPP ? NULL : text("PTP_SYS_OFFSET_PRECISE fails: %m");
	if (to_ns(&precise.device) < before || to_ns(&precise.device) > after)
		return "PTP_SYS_OFFSET_PRECISE is not between the readings around it";

	return NULL;
}

/* A daemon may step either clock during one try, but hardly during two. */
static const char *lasting_disorder_of(int fd)
{
	return disorder_of(fd) ? disorder_of(fd) : NULL;
}

enum verdict check_readings(const struct card *card)
{
	const char *fault = lasting_disorder_of(card->tai);

	if (fault)
		return fail("the TAI clock: %s", fault);
	if (why_no_utc(card))
		return pass("of the TAI clock alone");

	fault = lasting_disorder_of(card->utc);

	return fault ? fail("the UTC clock: %s", fault) : pass("of both clocks");
}

enum verdict check_system_clock(const struct card *card)
{
	struct timex tx = { };
	long long offset, error;

	if (adjtimex(&tx) < 0 || tx.status & STA_UNSYNC || tx.maxerror * US > TRUSTED_ERROR)
		return skip("the system clock is not synchronised");
	if (!get_number(card, "utc/tai_offset", &offset))
		return skip("the offset is not known");

	error = phc_lead(card) - offset * SECOND;
	error -= clock_ns(CLOCK_REALTIME) - now();

	return conclude(whole_seconds(error) ? FAILED : PASSED,
			"the card's UTC less the system's is %.6f s", (double)error / SECOND);
}

/* The FPGA's servo does not use the timestamper, so each is a witness for the other. */
enum verdict check_pulse_edge(const struct card *card)
{
	long long offset;

	if (!is(card, "utc/phc_state", "locked"))
		return skip("the FPGA does not hold the clock to a pulse");
	if (!get_number(card, "utc/phc_offset", &offset))
		return skip("no GNSS pulse is being stamped");

	remedy("leave clock_source to the FPGA, and do not trust utc/phc_offset");

	return conclude(llabs(offset) < SAME_EDGE ? PASSED : FAILED,
			"the GNSS pulse is stamped %lld ns from the second", offset);
}
