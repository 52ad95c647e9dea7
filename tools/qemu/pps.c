// SPDX-License-Identifier: GPL-2.0-only
/* The PPS master, which marks the PHC's seconds, and the slave, which steers them. */
#include "wave.h"

#define CONTROL		0x00
#define STATUS		0x04
#define  BAD_PERIOD	BIT(0)
#define  SUPERVISION	BIT(1)
#define POLARITY	0x08
#define WIDTH		0x10
#define  UNKNOWN_WIDTH	0x3ff
#define CABLE_DELAY	0x20

#define MIN_PERIOD	(900 * MS)
#define MAX_PERIOD	(1100 * MS)
#define NO_ESTIMATE	(-2 * SECOND)
#define MAX_DRIFT	(SECOND / 20)

static const struct reg master_regs[] = {
	{ CONTROL, ENABLE, ENABLE },
	{ POLARITY, 1, 1 },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
	{ 0x0c, .reset = CLOSED_VERSION, .needs = CLOSED },
	{ CABLE_DELAY, 0xffff, .needs = OPEN },
	{ CABLE_DELAY, SIGN | 0x3fffffff, .needs = CLOSED },
	{ STATUS, .w1c = 1 },
	{ WIDTH, .reset = 500, .needs = OPEN },
	{ WIDTH, 0x3ff, 100, .needs = CLOSED },
};

struct wave tc_phc_pps(struct card *card)
{
	struct block *b = card->pps_master;
	struct wave wave = WAVE_PPS;

	wave.phc = true;
	if (!b)
		return wave;
	if (!(REG(b, CONTROL) & ENABLE))
		return WAVE_LOW;
	wave.inverted = !REG(b, POLARITY);
	wave.start = -tc_signed(REG(b, CABLE_DELAY));
	wave.width = MAX(1, MIN(REG(b, WIDTH), 999)) * MS;
	return wave;
}

static void master_jump(struct block *b)
{
	REG(b, STATUS) |= REG(b, CONTROL) & ENABLE;
}

static void master_init(struct block *b)
{
	b->card->pps_master = b;
}

const struct block_type tc_pps_master = {
	.regs = master_regs,
	.reg_count = ARRAY_SIZE(master_regs),
	.signals = true,
	.init = master_init,
	.jump = master_jump,
};

struct slave {
	struct block b;
	struct input input;
	struct alarm overdue;
	int64_t last_pulse;
	bool started;		/* a pulse has come since it was enabled */
	bool missing;

	/* The servo.  Only a reset or disabling the core clears its sums. */
	bool primed;		/* the period before this one was good too */
	int64_t expected;	/* the PHC at the next pulse, if its rate is right */
	int64_t drift;		/* the latest correction */
	int64_t offset_sum, drift_sum;
};

static const struct reg slave_regs[] = {
	{ CONTROL, ENABLE, ENABLE },
	{ POLARITY, 1, 1 },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
	{ 0x0c, .reset = CLOSED_VERSION, .needs = CLOSED },
	{ CABLE_DELAY, 0xffff, .needs = OPEN },
	{ CABLE_DELAY, SIGN | 0x3fffffff, .needs = CLOSED },
	{ STATUS, .w1c = BAD_PERIOD | SUPERVISION },
	{ WIDTH, .reset = UNKNOWN_WIDTH },
};

static struct slave *to_slave(struct block *b)
{
	return container_of(b, struct slave, b);
}

static int64_t correction(const uint32_t *gains, int64_t error, int64_t *sum)
{
	__int128 total;

	*sum += error;
	total = ((__int128)error * gains[0] + (__int128)*sum * gains[1]) / 65536;
	return -MAX(-SECOND, MIN(total, SECOND));
}

/* A period that makes no sense, as after a long jump, repeats the correction before. */
static void measure_drift(struct slave *s, int64_t stamp)
{
	int64_t period = stamp - s->expected + SECOND;

	if (s->expected == NO_ESTIMATE)
		s->drift = 0;
	if (period <= 0 || period >= 2 * SECOND)
		return;
	s->drift = correction(tc_clock_gains(s->b.card) + 2,
			      MAX((period - SECOND) * SECOND / period, -SECOND), &s->drift_sum);
	if (llabs(s->drift) > MAX_DRIFT) {
		s->drift = s->drift < 0 ? -MAX_DRIFT : MAX_DRIFT;
		s->drift_sum = 0;
	}
}

