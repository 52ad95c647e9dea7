// SPDX-License-Identifier: GPL-2.0-only
/*
 * Three network cards on a hub, each with a PTP clock that stamps its packets.
 * The guests have no other, and a grandmaster serves the clock of its network card.
 *
 * As in real cards, a clock starts at the system's UTC and runs a little fast.
 * It has the name of its interface. The module needs Linux 6.12 or later.
 */
#include <linux/etherdevice.h>
#include <linux/ethtool.h>
#include <linux/module.h>
#include <linux/net_tstamp.h>
#include <linux/ptp_clock_kernel.h>

#define NICS		3
#define CRYSTAL_PPB	20000

struct nic {
	struct ptp_clock_info info;
	struct ptp_clock *clock;
	struct kernel_hwtstamp_config stamping;

	/* The clock showed @time when CLOCK_MONOTONIC_RAW showed @since. */
	u64 time, since;
	long ppb;
};

static struct net_device *hub[NICS];

/* Protects the time and the rate of all clocks. */
static DEFINE_SPINLOCK(nic_lock);

static u64 nic_time_at(const struct nic *nic, u64 raw)
{
	return nic->time + mul_u64_u64_div_u64(raw - nic->since,
					       NSEC_PER_SEC + CRYSTAL_PPB + nic->ppb, NSEC_PER_SEC);
}

/* Brings @time up to the present. */
static struct nic *nic_advance(struct ptp_clock_info *info)
{
	struct nic *nic = container_of(info, struct nic, info);
	u64 raw = ktime_get_raw_ns();

	nic->time = nic_time_at(nic, raw);
	nic->since = raw;
	return nic;
}

static int nic_gettime(struct ptp_clock_info *info, struct timespec64 *ts)
{
	guard(spinlock_irqsave)(&nic_lock);
	*ts = ns_to_timespec64(nic_time_at(container_of(info, struct nic, info),
					   ktime_get_raw_ns()));
	return 0;
}

static int nic_settime(struct ptp_clock_info *info, const struct timespec64 *ts)
{
	guard(spinlock_irqsave)(&nic_lock);
	nic_advance(info)->time = timespec64_to_ns(ts);
	return 0;
}

static int nic_adjtime(struct ptp_clock_info *info, s64 delta)
{
	guard(spinlock_irqsave)(&nic_lock);
	nic_advance(info)->time += delta;
	return 0;
}

static int nic_adjfine(struct ptp_clock_info *info, long scaled_ppm)
{
	guard(spinlock_irqsave)(&nic_lock);
	nic_advance(info)->ppb = scaled_ppm_to_ppb(scaled_ppm);
	return 0;
}

/* The cable has no length. */
static void nic_stamp_all(struct skb_shared_hwtstamps stamps[NICS])
{
	u64 raw;
	int i;

	guard(spinlock_irqsave)(&nic_lock);
	raw = ktime_get_raw_ns();
	for (i = 0; i < NICS; i++)
		stamps[i].hwtstamp = ns_to_ktime(nic_time_at(netdev_priv(hub[i]), raw));
}

static void nic_receive(struct net_device *dev, const struct sk_buff *sent,
			const struct skb_shared_hwtstamps *stamp)
{
	struct sk_buff *skb = skb_copy(sent, GFP_ATOMIC);

	if (!skb || __dev_forward_skb(dev, skb))
		return;
	*skb_hwtstamps(skb) = *stamp;
	netif_rx(skb);
}

static netdev_tx_t nic_transmit(struct sk_buff *skb, struct net_device *dev)
{
	struct skb_shared_hwtstamps stamps[NICS] = {};
	int i;

	nic_stamp_all(stamps);
	for (i = 0; i < NICS; i++) {
		if (hub[i] != dev)
			nic_receive(hub[i], skb, &stamps[i]);
		else if (skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP)
			skb_tstamp_tx(skb, &stamps[i]);
	}
	dev_consume_skb_any(skb);
	return NETDEV_TX_OK;
}

static int nic_get_stamping(struct net_device *dev, struct kernel_hwtstamp_config *config)
{
	*config = ((struct nic *)netdev_priv(dev))->stamping;
	return 0;
}

static int nic_set_stamping(struct net_device *dev, struct kernel_hwtstamp_config *config,
			    struct netlink_ext_ack *extack)
{
	((struct nic *)netdev_priv(dev))->stamping = *config;
	return 0;
}

static int nic_get_ts_info(struct net_device *dev, struct kernel_ethtool_ts_info *info)
{
	struct nic *nic = netdev_priv(dev);

	info->so_timestamping = SOF_TIMESTAMPING_TX_HARDWARE | SOF_TIMESTAMPING_RX_HARDWARE |
				SOF_TIMESTAMPING_RAW_HARDWARE;
	info->phc_index = ptp_clock_index(nic->clock);
	info->tx_types = BIT(HWTSTAMP_TX_ON);
	info->rx_filters = BIT(HWTSTAMP_FILTER_PTP_V2_EVENT);
	return 0;
}

static const struct net_device_ops nic_ops = {
	.ndo_start_xmit = nic_transmit,
	.ndo_hwtstamp_get = nic_get_stamping,
	.ndo_hwtstamp_set = nic_set_stamping,
};

static const struct ethtool_ops nic_ethtool_ops = {
	.get_link = ethtool_op_get_link,
	.get_ts_info = nic_get_ts_info,
};

static const struct ptp_clock_info nic_clock = {
	.owner = THIS_MODULE,
	.max_adj = 62499999,
	.gettime64 = nic_gettime,
	.settime64 = nic_settime,
	.adjtime = nic_adjtime,
	.adjfine = nic_adjfine,
};

static int __init nic_add(int index)
{
	u8 address[ETH_ALEN] = { 2, 0, 0, 0, 0, index + 1 };
	struct net_device *dev = alloc_etherdev(sizeof(struct nic));
	struct nic *nic;

	if (!dev)
		return -ENOMEM;
	hub[index] = dev;
	dev->netdev_ops = &nic_ops;
	dev->ethtool_ops = &nic_ethtool_ops;
	eth_hw_addr_set(dev, address);

	nic = netdev_priv(dev);
	nic->time = ktime_get_real_ns();
	nic->since = ktime_get_raw_ns();
	nic->info = nic_clock;
	snprintf(nic->info.name, sizeof(nic->info.name), "eth%d", index);
	nic->clock = ptp_clock_register(&nic->info, NULL);
	return PTR_ERR_OR_ZERO(nic->clock) ?: register_netdev(dev);
}

/* The module stays for as long as its guest does, so nothing is ever undone. */
static int __init nic_init(void)
{
	int i;

	for (i = 0; i < NICS; i++)
		if (WARN_ON(nic_add(i)))
			break;
	return 0;
}
module_init(nic_init);

MODULE_DESCRIPTION("Network cards with PTP clocks, for tests");
MODULE_LICENSE("GPL");
