/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A card, and the blocks that the driver builds it from. Each block keeps its
 * state to itself. Documentation/architecture.rst has the order of the locks.
 */
#ifndef _OCP_H
#define _OCP_H

#include <linux/bitfield.h>
#include <linux/io.h>
#include <linux/mutex.h>
#include <linux/pci.h>
#include <linux/workqueue.h>

#include "board.h"
#include "compat.h"

struct ptp_clock;
struct ptp_perout_request;
struct ptp_system_timestamp;

/* Three families of FPGA design share one address map, and differ in detail. */
enum ocp_family {
	OCP_FAMILY_OTHER,	/* a vendor's own */
	OCP_FAMILY_OPEN,
	OCP_FAMILY_SOM,
	OCP_FAMILY_PRODUCTION,
};

/**
 * struct ocp_firmware - the image that the FPGA runs
 * @family: its design
 * @tag: first half of the version shown
 * @number: second half
 * @golden: it is the fallback, because the update image did not load
 * @litepcie: it has the LitePCIe bridge, which moves every core and vector
 */
struct ocp_firmware {
	enum ocp_family family;
	u8 tag;
	u16 number;
	bool golden;
	bool litepcie;
};

struct ocp {
	/* Set during probe, and constant from then on. */
	struct pci_dev *pdev;
	const struct ocp_board *board;
	struct ocp_firmware fw;
	void __iomem *bar;
	u64 cores;
	unsigned int vectors;
	int id;
	struct device *class_dev;

	/* The blocks' own state; NULL where the card lacks the hardware. */
	struct ocp_clock *clock;
	struct ocp_pps *pps;
	struct ocp_source *source;
	struct ocp_tod *tod;
	struct ocp_outputs *outputs;
	struct ocp_sma *sma[OCP_CONNECTORS];
	struct ocp_counter *counter[OCP_COUNTERS];
	struct ocp_generator *generator[OCP_GENERATORS];
	struct ocp_timestamper *timestamper[OCP_TIMESTAMPERS];
	struct ocp_ptm *ptm;
	struct ocp_keeper *keeper;
	struct ocp_utc_files *utc_files;
	struct ocp_announcer *announcer;
	struct ocp_watcher *output_watcher;
	struct ocp_steering *steering;
	struct ocp_phc *phc;
	struct ocp_utc_clock *utc_clock;
	struct ocp_gnss *gnss[OCP_RECEIVERS];
	struct ocp_uart *uart[OCP_PORTS];
	struct ocp_tty *tty[OCP_PORTS];
	struct ocp_i2c *i2c;
	struct ocp_eeprom *eeprom;
	struct platform_device *spi;
	struct devlink *devlink;
	struct ocp_dpll *dpll;
	struct dentry *debugfs;

	/* Serialises changes to the card's settings, whoever makes them. */
	struct mutex lock;
	/* Guards the LitePCIe bridge's interrupt enable words. */
	spinlock_t route_lock;

	/* Changed by probe and remove only. */
	struct list_head files;
	unsigned int blocks_added;

	/* Changed by the monitor, or while it is stopped. */
	struct delayed_work monitor;
	unsigned long monitor_due;
	unsigned int restore_in;
	bool absent;
};

/**
 * struct ocp_block - one hardware block or kernel interface
 * @name: for messages
 * @add: succeeds and does nothing on a card without the hardware; leaves
 *	nothing but managed resources behind if it fails
 * @remove: undoes @add
 * @restore: writes the block's settings to a card that may have lost them;
 *	runs under the card's lock, and may be repeated
 * @suspend: stops interrupts and timers
 * @resume: starts them again, after @restore
 * @tick: runs once a second while the card answers, with no lock held
 * @gone: runs, with no lock held, when the card stops answering
 * @shutdown: after @suspend, leaves the card fit to run on with no host
 */
struct ocp_block {
	const char *name;
	int (*add)(struct ocp *ocp);
	void (*remove)(struct ocp *ocp);
	void (*restore)(struct ocp *ocp);
	void (*suspend)(struct ocp *ocp);
	void (*resume)(struct ocp *ocp);
	void (*tick)(struct ocp *ocp);
	void (*gone)(struct ocp *ocp);
	void (*shutdown)(struct ocp *ocp);
};

extern const struct ocp_block ocp_pci_block, ocp_class_block, ocp_clock_block,
	ocp_pps_block, ocp_tod_block, ocp_output_block, ocp_sma_block,
	ocp_counter_block, ocp_generator_block, ocp_timestamper_block,
	ocp_ptm_block, ocp_keeper_block, ocp_utc_files_block, ocp_announce_block,
	ocp_output_watcher_block, ocp_steering_block, ocp_claims_block,
	ocp_uart_block, ocp_irq_block, ocp_phc_block, ocp_utc_clock_block,
	ocp_gnss_block, ocp_tty_block, ocp_i2c_block, ocp_eeprom_block,
	ocp_flash_block, ocp_devlink_block, ocp_dpll_block, ocp_debugfs_block,
	ocp_health_block, ocp_source_block;

/* What a read gives when the card, or the core, is not there. */
#define OCP_ABSENT		U32_MAX

/* Most cores start alike. */
#define OCP_CONTROL		0x00
#define OCP_CONTROL_ENABLE	BIT(0)
#define OCP_STATUS		0x04
#define OCP_VERSION_WORD	0x0c

/* A core's registers, or NULL if this card lacks it. */
void __iomem *ocp_regs(const struct ocp *ocp, enum ocp_core core);
resource_size_t ocp_address(const struct ocp *ocp, enum ocp_core core);
unsigned int ocp_vector(const struct ocp *ocp, enum ocp_core core);

/* False once the card has been pulled or has fallen off the bus. */
static inline bool ocp_present(const struct ocp *ocp)
{
	return readl(ocp_regs(ocp, OCP_CLOCK) + OCP_CONTROL) != OCP_ABSENT;
}

static inline bool ocp_closed_since(const struct ocp *ocp, u16 som, u16 production)
{
	if (ocp->fw.family == OCP_FAMILY_SOM)
		return ocp->fw.number >= som;

	return ocp->fw.family == OCP_FAMILY_PRODUCTION && ocp->fw.number >= production;
}

static inline void *ocp_zalloc(struct ocp *ocp, size_t size)
{
	return devm_kzalloc(&ocp->pdev->dev, size, GFP_KERNEL);
}

static inline void ocp_modify(void __iomem *reg, u32 mask, u32 bits)
{
	writel((readl(reg) & ~mask) | bits, reg);
}

/* The cores hold a signed number as a sign bit and a magnitude. */
#define OCP_SIGN		BIT(31)

static inline u32 ocp_to_signmag(s32 value)
{
	return value < 0 ? OCP_SIGN | -(u32)value : value;
}

static inline s32 ocp_from_signmag(u32 word)
{
	s32 magnitude = word & ~OCP_SIGN;

	return word & OCP_SIGN ? -magnitude : magnitude;
}

#endif /* _OCP_H */
