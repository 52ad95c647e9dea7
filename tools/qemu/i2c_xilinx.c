// SPDX-License-Identifier: GPL-2.0-only
/*
 * Xilinx's I2C controller in its dynamic mode, where the words in the transmit
 * FIFO say when to start and stop.  Linux uses that for up to 255 bytes.
 */
#include "xilinx.h"

#define  NACK_OR_END	BIT(1)
#define  TX_STARVED	BIT(2)
#define  RX_THRESHOLD	BIT(3)
#define  BUS_FREE	BIT(4)
#define  TX_HALF_EMPTY	BIT(7)
#define CONTROL		0x100
#define  FLUSH_TX	BIT(1)
#define STATUS		0x104
#define  BUSY		BIT(2)
#define  TX_FULL	BIT(4)
#define  RX_FULL	BIT(5)
#define  RX_EMPTY	BIT(6)
#define  TX_EMPTY	BIT(7)
#define TX		0x108
#define  START		BIT(8)
#define  STOP		BIT(9)
#define RX		0x10c
#define TX_LEVEL	0x114
#define RX_LEVEL	0x118
#define THRESHOLD	0x120

#define FIFO		16
#define BYTE_NS		(90 * US)

enum phase { IDLE, WRITING, WANTS_LENGTH, READING, STOPPING };

struct i2c {
	struct block b;
	struct alarm step;
	struct {
		uint16_t tx[FIFO];
		uint8_t rx[FIFO];
		int tx_count, rx_count;
		enum phase phase;
		int to_read;
		bool stop_after;
	} s;
};

static const struct reg regs[] = {
	{ GLOBAL_ENABLE, BIT(31) },
	{ IRQ_STATUS, ALL },
	{ IRQ_ENABLE, 0x3fff },
	{ SOFT_RESET, 0xf },
	{ CONTROL, 0x7f },
	{ STATUS },
	{ TX, 0x3ff },
	{ RX },
	{ TX_LEVEL },
	{ RX_LEVEL },
	{ THRESHOLD, 0xf },
	{ 0x128, ALL }, { 0x12c, ALL }, { 0x130, ALL }, { 0x134, ALL },
	{ 0x138, ALL }, { 0x13c, ALL }, { 0x140, ALL }, { 0x144, ALL },
};

static struct i2c *to_i2c(struct block *b)
{
	return container_of(b, struct i2c, b);
}

static bool rx_waits(struct i2c *c)
{
	return c->s.rx_count > REG(&c->b, THRESHOLD);
}

static bool can_step(struct i2c *c)
{
	if (!(REG(&c->b, CONTROL) & ENABLE) || rx_waits(c))
		return false;
	return c->s.tx_count || c->s.to_read || c->s.phase == STOPPING;
}

static bool busy(struct i2c *c)
{
	return c->s.phase != IDLE || can_step(c);
}

/* These causes come back for as long as they hold. */
static void update(struct i2c *c)
{
	struct block *b = &c->b;

	if (!busy(c))
		REG(b, IRQ_STATUS) |= BUS_FREE;
	if (rx_waits(c))
		REG(b, IRQ_STATUS) |= RX_THRESHOLD;
	if (c->s.tx_count <= FIFO / 2)
		REG(b, IRQ_STATUS) |= TX_HALF_EMPTY;
	if (!c->s.tx_count && c->s.phase == WRITING)
		REG(b, IRQ_STATUS) |= TX_STARVED;
	xilinx_interrupt(b);

	if (can_step(c) && c->step.when == NEVER)
		c->step.when = b->card->now + BYTE_NS;
}

static void send_word(struct i2c *c, uint16_t word)
{
	struct card *card = c->b.card;

	if (word & START && !tc_i2c_start(card, word)) {
		REG(&c->b, IRQ_STATUS) |= NACK_OR_END;
		c->s.tx_count = 0;
		c->s.phase = IDLE;
		return;
	}
	if (word & START) {
		c->s.phase = word & 1 ? WANTS_LENGTH : WRITING;
	} else if (c->s.phase == WANTS_LENGTH) {
		c->s.phase = READING;
		c->s.to_read = word & 0xff;
		c->s.stop_after = word & STOP;
	} else if (c->s.phase == WRITING) {
		tc_i2c_write(card, word);
	}
	if (word & STOP && !c->s.to_read)
		c->s.phase = IDLE;
}

static void receive(struct i2c *c)
{
	c->s.rx[c->s.rx_count++] = tc_i2c_read(c->b.card);
	if (--c->s.to_read)
		return;
	REG(&c->b, IRQ_STATUS) |= NACK_OR_END;
	if (c->s.stop_after)
		c->s.phase = STOPPING;
}

static void step(void *opaque)
{
	struct i2c *c = opaque;
	uint16_t word = c->s.tx[0];

	if (!can_step(c))
		return;
	if (c->s.to_read) {
		receive(c);
	} else if (c->s.phase == STOPPING) {
		c->s.phase = IDLE;
	} else {
		memmove(c->s.tx, c->s.tx + 1, --c->s.tx_count * sizeof(word));
		send_word(c, word);
	}
	update(c);
}

static uint32_t i2c_read(struct block *b, uint32_t offset, bool host)
{
	struct i2c *c = to_i2c(b);
	uint8_t byte = c->s.rx[0];

	switch (offset) {
	case STATUS:
		return (busy(c) ? BUSY : 0) |
		       (c->s.tx_count == FIFO ? TX_FULL : 0) | (c->s.tx_count ? 0 : TX_EMPTY) |
		       (c->s.rx_count == FIFO ? RX_FULL : 0) | (c->s.rx_count ? 0 : RX_EMPTY);
	case TX_LEVEL:
		return MAX(c->s.tx_count - 1, 0);
	case RX_LEVEL:
		return MAX(c->s.rx_count - 1, 0);
	case RX:
		if (host && c->s.rx_count) {
			memmove(c->s.rx, c->s.rx + 1, --c->s.rx_count);
			update(c);
		}
		return byte;
	default:
		return REG(b, offset);
	}
}

static void i2c_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct i2c *c = to_i2c(b);

	xilinx_write(b, offset, value, old);
	if (offset == TX && c->s.tx_count < FIFO)
		c->s.tx[c->s.tx_count++] = value;
	if (REG(b, CONTROL) & FLUSH_TX)
		c->s.tx_count = 0;
	update(c);
}

static void i2c_reset(struct block *b)
{
	struct i2c *c = to_i2c(b);

	memset(&c->s, 0, sizeof(c->s));
	c->step.when = NEVER;
}

static void i2c_init(struct block *b)
{
	tc_alarm_add(b->card, &to_i2c(b)->step, step, b);
}

const struct block_type tc_i2c_xilinx = {
	.size = sizeof(struct i2c),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.narrow = true,
	.init = i2c_init,
	.reset = i2c_reset,
	.read = i2c_read,
	.write = i2c_write,
};
