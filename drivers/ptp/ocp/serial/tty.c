// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes each serial port an ordinary ttyS.
 *
 * The 8250 core looks after termios, modem control and transmission. Its
 * register accesses go through uart_owner.c, and its own start-up and shutdown
 * are replaced, because they would empty the FIFO and take the interrupt.
 */

#include <linux/serial_8250.h>
#include <linux/serial_reg.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "card/irq.h"
#include "card/sysfs.h"
#include "tty.h"
#include "uart.h"

#define TTY_DIR		"tty"

struct ocp_tty {
	struct ocp_uart_client client;
	struct ocp_uart *uart;
	bool receiver;
	int line;
	char name[16];
	/* Set as the tty opens. */
	struct uart_port *port;
};

static struct uart_port *ocp_tty_port(struct ocp_uart_client *client)
{
	return container_of(client, struct ocp_tty, client)->port;
}

/* Counts a byte's errors, and returns its flag for the line discipline. */
static u8 ocp_tty_classify(struct uart_port *port, u8 *status)
{
	port->icount.overrun += !!(*status & UART_LSR_OE);

	/* A break looks like the other two as well. */
	if (*status & UART_LSR_BI) {
		*status &= ~(UART_LSR_PE | UART_LSR_FE);
		port->icount.brk++;
	}
	port->icount.parity += !!(*status & UART_LSR_PE);
	port->icount.frame += !!(*status & UART_LSR_FE);

	*status &= port->read_status_mask;

	return *status & UART_LSR_BI ? TTY_BREAK :
	       *status & UART_LSR_PE ? TTY_PARITY :
	       *status & UART_LSR_FE ? TTY_FRAME : TTY_NORMAL;
}

static void ocp_tty_receive(struct ocp_uart_client *client, const struct ocp_rx *rx)
{
	struct uart_port *port = ocp_tty_port(client);
	unsigned int i;
	u8 status, flag;

	spin_lock(&port->lock);
	port->icount.rx += rx->len;
	for (i = 0; i < rx->len; i++) {
		status = rx->status[i];
		flag = ocp_tty_classify(port, &status);
		uart_insert_char(port, status | UART_LSR_DR, UART_LSR_OE, rx->data[i], flag);
	}
	tty_flip_buffer_push(&port->state->port);
	spin_unlock(&port->lock);
}

static void ocp_tty_transmit(struct ocp_uart_client *client)
{
	struct uart_port *port = ocp_tty_port(client);

	spin_lock(&port->lock);
	serial8250_tx_chars(up_to_u8250p(port));
	spin_unlock(&port->lock);
}

static void ocp_tty_modem(struct ocp_uart_client *client)
{
	struct uart_port *port = ocp_tty_port(client);

	spin_lock(&port->lock);
	serial8250_modem_status(up_to_u8250p(port));
	spin_unlock(&port->lock);
}

static struct ocp_uart *ocp_tty_uart(struct uart_port *port)
{
	const struct ocp_tty *tty = port->private_data;

	return tty->uart;
}

static unsigned int ocp_tty_in(struct uart_port *port, ocp_serial_arg_t reg)
{
	return ocp_uart_owner_read(ocp_tty_uart(port), reg);
}

static void ocp_tty_out(struct uart_port *port, ocp_serial_arg_t reg, ocp_serial_arg_t value)
{
	ocp_uart_owner_write(ocp_tty_uart(port), reg, value);
}

/* The core calls this for every change of termios, once it has set its masks. */
static void ocp_tty_set_divisor(struct uart_port *port, unsigned int baud, unsigned int divisor,
				unsigned int fraction)
{
	const unsigned int errors = UART_LSR_PE | UART_LSR_FE | UART_LSR_BI;

	ocp_uart_want_status(ocp_tty_uart(port), port->read_status_mask & errors);

	/* A custom divisor comes unchecked, and under the name of 38400 baud. */
	if (!divisor || divisor > U16_MAX)
		return;
	if (divisor != DIV_ROUND_CLOSEST(OCP_UART_CLOCK, 16 * baud))
		baud = DIV_ROUND_CLOSEST(OCP_UART_CLOCK, 16 * divisor);

	ocp_uart_set_divisor(ocp_tty_uart(port), baud, divisor);
}

/*
 * A terminal's defaults would echo a receiver's output back to it, take bytes
 * of its binary frames for ^C and ^S, and put a CR before each 0x0a that is sent
 * to it. Modes that a user has set stay.
 */
