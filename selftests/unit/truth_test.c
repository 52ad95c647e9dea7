// SPDX-License-Identifier: GPL-2.0-only
/*
 * Seeded stories that are judged by true time, and know nothing of the rules.
 * SEEDS in the environment sets how many there are of each kind.
 */
#include <stdlib.h>

#include "sim.h"
#include "stream.h"

#define STORY		400

struct receiver {
	enum channel channel;
	int delay_ms;
	int outage;	/* seconds still to go */
};

static struct receiver any_receiver(unsigned int port, unsigned int kinds)
{
	return (struct receiver){
		.channel = sim_receivers[random_in(0, kinds - 1)] + port,
		.delay_ms = random_in(10, 400),
	};
}

static struct say truth_from(const struct receiver *r)
{
	struct say say = sim_honest(r->channel);

	say.delay_ms = r->delay_ms + random_in(0, 80);
	return say;
}

static bool announces(const struct receiver *r)
{
	return r->channel < TIMEGPS1;
}

static void tell_truth(const struct receiver *r)
{
	struct say say = truth_from(r);

	sim_send(&say);
}

/* A cold card, whose story will lie across the end of a half-year or far from one. */
static void begin(int seed, s64 lead)
{
	bool midnight = seed % 2;

	unit_case("seed %d", seed);
	random_seed(seed);
	sim_start(one_in(2) ? JAN_2017 : JUL_2017, 36, random_in(-1, 1),
		  lead + (midnight ? random_in(40, STORY - 100) : random_in(1, 170) * DAY));
	sim_power_on(random_in(-499, 499) * NSEC_PER_MSEC);
}

static void write_true_table(void)
{
	s64 expires = sim.midnight + 178 * DAY;

	if (sim.direction)
		sim_write_table("36 %lld %lld %d", expires, sim.midnight, 36 + sim.direction);
	else
		sim_write_table("36 %lld", expires);
}

struct lie {
	s64 time;
	s64 countdown;
	int offset;
	int status;
	bool frozen;
	bool silent;
	struct say last;
};

static void invent(struct lie *lie, bool of_leaps)
{
	static const s64 jumps[] = { 1, 1, 2, 3, 18, 3600, DAY, 182 * DAY, 1024 * 7 * DAY };
	s64 jump = jumps[random_in(0, ARRAY_SIZE(jumps) - 1)];

	*lie = (struct lie){
		.time = one_in(3) ? (one_in(2) ? jump : -jump) : 0,
		.offset = one_in(2) ? 0 : one_in(3) ? random_in(-18, 18) : random_in(-1, 1),
		.frozen = one_in(20),
		.silent = one_in(10),
		.last = lie->last,
	};
	lie->countdown = -lie->time;
	if (!of_leaps)
		return;

	lie->status = one_in(2) ? 0 : random_in(0, 63);
	if (one_in(3))
		lie->countdown += one_in(2) ? random_in(-4, 4) : 45 * DAY;
}

static void tell_lie(const struct receiver *r, struct lie *lie)
{
	struct say say = truth_from(r);

	say.tai += lie->time;
	say.offset += lie->offset;
	say.countdown += lie->countdown;
	say.status ^= lie->status;
	if (!lie->frozen || !lie->last.tai)
		lie->last = say;
	if (!lie->silent)
		sim_send(&lie->last);
}

/*
 * What the manual lists as beyond catching is left out, but only where it is:
 * with no other witness that knows of leaps, a liar is taken at its word on
 * them, on the offset just after the end of a half-year, and when it takes
 * back a leap that it never announced.
 */
TEST(after_an_honest_history_no_liar_makes_a_reader_wrong)
{
	for (int seed = 0; seed < unit_seeds(400); seed++) {
		struct receiver liar, honest;
		bool company, table, checked;
		struct lie lie = { };
		int fickleness;

		begin(seed, HISTORY);
		liar = any_receiver(one_in(2), ARRAY_SIZE(sim_receivers));
		honest = any_receiver(!(liar.channel % 2), ANNOUNCERS);
		company = one_in(2);
		table = one_in(4);
		checked = company || table;
		fickleness = random_in(2, 200);
		if (table)
			write_true_table();

		for (int i = 0; i < HISTORY + STORY; i++) {
			s64 since = sim.tai - sim_instant();

			if (i == HISTORY || (i > HISTORY && one_in(fickleness)))
				invent(&lie, checked);
			if (!checked && llabs(since) <= 45)
				lie = (struct lie){ };
			if (!checked && !announces(&liar) && since > 0 &&
			    lie.offset == -sim.direction)
				lie.offset = 0;

			tell_lie(&liar, &lie);
			if (company)
				tell_truth(&honest);
			sim_finish_second();

			unit_case("seed %d, %+lld s", seed, since);
			expect_eq(sim.wrong, 0);
			expect_eq(sim.wrong_utc, 0);
			expect(i < HISTORY || !sim_phc_error_ns());
			expect(i < HISTORY || !checked || sim_utc_reads());
		}
	}
}

static void speak_through_faults(struct receiver *r)
{
	static struct stream noise;

	if (one_in(150))
		r->outage = one_in(4) ? random_in(1, 400) : random_in(1, 20);
	if (!(r->channel % 2))
		sim.pulse = !r->outage;
	if (r->outage) {
		r->outage--;
		return;
	}

	if (one_in(10)) {
		noise.len = 0;
		put_noise(&noise, random_in(1, 200));
		sim_send_bytes(r->channel % 2, noise.bytes, noise.len);
	}
	if (!one_in(15))
		tell_truth(r);
}

TEST(honest_receivers_with_gaps_noise_and_real_leaps_raise_no_conflict)
{
	for (int seed = 0; seed < unit_seeds(400); seed++) {
		int lead = seed % 4 < 2 ? HISTORY : 0;
		struct receiver receivers[2];
		int count;

		begin(seed, lead);
		count = random_in(1, 2);
		for (int port = 0; port < count; port++)
			receivers[port] = any_receiver(port, ARRAY_SIZE(sim_receivers));
		if (one_in(4))
			write_true_table();

		for (int i = 0; i < lead + STORY; i++) {
			for (int port = 0; port < count; port++)
				speak_through_faults(&receivers[port]);
			sim_finish_second();

			unit_case("seed %d, %+lld s", seed, sim.tai - sim_instant());
			/* Before the first pulse, a leap is as far out as the clock's phase. */
			if (sim_phc_error_ns() && llabs(sim.tai - sim_instant()) <= 1)
				sim.wrong = 0;
			expect_eq(sim.conflicts, 0);
			expect_eq(sim.wrong, 0);
			expect_eq(sim.wrong_utc, 0);
		}

		sim.pulse = true;
		sim_honest_seconds(receivers[0].channel, 30);
		expect_eq(sim.view.state, OCP_STATE_LOCKED);
		expect_phc("locked");
		expect_eq(sim_phc_error_ns() + sim.conflicts + sim.wrong, 0);
	}
}
