// SPDX-License-Identifier: GPL-2.0-only
/* The registers that a port shows to its owner, the 8250 core. */

#include "uart_port.h"

void ocp_uart_want_status(struct ocp_uart *uart, bool on)
{
	unsigned long flags;

	spin_lock_irqsave(&uart->lock, flags);
	uart->want_status = on;
	spin_unlock_irqrestore(&uart->lock, flags);
}

static void ocp_uart_owner_chose(struct ocp_uart *uart)
{
	uart->state.by_owner = true;
	uart->state.changes++;
}

void ocp_uart_set_divisor(struct ocp_uart *uart, u32 baud, u16 divisor)
{
	unsigned long flags;

	spin_lock_irqsave(&uart->lock, flags);
	if (divisor != uart->divisor)
		ocp_uart_owner_chose(uart);
	uart->state.baud = baud;
	uart->divisor = divisor;
	ocp_uart_write_line(uart);
	spin_unlock_irqrestore(&uart->lock, flags);
}

/* A parity outlasts its owner, like a speed. Shorter words do not: no receiver sends them. */
static void ocp_uart_owner_frames(struct ocp_uart *uart, u8 lcr)
{
	u8 parity = ocp_lcr_parity(lcr);

	if ((lcr & UART_LCR_WLEN8) == UART_LCR_WLEN8 && parity != uart->state.parity) {
		uart->state.parity = parity;
		ocp_uart_owner_chose(uart);
	}
	uart->lcr = lcr;
	ocp_uart_write_line(uart);
}

/* The owner sees a 16550 that never receives or interrupts. */
u8 ocp_uart_owner_read(struct ocp_uart *uart, unsigned int reg)
{
	unsigned long flags;
	u8 value = 0;

	spin_lock_irqsave(&uart->lock, flags);
	switch (reg) {
	case UART_IER:
		value = uart->owner_ier;
		break;
	case UART_IIR:
		value = IIR_FIFO_ON | UART_IIR_NO_INT;
		break;
	case UART_LCR:
		value = uart->lcr;
		break;
	case UART_MCR:
		value = uart->mcr;
		break;
	case UART_LSR:
		value = ocp_uart_line_status(uart) & (UART_LSR_TEMT | UART_LSR_THRE);
		break;
	case UART_MSR:
		value = ocp_uart_in(uart, UART_MSR);
		break;
	}
	spin_unlock_irqrestore(&uart->lock, flags);

	return value;
}

/* It cannot clear the FIFOs, stop the receiver or hide it behind the divisor. */
void ocp_uart_owner_write(struct ocp_uart *uart, unsigned int reg, u8 value)
{
	unsigned long flags;

	spin_lock_irqsave(&uart->lock, flags);
	if (reg == UART_LCR) {
		ocp_uart_owner_frames(uart, value);
	} else if (reg == UART_MCR) {
		uart->mcr = uart->state.owned ? value : value & ~UART_MCR_LOOP;
		ocp_uart_write_line(uart);
	} else if (reg == UART_IER && !(uart->lcr & UART_LCR_DLAB)) {
		uart->owner_ier = value;
		ocp_uart_write_ier(uart);
	} else if (reg == UART_TX && !(uart->lcr & UART_LCR_DLAB)) {
		ocp_uart_out(uart, UART_TX, value);
	}
	spin_unlock_irqrestore(&uart->lock, flags);
}
