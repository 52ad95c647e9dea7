// SPDX-License-Identifier: GPL-2.0-only
/* Listens to each GNSS receiver from probe to remove, and never talks to it. */

#include "card/sysfs.h"
#include "fpga/tod.h"
#include "gnss/scan.h"
#include "serial/baud.h"
#include "keeper.h"

struct ocp_gnss_counter {
	struct ocp_gnss *gnss;
	const u64 *value;
};

struct ocp_gnss {
	struct ocp_uart_client client;
	struct ocp *ocp;
	struct ocp_uart *uart;
	unsigned int index;
	char dir[8];

	/* Under the card's lock. */
	struct ocp_baud_search search;

	/* Guards the members below. */
	spinlock_t lock;
	struct ocp_scanner scanner;
	u64 rejected;
	const struct ocp_rx *rx;	/* while it is being scanned */
};

static void ocp_gnss_frame(void *context, const struct ocp_frame *frame)
{
	struct ocp_gnss *gnss = context;
	u64 chars = frame->len + frame->after + gnss->rx->idle;

	if (frame->refusal == OCP_REFUSED_NOT)
		gnss->rejected += ocp_keeper_report(gnss->ocp->keeper, gnss->index, &frame->report,
						    chars * gnss->rx->char_ns);
}

static void ocp_gnss_receive(struct ocp_uart_client *client, const struct ocp_rx *rx)
{
	struct ocp_gnss *gnss = container_of(client, struct ocp_gnss, client);

	spin_lock(&gnss->lock);
	gnss->rx = rx;
	if (rx->gap)
		ocp_scan_restart(&gnss->scanner);
	ocp_scan(&gnss->scanner, rx->data, rx->len, ocp_gnss_frame, gnss);
	spin_unlock(&gnss->lock);
}

static u64 ocp_gnss_count(struct ocp_gnss *gnss, const u64 *counter)
{
	u64 count;

	spin_lock_irq(&gnss->lock);
	count = *counter;
	spin_unlock_irq(&gnss->lock);

	return count;
}

static u64 ocp_gnss_frames(struct ocp_gnss *gnss)
{
	u64 frames;

	spin_lock_irq(&gnss->lock);
	frames = ocp_scan_good_frames(&gnss->scanner);
	spin_unlock_irq(&gnss->lock);

	return frames;
}

static ssize_t ocp_gnss_counter_show(void *priv, char *buf)
{
	const struct ocp_gnss_counter *counter = priv;

	return sysfs_emit(buf, "%llu\n", ocp_gnss_count(counter->gnss, counter->value));
}

static ssize_t ocp_gnss_frames_show(void *gnss, char *buf)
{
	return sysfs_emit(buf, "%llu\n", ocp_gnss_frames(gnss));
}

static ssize_t ocp_gnss_overruns_show(void *priv, char *buf)
{
	const struct ocp_gnss *gnss = priv;
	struct ocp_uart_state state;

	ocp_uart_state(gnss->uart, &state);

	return sysfs_emit(buf, "%llu\n", state.overruns);
}

static ssize_t ocp_gnss_talker_show(void *priv, char *buf)
{
	struct ocp_gnss *gnss = priv;
	char talker[sizeof(gnss->scanner.talker)];

	spin_lock_irq(&gnss->lock);
	memcpy(talker, gnss->scanner.talker, sizeof(talker));
	spin_unlock_irq(&gnss->lock);

	return talker[0] ? sysfs_emit(buf, "%s\n", talker) : -ENODATA;
}

static ssize_t ocp_gnss_baud_show(void *priv, char *buf)
{
	const struct ocp_gnss *gnss = priv;
	struct ocp_uart_state state;

	ocp_uart_state(gnss->uart, &state);

	return sysfs_emit(buf, "%u\n", state.baud);
}

static int ocp_gnss_baud_store(void *priv, const char *buf)
{
	struct ocp_gnss *gnss = priv;
	u32 baud;
	int err;

	err = kstrtou32(buf, 10, &baud);
	if (err)
		return err;

	mutex_lock(&gnss->ocp->lock);
	err = ocp_uart_set_baud(gnss->uart, baud, false);
	mutex_unlock(&gnss->ocp->lock);

	return err;
}

static const struct ocp_file ocp_gnss_files[] = {
	{ "baud", ocp_gnss_baud_show, ocp_gnss_baud_store },
	{ "talker", ocp_gnss_talker_show },
	{ "frames", ocp_gnss_frames_show },
	{ "overruns", ocp_gnss_overruns_show },
	{ }
};

