// SPDX-License-Identifier: GPL-2.0-only
/* A 16550A on a 50 MHz clock.  Its modem inputs are tied active. */
#include "line.h"

#define DATA		0x00
#define IER		0x04
#define  IER_DATA	0x01
#define  IER_THRE	0x02
#define  IER_STATUS	0x04
#define IIR_FCR		0x08
#define  IIR_NONE	0x01
#define  IIR_THRE	0x02
#define  IIR_DATA	0x04
#define  IIR_STATUS	0x06
#define  IIR_TIMEOUT	0x0c
#define  IIR_FIFOS	0xc0
#define  FCR_FIFOS	0x01
#define  FCR_CLEAR_RX	0x02
#define LCR		0x0c
#define  LCR_TWO_STOP	0x04
#define  LCR_PARITY	0x08
#define  LCR_DLAB	0x80
#define MCR		0x10
#define  MCR_LOOP	0x10
#define LSR		0x14
#define  LSR_DATA	0x01
#define  LSR_OVERRUN	0x02
#define  LSR_THRE	0x20
#define  LSR_TEMT	0x40
#define  LSR_FIFO_ERROR	0x80
#define MSR		0x18
#define SCR		0x1c

#define FIFO		16
#define DIVISOR_NS	(16 * 20)	/* of a bit, for each unit of the divisor */

enum { BYTES, OVERRUNS, GARBLED };

struct uart {
	struct block b;
	struct line *line;
	struct receiver receiver;
	struct alarm timeout, transmitted, wake;
	struct {
		uint16_t divisor;
		uint8_t ier, fcr;
		uint8_t byte[FIFO], errors[FIFO];
		int count;
		bool overrun, timed_out, thre_pending;
		int64_t idle_at;	/* the transmitter */
	} s;
};

static const struct reg regs[] = {
	{ DATA, 0xff },
	{ IER, 0xff },
	{ IIR_FCR, 0xff },
	{ LCR, 0xff },
	{ MCR, 0x1f },
	{ LSR },
	{ MSR },
	{ SCR, 0xff },
};

static struct uart *to_uart(struct block *b)
{
	return container_of(b, struct uart, b);
}

static int depth(struct uart *u)
{
	return u->s.fcr & FCR_FIFOS ? FIFO : 1;
}

static int trigger(struct uart *u)
{
	static const int levels[] = { 1, 4, 8, 14 };

	return MIN(levels[u->s.fcr >> 6], depth(u));
}

static int64_t character_ns(struct uart *u)
{
	uint32_t lcr = REG(&u->b, LCR);

	return u->receiver.bit_ns *
	       (2 + u->receiver.data_bits + !!(lcr & LCR_PARITY) + !!(lcr & LCR_TWO_STOP));
}

static uint8_t cause(struct uart *u)
{
	if (u->s.ier & IER_STATUS && (u->s.overrun || (u->s.count && u->s.errors[0])))
		return IIR_STATUS;
	if (u->s.ier & IER_DATA && u->s.count >= trigger(u))
		return IIR_DATA;
	if (u->s.ier & IER_DATA && u->s.count && u->s.timed_out)
		return IIR_TIMEOUT;
	return u->s.ier & IER_THRE && u->s.thre_pending ? IIR_THRE : IIR_NONE;
}

/* Bytes arrive quietly, so name the first moment at which they could interrupt. */
static int64_t next_interrupt(struct uart *u)
{
	struct line *line = u->line;
	int64_t next = line->byte_done.when;
	int waiting = line->queue->len - line->head;
	int room = (u->s.ier & IER_DATA ? trigger(u) : depth(u)) - u->s.count;

	if (!(u->s.ier & (IER_DATA | IER_STATUS)) || cause(u) != IIR_NONE)
		return NEVER;
	if (u->timeout.when < next || !waiting)
		return u->timeout.when;
	if (!tc_line_matches(line, &u->receiver))
		return next;
	return next + MAX(MIN(room, waiting) - 1, 0) * line->byte_ns;
}

static void update(struct uart *u)
{
	tc_irq_set(&u->b, cause(u) != IIR_NONE);
	u->wake.when = next_interrupt(u);
}

static void restart_timeout(struct uart *u)
{
	u->timeout.when = u->s.count ? u->b.card->now + 4 * character_ns(u) : NEVER;
}

static void timeout(void *opaque)
{
	struct uart *u = opaque;

	u->s.timed_out = true;
	update(u);
}

static void push(struct uart *u, uint8_t byte, uint8_t errors)
{
	if (u->s.count == depth(u)) {
		u->s.overrun = true;
		u->b.count.own[OVERRUNS]++;
		if (depth(u) == FIFO)
			return;
		u->s.count = 0;		/* with no FIFO it is the older byte that is lost */
	}
	u->s.byte[u->s.count] = byte;
	u->s.errors[u->s.count++] = errors;
	restart_timeout(u);
}

static void take(struct block *b, uint8_t byte, uint8_t errors)
{
	b->count.own[GARBLED] += !!errors;
	if (!(REG(b, MCR) & MCR_LOOP))
		push(to_uart(b), byte, errors);
}

static void pop(struct uart *u, int count)
{
	u->s.count -= count;
	memmove(u->s.byte, u->s.byte + count, u->s.count);
	memmove(u->s.errors, u->s.errors + count, u->s.count);
	u->s.timed_out = false;
	restart_timeout(u);
}

