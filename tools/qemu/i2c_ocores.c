// SPDX-License-Identifier: GPL-2.0-only
/* The OpenCores I2C controller: one command, and one interrupt, for each byte. */
#include "chips.h"

#define CONTROL		0x08
#define  IRQ_ENABLE	BIT(6)
#define  CORE_ENABLE	BIT(7)
#define DATA		0x0c
#define COMMAND		0x10
#define  ACKNOWLEDGE	BIT(0)
#define  WRITE		BIT(4)
#define  READ		BIT(5)
#define  STOP		BIT(6)
#define  START		BIT(7)
/* COMMAND when it is read */
#define  PENDING	BIT(0)
#define  IN_PROGRESS	BIT(1)
#define  BUSY		BIT(6)
#define  NACKED		BIT(7)

struct i2c {
	struct block b;
	struct alarm done;
	uint8_t command, status, received;
};

static const struct reg regs[] = {
	{ 0x00, 0xff, 0xff },
	{ 0x04, 0xff, 0xff },
	{ CONTROL, CORE_ENABLE | IRQ_ENABLE },
	{ DATA, 0xff },
	{ COMMAND, 0xff },
};

static struct i2c *to_i2c(struct block *b)
{
	return container_of(b, struct i2c, b);
}

static void update(struct i2c *c)
{
	tc_irq_set(&c->b, c->status & PENDING && REG(&c->b, CONTROL) & IRQ_ENABLE);
}

static void done(void *opaque)
{
	struct i2c *c = opaque;
	struct card *card = c->b.card;

	if (c->command & START)
		c->status = BUSY | (tc_i2c_start(card, REG(&c->b, DATA)) ? 0 : NACKED);
	else if (c->command & WRITE)
		tc_i2c_write(card, REG(&c->b, DATA));
	else if (c->command & READ)
		c->received = tc_i2c_read(card);
	if (c->command & STOP)
		c->status &= ~BUSY;
	c->status = (c->status & ~IN_PROGRESS) | PENDING;
	update(c);
}

static uint32_t i2c_read(struct block *b, uint32_t offset, bool host)
{
	if (offset == DATA)
		return to_i2c(b)->received;
	return offset == COMMAND ? to_i2c(b)->status : REG(b, offset);
}

static void i2c_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct i2c *c = to_i2c(b);

	if (offset == COMMAND && value & ACKNOWLEDGE)
		c->status &= ~PENDING;
	if (offset == COMMAND && value & (START | STOP | READ | WRITE) &&
	    REG(b, CONTROL) & CORE_ENABLE) {
		c->command = value;
		c->status |= IN_PROGRESS;
		/* Nine bits, at ART's 400 kHz or ADVA's 100 */
		c->done.when = b->card->now + (b->type->packed ? 22500 : 90000);
	}
	update(c);
}

static void i2c_reset(struct block *b)
{
	to_i2c(b)->status = 0;
	to_i2c(b)->done.when = NEVER;
}

static void i2c_init(struct block *b)
{
	tc_alarm_add(b->card, &to_i2c(b)->done, done, b);
}

#define OCORES \
	.size = sizeof(struct i2c), .span = 0x100, .regs = regs, .reg_count = ARRAY_SIZE(regs), \
	.init = i2c_init, .reset = i2c_reset, .read = i2c_read, .write = i2c_write

const struct block_type tc_i2c_ocores = { OCORES };
const struct block_type tc_i2c_ocores_packed = { OCORES, .narrow = true, .packed = true };