static void ocp_gnss_check_speed(struct ocp_gnss *gnss)
{
	struct ocp *ocp = gnss->ocp;
	struct ocp_uart_state before;
	u32 baud;

	ocp_uart_state(gnss->uart, &before);
	baud = ocp_baud_search(&gnss->search, gnss->uart,
			       ocp_gnss_count(gnss, &gnss->scanner.bytes), ocp_gnss_frames(gnss));
	if (!baud)
		return;

	if (baud != before.baud)
		dev_info_ratelimited(&ocp->pdev->dev, "%s: found the receiver at %u baud\n",
				     gnss->dir, baud);
	if (gnss->index == OCP_PORT_GNSS && ocp->tod)
		ocp_tod_follow_baud(ocp->tod, baud);
}

static void ocp_gnss_tick(struct ocp *ocp)
{
	unsigned int i;

	mutex_lock(&ocp->lock);
	/*
	 * The ToD core is on GNSS1's pin. Its registers count once the port has been
	 * deaf for 10 s, which is less than a search can take: so its speed goes first.
	 */
	if (ocp->gnss[OCP_PORT_GNSS] && ocp->tod)
		ocp->gnss[OCP_PORT_GNSS]->search.hint = ocp_tod_hearing_at(ocp->tod);
	for (i = 0; i < OCP_RECEIVERS && ocp->gnss[i]; i++)
		ocp_gnss_check_speed(ocp->gnss[i]);
	mutex_unlock(&ocp->lock);
}

/* Half a frame from before the gap must not be joined to half from after it. */
static void ocp_gnss_resume(struct ocp *ocp)
{
	unsigned int i;

	for (i = 0; i < OCP_RECEIVERS && ocp->gnss[i]; i++) {
		spin_lock_irq(&ocp->gnss[i]->lock);
		ocp_scan_restart(&ocp->gnss[i]->scanner);
		spin_unlock_irq(&ocp->gnss[i]->lock);
	}
}

static void ocp_gnss_remove(struct ocp *ocp)
{
	unsigned int i;

	for (i = 0; i < OCP_RECEIVERS && ocp->gnss[i]; i++)
		ocp_uart_attach(ocp->uart[i], OCP_UART_LISTENER, NULL);
}

static int ocp_gnss_add_counter(struct ocp_gnss *gnss, const char *name, const u64 *value)
{
	const struct ocp_file file[] = { { name, ocp_gnss_counter_show }, { } };
	struct ocp_gnss_counter *counter;

	counter = ocp_zalloc(gnss->ocp, sizeof(*counter));
	if (!counter)
		return -ENOMEM;

	counter->gnss = gnss;
	counter->value = value;

	return ocp_sysfs_add(gnss->ocp, gnss->dir, file, counter, OCP_FILES_STATE);
}

static int ocp_gnss_add_one(struct ocp *ocp, unsigned int index)
{
	struct ocp_gnss *gnss;
	int err;

	gnss = ocp_zalloc(ocp, sizeof(*gnss));
	if (!gnss)
		return -ENOMEM;

	gnss->ocp = ocp;
	gnss->uart = ocp->uart[index];
	gnss->index = index;
	gnss->client.receive = ocp_gnss_receive;
	spin_lock_init(&gnss->lock);

	snprintf(gnss->dir, sizeof(gnss->dir), "gnss%u", index + 1);
	err = ocp_sysfs_mkdir(ocp, gnss->dir) ?:
	      ocp_sysfs_add(ocp, gnss->dir, ocp_gnss_files, gnss, OCP_FILES_STATE) ?:
	      ocp_gnss_add_counter(gnss, "bytes", &gnss->scanner.bytes) ?:
	      ocp_gnss_add_counter(gnss, "reports", &gnss->scanner.reports) ?:
	      ocp_gnss_add_counter(gnss, "checksum_errors", &gnss->scanner.checksum_errors) ?:
	      ocp_gnss_add_counter(gnss, "format_errors", &gnss->scanner.format_errors) ?:
	      ocp_gnss_add_counter(gnss, "rejected", &gnss->rejected);
	if (err)
		return err;

	ocp_uart_attach(gnss->uart, OCP_UART_LISTENER, &gnss->client);
	ocp->gnss[index] = gnss;

	return 0;
}

static int ocp_gnss_add(struct ocp *ocp)
{
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < OCP_RECEIVERS && ocp->uart[i]; i++)
		err = ocp_gnss_add_one(ocp, i);
	if (err)
		ocp_gnss_remove(ocp);

	return err;
}

const struct ocp_block ocp_gnss_block = {
	.name	= "the GNSS listeners",
	.add	= ocp_gnss_add,
	.remove	= ocp_gnss_remove,
	.resume	= ocp_gnss_resume,
	.tick	= ocp_gnss_tick,
};
