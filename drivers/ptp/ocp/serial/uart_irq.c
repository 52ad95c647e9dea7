// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serves a 16550: empties its FIFO and calls its clients.
 *
 * A register read stalls the CPU for about a microsecond. The receive interrupt
 * says that the FIFO is half full, so that much is read without asking the line
 * status before each byte. The other half allows 690 us of latency at 115200.
 */

#include "uart_port.h"

#define IIR_CAUSE		GENMASK(3, 1)
#define LSR_ABSENT		U8_MAX
#define TIMEOUT_CHARS		4
#define MAX_ROUNDS		32

/* Reading clears the error bits, so whoever reads has to keep them. */
u8 ocp_uart_line_status(struct ocp_uart *uart)
{
	u8 lsr = ocp_uart_in(uart, UART_LSR);

	lockdep_assert_held(&uart->lock);

	if (lsr == LSR_ABSENT)
		return UART_LSR_TEMT | UART_LSR_THRE;

	uart->errors |= lsr & UART_LSR_BRK_ERROR_BITS;
	uart->state.overruns += !!(lsr & UART_LSR_OE);
	uart->state.garbled += !!(lsr & (UART_LSR_FE | UART_LSR_BI));

	return lsr;
}

static void ocp_uart_take(struct ocp_uart *uart, struct ocp_rx *rx)
{
	rx->status[rx->len] = uart->errors;
	rx->data[rx->len++] = ocp_uart_in(uart, UART_RX);
	uart->errors = 0;
}

/* Returns the last line status. */
static u8 ocp_uart_drain(struct ocp_uart *uart, struct ocp_rx *rx)
{
	u8 lsr;

	for (;;) {
		lsr = ocp_uart_line_status(uart);
		if (!(lsr & UART_LSR_DR) || rx->len == OCP_UART_FIFO)
			return lsr;
		ocp_uart_take(uart, rx);
	}
}

/* What is left to do once the registers' lock has been dropped. */
#define DO_TRANSMIT	BIT(0)
#define DO_MODEM	BIT(1)
#define DO_AGAIN	BIT(2)

static unsigned int ocp_uart_answer(struct ocp_uart *uart, struct ocp_rx *rx)
{
	u8 iir = ocp_uart_in(uart, UART_IIR);
	bool blind = !uart->want_status && (iir & IIR_FIFO_ON) == IIR_FIFO_ON;

	if (iir & UART_IIR_NO_INT)
		return 0;

	switch (iir & IIR_CAUSE) {
	case UART_IIR_THRI:
		return DO_AGAIN | DO_TRANSMIT;
	case UART_IIR_MSI:
		return DO_AGAIN | DO_MODEM;
	case UART_IIR_RX_TIMEOUT:
		rx->idle = TIMEOUT_CHARS;
		if (blind)
			ocp_uart_take(uart, rx);
		break;
	case UART_IIR_RDI:
		if (!blind)
			break;
		while (rx->len < TRIGGER_LEVEL)
			ocp_uart_take(uart, rx);
		return DO_AGAIN;
	}

	/* With the FIFO empty, only the owner's interrupts can be holding the line. */
	if (ocp_uart_drain(uart, rx) & UART_LSR_DR || uart->owner_ier & IER_OWNER)
		return DO_AGAIN;

	return 0;
}

static unsigned int ocp_uart_poll(struct ocp_uart *uart, struct ocp_rx *rx)
{
	u8 lsr = ocp_uart_drain(uart, rx);

	return (lsr & UART_LSR_DR ? DO_AGAIN : 0) |
	       (lsr & UART_LSR_THRE && uart->owner_ier & UART_IER_THRI ? DO_TRANSMIT : 0) |
	       (uart->owner_ier & UART_IER_MSI ? DO_MODEM : 0);
}

static void ocp_uart_deliver(struct ocp_uart *uart, const struct ocp_rx *rx, unsigned int todo)
{
	struct ocp_uart_client *listener = uart->client[OCP_UART_LISTENER];
	struct ocp_uart_client *owner = uart->client[OCP_UART_OWNER];

	if (listener && rx->len && !rx->looped)
		listener->receive(listener, rx);
	if (owner && rx->len)
		owner->receive(owner, rx);
	if (owner && todo & DO_TRANSMIT)
		owner->transmit(owner);
	if (owner && todo & DO_MODEM)
		owner->modem(owner);
}

/* Goes on until the line is low: old firmware sends nothing more before that. */
bool ocp_uart_service(struct ocp_irq *irq, bool polled)
{
	struct ocp_uart *uart = container_of(irq, struct ocp_uart, irq);
	unsigned int todo, rounds = MAX_ROUNDS;
	unsigned long flags;
	bool useful = false;
	struct ocp_rx rx;

	spin_lock_irqsave(&uart->client_lock, flags);
	do {
		rx.len = 0;
		rx.idle = 0;

		spin_lock(&uart->lock);
		todo = polled ? ocp_uart_poll(uart, &rx) : ocp_uart_answer(uart, &rx);
		rx.char_ns = uart->char_ns;
		rx.looped = uart->looped;
		rx.gap = uart->gap;
		if (rx.len)
			uart->gap = false;
		spin_unlock(&uart->lock);

		ocp_uart_deliver(uart, &rx, todo);
		useful |= rx.len || todo & DO_TRANSMIT;
	} while (todo & DO_AGAIN && --rounds);
	spin_unlock_irqrestore(&uart->client_lock, flags);

	return useful;
}
