// SPDX-License-Identifier: GPL-2.0-only
/*
 * PCI Express errors: the card logs one and tells its root port, which interrupts.
 * QEMU's own injection is private to its monitor, so the registers are set here.
 */
#include "timecard.h"
#include "hw/pci/msix.h"
#include "hw/pci/pci_bridge.h"

#define AER_CAPABILITY	0x100

static const struct {
	uint32_t status_register, status;
	/* The same bit in the card's control and status and in the root port's command */
	uint16_t kind;
	uint32_t received;
} errors[] = {
	[ERROR_CORRECTABLE] = {
		PCI_ERR_COR_STATUS, PCI_ERR_COR_BAD_TLP, PCI_EXP_DEVCTL_CERE,
		PCI_ERR_ROOT_COR_RCV,
	},
	[ERROR_NONFATAL] = {
		PCI_ERR_UNCOR_STATUS, PCI_ERR_UNC_POISON_TLP, PCI_EXP_DEVCTL_NFERE,
		PCI_ERR_ROOT_UNCOR_RCV | PCI_ERR_ROOT_NONFATAL_RCV,
	},
	[ERROR_FATAL] = {
		PCI_ERR_UNCOR_STATUS, PCI_ERR_UNC_DLP, PCI_EXP_DEVCTL_FERE,
		PCI_ERR_ROOT_UNCOR_RCV | PCI_ERR_ROOT_FATAL_RCV | PCI_ERR_ROOT_FIRST_FATAL,
	},
};

static void tell_root_port(PCIDevice *pci, enum pcie_error error)
{
	PCIDevice *port = pci_bridge_get_device(pci_get_bus(pci));
	uint8_t *aer = port->config + port->exp.aer_cap;

	pci_set_word(aer + PCI_ERR_ROOT_ERR_SRC + (error == ERROR_CORRECTABLE ? 0 : 2),
		     pci_requester_id(pci));
	pci_long_test_and_set_mask(aer + PCI_ERR_ROOT_STATUS, errors[error].received);
	if (pci_get_long(aer + PCI_ERR_ROOT_COMMAND) & errors[error].kind && msix_enabled(port))
		msix_notify(port, 0);
}

/* A fatal error leaves the link dead until the host resets it. */
void tc_pcie_error(struct card *card, enum pcie_error error)
{
	PCIDevice *pci = &card->pci;
	uint8_t *express = pci->config + pci->exp.exp_cap;
	bool system_errors = pci_get_word(pci->config + PCI_COMMAND) & PCI_COMMAND_SERR;

	pci_long_test_and_set_mask(pci->config + AER_CAPABILITY + errors[error].status_register,
				   errors[error].status);
	pci_word_test_and_set_mask(express + PCI_EXP_DEVSTA, errors[error].kind);
	if (pci_get_word(express + PCI_EXP_DEVCTL) & errors[error].kind ||
	    (system_errors && error != ERROR_CORRECTABLE))
		tell_root_port(pci, error);
	card->link_dead |= error == ERROR_FATAL;
}

bool tc_pcie_errors_init(struct card *card, Error **errp)
{
	pcie_cap_deverr_init(&card->pci);
	return !pcie_aer_init(&card->pci, PCI_ERR_VER, AER_CAPABILITY, PCI_ERR_SIZEOF, errp);
}
