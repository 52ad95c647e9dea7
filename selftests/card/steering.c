// SPDX-License-Identifier: GPL-2.0-only
/* How the clock core takes steps, slews and drift. The GNSS pulse shows what it did. */
#include <sys/wait.h>
#include <unistd.h>

#include "card_test.h"

/* Room for the jitter of a pulse. Reading the clock and setting it would lose microseconds. */
#define JITTER		250
#define SMALL_STEP	(100 * MS)
/* The largest step that the driver slews, and less than half the time that it allows. */
#define SLEW		MS
#define TOO_QUICK	(10 * MS)
#define DRIFT_PPM	10

/* A clock that nothing steers: where it was at a pulse, and what it gains by the next. */
struct course {
	long long stamp;
	long long at;
	long long gain;
};

/* The first pulse lets the last correction end. */
static struct course follow(const struct card *card)
{
	long long first, seconds;
	struct course course;

	phc_next_pulse(card);
	first = phc_next_pulse(card);
	phc_next_pulse(card);
	course.stamp = phc_next_pulse(card);
	course.at = now();
	seconds = whole_seconds(course.stamp - first);
	if (seconds < 1)
		bail_out("the GNSS pulse of %s does not come once a second", card->name);
	course.gain = off_second(course.stamp - first) / seconds;

	return course;
}

/* How far the clock has left its course by the next pulse, from which the course goes on. */
static long long departure(const struct card *card, struct course *course)
{
	long long stamp = phc_next_pulse(card), at = now();
	long long seconds = whole_seconds(at - course->at);
	long long expected = course->stamp + seconds * (SECOND + course->gain);

	course->stamp = stamp;
	course->at = at;

	return stamp - expected;
}

enum verdict check_second_step(const struct card *card)
{
	long long forward, back;
	struct course course;

	take_clock(card, "NONE");
	course = follow(card);
	phc_step(card, SECOND);
	forward = departure(card, &course) - SECOND;
	phc_step(card, -SECOND);
	back = departure(card, &course) + SECOND;

	return conclude(llabs(forward) <= JITTER && llabs(back) <= JITTER ? PASSED : FAILED,
			"steps of a second moved the phase by %lld and %lld ns", forward, back);
}

/* Takes a step of @ns back. Returns how much of it was made, if not all, or NULL. */
static const char *shortfall(const struct card *card, struct course *course, long long ns)
{
	long long moved;

	nap(SECOND);
	moved = departure(card, course);
	phc_step(card, -moved);

	return llabs(moved - ns) <= 2 * JITTER ? NULL :
	       text("a step of %lld ns moved the clock by %lld", ns, moved);
}

enum verdict check_small_step(const struct card *card)
{
	long long lead, at_once;
	struct course course;
	const char *fault;

	take_clock(card, "NONE");
	course = follow(card);
	lead = phc_lead(card);
	phc_step(card, SMALL_STEP);
	at_once = phc_lead(card) - lead;

	fault = shortfall(card, &course, SMALL_STEP);
	if (fault)
		return fail("%s", fault);

	return conclude(at_once > SMALL_STEP * 9 / 10 ? PASSED : FAILED,
			"%lld ms of a step of %lld were done when the call returned",
			(at_once + MS / 2) / MS, SMALL_STEP / MS);
}

enum motion { UNSEEN, SLEWED, JUMPED };

/* The call returns only when the slew is over, so a child makes it. */
static enum motion watch_slew(const struct card *card)
{
	long long lead = phc_lead(card), unmoved_at = now(), at, moved;
	enum motion motion = UNSEEN;
	pid_t child = fork();
	bool over;

	if (child < 0)
		bail_out("cannot fork: %m");
	if (!child)
		_exit(!phc_try_step(card, SLEW));

	do {
		over = waitpid(child, NULL, WNOHANG);
		at = now();
		moved = phc_lead(card) - lead;
		if (moved < SLEW / 10)
			unmoved_at = at;
		else if (moved < SLEW * 9 / 10)
			motion = SLEWED;
		else if (motion == UNSEEN && now() - unmoved_at < TOO_QUICK)
			motion = JUMPED;
		nap(MS / 2);
	} while (!over);

	return motion;
}

enum verdict check_slew(const struct card *card)
{
	enum motion motion = UNSEEN;
	struct course course;
	const char *fault;
	int tries;

	remedy("steer the clock by its frequency");
	take_clock(card, "NONE");
	for (tries = 0; tries < 3 && motion == UNSEEN; tries++) {
		course = follow(card);
		motion = watch_slew(card);
		fault = shortfall(card, &course, SLEW);
		if (fault)
			return fail("%s", fault);
	}
	if (motion == UNSEEN)
		return skip("the host was too busy to watch the clock move");

	return conclude(motion == SLEWED ? PASSED : FAILED, "a step of %lld ms was made %s",
			SLEW / MS, motion == SLEWED ? "gradually, and in full" : "as a jump");
}

/* Sets the frequency under the source REGS, and measures its effect under @source. */
static enum verdict try_drift(const struct card *card, const char *source)
{
	long frequency = phc_frequency(card);
	long long gain;

	take_clock(card, "REGS");
	phc_set_frequency(card, frequency);
	gain = follow(card).gain;

	phc_set_frequency(card, frequency + (DRIFT_PPM << 16));
	take_clock(card, source);
	gain = follow(card).gain - gain;
	phc_set_frequency(card, frequency);

	return conclude(llabs(gain - DRIFT_PPM * US) <= JITTER ? PASSED : FAILED,
			"under the source %s, %lld ppb changed the rate by %lld", source,
			DRIFT_PPM * US, gain);
}

static bool drift_works;

enum verdict check_drift(const struct card *card)
{
	enum verdict verdict = try_drift(card, "REGS");

	remedy("leave clock_source to the FPGA");
	drift_works = verdict == PASSED;

	return verdict;
}

enum verdict check_drift_kept(const struct card *card)
{
	remedy("write REGS, and not NONE, to clock_source while a program steers the clock");

	return drift_works ? try_drift(card, "NONE") : skip("the clock takes no drift to keep");
}