static void ocp_tty_default_to_raw(struct tty_struct *tty)
{
	const struct ktermios *defaults = &tty->driver->init_termios;
	struct tty_ldisc *ldisc;

	if (tty->termios.c_iflag != defaults->c_iflag || tty->termios.c_lflag != defaults->c_lflag)
		return;

	tty->termios.c_iflag = 0;
	if (tty->termios.c_oflag == defaults->c_oflag)
		tty->termios.c_oflag &= ~OPOST;
	tty->termios.c_lflag &= ~(ECHO | ICANON | IEXTEN | ISIG);

	/* The line discipline was opened first, and has cached the old flags. */
	ldisc = tty_ldisc_ref(tty);
	if (!ldisc)
		return;
	if (ldisc->ops->set_termios)
		ldisc->ops->set_termios(tty, NULL);
	tty_ldisc_deref(ldisc);
}

static void ocp_tty_encode_framing(struct tty_struct *tty, u8 parity)
{
	tty->termios.c_cflag &= ~(CSIZE | PARENB | PARODD | CMSPAR);
	tty->termios.c_cflag |= CS8;
	if (parity)
		tty->termios.c_cflag |= PARENB | (parity & UART_LCR_EPAR ? 0 : PARODD) |
					(parity & UART_LCR_SPAR ? CMSPAR : 0);
}

/* The core applies the termios next, so they are made to fit the line first. */
static int ocp_tty_startup(struct uart_port *port)
{
	struct tty_struct *terminal = port->state->port.tty;
	struct ocp_tty *tty = port->private_data;
	struct ocp_uart_state state;

	/* Only for the first opener, when nobody else can be using the termios. */
	if (terminal && tty->receiver && !tty_port_active(&port->state->port))
		ocp_tty_default_to_raw(terminal);

	tty->port = port;
	ocp_uart_attach(tty->uart, OCP_UART_OWNER, &tty->client);

	ocp_uart_state(tty->uart, &state);
	if (terminal)
		tty_encode_baud_rate(terminal, state.baud, state.baud);
	if (terminal && tty->receiver)
		ocp_tty_encode_framing(terminal, state.parity);

	/* An earlier user's setserial would have this speed stand for another. */
	if (state.baud == 38400)
		port->flags &= ~UPF_SPD_MASK;

	return 0;
}

static void ocp_tty_shutdown(struct uart_port *port)
{
	const struct ocp_tty *tty = port->private_data;

	ocp_uart_attach(tty->uart, OCP_UART_OWNER, NULL);

	spin_lock_irq(&port->lock);
	if (tty->receiver)
		port->mctrl &= ~TIOCM_LOOP;
	up_to_u8250p(port)->ier = 0;
	spin_unlock_irq(&port->lock);
}

/*
 * The core keeps a slot's hooks when its port has gone, or has failed to
 * register, and the slot's next user would inherit them.
 */
static void ocp_tty_clean_slot(struct ocp_tty *tty)
{
	struct uart_8250_port *slot;
	unsigned int line;

	for (line = 0; line < CONFIG_SERIAL_8250_NR_UARTS; line++) {
		slot = serial8250_get_port(line);
		if (slot->port.private_data != tty)
			continue;

		slot->port.startup = NULL;
		slot->port.shutdown = NULL;
		slot->port.set_divisor = NULL;
		slot->port.membase = NULL;
		slot->port.mapbase = 0;
		slot->port.irq = 0;
		slot->port.iotype = UPIO_PORT;
		slot->port.regshift = 0;
		slot->port.flags &= ~(UPF_FIXED_TYPE | UPF_FIXED_PORT);
		serial8250_set_defaults(slot);
		slot->port.private_data = NULL;
	}
}

