// SPDX-License-Identifier: GPL-2.0-only
/* A frequency counter, whose gate opens and closes on the PHC's seconds. */
#include "wave.h"

#define CONTROL		0x00
#define RESULT		0x04
#define  OVERRUN	BIT(29)
#define  FAILED		BIT(30)
#define  VALID		BIT(31)
#define POLARITY	0x08

#define MAX_HZ		10000000

struct counter {
	struct block b;
	struct input input;
	int64_t edges;
	int seconds;		/* for which the gate has been open; -1 if it is shut */
};

static const struct reg regs[] = {
	{ CONTROL, 0xff00 | ENABLE, 0x100 },
	{ RESULT },
	{ POLARITY, 1, 1, .needs = OPEN },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
};

static struct counter *to_counter(struct block *b)
{
	return container_of(b, struct counter, b);
}

static void edges(struct input *input, int64_t count)
{
	to_counter(input->block)->edges += count;
}

static void route(struct input *input)
{
	struct block *b = input->block;

	input->wave = WAVE_LOW;
	if (REG(b, CONTROL) & ENABLE)
		input->wave = tc_sma_sink(b->card, SINK_COUNTER(b->place->index));
	input->falling = tc_has(b->card, OPEN) && !REG(b, POLARITY);
}

static void counter_second(struct block *b)
{
	int gate = extract32(REG(b, CONTROL), 8, 8);
	struct counter *c = to_counter(b);

	if (!(REG(b, CONTROL) & ENABLE) || !gate)
		return;
	if (c->seconds >= 0) {
		int64_t hz;

		if (++c->seconds < gate)
			return;
		hz = c->edges / gate;
		REG(b, RESULT) = hz > MAX_HZ ? OVERRUN | FAILED : VALID | hz;
	}
	c->seconds = 0;
	c->edges = 0;
}

static void shut_gate(struct block *b)
{
	to_counter(b)->seconds = -1;
}

static void counter_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (REG(b, offset) != old)
		shut_gate(b);
	if (!(REG(b, CONTROL) & ENABLE))
		REG(b, RESULT) = 0;
}

static void counter_init(struct block *b)
{
	tc_input_add(b, &to_counter(b)->input, route, edges);
}

const struct block_type tc_counter = {
	.size = sizeof(struct counter),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.signals = true,
	.init = counter_init,
	.reset = shut_gate,
	.write = counter_write,
	.second = counter_second,
	.jump = shut_gate,
};
