/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_UART_H
#define _OCP_UART_H

#include "card/ocp.h"

#define OCP_UART_CLOCK		50000000
#define OCP_UART_FIFO		16
#define OCP_UART_REGSHIFT	2

/**
 * struct ocp_rx - bytes taken from the FIFO together
 * @data: the bytes
 * @status: the line status errors of each; they may be charged to a later byte
 *	unless ocp_uart_want_status() is on
 * @len: how many
 * @char_ns: the time that one takes on the wire
 * @idle: how many such times, at least, the line has been silent since
 */
struct ocp_rx {
	u8 data[OCP_UART_FIFO];
	u8 status[OCP_UART_FIFO];
	unsigned int len;
	u32 char_ns;
	unsigned int idle;
};

/**
 * struct ocp_uart_client - a user of a port; its calls come from the interrupt
 * @receive: gets every byte
 * @transmit: fills the transmitter; for the owner only
 * @modem: reads the modem status; for the owner only
 */
struct ocp_uart_client {
	void (*receive)(struct ocp_uart_client *client, const struct ocp_rx *rx);
	void (*transmit)(struct ocp_uart_client *client);
	void (*modem)(struct ocp_uart_client *client);
};

enum ocp_uart_role {
	OCP_UART_LISTENER,	/* the scanner */
	OCP_UART_OWNER,		/* the open tty, which sets the line up */
	OCP_UART_ROLES
};

/**
 * struct ocp_uart_state - a snapshot of a port
 * @baud: its speed
 * @trial_baud: the speed that it is on trial at instead, or 0
 * @overruns: times that the FIFO was found to have overflowed
 * @garbled: framing errors and breaks
 */
struct ocp_uart_state {
	u32 baud;
	u32 trial_baud;
	u64 overruns;
	u64 garbled;
};

/* Sleeps. A NULL client ends the role, and waits for its calls to return. */
void ocp_uart_attach(struct ocp_uart *uart, enum ocp_uart_role role,
		     struct ocp_uart_client *client);
void ocp_uart_state(struct ocp_uart *uart, struct ocp_uart_state *state);

/* Under the card's lock. EBUSY while the port has an owner. */
int ocp_uart_set_baud(struct ocp_uart *uart, u32 baud, bool trial);

/* For the owner, in any context. */
void ocp_uart_set_divisor(struct ocp_uart *uart, u32 baud, u16 divisor);
void ocp_uart_want_status(struct ocp_uart *uart, bool on);
u8 ocp_uart_owner_read(struct ocp_uart *uart, unsigned int reg);
void ocp_uart_owner_write(struct ocp_uart *uart, unsigned int reg, u8 value);

#endif /* _OCP_UART_H */
