/* SPDX-License-Identifier: GPL-2.0-only */
/* A port as the files uart*.c see it. The rest use uart.h. */
#ifndef _OCP_UART_PORT_H
#define _OCP_UART_PORT_H

#include <linux/serial_reg.h>

#include "card/irq.h"
#include "uart.h"

/* The bytes in the FIFO that raise a receive interrupt. */
#define TRIGGER_LEVEL		8
#define IER_OWNER		(UART_IER_THRI | UART_IER_MSI)
#define FCR_RUNNING		(UART_FCR_ENABLE_FIFO | UART_FCR_R_TRIG_10)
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
	u16 line_divisor;	/* in the hardware; 0 if not known */
	u8 line_format;		/* likewise, the word length and parity */
	bool looped;		/* likewise */
	bool gap;		/* for the listener's next bytes */
	u8 lcr;			/* the owner's */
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

static inline u8 ocp_lcr_parity(u8 lcr)
{
	return lcr & UART_LCR_PARITY ? lcr & (UART_LCR_PARITY | UART_LCR_EPAR | UART_LCR_SPAR) : 0;
}

u16 ocp_uart_divisor(u32 baud);

/* Under the port's lock. */
u8 ocp_uart_line_status(struct ocp_uart *uart);
void ocp_uart_write_ier(struct ocp_uart *uart);
void ocp_uart_write_line(struct ocp_uart *uart);

bool ocp_uart_service(struct ocp_irq *irq, bool polled);

#endif /* _OCP_UART_PORT_H */
