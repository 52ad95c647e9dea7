// SPDX-License-Identifier: GPL-2.0-only
/*
 * Let the guest wake from a suspend to RAM.  QEMU resets the machine then, which
 * would do two kinds of harm:
 *
 * - A vmlinux counts as a ROM image, and is loaded afresh over the sleeping
 *   kernel.  The linker sends those writes through the wrappers here.
 * - Memory-mapped configuration space is turned off, yet SeaBIOS goes on using it
 *   to restore the chipset.  The guest could neither suspend again nor power off.
 *   It is turned on here, and made to stay on.
 */
#include "timecard.h"
#include "hw/pci-host/q35.h"
#include "sysemu/runstate.h"

typeof(address_space_write_rom) __real_address_space_write_rom, __wrap_address_space_write_rom;
typeof(address_space_set) __real_address_space_set, __wrap_address_space_set;

static bool asleep;
static uint32_t mmconfig;

MemTxResult __wrap_address_space_write_rom(struct AddressSpace *space, hwaddr address,
					   MemTxAttrs attrs, const void *bytes, hwaddr len)
{
	if (asleep)
		return MEMTX_OK;
	return __real_address_space_write_rom(space, address, attrs, bytes, len);
}

MemTxResult __wrap_address_space_set(struct AddressSpace *space, hwaddr address, uint8_t byte,
				     hwaddr len, MemTxAttrs attrs)
{
	if (asleep)
		return MEMTX_OK;
	return __real_address_space_set(space, address, byte, len, attrs);
}

static PCIDevice *host_bridge(void)
{
	return PCI_DEVICE(object_resolve_path_type("", TYPE_MCH_PCI_DEVICE, NULL));
}

static void fall_asleep(struct Notifier *notifier, void *data)
{
	asleep = true;
	mmconfig = pci_get_long(host_bridge()->config + MCH_HOST_BRIDGE_PCIEXBAR);
}

static void wake(struct Notifier *notifier, void *data)
{
	PCIDevice *bridge = host_bridge();

	asleep = false;
	pci_set_long(bridge->config + MCH_HOST_BRIDGE_PCIEXBAR, mmconfig);
	pci_set_long(bridge->wmask + MCH_HOST_BRIDGE_PCIEXBAR, 0);
	bridge->config_write(bridge, MCH_HOST_BRIDGE_PCIEXBAR, mmconfig, 4);
}

static void watch_sleep(void)
{
	static Notifier suspend = { .notify = fall_asleep }, wakeup = { .notify = wake };

	qemu_register_suspend_notifier(&suspend);
	qemu_register_wakeup_notifier(&wakeup);
}

type_init(watch_sleep)