/* The servo runs whatever the clock's source is, and so winds up while it is not heard. */
static void steer(struct slave *s)
{
	struct card *card = s->b.card;
	int64_t delay = tc_has(card, CLOSED) ? tc_signed(REG(&s->b, CABLE_DELAY)) : 0;
	int64_t stamp = tc_phc(card) - delay;
	int64_t error = (stamp + 5 * SECOND / 2) % SECOND - SECOND / 2;
	int64_t offset = 0;

	if (s->primed) {
		measure_drift(s, stamp);
		offset = correction(tc_clock_gains(card), error + s->drift, &s->offset_sum);
	}
	s->expected = stamp + SECOND + offset;
	s->primed = true;
	tc_clock_steer(card, offset, s->drift);
}

/* The first pulse starts a period, the second primes the servo, and the third corrects. */
static void pulse(struct input *input, int64_t count)
{
	struct block *b = input->block;
	struct slave *s = to_slave(b);
	struct card *card = b->card;
	bool early = s->started && card->now - s->last_pulse < MIN_PERIOD;

	if (early)
		REG(b, STATUS) |= BAD_PERIOD;
	if (early || s->missing || !s->started)
		s->primed = false;
	else
		steer(s);

	REG(b, WIDTH) = MIN(input->wave.width / MS, UNKNOWN_WIDTH);
	s->started = true;
	s->missing = false;
	s->last_pulse = card->now;
	s->overdue.when = card->now + MAX_PERIOD;
}

/* The open core reports an outage once, in the other bit, and only if it has had a pulse. */
static void overdue(void *opaque)
{
	struct block *b = opaque;

	if (!(REG(b, CONTROL) & ENABLE) || (tc_has(b->card, OPEN) && !to_slave(b)->started))
		return;
	to_slave(b)->missing = true;
	REG(b, STATUS) |= tc_has(b->card, OPEN) ? BAD_PERIOD : SUPERVISION;
	REG(b, WIDTH) = UNKNOWN_WIDTH;
}

static void route(struct input *input)
{
	struct block *b = input->block;

	input->wave = REG(b, CONTROL) & ENABLE ? tc_chosen_pps(b->card) : WAVE_LOW;
	input->falling = !REG(b, POLARITY);
	input->eager = input->wave.period >= MIN_PERIOD;
}

static void slave_reset(struct block *b)
{
	struct slave *s = to_slave(b);

	s->started = false;
	s->missing = false;
	s->primed = false;
	s->drift = 0;
	s->offset_sum = 0;
	s->drift_sum = 0;
	s->overdue.when = b->card->now + MAX_PERIOD;
	REG(b, WIDTH) = UNKNOWN_WIDTH;
}

/* The card has been in sync for a while, and its last pulse came at this instant. */
void tc_pps_slave_warm(struct card *card)
{
	struct slave *s = to_slave(card->pps_slave);

	s->started = true;
	s->primed = true;
	s->last_pulse = card->now;
	s->expected = tc_phc(card) + SECOND;
}

/* The open core takes a jump for a change of rate.  Nothing says that the closed one does. */
static void slave_jump(struct block *b)
{
	if (tc_has(b->card, CLOSED))
		to_slave(b)->expected = NO_ESTIMATE;
}

static void slave_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == CONTROL && REG(b, CONTROL) != old) {
		slave_reset(b);
		if (tc_has(b->card, OPEN) && old & ENABLE)
			tc_clock_steer(b->card, 0, 0);
	}
	if (to_slave(b)->missing && tc_has(b->card, CLOSED) && !b->card->set.supervision_once)
		REG(b, STATUS) |= SUPERVISION;
}

static void slave_init(struct block *b)
{
	struct slave *s = to_slave(b);

	b->card->pps_slave = b;
	tc_input_add(b, &s->input, route, pulse);
	tc_alarm_add(b->card, &s->overdue, overdue, b);
	s->overdue.quiet = true;
}

const struct block_type tc_pps_slave = {
	.size = sizeof(struct slave),
	.regs = slave_regs,
	.reg_count = ARRAY_SIZE(slave_regs),
	.signals = true,
	.init = slave_init,
	.reset = slave_reset,
	.write = slave_write,
	.jump = slave_jump,
};
