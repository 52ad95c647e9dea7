// SPDX-License-Identifier: GPL-2.0-only
/*
 * A timestamper.  The open core holds one event until its flag is cleared; the
 * closed one has a queue behind that.
 */
#include "wave.h"

#define CONTROL		0x00
#define STATUS		0x04
#define  DROPPED	BIT(0)
#define POLARITY	0x08
#define CABLE_DELAY	0x20
#define FLAG		0x30
#define IRQ_ENABLE	0x34
#define EVENTS		0x38
#define NUMBER		0x40
#define TIME_NS		0x44
#define TIME_SECONDS	0x48

#define GNSS_STAMPER	0
#define PHC_STAMPER	5
#define QUEUE		64

struct timestamper {
	struct block b;
	struct input input;
	struct {
		int64_t time;
		uint32_t number;
	} queue[QUEUE];		/* the first is the one in the registers */
	int queued;
};

static const struct reg regs[] = {
	{ CONTROL, ENABLE },
	{ STATUS, .w1c = DROPPED },
	{ POLARITY, 1, 1 },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
	{ 0x0c, .reset = CLOSED_VERSION, .needs = CLOSED },
	{ CABLE_DELAY, 0xffff },
	{ FLAG, .w1c = 1 },
	{ IRQ_ENABLE, 1 },
	{ EVENTS },
	{ NUMBER },
	{ TIME_NS },
	{ TIME_SECONDS },
	{ 0x4c },
	{ 0x50 },
};

static struct timestamper *to_timestamper(struct block *b)
{
	return container_of(b, struct timestamper, b);
}

static bool has_room(struct timestamper *t)
{
	struct card *card = t->b.card;
	int index = t->b.place->index;

	if (tc_has(card, OPEN))
		return !t->queued;
	if (tc_has(card, SHORT_QUEUES) && (index == GNSS_STAMPER || index == PHC_STAMPER))
		return t->queued < 8;
	return t->queued < QUEUE;
}

static void present(struct timestamper *t)
{
	struct block *b = &t->b;

	if (t->queued) {
		REG(b, NUMBER) = t->queue[0].number;
		REG(b, TIME_NS) = t->queue[0].time % SECOND;
		REG(b, TIME_SECONDS) = t->queue[0].time / SECOND;
	}
	REG(b, FLAG) = !!t->queued;
	tc_irq_set(b, REG(b, FLAG) & REG(b, IRQ_ENABLE));
}

static void edges(struct input *input, int64_t count)
{
	struct block *b = input->block;
	struct timestamper *t = to_timestamper(b);
	int64_t time = MAX(tc_phc(b->card) - REG(b, CABLE_DELAY), 0);

	REG(b, EVENTS) += count;
	if (has_room(t)) {
		t->queue[t->queued].time = tc_has(b->card, OPEN) ? time - time % 5 : time;
		t->queue[t->queued++].number = REG(b, EVENTS);
		present(t);
		count--;
	}
	if (count)
		REG(b, STATUS) |= DROPPED;
}

static void route(struct input *input)
{
	struct block *b = input->block;
	int index = b->place->index;

	if (!(REG(b, CONTROL) & ENABLE) || (tc_has(b->card, CLOSED) && !REG(b, IRQ_ENABLE)))
		input->wave = WAVE_LOW;
	else if (index == GNSS_STAMPER)
		input->wave = tc_gnss_pps(b->card, GNSS1);
	else if (index == PHC_STAMPER)
		input->wave = tc_phc_pps(b->card);
	else
		input->wave = tc_sma_sink(b->card, tc_sink_timestamper(index));
	input->falling = REG(b, POLARITY) == b->card->set.stamp_falling;
	input->eager = has_room(to_timestamper(b));
}

static void timestamper_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct timestamper *t = to_timestamper(b);

	if (offset == FLAG && value & 1 && t->queued) {
		memmove(t->queue, t->queue + 1, --t->queued * sizeof(t->queue[0]));
		tc_irq_set(b, false);
	} else if (offset == CONTROL && !(value & ENABLE)) {
		t->queued = 0;
		REG(b, STATUS) = 0;
		REG(b, EVENTS) = 0;
		REG(b, NUMBER) = 0;
	}
	present(t);
}

static void timestamper_reset(struct block *b)
{
	to_timestamper(b)->queued = 0;
}

static void timestamper_init(struct block *b)
{
	tc_input_add(b, &to_timestamper(b)->input, route, edges);
}

const struct block_type tc_timestamper = {
	.size = sizeof(struct timestamper),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.signals = true,
	.init = timestamper_init,
	.reset = timestamper_reset,
	.write = timestamper_write,
};
