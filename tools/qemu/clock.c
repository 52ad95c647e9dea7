// SPDX-License-Identifier: GPL-2.0-only
/*
 * The adjustable clock, or PHC.
 *
 * Its time is a straight line from the last change of rate, plus as much of a
 * slew as has been carried out.  Sums are kept in 1/65536 ns.
 */
#include "wave.h"

#define CONTROL		0x00
#define  SET_TIME	BIT(1)
#define  APPLY_OFFSET	BIT(2)
#define  APPLY_DRIFT	BIT(3)
#define  LOAD_GAINS	BIT(8)
#define  LATCH		BIT(30)
#define  LATCHED	BIT(31)
#define STATUS		0x04
#define  IN_SYNC	BIT(0)
#define  HOLDOVER	BIT(1)
#define SOURCE		0x08
#define  SOURCE_TOD	1
#define  SOURCE_PPS	3
#define  SOURCE_REGS	254
#define TIME_NS		0x10
#define TIME_SECONDS	0x14
#define SET_NS		0x20
#define SET_SECONDS	0x24
#define OFFSET		0x30
#define OFFSET_WINDOW	0x34
#define DRIFT		0x40
#define DRIFT_WINDOW	0x44
#define DRIFT_FRACTION	0x48
#define THRESHOLD	0x50
#define GAINS		0x60
#define LAST_OFFSET	0x70
#define TOTAL_DRIFT	0x74
#define TOTAL_FRACTION	0x7c

#define TICK		20
#define COMMAND_DELAY	(36 * TICK)
#define SERVO_WINDOW	(600 * MS)
#define FINE		65536
#define FOUR_GOOD	0xf

/* A command on its way through the core */
struct command {
	struct alarm alarm;
	int64_t amount, window;
};

struct clock {
	struct block b;
	int64_t since;
	__int128 base;			/* the time at @since, less the slew */
	int64_t oscillator;		/* ppb */
	int64_t drift, drift_window;	/* 1/65536 ns in so many ns */
	int64_t drift_asked;		/* before it was clamped */
	int64_t slew, slew_start, slew_window;
	bool running;

	struct command next_offset, next_drift;
	struct alarm second;
	unsigned int history;		/* a bit for each correction, 1 if it was small */
	unsigned int idle_seconds;
	uint32_t gains[4];
};

static const struct reg regs[] = {
	{ CONTROL, ENABLE | LATCHED, ENABLE },
	{ STATUS },
	{ SOURCE, 0xff, SOURCE_TOD * 0x10001, .needs = OPEN },
	{ SOURCE, 0xff, SOURCE_PPS * 0x10001, .needs = CLOSED },
	{ 0x0c, .reset = OPEN_VERSION, .needs = OPEN },
	{ 0x0c, .reset = CLOSED_VERSION, .needs = CLOSED },
	{ TIME_NS },
	{ TIME_SECONDS },
	{ SET_NS, ALL },
	{ SET_SECONDS, ALL },
	{ OFFSET, ALL },
	{ OFFSET_WINDOW, ALL },
	{ DRIFT, ALL },
	{ DRIFT_WINDOW, ALL },
	{ DRIFT_FRACTION, 0xffff, .needs = FINE_DRIFT },
	{ THRESHOLD, ALL, 500 },
	{ GAINS, ALL, 0xc000, .needs = OPEN },
	{ GAINS + 4, ALL, 0x3000, .needs = OPEN },
	{ GAINS + 8, ALL, 0xc000, .needs = OPEN },
	{ GAINS + 12, ALL, 0x3000, .needs = OPEN },
	{ GAINS, ALL, FINE / 32, .needs = CLOSED },
	{ GAINS + 4, ALL, .needs = CLOSED },
	{ GAINS + 8, ALL, FINE / 32, .needs = CLOSED },
	{ GAINS + 12, ALL, .needs = CLOSED },
	{ LAST_OFFSET },
	{ TOTAL_DRIFT },
	{ 0x78, .needs = FINE_DRIFT },
	{ TOTAL_FRACTION, .needs = FINE_DRIFT },
};

