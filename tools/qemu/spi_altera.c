// SPDX-License-Identifier: GPL-2.0-only
/* Altera's SPI controller, which has no FIFO, with transfers that take no time. */
#include "chips.h"

#define RECEIVE		0x00
#define SEND		0x04
#define STATUS		0x08
#define  IDLE		BIT(5)
#define  CAN_SEND	BIT(6)
#define  HAS_DATA	BIT(7)
#define CONTROL		0x0c
#define  HOLD_SELECT	BIT(10)
#define SELECT		0x14

static const struct reg regs[] = {
	{ RECEIVE },
	{ SEND, 0xff },
	{ STATUS, .reset = IDLE | CAN_SEND, .w1c = 0x118 },
	{ CONTROL, 0x5d8 },
	{ SELECT, ALL },
};

static void update(struct block *b)
{
	tc_spi_select(b, REG(b, SELECT) & 1 && REG(b, CONTROL) & HOLD_SELECT);
	tc_irq_set(b, REG(b, STATUS) & REG(b, CONTROL) & (CAN_SEND | HAS_DATA));
}

static uint32_t spi_read(struct block *b, uint32_t offset, bool host)
{
	if (offset == RECEIVE && host) {
		REG(b, STATUS) &= ~HAS_DATA;
		update(b);
	}
	return REG(b, offset);
}

static void spi_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == SEND) {
		tc_spi_select(b, REG(b, SELECT) & 1);
		REG(b, RECEIVE) = tc_spi_transfer(b, value);
		REG(b, STATUS) |= HAS_DATA;
	}
	update(b);
}

const struct block_type tc_spi_altera = {
	.span = 0x20,
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.counters = FLASH_COUNTERS,
	.reset = update,
	.read = spi_read,
	.write = spi_write,
};
