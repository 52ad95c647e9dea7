// SPDX-License-Identifier: GPL-2.0-only
/* Sets a 16550 up: its speed, framing, loopback and interrupts. */

#include "uart_port.h"

/* A start bit, eight of data and a stop bit, and then there may be parity. */
#define BITS_PER_CHAR		10
#define LCR_WORD_LENGTH		GENMASK(1, 0)

#define MIN_POLL_NS		(100 * NSEC_PER_USEC)
/* A receiver finds the middle of each bit only if the speeds are this close. */
#define BAUD_TOLERANCE_PERCENT	4

/* What the bridge does with a vector that the host has not granted is not known. */
void ocp_uart_write_ier(struct ocp_uart *uart)
{
	u8 ier = UART_IER_RDI | UART_IER_RLSI | (uart->owner_ier & IER_OWNER);

	ocp_uart_out(uart, UART_IER, uart->running && uart->irq.irq ? ier : 0);
}

/* Returns 0 if the port cannot run at @baud. */
u16 ocp_uart_divisor(u32 baud)
{
	const u32 fastest = OCP_UART_CLOCK / 16;
	u32 divisor;

	if (!baud || baud > 2 * fastest)
		return 0;

	divisor = DIV_ROUND_CLOSEST(fastest, baud);
	if (divisor > U16_MAX ||
	    abs((s32)(divisor * baud - fastest)) > fastest / 100 * BAUD_TOLERANCE_PERCENT)
		return 0;

	return divisor;
}

/*
 * Bytes that are in the FIFO came in under the old setting. The listener would
 * date them by the new speed, or take the owner's own for the receiver's.
 */
static void ocp_uart_note_change(struct ocp_uart *uart, u16 divisor, u8 format, bool looped)
{
	u32 bits = BITS_PER_CHAR + !!(format & UART_LCR_PARITY);

	ocp_uart_out(uart, UART_FCR, FCR_RUNNING | UART_FCR_CLEAR_RCVR);
	uart->gap = true;

	uart->line_divisor = divisor;
	uart->line_format = format;
	uart->looped = looped;
	uart->char_ns = divisor * 16 * bits * (u32)(NSEC_PER_SEC / OCP_UART_CLOCK);
	WRITE_ONCE(uart->irq.poll_ns, max_t(u32, uart->char_ns * TRIGGER_LEVEL, MIN_POLL_NS));
}

void ocp_uart_write_line(struct ocp_uart *uart)
{
	const struct ocp_uart_state *state = &uart->state;
	u16 divisor = state->trial.baud ? ocp_uart_divisor(state->trial.baud) : uart->divisor;
	u8 parity = state->trial.baud ? state->trial.parity : state->parity;
	u8 lcr = state->owned ? uart->lcr & ~UART_LCR_DLAB : UART_LCR_WLEN8 | parity;
	u8 format = (lcr & LCR_WORD_LENGTH) | ocp_lcr_parity(lcr);
	bool looped = uart->mcr & UART_MCR_LOOP;

	lockdep_assert_held(&uart->lock);

	/* Loading the divisor spoils the byte on the wire, so an equal one is not loaded. */
	if (divisor != uart->line_divisor) {
		ocp_uart_out(uart, UART_LCR, lcr | UART_LCR_DLAB);
		ocp_uart_out(uart, UART_DLL, divisor);
		ocp_uart_out(uart, UART_DLM, divisor >> 8);
	}
	ocp_uart_out(uart, UART_LCR, lcr);
	ocp_uart_out(uart, UART_MCR, uart->mcr | UART_MCR_OUT2);

	if (divisor != uart->line_divisor || format != uart->line_format || looped != uart->looped)
		ocp_uart_note_change(uart, divisor, format, looped);

	/* A card that is off the bus took none of this. It is set up again when it is back. */
	if (ocp_uart_in(uart, UART_LCR) != lcr)
		uart->line_divisor = 0;
}

int ocp_uart_set_line(struct ocp_uart *uart, struct ocp_line line, bool trial)
{
	u16 divisor = ocp_uart_divisor(line.baud);

	lockdep_assert_held(&uart->irq.ocp->lock);

	if (!divisor)
		return -EINVAL;
	if (uart->client[OCP_UART_OWNER])
		return -EBUSY;

	spin_lock_irq(&uart->lock);
	if (trial) {
		uart->state.trial = line;
	} else {
		uart->state.trial.baud = 0;
		uart->state.baud = line.baud;
		uart->state.parity = line.parity;
		uart->state.by_owner = false;
		uart->state.changes++;
		uart->divisor = divisor;
	}
	ocp_uart_write_line(uart);
	spin_unlock_irq(&uart->lock);

	return 0;
}

/* With no owner, the parity changes only under the card's lock. */
int ocp_uart_set_baud(struct ocp_uart *uart, u32 baud, bool trial)
{
	struct ocp_line line = { baud, READ_ONCE(uart->state.parity) };

	return ocp_uart_set_line(uart, line, trial);
}

void ocp_uart_end_trial(struct ocp_uart *uart)
{
	spin_lock_irq(&uart->lock);
	uart->state.trial.baud = 0;
	ocp_uart_write_line(uart);
	spin_unlock_irq(&uart->lock);
}