static struct clock *to_clock(struct block *b)
{
	return container_of(b, struct clock, b);
}

static __int128 line_at(struct clock *c, int64_t time)
{
	__int128 elapsed = c->running ? time - c->since : 0;
	__int128 sum = c->base + elapsed * FINE;

	if (c->oscillator)
		sum += elapsed * FINE * c->oscillator / SECOND;
	if (c->drift)
		sum += elapsed * c->drift / c->drift_window;
	return sum;
}

static __int128 slew_at(struct clock *c, int64_t time)
{
	if (time - c->slew_start >= c->slew_window)
		return (__int128)c->slew * FINE;
	return (__int128)c->slew * FINE * (time - c->slew_start) / c->slew_window;
}

static int64_t phc_at(struct clock *c, int64_t time)
{
	return (line_at(c, time) + slew_at(c, time)) / FINE;
}

/* This does not wrap with the seconds register, which has 32 bits. */
int64_t tc_phc(struct card *card)
{
	return phc_at(to_clock(card->clock), card->now);
}

uint32_t tc_phc_seconds(struct card *card)
{
	return tc_phc(card) / SECOND;
}

/* The first time at which the clock shows @phc or more, or an earlier time to ask again. */
int64_t tc_phc_reaches(struct card *card, int64_t phc)
{
	struct clock *c = to_clock(card->clock);
	int64_t time = card->now, missing;

	if (!c->running)
		return NEVER;
	if (phc - phc_at(c, time) > 60 * SECOND)
		return time + 30 * SECOND;

	/* The rate is within 0.45 and 1.55, so this closes in. */
	while (missing = phc - phc_at(c, time), llabs(missing) > 4)
		time += missing;
	while (phc_at(c, time) >= phc && time > card->now)
		time--;
	while (phc_at(c, time) < phc)
		time++;
	return time;
}

static void begin_change(struct clock *c)
{
	struct card *card = c->b.card;

	tc_inputs_settle(card);
	c->base = line_at(c, card->now);
	c->since = card->now;
}

static void plan_second(struct clock *c)
{
	struct card *card = c->b.card;

	c->second.when = tc_phc_reaches(card, (tc_phc(card) / SECOND + 1) * SECOND);
}

static void end_change(struct clock *c, bool jumped)
{
	struct card *card = c->b.card;
	struct block *b;

	if (jumped) {
		if (tc_phc(card) < 0)
			c->base += (__int128)PHC_RANGE * SECOND * FINE;
		card->count.jumps++;
		for_each_block(b, card)
			if (b->type->jump)
				b->type->jump(b);
	}
	/* A second that begins at this very instant is still to be announced. */
	if (jumped || c->second.when != card->now)
		plan_second(c);
	tc_inputs_plan(card);
}

static void new_second(void *opaque)
{
	struct clock *c = opaque;
	struct card *card = c->b.card;
	struct block *b;

	c->idle_seconds++;
	plan_second(c);
	tc_inputs_settle(card);
	for_each_block(b, card)
		if (b->type->second)
			b->type->second(b);
	tc_inputs_plan(card);
}

static void record(struct clock *c, bool good)
{
	c->history = (c->history << 1 | good) & FOUR_GOOD;
	c->idle_seconds = 0;
}

/* A jump back past zero ends at zero. */
static void apply_offset(void *opaque)
{
	struct clock *c = opaque;
	struct card *card = c->b.card;
	int64_t offset = c->next_offset.amount, window = c->next_offset.window;
	bool jump = offset && llabs(offset) >= (tc_has(card, OPEN) ? window / TICK : window);
	int64_t loss = llabs(offset) == SECOND ? card->set.step_loss : 0;
	int64_t step;

	if (card->set.slew_style == SLEW_ALWAYS && llabs(offset) < SECOND)
		jump = false;
	step = jump ? MAX(offset - loss, -tc_phc(card)) : 0;

	begin_change(c);
	c->base += slew_at(c, card->now) + (__int128)step * FINE;
	c->slew = jump ? 0 : offset;
	c->slew_start = card->now;
	c->slew_window = MAX(window, 2 * llabs(c->slew));
	REG(&c->b, LAST_OFFSET) = tc_magnitude(offset);
	record(c, llabs(offset) <= REG(&c->b, THRESHOLD));
	end_change(c, jump);
}

