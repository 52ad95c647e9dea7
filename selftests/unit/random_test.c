// SPDX-License-Identifier: GPL-2.0-only
/* Seeded receivers with faults. SEEDS in the environment sets how many of each kind. */
#include <stdlib.h>

#include "sim.h"
#include "stream.h"

#define CHANNELS	(TOD + 1)

static void garble(struct say *say)
{
	static const s64 slips[] = { -1024 * 7 * DAY, -10, -2, -1, 1, 2, 1000 };

	switch (random_in(0, 3)) {
	case 0:
		say->offset += random_in(-2, 2);
		break;
	case 1:
		say->tai += slips[random_in(0, ARRAY_SIZE(slips) - 1)];
		break;
	case 2:
		say->countdown += slips[random_in(0, ARRAY_SIZE(slips) - 1)];
		break;
	default:
		say->status ^= 1 << random_in(0, 5);
	}
}

/* A receiver that is right, within what the rules allow it, behind a bad line. */
struct receiver {
	bool present;
	bool flag_sticks;
	int lag;	/* of its change of offset */
	int delay_ms;
	int outage;	/* seconds still to go */
	int garbled;	/* reports in a row */
	int clean;	/* the same, before the leap */
};

/* Returns whether it has now given three clean announcements in a row. */
static bool receiver_second(struct receiver *r, enum channel channel)
{
	struct say say = sim_honest(channel);

	if (one_in(60))
		r->outage = random_in(1, 40);
	if (!r->present || (r->outage && r->outage--) || one_in(10))
		return false;

	say.offset = sim.offset + (sim.tai >= sim_instant() + r->lag ? sim.direction : 0);
	say.delay_ms = r->delay_ms + random_in(0, 100);
	if (r->flag_sticks)
		say.status |= sim.direction > 0 ? INSERT : DELETE;

	/* A garbled offset would look right beside one that is early or stale. */
	r->garbled = r->garbled < 2 && one_in(6) ? r->garbled + 1 : 0;
	if (r->garbled && llabs(sim.tai - sim_instant()) > 13)
		garble(&say);
	else if (r->garbled)
		say.tai -= 1024 * 7 * DAY;
	r->clean = r->garbled || sim.tai >= sim_instant() - 10 ? 0 : r->clean + 1;

	sim_send(&say);
	return r->clean >= 3;
}

TEST(passing_faults_never_lead_to_a_wrong_offset_or_step)
{
	for (int seed = 0; seed < unit_seeds(1000); seed++) {
		struct receiver receivers[TOD];
		bool announced = false;
		int first;

		unit_case("seed %d", seed);
		random_seed(seed);
		sim_start(one_in(2) ? JAN_2017 : JUL_2017, 36, one_in(2) ? 1 : -1,
			  random_in(-15, 90));
		if (one_in(3))
			sim_reload(random_in(-100, 100) * NSEC_PER_SEC);
		first = random_in(0, TOD - 1);
		for (int i = 0; i < TOD; i++)
			receivers[i] = (struct receiver){
				.present = i == first || one_in(3),
				.flag_sticks = one_in(3),
				.lag = one_in(2) ? 0 : random_in(-10, 11),
				.delay_ms = random_in(10, 700),
			};

		while (sim.tai < sim_instant() + 60) {
			unsigned int steps = sim.steps;

			/* A PHC that has just moved cannot give the leap its exact phase. */
			if (one_in(80) && llabs(sim.tai - sim_instant()) > 5)
				sim_move_phc(random_in(-1000, 1000) * NSEC_PER_SEC);
			for (int i = 0; i < TOD; i++)
				announced |= receiver_second(&receivers[i], i);
			sim_finish_second();

			unit_case("seed %d, %+lld s", seed, sim.tai - sim_instant());
			expect(sim.steps == steps || !sim_phc_error_ns());
			expect(sim.leaps <= 1);
			/* A leap that nobody heard of in time is taken three reports late. */
			if (announced || sim.tai < sim_instant())
				expect_eq(sim.wrong, 0);
		}

		sim_honest_seconds(first, 15);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect_eq(sim_value(OCP_UTC_TAI_OFFSET), sim_true_offset());
	}
}

/* So many statements in a row have had this value. */
struct streak {
	s64 value;
	int count;
};

static bool said_thrice(struct streak *streak, s64 value)
{
	streak->count = value == streak->value ? streak->count + 1 : 1;
	streak->value = value;
	return streak->count >= 3;
}

/*
 * The referee knows nothing of the truth. It follows what each source says,
 * and lists what that has entitled the tracker to publish.
 */
