// SPDX-License-Identifier: GPL-2.0-only
/* The PCI Express function: identity, capabilities, power, resets and removal. */
#include "chips.h"
#include "line.h"
#include "wave.h"
#include "hw/core/cpu.h"
#include "hw/pci/msi.h"
#include "hw/pci/msix.h"
#include "hw/pci/pci_bus.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "sysemu/sysemu.h"

#define MSI_CAPABILITY		0x48
#define EXPRESS_CAPABILITY	0x60
#define MSIX_VECTORS		64
#define MSIX_PENDING		0x1808
#define MSIX_TABLE		0x2000

static struct card *to_card(void *device)
{
	return OBJECT_CHECK(struct card, device, "timecard");
}

static uint32_t config_read(PCIDevice *pci, uint32_t address, int len)
{
	if (!tc_reachable(to_card(pci)))
		return MAKE_64BIT_MASK(0, len * 8);
	return pci_default_read_config(pci, address, len);
}

static void config_write(PCIDevice *pci, uint32_t address, uint32_t value, int len)
{
	struct card *card = to_card(pci);
	bool was_enabled = tc_irq_enabled(card);

	if (!tc_reachable(card))
		return;
	tc_enter(card);
	pci_default_write_config(pci, address, value, len);
	if (!was_enabled && tc_irq_enabled(card))
		tc_irq_refresh(card, true);
	tc_leave(card);
	pcie_cap_flr_write_config(pci, address, value, len);
}

static bool first_phc(struct card *card, int64_t *phc)
{
	const char *text = card->phc_error ?: "0";
	int sign = *text == '-' ? -1 : 1;
	int64_t seconds, ns;

	text = tc_parse_seconds(text + (sign < 0), &seconds, &ns);
	if (!text || *text)
		return false;
	*phc = ((card->set.start + sign * seconds) & (PHC_RANGE - 1)) * SECOND + sign * ns;
	if (*phc < 0)
		*phc += PHC_RANGE * SECOND;
	if (card->set.cold)
		*phc %= SECOND;
	return true;
}

/*
 * The guest resets the function or the link.  QEMU itself resets its devices when
 * it wakes from a suspend to RAM, and when it starts, by which time realize() has
 * given the card its first state.
 */
static void reset(DeviceState *device)
{
	struct card *card = to_card(device);
	bool by_guest = current_cpu;
	bool cores_run_on = by_guest ? card->set.reset_style == RESET_BRIDGE : card->set.aux_power;

	tc_enter(card);
	tc_inputs_settle(card);
	if (card->powered && !cores_run_on)
		tc_bus_reset(card, false);
	pcie_cap_deverr_reset(&card->pci);
	card->count.resets += by_guest;
	card->link_dead = false;
	card->powered = true;
	tc_inputs_plan(card);
	tc_leave(card);
}

/* No program in the guest can see how its shutdown left the card. */
static void report_at_exit(Notifier *notifier, void *data)
{
	struct card *card = container_of(notifier, struct card, exit);
	AUTO_STRING text = g_string_new("");
	struct block *b;

	for_each_block(b, card) {
		g_autofree char *lines = tc_block_describe(b);

		g_string_append(text, lines);
	}
	if (!g_file_set_contents(card->exit_report, text->str, text->len, NULL))
		error_report("cannot write %s", card->exit_report);
}

static bool add_capabilities(struct card *card, Error **errp)
{
	PCIDevice *pci = &card->pci;

	if (!pci_bus_is_express(pci_get_bus(pci)) || pci_bus_is_root(pci_get_bus(pci))) {
		error_setg(errp, "the card needs the slot of a pcie-root-port");
		return false;
	}
	pcie_endpoint_cap_init(pci, EXPRESS_CAPABILITY);
	pcie_cap_flr_init(pci);
	if (!tc_pcie_errors_init(card, errp))
		return false;
	if (!tc_has(card, LITEPCIE))
		return !msi_init(pci, MSI_CAPABILITY, card->set.vectors, true, false, errp);

	tc_ptm_init(card);
	return !msix_init(pci, MSIX_VECTORS, &card->bar, 0, MSIX_TABLE, &card->bar, 0,
			  MSIX_PENDING, MSI_CAPABILITY, errp);
}

static void realize(PCIDevice *pci, Error **errp)
{
	struct card *card = to_card(pci);
	int64_t phc;

	if (!tc_board_choose(card, errp))
		return;
	if (!first_phc(card, &phc)) {
		error_setg(errp, "phc-error takes seconds, not '%s'", card->phc_error);
		return;
	}

	pci_config_set_vendor_id(pci->config, card->board->vendor);
	pci_config_set_device_id(pci->config, card->board->device);
	pci_config_set_revision(pci->config, tc_has(card, LITEPCIE) ? 2 : 0);

	tc_control_add(card);
	tc_alarms_init(card);
	tc_inputs_init(card);
	tc_eeprom_init(card);
	tc_flash_init(card);
	if (!tc_lines_init(card, errp))
		return;
	tc_bus_init(card);
	if (!add_capabilities(card, errp))
		return;

	tc_bus_reset(card, false);
	card->sma_reference = tc_sma_has_reference(card);
	tc_clock_power_on(card, phc);
	if (card->pps_slave && !card->set.cold)
		tc_pps_slave_warm(card);
	if (card->exit_report) {
		card->exit.notify = report_at_exit;
		qemu_add_exit_notifier(&card->exit);
	}
}

static Property properties[] = {
	DEFINE_PROP_STRING("board", struct card, board_name),
	DEFINE_PROP_STRING("gnss1", struct card, feed[GNSS1]),
	DEFINE_PROP_STRING("gnss2", struct card, feed[GNSS2]),
	DEFINE_PROP_STRING("phc-error", struct card, phc_error),
	DEFINE_PROP_STRING("exit-report", struct card, exit_report),
	DEFINE_PROP_END_OF_LIST(),
};

static void instance_init(Object *object)
{
	tc_settings_default(to_card(object));
}

static void class_init(ObjectClass *class, void *data)
{
	PCIDeviceClass *pci = PCI_DEVICE_CLASS(class);
	DeviceClass *device = DEVICE_CLASS(class);

	pci->realize = realize;
	pci->config_read = config_read;
	pci->config_write = config_write;
	pci->class_id = PCI_CLASS_MEMORY_OTHER;
	pci->subsystem_vendor_id = PCI_VENDOR_ID_XILINX;
	pci->subsystem_id = 0x0007;
	device->desc = "OCP Time Card";
	device->reset = reset;
	device->hotpluggable = false;
	device_class_set_props(device, properties);
	tc_settings_declare(class);
}

static InterfaceInfo interfaces[] = {
	{ INTERFACE_PCIE_DEVICE },
	{ }
};

static const TypeInfo type = {
	.name = "timecard",
	.parent = TYPE_PCI_DEVICE,
	.instance_size = sizeof(struct card),
	.instance_init = instance_init,
	.class_init = class_init,
	.interfaces = interfaces,
};

static void register_type(void)
{
	type_register_static(&type);
}

type_init(register_type)
