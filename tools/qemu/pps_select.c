// SPDX-License-Identifier: GPL-2.0-only
/* Chooses the PPS that the card follows: a connector's, the atomic clock's or GNSS's. */
#include "wave.h"

#define STATUS		0x00
#define  CLOCK_SMA	BIT(4)
#define  CLOCK_MAC	BIT(5)
#define CHOICE		0x08

/* In the order of the automatic choice, and of the status bits */
enum { FROM_SMA, FROM_MAC, FROM_GNSS, CANDIDATES };

struct candidate {
	struct input input;
	int64_t last_pulse;
	int good_periods;	/* in a row */
	int64_t present_until;
};

struct selector {
	struct block b;
	struct candidate candidate[CANDIDATES];
};

static const struct reg regs[] = {
	{ STATUS },
	{ CHOICE, 0x33 },
};

static struct candidate *candidates(struct block *b)
{
	return container_of(b, struct selector, b)->candidate;
}

static struct wave wave_of(struct card *card, int which)
{
	if (which == FROM_SMA)
		return tc_sma_sink(card, SINK_PPS1);
	return which == FROM_MAC ? tc_mac_pps(card) : tc_gnss_pps(card, GNSS1);
}

static bool present(struct block *b, int which)
{
	return b->card->now < candidates(b)[which].present_until;
}

struct wave tc_chosen_pps(struct card *card)
{
	struct block *b = card->pps_select;
	int choice = REG(b, CHOICE) & 3;

	if (choice)
		return wave_of(card, choice - 1);
	for (int i = 0; i < CANDIDATES; i++)
		if (present(b, i))
			return wave_of(card, i);
	return WAVE_LOW;
}

/* Three good periods make a PPS present, and three without one make it absent. */
static void pulse(struct input *input, int64_t count)
{
	struct candidate *c = container_of(input, struct candidate, input);
	int64_t now = input->block->card->now;
	bool good = input->eager && llabs(now - c->last_pulse - SECOND) <= 100 * MS;

	c->good_periods = good ? c->good_periods + 1 : 0;
	c->last_pulse = now;
	if (good && (c->good_periods >= 3 || now < c->present_until))
		c->present_until = now + 3100 * MS;
}

static void route(struct input *input)
{
	struct candidate *c = container_of(input, struct candidate, input);

	input->wave = wave_of(input->block->card, c - candidates(input->block));
	input->eager = input->wave.period >= 900 * MS;
}

static uint32_t selector_read(struct block *b, uint32_t offset, bool host)
{
	uint32_t status = b->card->sma_reference ? CLOCK_SMA : CLOCK_MAC;

	for (int i = 0; i < CANDIDATES; i++)
		status |= present(b, i) << i;
	return offset == STATUS ? status : REG(b, offset);
}

static void selector_init(struct block *b)
{
	struct settings *set = &b->card->set;
	const bool running[] = {
		set->plug[1] == PLUG_PPS, set->mac_pps, tc_gnss_pps(b->card, GNSS1).period,
	};

	b->card->pps_select = b;
	for (int i = 0; i < CANDIDATES; i++) {
		tc_input_add(b, &candidates(b)[i].input, route, pulse);
		candidates(b)[i].present_until = running[i] && !set->cold ? 3100 * MS : 0;
	}
}

const struct block_type tc_pps_select = {
	.size = sizeof(struct selector),
	.span = 4 * KiB,
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.signals = true,
	.init = selector_init,
	.read = selector_read,
};
