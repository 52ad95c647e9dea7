// SPDX-License-Identifier: GPL-2.0-only
/* The four connectors: their selectors, and what is plugged into them. */
#include "wave.h"

#define INPUTS		0x00
#define OUTPUTS		0x08
#define BUFFER_ON	0x8000
#define FROM_10MHZ	0x0000
#define FROM_PHC	0x0001
#define FROM_MAC	0x0002
#define FROM_GNSS1	0x0004
#define FROM_GNSS2	0x0008
#define FROM_GENERATOR1	0x0040
#define FROM_HIGH	0x4000

#define ART_WORD(n)	((n) * 0x10)
#define ART_PPS_IN	0x01
#define ART_PHC_OUT	0x02
#define ART_GNSS_OUT	0x04
#define ART_10MHZ_IN	0x08
#define ART_10MHZ_OUT	0x10
#define ART_SUPPORTED	(0x1f << 16)

static bool is_art(struct card *card)
{
	return card->sma[0]->type == &tc_art_sma;
}

/* Connectors count from 0.  The first map has the inputs of 0 and 1, the outputs of 2 and 3. */
static uint16_t selector(struct card *card, int connector, uint32_t direction)
{
	struct block *map = card->sma[(connector >= 2) == (direction == INPUTS)];
	uint16_t value = map ? REG(map, direction) >> connector % 2 * 16 : 0;

	/* Without the second map the directions are fixed. */
	return map && !card->sma[1] ? value | BUFFER_ON : value;
}

static struct wave art_output(struct card *card, int connector)
{
	switch (REG(card->sma[0], ART_WORD(connector)) & 0xff) {
	case ART_PHC_OUT:
		return tc_phc_pps(card);
	case ART_GNSS_OUT:
		return tc_gnss_pps(card, GNSS1);
	case ART_10MHZ_OUT:
		return WAVE_10MHZ;
	default:
		return WAVE_LOW;
	}
}

static struct wave output(struct card *card, int connector)
{
	uint16_t source;

	if (is_art(card))
		return art_output(card, connector);
	source = selector(card, connector, OUTPUTS);
	if (!(source & BUFFER_ON))
		return WAVE_LOW;

	source &= ~BUFFER_ON;
	if (source & (source - 1))
		source = connector % 2 ? FROM_PHC : FROM_10MHZ;
	for (int i = 0; i < ARRAY_SIZE(card->generator); i++)
		if (source == FROM_GENERATOR1 << i && card->generator[i])
			return tc_generator_wave(card->generator[i]);

	switch (source) {
	case FROM_10MHZ:
		return WAVE_10MHZ;
	case FROM_PHC:
		return tc_phc_pps(card);
	case FROM_MAC:
		return tc_mac_pps(card);
	case FROM_GNSS1:
		return tc_gnss_pps(card, GNSS1);
	case FROM_GNSS2:
		return tc_gnss_pps(card, GNSS2);
	case FROM_HIGH:
		return WAVE_HIGH;
	default:	/* low, or a time code or serial data, which have no waveform here */
		return WAVE_LOW;
	}
}

static struct wave pin(struct card *card, int connector)
{
	switch (card->set.plug[connector]) {
	case PLUG_NONE:
		return output(card, connector);
	case PLUG_PPS:
		return WAVE_PPS;
	case PLUG_10MHZ:
		return WAVE_10MHZ;
	case PLUG_1MHZ:
		return WAVE_1MHZ;
	default:
		return output(card, card->set.plug[connector] - PLUG_SMA1);
	}
}

uint16_t tc_sink_timestamper(int number)
{
	static const uint16_t sinks[] = { [1] = 0x0004, 0x0008, 0x0040, 0x0080 };

	return sinks[number];
}

struct wave tc_sma_sink(struct card *card, uint16_t sink)
{
	for (int i = 0; i < CONNECTORS; i++) {
		/* ART's wiring is not published: give each connector a timestamper. */
		uint16_t sinks = is_art(card) ? BUFFER_ON | tc_sink_timestamper(i + 1) :
						selector(card, i, INPUTS);

		if (sinks & BUFFER_ON && sinks & sink)
			return pin(card, i);
	}
	return WAVE_LOW;
}

bool tc_sma_has_reference(struct card *card)
{
	return !is_art(card) && selector(card, 0, INPUTS) == BUFFER_ON &&
	       card->set.plug[0] == PLUG_10MHZ;
}

static const struct reg map_regs[] = {
	{ INPUTS, ALL },
	{ OUTPUTS, ALL },
	{ 0x10, .reset = OPEN_VERSION, .needs = OPEN },
};

static void map_reset(struct block *b)
{
	if (b->place->index)
		return;
	REG(b, INPUTS) = 0x80018000;
	REG(b, OUTPUTS) = tc_has(b->card, OPEN) ? 0x80048001 : 0x80018000;
}

static void map_init(struct block *b)
{
	b->card->sma[b->place->index] = b;
}

const struct block_type tc_sma_map = {
	.span = 4 * KiB,
	.regs = map_regs,
	.reg_count = ARRAY_SIZE(map_regs),
	.signals = true,
	.init = map_init,
	.reset = map_reset,
};

static const struct reg status_regs[] = {
	{ 0 },
};

static uint32_t status_read(struct block *b, uint32_t offset, bool host)
{
	uint32_t status = 0;

	for (int i = 0; i < CONNECTORS; i++) {
		status |= !!(selector(b->card, i, INPUTS) & BUFFER_ON) << 4 * i;
		status |= tc_wave_level(b->card, pin(b->card, i)) << (4 * i + 1);
	}
	return status;
}

const struct block_type tc_sma_status = {
	.span = 4 * KiB,
	.regs = status_regs,
	.reg_count = ARRAY_SIZE(status_regs),
	.read = status_read,
};

static const struct reg art_regs[] = {
	{ ART_WORD(0), 0xffff, ART_SUPPORTED | ART_10MHZ_IN },
	{ ART_WORD(1), 0xffff, ART_SUPPORTED | ART_PPS_IN },
	{ ART_WORD(2), 0xffff, ART_SUPPORTED | ART_10MHZ_OUT },
	{ ART_WORD(3), 0xffff, ART_SUPPORTED | ART_PHC_OUT },
};

const struct block_type tc_art_sma = {
	.span = 4 * KiB,
	.regs = art_regs,
	.reg_count = ARRAY_SIZE(art_regs),
	.signals = true,
	.init = map_init,
};
