// SPDX-License-Identifier: GPL-2.0-only
/*
 * The 16550s: their clients and their life.
 *
 * The driver, not the 8250 core, has a port's interrupt and its receiver from
 * probe to remove, and hands each byte to both the scanner and the tty. Nothing
 * changes hands when the tty opens or closes, so no byte can be lost then.
 */

#include "uart_port.h"

/* In the scratch register for as long as the port has not been reset. */
#define SCR_MARK		0x5a

static void ocp_uart_flush(struct ocp_uart *uart)
{
	ocp_uart_out(uart, UART_FCR, UART_FCR_ENABLE_FIFO);
	ocp_uart_out(uart, UART_FCR, FCR_RUNNING | UART_FCR_CLEAR_RCVR | UART_FCR_CLEAR_XMIT);
	ocp_uart_in(uart, UART_LSR);
	uart->errors = 0;
}

static void ocp_uart_program(struct ocp_uart *uart)
{
	uart->line_divisor = 0;
	ocp_uart_write_line(uart);
	ocp_uart_flush(uart);
	ocp_uart_out(uart, UART_SCR, SCR_MARK);
	ocp_uart_write_ier(uart);
}

static void ocp_uart_run(struct ocp_uart *uart, bool on)
{
	lockdep_assert_held(&uart->irq.ocp->lock);

	if (on == uart->running)
		return;

	/* The line must never be high without a handler. */
	if (on)
		ocp_irq_start(&uart->irq);

	spin_lock_irq(&uart->lock);
	if (on)
		ocp_uart_flush(uart);
	uart->running = on;
	ocp_uart_write_ier(uart);
	spin_unlock_irq(&uart->lock);

	if (!on)
		ocp_irq_stop(&uart->irq);
}

static bool ocp_uart_has_client(const struct ocp_uart *uart)
{
	return uart->client[OCP_UART_LISTENER] || uart->client[OCP_UART_OWNER];
}

/* An owner finds, and leaves, the port at its settled speed and parity. */
static void ocp_uart_reset_owner(struct ocp_uart *uart, bool owned)
{
	spin_lock(&uart->lock);
	uart->owner_ier = 0;
	uart->want_status = false;
	uart->mcr &= ~UART_MCR_LOOP;
	uart->lcr = UART_LCR_WLEN8 | uart->state.parity;
	uart->state.changes += !!uart->state.trial.baud;
	uart->state.trial.baud = 0;
	uart->state.owned = owned;

	ocp_uart_write_ier(uart);
	ocp_uart_write_line(uart);
	spin_unlock(&uart->lock);
}

void ocp_uart_attach(struct ocp_uart *uart, enum ocp_uart_role role,
		     struct ocp_uart_client *client)
{
	struct ocp *ocp = uart->irq.ocp;

	mutex_lock(&ocp->lock);
	if (client)
		ocp_uart_run(uart, true);

	spin_lock_irq(&uart->client_lock);
	uart->client[role] = client;
	if (role == OCP_UART_OWNER)
		ocp_uart_reset_owner(uart, client);
	spin_unlock_irq(&uart->client_lock);

	ocp_uart_run(uart, ocp_uart_has_client(uart));
	mutex_unlock(&ocp->lock);
}

void ocp_uart_state(struct ocp_uart *uart, struct ocp_uart_state *state)
{
	unsigned long flags;

	spin_lock_irqsave(&uart->lock, flags);
	*state = uart->state;
	spin_unlock_irqrestore(&uart->lock, flags);
}

/* A message lost while the line was high would otherwise stall old firmware for good. */
static void ocp_uart_tick(struct ocp *ocp)
{
	unsigned int port;

	for (port = 0; port < OCP_PORTS; port++)
		if (ocp->uart[port] && READ_ONCE(ocp->uart[port]->running))
			ocp_uart_service(&ocp->uart[port]->irq, false);
}

static void ocp_uart_restore(struct ocp *ocp)
{
	void __iomem *gate = ocp_regs(ocp, OCP_MAC_GATE);
	struct ocp_uart *uart;
	unsigned int port;

	/* ART's oscillator has its serial port behind a switch. */
	if (gate)
		writel(1, gate);

	for (port = 0; port < OCP_PORTS; port++) {
		uart = ocp->uart[port];
		if (!uart)
			continue;

		spin_lock_irq(&uart->lock);
		if (!uart->line_divisor || ocp_uart_in(uart, UART_SCR) != SCR_MARK)
			ocp_uart_program(uart);
		else	/* A write that found the card absent would stall transmission. */
			ocp_uart_write_ier(uart);
		spin_unlock_irq(&uart->lock);
	}
}

static void ocp_uart_run_all(struct ocp *ocp, bool on)
{
	unsigned int port;

	mutex_lock(&ocp->lock);
	for (port = 0; port < OCP_PORTS; port++)
		if (ocp->uart[port])
			ocp_uart_run(ocp->uart[port], on && ocp_uart_has_client(ocp->uart[port]));
	mutex_unlock(&ocp->lock);
}

static void ocp_uart_suspend(struct ocp *ocp)
{
	ocp_uart_run_all(ocp, false);
}

static void ocp_uart_resume(struct ocp *ocp)
{
	ocp_uart_run_all(ocp, true);
}

static void ocp_uart_remove(struct ocp *ocp)
{
	unsigned int port;

	for (port = 0; port < OCP_PORTS; port++)
		if (ocp->uart[port])
			ocp_irq_free(&ocp->uart[port]->irq);
}

static int ocp_uart_add_one(struct ocp *ocp, enum ocp_port port)
{
	struct ocp_uart *uart;
	int err;

	if (!ocp_regs(ocp, OCP_UART + port))
		return 0;

	uart = ocp_zalloc(ocp, sizeof(*uart));
	if (!uart)
		return -ENOMEM;

	uart->regs = ocp_regs(ocp, OCP_UART + port);
	uart->whole_words = ocp->fw.litepcie;
	uart->state.baud = ocp->board->baud[port];
	uart->divisor = ocp_uart_divisor(uart->state.baud);
	uart->irq.service = ocp_uart_service;
	spin_lock_init(&uart->client_lock);
	spin_lock_init(&uart->lock);

	err = ocp_irq_request(ocp, &uart->irq, OCP_UART + port, ocp_tty_names[port]);
	if (!err)
		ocp->uart[port] = uart;

	return err;
}

static int ocp_uart_add(struct ocp *ocp)
{
	unsigned int port;
	int err = 0;

	for (port = 0; !err && port < OCP_PORTS; port++)
		err = ocp_uart_add_one(ocp, port);
	if (err) {
		ocp_uart_remove(ocp);
		return err;
	}

	ocp_uart_restore(ocp);
	if (!ocp->uart[OCP_PORT_GNSS]->irq.irq)
		pci_info(ocp->pdev, "too few interrupt vectors (is interrupt remapping off?); polling the serial ports\n");

	return 0;
}

const struct ocp_block ocp_uart_block = {
	.name		= "the serial ports",
	.add		= ocp_uart_add,
	.remove		= ocp_uart_remove,
	.restore	= ocp_uart_restore,
	.suspend	= ocp_uart_suspend,
	.resume		= ocp_uart_resume,
	.tick		= ocp_uart_tick,
};
