// SPDX-License-Identifier: GPL-2.0-only
/* The tuning words of ART's mRO-50 oscillator.  They do not change the PHC's rate here. */
#include "timecard.h"

#define CONTROL		0x00
#define  LOCKED		BIT(1)
#define  READ		BIT(2)
#define  READ_COARSE	BIT(3)
#define  READ_DONE	BIT(4)
#define  ADJUST		BIT(5)
#define  ADJUST_COARSE	BIT(6)
#define VALUE_READ	0x04
#define VALUE_TO_WRITE	0x08
#define TEMPERATURE	0x0c

struct mro50 {
	struct block b;
	uint32_t tuning[2];	/* fine, coarse */
};

static const struct reg regs[] = {
	{ CONTROL, ENABLE, LOCKED },
	{ VALUE_READ },
	{ VALUE_TO_WRITE, ALL },
	{ TEMPERATURE },
};

static void mro50_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	uint32_t *tuning = container_of(b, struct mro50, b)->tuning;

	if (offset != CONTROL)
		return;
	if (value & ADJUST)
		tuning[!!(value & ADJUST_COARSE)] = REG(b, VALUE_TO_WRITE);
	if (value & READ)
		REG(b, VALUE_READ) = tuning[!!(value & READ_COARSE)];
	REG(b, CONTROL) = (value & ENABLE) | LOCKED | (value & READ ? READ_DONE : 0);
}

const struct block_type tc_mro50 = {
	.size = sizeof(struct mro50),
	.span = 0x20,
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.write = mro50_write,
};
