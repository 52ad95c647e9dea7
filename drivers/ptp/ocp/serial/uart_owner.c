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
		uart->lcr = value;
		ocp_uart_write_lcr(uart);
	} else if (reg == UART_MCR) {
		uart->mcr = value;
		ocp_uart_out(uart, UART_MCR, value | UART_MCR_OUT2);
	} else if (reg == UART_IER && !(uart->lcr & UART_LCR_DLAB)) {
		uart->owner_ier = value;
		ocp_uart_write_ier(uart);
	} else if (reg == UART_TX && !(uart->lcr & UART_LCR_DLAB)) {
		ocp_uart_out(uart, UART_TX, value);
	}
	spin_unlock_irqrestore(&uart->lock, flags);
}
