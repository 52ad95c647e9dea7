/* SPDX-License-Identifier: GPL-2.0-only */
/* The interrupt and reset registers that Xilinx's I2C and SPI cores share. */
#ifndef XILINX_H
#define XILINX_H

#include "chips.h"

#define GLOBAL_ENABLE	0x1c
#define IRQ_STATUS	0x20	/* writing 1 flips a bit */
#define IRQ_ENABLE	0x28
#define SOFT_RESET	0x40
#define  RESET_KEY	0xa

static inline void xilinx_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == IRQ_STATUS)
		REG(b, IRQ_STATUS) = old ^ value;
	else if (offset == SOFT_RESET && value == RESET_KEY)
		tc_block_reset(b);
}

static inline void xilinx_interrupt(struct block *b)
{
	tc_irq_set(b, REG(b, GLOBAL_ENABLE) && REG(b, IRQ_STATUS) & REG(b, IRQ_ENABLE));
}

#endif