static int ocp_tty_register(struct ocp *ocp, struct ocp_tty *tty, enum ocp_core core)
{
	struct uart_8250_port *template;
	struct uart_port *port;

	template = kzalloc(sizeof(*template), GFP_KERNEL);
	if (!template)
		return -ENOMEM;

	port = &template->port;
	port->dev = &ocp->pdev->dev;
	port->private_data = tty;
	port->type = PORT_16550A;
	port->flags = UPF_FIXED_TYPE | UPF_FIXED_PORT;
	port->uartclk = OCP_UART_CLOCK;
	port->iotype = ocp->fw.litepcie ? UPIO_MEM32 : UPIO_MEM;
	port->regshift = OCP_UART_REGSHIFT;
	port->mapbase = ocp_address(ocp, core);
	port->membase = ocp_regs(ocp, core);
	port->irq = ocp_irq_number(ocp, core);

	port->serial_in = ocp_tty_in;
	port->serial_out = ocp_tty_out;
	port->set_divisor = ocp_tty_set_divisor;
	port->startup = ocp_tty_startup;
	port->shutdown = ocp_tty_shutdown;

	tty->line = serial8250_register_8250_port(template);
	kfree(template);
	if (tty->line < 0)
		ocp_tty_clean_slot(tty);

	return min(tty->line, 0);
}

/* Programs append this to "/dev/" as it is, so it has no newline. */
static ssize_t ocp_tty_name_show(void *priv, char *buf)
{
	const struct ocp_tty *tty = priv;

	return strscpy(buf, tty->name, PAGE_SIZE);
}

static const char *ocp_tty_label(enum ocp_port port)
{
	return ocp_tty_names[port] + strlen("tty");
}

/* Scripts find the ports by these lines, so the layout is the in-tree driver's. */
static void ocp_tty_report(struct ocp *ocp, enum ocp_port port)
{
	struct ocp_uart_state state;

	ocp_uart_state(ocp->uart[port], &state);
	pci_info(ocp->pdev, "%5s: /dev/%-6s @ %6u\n", ocp_tty_label(port), ocp->tty[port]->name,
		 state.baud);
}

/* Kernels before 6.10 have a link for each port, and later ones a file. */
static int ocp_tty_add_one(struct ocp *ocp, enum ocp_port port)
{
	const struct ocp_file file[] = { { ocp_tty_names[port], ocp_tty_name_show }, { } };
	struct ocp_tty *tty;
	int err;

	tty = ocp_zalloc(ocp, sizeof(*tty));
	if (!tty)
		return -ENOMEM;

	tty->uart = ocp->uart[port];
	tty->receiver = port < OCP_RECEIVERS;
	tty->client.receive = ocp_tty_receive;
	tty->client.transmit = ocp_tty_transmit;
	tty->client.modem = ocp_tty_modem;

	err = ocp_tty_register(ocp, tty, OCP_UART + port);
	if (err)
		return err;

	snprintf(tty->name, sizeof(tty->name), "ttyS%d", tty->line);
	ocp->tty[port] = tty;
	ocp_tty_report(ocp, port);

	return ocp_sysfs_link(ocp, NULL, file->name, "tty", tty->name) ?:
	       ocp_sysfs_add(ocp, TTY_DIR, file, tty, OCP_FILES_STATE);
}

void ocp_tty_describe(struct ocp *ocp, struct seq_file *s)
{
	unsigned int port;

	for (port = 0; port < OCP_PORTS; port++)
		if (ocp->tty[port])
			seq_printf(s, "%7s: /dev/%s\n", ocp_tty_label(port), ocp->tty[port]->name);
}

static void ocp_tty_remove(struct ocp *ocp)
{
	struct ocp_tty *tty;
	unsigned int port;

	for (port = 0; port < OCP_PORTS; port++) {
		tty = ocp->tty[port];
		if (!tty)
			continue;

		serial8250_unregister_port(tty->line);
		ocp_tty_clean_slot(tty);
		ocp_uart_attach(tty->uart, OCP_UART_OWNER, NULL);
	}
}

static int ocp_tty_add(struct ocp *ocp)
{
	unsigned int port, missing = 0;
	int err;

	err = ocp_sysfs_mkdir(ocp, TTY_DIR);
	for (port = 0; !err && port < OCP_PORTS; port++) {
		if (ocp->uart[port])
			err = ocp_tty_add_one(ocp, port);
		if (err == -ENOSPC) {
			missing++;
			err = 0;
		}
	}

	if (err)
		ocp_tty_remove(ocp);
	else if (missing)
		pci_warn(ocp->pdev, "no ttyS slot for %u port(s); boot with 8250.nr_uarts=%d to get them\n",
			 missing, CONFIG_SERIAL_8250_NR_UARTS);

	return err;
}

const struct ocp_block ocp_tty_block = {
	.name	= "the ttys",
	.add	= ocp_tty_add,
	.remove	= ocp_tty_remove,
};