static void apply_drift(void *opaque)
{
	struct clock *c = opaque;
	int64_t asked = c->next_drift.amount, ticks = c->next_drift.window / TICK;

	begin_change(c);
	c->drift = MAX(-ticks * FINE, MIN(asked, ticks * FINE));
	c->drift_window = ticks * TICK;
	c->drift_asked = asked;
	REG(&c->b, TOTAL_DRIFT) = (asked < 0 ? SIGN : 0) | llabs(asked) / FINE;
	REG(&c->b, TOTAL_FRACTION) = llabs(asked) % FINE;
	end_change(c, false);
}

/* This discards a command of the same kind that has not yet taken effect. */
static void issue(struct clock *c, struct command *command, int64_t amount, int64_t window)
{
	command->amount = amount;
	command->window = window;
	command->alarm.when = c->b.card->now + COMMAND_DELAY;
}

void tc_clock_step(struct card *card, int64_t ns)
{
	struct clock *c = to_clock(card->clock);

	begin_change(c);
	c->base += (__int128)ns * FINE;
	end_change(c, true);
}

void tc_clock_set(struct card *card, int64_t phc)
{
	record(to_clock(card->clock), false);
	tc_clock_step(card, phc - tc_phc(card));
}

/* Whether the corrections of the PPS slave and the ToD slave get through */
bool tc_clock_follows_gnss(struct card *card)
{
	return to_clock(card->clock)->running &&
	       (REG(card->clock, SOURCE) & 0xff) == (tc_has(card, OPEN) ? SOURCE_TOD : SOURCE_PPS);
}

/* From the PPS slave: an offset in ns, and ppb to add to the drift */
void tc_clock_steer(struct card *card, int64_t offset, int64_t drift)
{
	struct clock *c = to_clock(card->clock);
	int64_t limit = (SECOND - 1) * FINE;

	if (!tc_clock_follows_gnss(card))
		return;
	issue(c, &c->next_offset, offset, SERVO_WINDOW);
	issue(c, &c->next_drift, MAX(-limit, MIN(c->drift_asked + drift * FINE, limit)), SECOND);
}

/* Offset P and I, then drift P and I, in 1/65536 */
const uint32_t *tc_clock_gains(struct card *card)
{
	return to_clock(card->clock)->gains;
}

int64_t tc_clock_drift(struct card *card)
{
	struct clock *c = to_clock(card->clock);

	return c->drift ? (__int128)c->drift * SECOND / c->drift_window / FINE : 0;
}

void tc_clock_retune(struct card *card)
{
	struct clock *c = to_clock(card->clock);

	begin_change(c);
	c->oscillator = card->set.oscillator;
	end_change(c, false);
}

static void restart(struct clock *c, bool running)
{
	c->running = running;
	c->since = c->b.card->now;
	c->base = 0;
	c->drift = 0;
	c->drift_asked = 0;
	c->slew = 0;
	c->history = 0;
	c->next_offset.alarm.when = NEVER;
	c->next_drift.alarm.when = NEVER;
	REG(&c->b, TOTAL_DRIFT) = 0;
	REG(&c->b, TOTAL_FRACTION) = 0;
	plan_second(c);
}

static int64_t operand(struct block *b, uint32_t offset)
{
	return tc_signed(REG(b, offset) & ~(tc_has(b->card, OPEN) ? BIT(30) : 0));
}

static void take_offset(struct clock *c, int64_t offset, int64_t window)
{
	enum slew_style style = c->b.card->set.slew_style;

	/* One pass through the servo's offset gains, from an empty integral */
	if (style == SLEW_SERVO && llabs(offset) < window)
		offset = offset * ((int64_t)c->gains[0] + c->gains[1]) / FINE;
	issue(c, &c->next_offset, offset, style == SLEW_JUMP ? 0 : window);
}

