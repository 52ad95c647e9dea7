// SPDX-License-Identifier: GPL-2.0-only
/* Xilinx's SPI controller, with transfers that take no time. */
#include "xilinx.h"
#include "qemu/fifo8.h"

#define  TX_DONE	BIT(2)
#define CONTROL		0x60
#define  LOOPBACK	BIT(0)
#define  CORE_ENABLE	BIT(1)
#define  MASTER		BIT(2)
#define  FLUSH_TX	BIT(5)
#define  FLUSH_RX	BIT(6)
#define  HOLD		BIT(8)
#define STATUS		0x64
#define SEND		0x68
#define RECEIVE		0x6c
#define SELECT		0x70

#define FIFO		256

struct spi {
	struct block b;
	Fifo8 tx, rx;
};

static const struct reg regs[] = {
	{ GLOBAL_ENABLE, BIT(31) },
	{ IRQ_STATUS, ALL },
	{ IRQ_ENABLE, 0x3fff },
	{ SOFT_RESET, 0xf },
	{ CONTROL, 0x39f, 0x180 },
	{ STATUS },
	{ SEND, 0xff },
	{ RECEIVE },
	{ SELECT, 1, 1 },
};

static struct spi *to_spi(struct block *b)
{
	return container_of(b, struct spi, b);
}

static void run(struct spi *s)
{
	struct block *b = &s->b;
	uint32_t control = REG(b, CONTROL);

	tc_spi_select(b, control & CORE_ENABLE && !REG(b, SELECT));
	if ((control & (CORE_ENABLE | MASTER | HOLD)) != (CORE_ENABLE | MASTER))
		return;

	while (!fifo8_is_empty(&s->tx)) {
		uint8_t byte = fifo8_pop(&s->tx);

		if (!(control & LOOPBACK))
			byte = tc_spi_transfer(b, byte);
		if (!fifo8_is_full(&s->rx))
			fifo8_push(&s->rx, byte);
		REG(b, IRQ_STATUS) |= TX_DONE;
	}
}

static uint32_t spi_read(struct block *b, uint32_t offset, bool host)
{
	struct spi *s = to_spi(b);

	if (offset == STATUS)
		return fifo8_is_empty(&s->rx) | fifo8_is_full(&s->rx) << 1 |
		       fifo8_is_empty(&s->tx) << 2 | fifo8_is_full(&s->tx) << 3;
	if (offset == RECEIVE && host && !fifo8_is_empty(&s->rx))
		return fifo8_pop(&s->rx);
	return REG(b, offset);
}

static void spi_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct spi *s = to_spi(b);

	xilinx_write(b, offset, value, old);
	if (offset == SEND && !fifo8_is_full(&s->tx))
		fifo8_push(&s->tx, value);
	if (offset == CONTROL && value & FLUSH_TX)
		fifo8_reset(&s->tx);
	if (offset == CONTROL && value & FLUSH_RX)
		fifo8_reset(&s->rx);
	run(s);
	xilinx_interrupt(b);
}

static void spi_reset(struct block *b)
{
	fifo8_reset(&to_spi(b)->tx);
	fifo8_reset(&to_spi(b)->rx);
	tc_spi_select(b, false);
}

static void spi_init(struct block *b)
{
	fifo8_create(&to_spi(b)->tx, FIFO);
	fifo8_create(&to_spi(b)->rx, FIFO);
}

const struct block_type tc_spi_xilinx = {
	.size = sizeof(struct spi),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.counters = FLASH_COUNTERS,
	.init = spi_init,
	.reset = spi_reset,
	.read = spi_read,
	.write = spi_write,
};