struct referee {
	struct streak offset[CHANNELS], flag[CHANNELS], time[CHANNELS];
	u64 offsets;		/* bit n: offset n has been said three times in a row */
	int flags;		/* directions that have */
	bool step_to[5];	/* the same for each of the liar's times */
	int implied[5];
};

static void referee_hear(struct referee *ref, const struct say *say)
{
	int flags = say->status & (INSERT | DELETE);
	int time = (say->tai - sim.tai) / 1000 + 2;
	enum channel channel = say->channel;

	if (say->status & OFFSET_OK && said_thrice(&ref->offset[channel], say->offset))
		ref->offsets |= 1ULL << say->offset;
	if (say->status & LEAP_OK && said_thrice(&ref->flag[channel], flags))
		ref->flags |= flags;
	if (!(say->status & TAI_OK) || channel == TOD)
		return;

	/* A NAV-TIMELS whose fields do not add up names no time, and so breaks no run. */
	if (channel <= GXUTC2 ? said_thrice(&ref->time[channel], time) : ++ref->implied[time] >= 3)
		ref->step_to[time] = true;
}

static void referee_judge(struct referee *ref, const struct ocp_utc_view *old, unsigned int leaps)
{
	s64 offset = sim_value(OCP_UTC_TAI_OFFSET), midnight = sim_value(OCP_UTC_LEAP_TIME);

	/* A leap carries along each offset that could have been in force. */
	if (sim.leaps != leaps) {
		expect(ref->flags);
		ref->offsets |= (ref->flags & INSERT ? ref->offsets << 1 : 0) |
				(ref->flags & DELETE ? ref->offsets >> 1 : 0);
	}

	expect(offset == NO_VALUE || ref->offsets & 1ULL << offset);
	expect(sim.view.leap != OCP_LEAP_INSERT || ref->flags & INSERT);
	expect(sim.view.leap != OCP_LEAP_DELETE || ref->flags & DELETE);
	expect(midnight == NO_VALUE || midnight == JAN_2017);
	/* A source that has twice been this slow may miss a report. */
	expect(sim.view.state != OCP_STATE_LOCKED || sim_value(OCP_UTC_AGE) <= 2 * 120 + 5);
	expect(sim.view.state != OCP_STATE_UNKNOWN || old->state == OCP_STATE_UNKNOWN);
	if (sim_phc_error_ns()) {
		expect_eq(sim_phc_error_ns() % OCP_SECONDS(1000), 0);
		expect(ref->step_to[sim_phc_error_ns() / OCP_SECONDS(1000) + 2]);
	}
}

/* A lie is kept up for a random while, so that some get confirmed and most do not. */
static struct say tell_lies(struct say *lie, enum channel channel, int fickleness)
{
	struct say say = sim_honest(channel);

	if (one_in(fickleness))
		*lie = (struct say){
			.offset = one_in(2) ? 0 : random_in(-8, 8),
			.tai = one_in(4) ? 1000 * random_in(-2, 2) : 0,
			.countdown = one_in(4) ? random_in(-4, 4) : 0,
			.status = one_in(2) ? 0 : random_in(0, 63),
		};

	say.offset += lie->offset;
	say.tai += lie->tai;
	say.countdown += lie->countdown - lie->tai;
	say.status ^= lie->status;
	return say;
}

TEST(whatever_is_published_was_said_three_times_in_a_row)
{
	for (int seed = 0; seed < unit_seeds(1000); seed++) {
		struct say lies[CHANNELS] = {};
		struct referee ref = {};
		int channels, fickleness;

		random_seed(seed);
		sim_start(JAN_2017, 36, random_in(-1, 1), random_in(0, 100));
		sim.asleep = one_in(4);
		channels = random_in(1, (1 << CHANNELS) - 1);
		fickleness = random_in(1, 8);

		for (int tick = 0; tick < 120 * CHANNELS; tick++) {
			enum channel channel = tick % CHANNELS;
			struct ocp_utc_view old = sim.view;
			unsigned int leaps = sim.leaps;

			unit_case("seed %d, tick %d", seed, tick);
			if (channels & 1 << channel && !one_in(8)) {
				struct say say = tell_lies(&lies[channel], channel, fickleness);

				referee_hear(&ref, &say);
				sim_send(&say);
			}
			if (channel == TOD)
				sim_silence(one_in(40) ? 15 : 1);
			/* With no timer, a leap shows before its event is raised. */
			if (sim.asleep)
				sim_move_phc(0);
			referee_judge(&ref, &old, leaps);
		}
	}
}