static void take_strobes(struct clock *c, uint32_t value)
{
	struct block *b = &c->b;
	int64_t fraction = REG(b, DRIFT_FRACTION);

	if (value & SET_TIME)
		tc_clock_set(b->card, REG(b, SET_SECONDS) * SECOND + REG(b, SET_NS));
	if (value & APPLY_OFFSET)
		take_offset(c, operand(b, OFFSET), REG(b, OFFSET_WINDOW));
	if (value & APPLY_DRIFT && b->card->set.drift_style != DRIFT_IGNORED)
		issue(c, &c->next_drift,
		      operand(b, DRIFT) * FINE + (REG(b, DRIFT) & SIGN ? -fraction : fraction),
		      REG(b, DRIFT_WINDOW));
}

static void write_control(struct clock *c, uint32_t value)
{
	struct block *b = &c->b;
	struct card *card = b->card;

	if (c->running != (value & ENABLE)) {
		begin_change(c);
		restart(c, value & ENABLE);
		end_change(c, !c->running);
	}
	if (value & LOAD_GAINS)
		memcpy(c->gains, &REG(b, GAINS), sizeof(c->gains));
	if (value & LATCH)
		tc_bus_latched(card);
	if (value & LATCH && !card->set.stuck_latch) {
		REG(b, TIME_NS) = tc_phc(card) % SECOND;
		REG(b, TIME_SECONDS) = tc_phc_seconds(card);
		REG(b, CONTROL) |= LATCHED;
		if (card->set.stall)
			tc_cpu_stall(card->set.stall * US);
		card->set.stall = 0;
	}
	if (c->running && (REG(b, SOURCE) & 0xff) == SOURCE_REGS)
		take_strobes(c, value);
}

static void clock_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct clock *c = to_clock(b);
	struct card *card = b->card;

	if (offset == CONTROL) {
		write_control(c, value);
	} else if (offset == SOURCE) {
		REG(b, SOURCE) = (value & 0xff) * 0x10001;
		if (card->set.drift_style == DRIFT_FORGOTTEN && (old & 0xff) == SOURCE_REGS &&
		    (value & 0xff) != SOURCE_REGS)
			issue(c, &c->next_drift, 0, SECOND);
		/* The open PPS slave asks for a zero offset for as long as it is disabled. */
		if (tc_has(card, OPEN) && tc_clock_follows_gnss(card) &&
		    !(REG(card->pps_slave, 0) & ENABLE))
			issue(c, &c->next_offset, 0, 0);
	}
}

static uint32_t clock_read(struct block *b, uint32_t offset, bool host)
{
	struct clock *c = to_clock(b);

	if (offset != STATUS)
		return REG(b, offset);
	if (c->history != FOUR_GOOD)
		return 0;
	return c->idle_seconds >= 3 ? IN_SYNC | HOLDOVER : IN_SYNC;
}

void tc_clock_power_on(struct card *card, int64_t phc)
{
	struct clock *c = to_clock(card->clock);

	c->base = (__int128)phc * FINE;
	c->history = card->set.cold ? 0 : FOUR_GOOD;
	plan_second(c);
}

static void clock_reset(struct block *b)
{
	struct clock *c = to_clock(b);

	memcpy(c->gains, &REG(b, GAINS), sizeof(c->gains));
	restart(c, true);
}

static void clock_init(struct block *b)
{
	struct clock *c = to_clock(b);

	b->card->clock = b;
	c->oscillator = b->card->set.oscillator;
	tc_alarm_add(b->card, &c->second, new_second, c);
	tc_alarm_add(b->card, &c->next_offset.alarm, apply_offset, c);
	tc_alarm_add(b->card, &c->next_drift.alarm, apply_drift, c);
}

const struct block_type tc_clock = {
	.size = sizeof(struct clock),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.init = clock_init,
	.reset = clock_reset,
	.read = clock_read,
	.write = clock_write,
};