void tc_uart_line_moved(struct block *b, bool byte_arrived)
{
	b->count.own[BYTES] += byte_arrived;
	update(to_uart(b));
}

bool tc_uart_is_full(struct block *b)
{
	return to_uart(b)->s.count == FIFO;
}

static void transmitted(void *opaque)
{
	struct uart *u = opaque;

	u->s.thre_pending = true;
	update(u);
}

static void transmit(struct uart *u, uint8_t byte)
{
	int64_t now = u->b.card->now;

	if (u->s.idle_at - now > depth(u) * character_ns(u))
		return;
	u->s.thre_pending = false;
	u->transmitted.when = MAX(u->s.idle_at, now);
	u->s.idle_at = u->transmitted.when + character_ns(u);
	if (REG(&u->b, MCR) & MCR_LOOP)
		push(u, byte, 0);
	else
		tc_line_transmit(u->line, &u->receiver, byte, u->s.idle_at);
}

static uint8_t line_status(struct uart *u)
{
	uint8_t status = u->s.overrun ? LSR_OVERRUN : 0;

	if (u->s.count)
		status |= LSR_DATA | u->s.errors[0];
	for (int i = 0; i < u->s.count; i++)
		if (u->s.errors[i] && depth(u) == FIFO)
			status |= LSR_FIFO_ERROR;
	if (u->transmitted.when == NEVER)
		status |= u->b.card->now >= u->s.idle_at ? LSR_THRE | LSR_TEMT : LSR_THRE;
	return status;
}

static uint8_t value_of(struct uart *u, uint32_t offset)
{
	bool dlab = REG(&u->b, LCR) & LCR_DLAB;
	uint32_t mcr = REG(&u->b, MCR);

	switch (offset) {
	case DATA:
		return dlab ? u->s.divisor : u->s.byte[0];
	case IER:
		return dlab ? u->s.divisor >> 8 : u->s.ier;
	case IIR_FCR:
		return cause(u) | (depth(u) == FIFO ? IIR_FIFOS : 0);
	case LSR:
		return line_status(u);
	case MSR:
		return mcr & MCR_LOOP ? (mcr & 0xc) << 4 | (mcr & 1) << 5 | (mcr & 2) << 3 : 0xb0;
	default:
		return REG(&u->b, offset);
	}
}

static uint32_t uart_read(struct block *b, uint32_t offset, bool host)
{
	struct uart *u = to_uart(b);
	uint8_t value = value_of(u, offset);

	if (!host)
		return value;
	if (offset == DATA && !(REG(b, LCR) & LCR_DLAB) && u->s.count) {
		pop(u, 1);
	} else if (offset == IIR_FCR && cause(u) == IIR_THRE) {
		u->s.thre_pending = false;
	} else if (offset == LSR) {
		u->s.overrun = false;
		u->s.errors[0] = 0;
	}
	update(u);
	return value;
}

static void set_format(struct uart *u)
{
	uint32_t lcr = REG(&u->b, LCR);

	u->receiver.bit_ns = u->s.divisor * DIVISOR_NS;
	u->receiver.data_bits = 5 + (lcr & 3);
	u->receiver.parity = lcr & LCR_PARITY ? ODD + extract32(lcr, 4, 2) : NO_PARITY;
}

static void uart_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct uart *u = to_uart(b);

	if (offset <= IER && REG(b, LCR) & LCR_DLAB) {
		u->s.divisor = deposit32(u->s.divisor, offset == IER ? 8 : 0, 8, value);
	} else if (offset == DATA) {
		transmit(u, value);
	} else if (offset == IER) {
		if (value & ~u->s.ier & IER_THRE)
			u->s.thre_pending = u->transmitted.when == NEVER;
		u->s.ier = value & 0x0f;
	} else if (offset == IIR_FCR) {
		if ((value ^ u->s.fcr) & FCR_FIFOS || (value & FCR_FIFOS && value & FCR_CLEAR_RX))
			pop(u, u->s.count);
		u->s.fcr = value;
	}
	set_format(u);
	update(u);
}

static bool uart_get(struct block *b, const char *name, int64_t *value)
{
	struct uart *u = to_uart(b);

	if (!strcmp(name, "speed"))
		*value = u->s.divisor ? SECOND / u->receiver.bit_ns : 0;
	else if (!strcmp(name, "last-byte"))
		*value = u->line->last_byte;
	else
		return false;
	return true;
}

static void uart_reset(struct block *b)
{
	struct uart *u = to_uart(b);

	memset(&u->s, 0, sizeof(u->s));
	u->timeout.when = NEVER;
	u->transmitted.when = NEVER;
	set_format(u);
}

static void uart_init(struct block *b)
{
	struct uart *u = to_uart(b);

	u->line = b->card->line[b->place->index];
	u->line->uart = b;
	u->receiver.block = b;
	u->receiver.take = take;
	tc_line_listen(u->line, &u->receiver);
	tc_alarm_add(b->card, &u->timeout, timeout, u);
	tc_alarm_add(b->card, &u->transmitted, transmitted, u);
	tc_alarm_add(b->card, &u->wake, NULL, NULL);
	u->timeout.quiet = true;
}

const struct block_type tc_uart = {
	.size = sizeof(struct uart),
	.span = 0x20,
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.narrow = true,
	.counters = { [BYTES] = "bytes", [OVERRUNS] = "overruns", [GARBLED] = "garbled" },
	.init = uart_init,
	.reset = uart_reset,
	.read = uart_read,
	.write = uart_write,
	.get = uart_get,
};
