// SPDX-License-Identifier: GPL-2.0-only
/* A signal generator.  It runs on the PHC, and stops when that jumps. */
#include "wave.h"

#define CONTROL		0x00
#define  LOAD		BIT(1)
#define STATUS		0x04
#define  FAILED		BIT(0)
#define  JUMPED		BIT(1)
#define POLARITY	0x08
#define CABLE_DELAY	0x20
#define FLAG		0x30
#define IRQ_ENABLE	0x34
#define START		0x40
#define WIDTH		0x48
#define PERIOD		0x50
#define PULSES		0x58

struct generator {
	struct block b;
	struct wave wave;
};

static const struct reg regs[] = {
	{ CONTROL, ENABLE },
	{ STATUS, .w1c = FAILED | JUMPED },
	{ POLARITY, 1, 1 },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
	{ 0x0c, .reset = CLOSED_VERSION, .needs = CLOSED },
	{ CABLE_DELAY, 0xffff },
	{ FLAG, .w1c = 1 },
	{ IRQ_ENABLE, 1 },
	{ START, ALL },
	{ START + 4, ALL },
	{ WIDTH, ALL },
	{ WIDTH + 4, ALL },
	{ PERIOD, ALL },
	{ PERIOD + 4, ALL },
	{ PULSES, ALL },
};

static struct wave *wave_of(struct block *b)
{
	return &container_of(b, struct generator, b)->wave;
}

struct wave tc_generator_wave(struct block *b)
{
	return *wave_of(b);
}

static int64_t duration(struct block *b, uint32_t offset)
{
	return REG(b, offset) + REG(b, offset + 4) * SECOND;
}

static void stop(struct block *b, uint32_t status)
{
	wave_of(b)->period = 0;
	REG(b, STATUS) |= status;
	REG(b, FLAG) |= REG(b, IRQ_ENABLE);
	tc_irq_set(b, REG(b, FLAG) & REG(b, IRQ_ENABLE));
}

static void load(struct block *b)
{
	struct wave *wave = wave_of(b);

	wave->phc = true;
	wave->inverted = !REG(b, POLARITY);
	wave->start = duration(b, START) - REG(b, CABLE_DELAY);
	wave->width = duration(b, WIDTH);
	wave->period = duration(b, PERIOD);
	wave->pulses = REG(b, PULSES);
	if (wave->start <= tc_phc(b->card))
		stop(b, FAILED);
	else if (!wave->width || wave->width >= wave->period)
		wave->period = 0;	/* it has no edges */
}

static void generator_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == CONTROL && !(value & ENABLE)) {
		wave_of(b)->period = 0;
		REG(b, STATUS) = 0;
	} else if (offset == CONTROL && value & LOAD) {
		load(b);
	}
	tc_irq_set(b, REG(b, FLAG) & REG(b, IRQ_ENABLE));
}

static void generator_jump(struct block *b)
{
	if (wave_of(b)->period)
		stop(b, FAILED | JUMPED);
}

static void generator_reset(struct block *b)
{
	*wave_of(b) = WAVE_LOW;
}

static void generator_init(struct block *b)
{
	b->card->generator[b->place->index] = b;
}

const struct block_type tc_generator = {
	.size = sizeof(struct generator),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.signals = true,
	.init = generator_init,
	.reset = generator_reset,
	.write = generator_write,
	.jump = generator_jump,
};
