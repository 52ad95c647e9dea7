// SPDX-License-Identifier: GPL-2.0-only
/* Pins and switches.  Of these only the EEPROM's write protection has an effect here. */
#include "timecard.h"

static const struct reg gpio_regs[] = {
	{ 0x00 },
	{ 0x08, ALL, 0x60 },
};

static void gpio_init(struct block *b)
{
	b->card->gpio = b;
}

const struct block_type tc_gpio = {
	.span = 4 * KiB,
	.regs = gpio_regs,
	.reg_count = ARRAY_SIZE(gpio_regs),
	.init = gpio_init,
};

static const struct reg gnss_gpio_regs[] = {
	{ 0x00 },
	{ 0x08, 3 },
};

const struct block_type tc_gnss_gpio = {
	.span = 4 * KiB,
	.regs = gnss_gpio_regs,
	.reg_count = ARRAY_SIZE(gnss_gpio_regs),
};

static const struct reg art_config_regs[] = {
	{ 0x00, ALL },
};

const struct block_type tc_art_config = {
	.span = 4 * KiB,
	.regs = art_config_regs,
	.reg_count = ARRAY_SIZE(art_config_regs),
};
