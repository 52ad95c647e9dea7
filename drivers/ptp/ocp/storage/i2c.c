// SPDX-License-Identifier: GPL-2.0-only
/* The I2C controller, with the EEPROMs on its bus, and the link to that bus. */

#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/i2c.h>
#include <linux/platform_data/i2c-ocores.h>
#include <linux/platform_data/i2c-xiic.h>
#include <linux/sizes.h>

#include "card/irq.h"
#include "child.h"

#define XILINX_DRIVER	"xiic-i2c"
#define XILINX_HZ	50000000

struct ocp_i2c {
	struct ocp *ocp;
	struct notifier_block notifier;
	struct platform_device *controller;
};

/* The bus comes and goes with the controller's driver, which may be loaded at any time. */
static int ocp_i2c_bus_event(struct notifier_block *notifier, unsigned long event, void *data)
{
	struct ocp *ocp = container_of(notifier, struct ocp_i2c, notifier)->ocp;
	struct kobject *kobj = &ocp->class_dev->kobj;
	struct device *dev = data;

	if (!i2c_verify_adapter(dev) || !dev->parent || dev->parent->parent != &ocp->pdev->dev)
		return NOTIFY_DONE;

	if (event == BUS_NOTIFY_DEL_DEVICE)
		sysfs_remove_link(kobj, "i2c");
	else if (event == BUS_NOTIFY_ADD_DEVICE && sysfs_create_link(kobj, &dev->kobj, "i2c"))
		pci_warn(ocp->pdev, "cannot link to the I2C bus\n");

	return NOTIFY_OK;
}

static void ocp_i2c_release_clock(void *clk)
{
	clk_hw_unregister_fixed_rate(clk);
}

/*
 * Xilinx's driver wants its input clock from the clock framework. The clock has
 * no device, or its user would pin this module and rmmod could never remove it.
 */
static struct platform_device *ocp_i2c_add_xilinx(struct ocp *ocp)
{
	const struct xiic_i2c_platform_data pdata = {
		.devices = ocp->board->eeprom->chips,
		.num_devices = ocp->board->eeprom->nr_chips,
	};
	const struct ocp_child child = {
		XILINX_DRIVER, ocp_child_id(ocp), OCP_I2C_XILINX, SZ_64K, &pdata, sizeof(pdata),
	};
	struct device *dev = &ocp->pdev->dev;
	struct clk_hw *clk;
	char name[24];
	int err;

	snprintf(name, sizeof(name), "%s.%d", child.driver, child.id);
	clk = clk_hw_register_fixed_rate(NULL, name, NULL, 0, XILINX_HZ);
	if (IS_ERR(clk))
		return ERR_CAST(clk);

	err = devm_add_action_or_reset(dev, ocp_i2c_release_clock, clk) ?:
	      devm_clk_hw_register_clkdev(dev, clk, NULL, name);

	return err ? ERR_PTR(err) : ocp_child_add(ocp, &child);
}

static struct platform_device *ocp_i2c_add_ocores(struct ocp *ocp)
{
	const struct ocp_board *board = ocp->board;
	const struct ocores_i2c_platform_data pdata = {
		.clock_khz = board->ocores.clock_khz,
		.bus_khz = board->ocores.bus_khz,
		.reg_shift = board->ocores.reg_shift,
		.reg_io_width = 1 << board->ocores.reg_shift,
		.devices = board->eeprom->chips,
		.num_devices = board->eeprom->nr_chips,
	};
	const struct ocp_child child = {
		"ocores-i2c", ocp_child_id(ocp), OCP_I2C_OCORES, SZ_256, &pdata, sizeof(pdata),
	};

	return ocp_child_add(ocp, &child);
}

static int ocp_i2c_add(struct ocp *ocp)
{
	bool xilinx = ocp_regs(ocp, OCP_I2C_XILINX);
	struct ocp_i2c *i2c;
	int err;

	if (!ocp_irq_number(ocp, xilinx ? OCP_I2C_XILINX : OCP_I2C_OCORES))
		return 0;

	i2c = ocp_zalloc(ocp, sizeof(*i2c));
	if (!i2c)
		return -ENOMEM;

	i2c->ocp = ocp;
	i2c->notifier.notifier_call = ocp_i2c_bus_event;
	err = bus_register_notifier(&i2c_bus_type, &i2c->notifier);
	if (err)
		return err;

	i2c->controller = xilinx ? ocp_i2c_add_xilinx(ocp) : ocp_i2c_add_ocores(ocp);
	if (IS_ERR(i2c->controller)) {
		bus_unregister_notifier(&i2c_bus_type, &i2c->notifier);
		return PTR_ERR(i2c->controller);
	}
	ocp->i2c = i2c;

	return 0;
}

static void ocp_i2c_remove(struct ocp *ocp)
{
	if (!ocp->i2c)
		return;

	platform_device_unregister(ocp->i2c->controller);
	bus_unregister_notifier(&i2c_bus_type, &ocp->i2c->notifier);
}

const struct ocp_block ocp_i2c_block = {
	.name	= "the I2C controller",
	.add	= ocp_i2c_add,
	.remove	= ocp_i2c_remove,
};
