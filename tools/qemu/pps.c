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
	bool missing;

	/* The servo */
	bool primed;
	int64_t expected;	/* the next error, if the rate is right */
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

static void restart_servo(struct block *b)
{
	struct slave *s = to_slave(b);

	s->primed = false;
	s->offset_sum = 0;
	s->drift_sum = 0;
}

static int64_t correction(const uint32_t *gains, int64_t error, int64_t *sum)
{
	__int128 total;

	*sum += error;
	total = ((__int128)error * gains[0] + (__int128)*sum * gains[1]) / 65536;
	return -MAX(-SECOND / 2, MIN(total, SECOND / 2));
}

static void steer(struct slave *s)
{
	struct card *card = s->b.card;
	int64_t delay = tc_has(card, CLOSED) ? tc_signed(REG(&s->b, CABLE_DELAY)) : 0;
	int64_t error = (tc_phc(card) - delay + 5 * SECOND / 2) % SECOND - SECOND / 2;
	const uint32_t *gains = tc_clock_gains(card);
	int64_t offset, drift = 0;

	offset = correction(gains, error, &s->offset_sum);
	if (s->primed)
		drift = correction(gains + 2, error - s->expected, &s->drift_sum);
	s->expected = error + offset;
	s->primed = true;
	tc_clock_steer(card, offset, drift);
}

static void pulse(struct input *input, int64_t count)
{
	struct block *b = input->block;
	struct slave *s = to_slave(b);
	struct card *card = b->card;
	bool early = card->now - s->last_pulse < MIN_PERIOD;

	if (early)
		REG(b, STATUS) |= BAD_PERIOD;
	if (early || s->missing || !tc_clock_follows_gnss(card))
		restart_servo(b);
	else
		steer(s);

	REG(b, WIDTH) = MIN(input->wave.width / MS, UNKNOWN_WIDTH);
	s->missing = false;
	s->last_pulse = card->now;
	s->overdue.when = card->now + MAX_PERIOD;
}

/* The open core reports an outage once, and in the other bit. */
static void overdue(void *opaque)
{
	struct block *b = opaque;

	if (!(REG(b, CONTROL) & ENABLE))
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

	restart_servo(b);
	s->missing = false;
	s->last_pulse = b->card->now - SECOND;
	s->overdue.when = b->card->now + MAX_PERIOD;
}

static void slave_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == CONTROL && REG(b, CONTROL) != old)
		slave_reset(b);
	if (to_slave(b)->missing && tc_has(b->card, CLOSED))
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
	.jump = restart_servo,
};
