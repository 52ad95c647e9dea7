// SPDX-License-Identifier: GPL-2.0-only
/*
 * OCP Time Card driver: the life of a card.
 *
 * A card is a list of blocks, each of which may use those before it. Probe
 * walks the list forwards and remove walks it backwards.
 */

#include <linux/module.h>

#include "card/ocp.h"
#include "card/sysfs.h"
#include "fpga/clock.h"
#include "debugfs.h"
#include "version.h"

/*
 * After a reset the open design's start-up sequence goes on writing to the
 * cores for over four seconds, so the settings are restored a second time.
 */
#define OCP_STARTUP_SECONDS	6

static const struct ocp_block * const ocp_blocks[] = {
	&ocp_pci_block,
	&ocp_class_block,
	&ocp_clock_block,
	&ocp_pps_block,
	&ocp_source_block,
	&ocp_tod_block,
	&ocp_output_block,
	&ocp_sma_block,
	&ocp_counter_block,
	&ocp_generator_block,
	&ocp_timestamper_block,
	&ocp_ptm_block,
	&ocp_keeper_block,
	&ocp_utc_files_block,
	&ocp_announce_block,
	&ocp_output_watcher_block,
	&ocp_uart_block,
	&ocp_irq_block,
	&ocp_steering_block,
	&ocp_phc_block,
	&ocp_utc_clock_block,
	&ocp_gnss_block,
	&ocp_claims_block,
	&ocp_health_block,
	&ocp_tty_block,
#ifdef OCP_WITH_I2C
	&ocp_i2c_block,
#endif
	&ocp_eeprom_block,
#ifdef OCP_WITH_FLASH
	&ocp_flash_block,
#endif
#ifdef OCP_WITH_DEVLINK
	&ocp_devlink_block,
#endif
#if IS_ENABLED(CONFIG_DPLL)
	&ocp_dpll_block,
#endif
	&ocp_debugfs_block,
};

static void ocp_restore(struct ocp *ocp)
{
	unsigned int i;

	mutex_lock(&ocp->lock);
	for (i = 0; i < ocp->blocks_added; i++)
		if (ocp_blocks[i]->restore)
			ocp_blocks[i]->restore(ocp);
	mutex_unlock(&ocp->lock);
}

static void ocp_recover(struct ocp *ocp)
{
	ocp_restore(ocp);
	ocp->restore_in = OCP_STARTUP_SECONDS;
}

static void ocp_lose(struct ocp *ocp)
{
	unsigned int i;

	if (ocp->absent)
		return;

	WRITE_ONCE(ocp->absent, true);
	for (i = 0; i < ocp->blocks_added; i++)
		if (ocp_blocks[i]->gone)
			ocp_blocks[i]->gone(ocp);
}

/* Returns false if the card does not answer. */
static bool ocp_check_card(struct ocp *ocp)
{
	struct device *dev = &ocp->pdev->dev;
	bool was_absent = ocp->absent;

	if (!ocp_present(ocp)) {
		if (!was_absent)
			dev_err_ratelimited(dev, "the card has stopped answering\n");
		ocp_lose(ocp);
		return false;
	}

	WRITE_ONCE(ocp->absent, false);
	if (was_absent || ocp_clock_was_reset(ocp->clock)) {
		dev_notice_ratelimited(dev, "the card %s; restoring its settings\n",
				       was_absent ? "is back" : "has reset itself");
		ocp_recover(ocp);
	} else if (ocp->restore_in && !--ocp->restore_in) {
		ocp_restore(ocp);
	}

	return true;
}

/* Due times are absolute, so that the timer wheel's slack does not add up. */
static void ocp_monitor_schedule(struct ocp *ocp)
{
	unsigned long now = jiffies;

	ocp->monitor_due += HZ;
	if (!time_in_range(ocp->monitor_due, now + 1, now + HZ))
		ocp->monitor_due = now + HZ;

	queue_delayed_work(system_power_efficient_wq, &ocp->monitor,
			   ocp->monitor_due - now);
}

static void ocp_monitor(struct work_struct *work)
{
	struct ocp *ocp = container_of(work, struct ocp, monitor.work);
	unsigned int i;

	if (ocp_check_card(ocp))
		for (i = 0; i < ocp->blocks_added; i++)
			if (ocp_blocks[i]->tick)
				ocp_blocks[i]->tick(ocp);

	ocp_monitor_schedule(ocp);
}

static void ocp_remove(struct pci_dev *pdev)
{
	struct ocp *ocp = pci_get_drvdata(pdev);
	const struct ocp_block *block;

	/* These two reach into every block, so they go before any does. */
	cancel_delayed_work_sync(&ocp->monitor);
	ocp_sysfs_remove_files(ocp);

	while (ocp->blocks_added) {
		block = ocp_blocks[--ocp->blocks_added];
		if (block->remove)
			block->remove(ocp);
	}
}

