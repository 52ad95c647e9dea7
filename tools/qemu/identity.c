// SPDX-License-Identifier: GPL-2.0-only
/* What an FPGA image says of itself, and the open design's stand-ins for missing cores. */
#include "timecard.h"

#define PRODUCTION_BIT	0x8000
#define RECORD_SIZE	64
#define NAME_OFFSET	28
#define PLACEHOLDER	0xd

static const struct reg image_regs[] = {
	{ 0 },
};

static void image_reset(struct block *b)
{
	struct card *card = b->card;
	uint32_t number = card->set.firmware | (tc_has(card, PRODUCTION) ? PRODUCTION_BIT : 0);

	REG(b, 0) = card->set.golden ? number << 16 : number;
}

const struct block_type tc_image = {
	.span = 4 * KiB,
	.regs = image_regs,
	.reg_count = ARRAY_SIZE(image_regs),
	.reset = image_reset,
};

static uint32_t ram_read(struct block *b, uint32_t offset, bool host)
{
	return b->word[tc_block_index(b, offset)];
}

static void ram_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	b->word[tc_block_index(b, offset)] = value;
}

const struct block_type tc_placeholder = {
	.read = ram_read,
	.write = ram_write,
};

/* Of the type numbers, only the placeholder's is the real one. */
static uint32_t core_list_read(struct block *b, uint32_t offset, bool host)
{
	struct block *core = tc_block_at(b->card, offset / RECORD_SIZE +
					 (tc_has(b->card, LITEPCIE) ? 2 : 0));
	uint8_t record[RECORD_SIZE] = { };

	if (!core)
		return 0;
	stl_le_p(record, core->type == &tc_placeholder ? PLACEHOLDER : 0x10000);
	stl_le_p(record + 4, core->place->index);
	stl_le_p(record + 8, OPEN_VERSION);
	stl_le_p(record + 12, core->place->base);
	stl_le_p(record + 16, core->place->base + tc_block_span(core) - 1);
	stl_le_p(record + 20, core->place->vector);
	stl_le_p(record + 24, core->type == &tc_uart || core->type == &tc_i2c_xilinx);
	g_strlcpy((char *)record + NAME_OFFSET, core->place->name, RECORD_SIZE - NAME_OFFSET);
	return ldl_le_p(record + offset % RECORD_SIZE);
}

const struct block_type tc_core_list = {
	.read = core_list_read,
};
