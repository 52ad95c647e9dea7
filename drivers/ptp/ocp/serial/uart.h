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
 * @gap: the port's settings have changed since the bytes before, so these do
 *	not continue them
 * @looped: they are the owner's own, by loopback; the listener never gets those
 */
struct ocp_rx {
	u8 data[OCP_UART_FIFO];
	u8 status[OCP_UART_FIFO];
	unsigned int len;
	u32 char_ns;
	unsigned int idle;
	bool gap;
	bool looped;
};

/**
 * struct ocp_uart_client - a user of a port; its calls come from the interrupt
 * @receive: gets the bytes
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
 * struct ocp_line - how characters of eight bits are sent
 * @baud: the speed; 0 stands for no setting at all
 * @parity: the bits of the line control register that choose it, or 0
 */
struct ocp_line {
	u32 baud;
	u8 parity;
};

/**
 * struct ocp_uart_state - a snapshot of a port
 * @baud: its speed
 * @parity: its parity, as in &struct ocp_line
 * @trial: the setting that it is on trial at instead, if any
 * @changes: times that the setting has changed, other than by a new trial or
 *	by ocp_uart_end_trial()
 * @by_owner: the owner was the last to choose @baud or @parity
 * @owned: it has an owner
 * @overruns: times that the FIFO was found to have overflowed
 * @garbled: framing errors and breaks
 */
struct ocp_uart_state {
	u32 baud;
	u8 parity;
	struct ocp_line trial;
	unsigned int changes;
	bool by_owner;
	bool owned;
	u64 overruns;
	u64 garbled;
};

/* Sleeps. A NULL client ends the role, and waits for its calls to return. */
void ocp_uart_attach(struct ocp_uart *uart, enum ocp_uart_role role,
		     struct ocp_uart_client *client);
void ocp_uart_state(struct ocp_uart *uart, struct ocp_uart_state *state);

/* Under the card's lock. EBUSY while the port has an owner. */
int ocp_uart_set_line(struct ocp_uart *uart, struct ocp_line line, bool trial);
int ocp_uart_set_baud(struct ocp_uart *uart, u32 baud, bool trial);
void ocp_uart_end_trial(struct ocp_uart *uart);

/* For the owner, in any context. */
void ocp_uart_set_divisor(struct ocp_uart *uart, u32 baud, u16 divisor);
void ocp_uart_want_status(struct ocp_uart *uart, bool on);
u8 ocp_uart_owner_read(struct ocp_uart *uart, unsigned int reg);
void ocp_uart_owner_write(struct ocp_uart *uart, unsigned int reg, u8 value);

#endif /* _OCP_UART_H */