static int ocp_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	const struct ocp_block *block;
	struct ocp *ocp;
	int err;

	ocp = devm_kzalloc(&pdev->dev, sizeof(*ocp), GFP_KERNEL);
	if (!ocp)
		return -ENOMEM;

	ocp->pdev = pdev;
	ocp->board = (const struct ocp_board *)id->driver_data;
	mutex_init(&ocp->lock);
	spin_lock_init(&ocp->route_lock);
	INIT_LIST_HEAD(&ocp->files);
	INIT_DELAYED_WORK(&ocp->monitor, ocp_monitor);
	pci_set_drvdata(pdev, ocp);

	while (ocp->blocks_added < ARRAY_SIZE(ocp_blocks)) {
		block = ocp_blocks[ocp->blocks_added];
		err = block->add(ocp);
		if (err) {
			dev_err(&pdev->dev, "cannot set up %s: %pe\n",
				block->name, ERR_PTR(err));
			ocp_remove(pdev);
			return err;
		}
		ocp->blocks_added++;
	}

	pci_save_state(pdev);
	ocp_monitor_schedule(ocp);
	ocp_sysfs_announce(ocp);

	return 0;
}

static int ocp_suspend(struct device *dev)
{
	struct ocp *ocp = dev_get_drvdata(dev);
	unsigned int i = ocp->blocks_added;

	cancel_delayed_work_sync(&ocp->monitor);
	while (i--)
		if (ocp_blocks[i]->suspend)
			ocp_blocks[i]->suspend(ocp);

	return 0;
}

static int __maybe_unused ocp_resume(struct device *dev)
{
	struct ocp *ocp = dev_get_drvdata(dev);
	unsigned int i;

	ocp_recover(ocp);
	for (i = 0; i < ocp->blocks_added; i++)
		if (ocp_blocks[i]->resume)
			ocp_blocks[i]->resume(ocp);
	ocp_monitor_schedule(ocp);

	return 0;
}

/* Not a remove, which would wait for whoever still has the I2C bus open. */
static void ocp_shutdown(struct pci_dev *pdev)
{
	struct ocp *ocp = pci_get_drvdata(pdev);
	unsigned int i = ocp->blocks_added;

	ocp_suspend(&pdev->dev);
	while (i--)
		if (ocp_blocks[i]->shutdown)
			ocp_blocks[i]->shutdown(ocp);
}

/*
 * The host runs on through a reset of the function or the link, and the blocks
 * keep time by it. To them it is a card that stops answering and comes back.
 */
static void ocp_reset_prepare(struct pci_dev *pdev)
{
	struct ocp *ocp = pci_get_drvdata(pdev);

	cancel_delayed_work_sync(&ocp->monitor);
	ocp_lose(ocp);
}

static void ocp_reset_done(struct pci_dev *pdev)
{
	struct ocp *ocp = pci_get_drvdata(pdev);

	cancel_delayed_work_sync(&ocp->monitor);
	ocp_monitor(&ocp->monitor.work);
}

static pci_ers_result_t ocp_error_detected(struct pci_dev *pdev, pci_channel_state_t state)
{
	/* One transaction has failed and the link is sound: that is not worth the time kept. */
	if (state == pci_channel_io_normal)
		return PCI_ERS_RESULT_CAN_RECOVER;

	ocp_reset_prepare(pdev);

	return state == pci_channel_io_frozen ? PCI_ERS_RESULT_NEED_RESET :
						PCI_ERS_RESULT_DISCONNECT;
}

static pci_ers_result_t ocp_slot_reset(struct pci_dev *pdev)
{
	if (!pci_device_is_present(pdev))
		return PCI_ERS_RESULT_DISCONNECT;

	/* Most kernels forget, at each restore, that they still have what probe saved. */
	pdev->state_saved = true;
	pci_restore_state(pdev);

	return PCI_ERS_RESULT_RECOVERED;
}

static void ocp_error_resume(struct pci_dev *pdev)
{
	struct ocp *ocp = pci_get_drvdata(pdev);

	if (!READ_ONCE(ocp->absent))
		return;

	/* Older kernels reset the link, and come here without calling slot_reset. */
	if (ocp_slot_reset(pdev) == PCI_ERS_RESULT_RECOVERED)
		ocp_reset_done(pdev);
}

static const struct pci_error_handlers ocp_error_handlers = {
	.error_detected	= ocp_error_detected,
	.slot_reset	= ocp_slot_reset,
	.resume		= ocp_error_resume,
	.reset_prepare	= ocp_reset_prepare,
	.reset_done	= ocp_reset_done,
};

static DEFINE_SIMPLE_DEV_PM_OPS(ocp_pm_ops, ocp_suspend, ocp_resume);

static struct pci_driver ocp_driver = {
	.name		= KBUILD_MODNAME,
	.id_table	= ocp_pci_ids,
	.driver.pm	= pm_sleep_ptr(&ocp_pm_ops),
	.probe		= ocp_probe,
	.remove		= ocp_remove,
	.shutdown	= ocp_shutdown,
	.err_handler	= &ocp_error_handlers,
};

static int __init ocp_init(void)
{
	int err;

	err = class_register(&ocp_class);
	if (err)
		return err;

	ocp_debugfs_init();

	err = pci_register_driver(&ocp_driver);
	if (err) {
		ocp_debugfs_exit();
		class_unregister(&ocp_class);
	}

	return err;
}
module_init(ocp_init);

static void __exit ocp_exit(void)
{
	pci_unregister_driver(&ocp_driver);
	ocp_debugfs_exit();
	class_unregister(&ocp_class);
}
module_exit(ocp_exit);

MODULE_DESCRIPTION("OCP Time Card, with UTC from its GNSS receiver");
MODULE_VERSION(OCP_VERSION);
MODULE_LICENSE("GPL");
