/* SPDX-License-Identifier: GPL-2.0-only */
/* A port as uart.c, uart_irq.c and uart_owner.c see it. The rest use uart.h. */
#ifndef _OCP_UART_PORT_H
#define _OCP_UART_PORT_H

#include <linux/serial_reg.h>

#include "card/irq.h"
#include "uart.h"

/* The bytes in the FIFO that raise a receive interrupt. */
#define TRIGGER_LEVEL		8
#define IER_OWNER		(UART_IER_THRI | UART_IER_MSI)
#define IIR_FIFO_ON		GENMASK(7, 6)

struct ocp_uart {
	struct ocp_irq irq;
	void __iomem *regs;
	bool whole_words;

	/* Held while the clients are called. They are changed under the card's lock too. */
	spinlock_t client_lock;
	struct ocp_uart_client *client[OCP_UART_ROLES];

	/* Guards the registers and the members below. Innermost. */
	spinlock_t lock;
	struct ocp_uart_state state;
	u32 char_ns;
	u16 divisor;		/* for state.baud */
	u16 line_divisor;	/* in the hardware */
	u8 lcr;
	u8 mcr;
	u8 owner_ier;
	u8 errors;		/* seen, and not yet charged to a byte */
	bool want_status;
	bool running;		/* changed under the card's lock too */
};

static inline u8 ocp_uart_in(const struct ocp_uart *uart, unsigned int reg)
{
	void __iomem *addr = uart->regs + (reg << OCP_UART_REGSHIFT);

	return uart->whole_words ? readl(addr) : readb(addr);
}

static inline void ocp_uart_out(const struct ocp_uart *uart, unsigned int reg, u8 value)
{
	void __iomem *addr = uart->regs + (reg << OCP_UART_REGSHIFT);

	if (uart->whole_words)
		writel(value, addr);
	else
		writeb(value, addr);
}

/* Under the port's lock. */
u8 ocp_uart_line_status(struct ocp_uart *uart);
void ocp_uart_write_ier(struct ocp_uart *uart);
void ocp_uart_write_lcr(struct ocp_uart *uart);

bool ocp_uart_service(struct ocp_irq *irq, bool polled);

#endif /* _OCP_UART_PORT_H */
