// SPDX-License-Identifier: GPL-2.0-only
/*
 * From a block's interrupt line to messages.
 *
 * A rising edge sends one.  A level-sensitive input sends more for as long as
 * its line is high, and a last one as it drops.  A card repeats itself in under
 * a microsecond, which no emulated processor would survive; hence irq-repeat.
 */
#include "timecard.h"
#include "hw/pci/msi.h"
#include "hw/pci/msix.h"

#define SPI_VECTOR	9
#define I2C_VECTOR	7
#define PULSE_PERIOD	(200 * US)

enum sense { EDGE, PULSED, LEVEL };

static enum sense sense(struct block *b)
{
	struct card *card = b->card;
	int vector = b->place->vector;

	if (card->set.irq_style != IRQ_BOARD)
		return card->set.irq_style == IRQ_LEVEL ? LEVEL : EDGE;

	if (tc_has(card, LITEPCIE)) {
		if (vector == 3 || vector == 5 || vector == I2C_VECTOR)
			return PULSED;
		return b->type == &tc_uart || vector == SPI_VECTOR ? LEVEL : EDGE;
	}
	if (tc_has(card, LEVEL_ALL))
		return vector == SPI_VECTOR ? EDGE : LEVEL;
	if (b->type == &tc_uart)
		return tc_has(card, LEVEL_UARTS) ? LEVEL : EDGE;
	if (vector == I2C_VECTOR && tc_has(card, OPEN))
		return LEVEL;
	return vector == I2C_VECTOR && tc_has(card, PULSED_I2C) ? PULSED : EDGE;
}

/* A message is a write, which only a bus master can make. */
bool tc_irq_enabled(struct card *card)
{
	PCIDevice *pci = &card->pci;

	return pci_get_word(pci->config + PCI_COMMAND) & PCI_COMMAND_MASTER &&
	       (msi_enabled(pci) || msix_enabled(pci));
}

/* ART's driver gives two accounts of which pulse has which of these vectors. */
static int vector_of(struct block *b)
{
	int vector = b->place->vector;

	if (b->card->set.art_swapped && b->type == &tc_timestamper &&
	    (vector == 11 || vector == 12))
		return 11 + 12 - vector;
	return vector;
}

/* Returns false if there is nowhere to send it. */
static bool send_message(struct block *b)
{
	struct card *card = b->card;
	PCIDevice *pci = &card->pci;
	int vector = vector_of(b);

	if (!tc_reachable(card) || !tc_irq_enabled(card))
		return false;

	if (tc_has(card, LITEPCIE)) {
		MSIMessage message = msix_get_message(pci, vector + LITEPCIE_VECTOR);

		/* The bridge heeds its own enable bits, and not the table's masks. */
		if (!tc_litepcie_passes(card, vector + LITEPCIE_VECTOR))
			return false;
		message.address = (uint32_t)message.address;
		if (message.address)
			msi_send_message(pci, message);
	} else {
		if (vector >= msi_nr_vectors_allocated(pci))
			return false;
		msi_notify(pci, vector);
	}
	b->count.interrupts++;
	card->count.interrupts++;
	return true;
}

static void deliver(void *opaque)
{
	struct block *b = opaque;
	struct card *card = b->card;

	if (!send_message(b) || !b->irq_line)
		return;

	b->irq_seen = true;
	if (sense(b) == LEVEL)
		b->irq_alarm.when = card->present + card->set.irq_repeat * US;
	else if (sense(b) == PULSED)
		b->irq_alarm.when = card->present + PULSE_PERIOD;
}

static void rise(struct block *b)
{
	struct card *card = b->card;

	if (!card->set.irq_delay)
		deliver(b);
	else if (b->irq_alarm.when == NEVER)
		b->irq_alarm.when = card->now + card->set.irq_delay * US;
}

void tc_irq_set(struct block *b, bool level)
{
	b->irq_wanted = level;
	if (b->place->vector < 0)
		return;

	level |= b->place->vector == b->card->set.stuck_irq;
	if (level == b->irq_line)
		return;

	b->irq_line = level;
	if (level) {
		rise(b);
	} else if (b->irq_seen) {
		b->irq_seen = false;
		b->irq_alarm.when = NEVER;
		if (sense(b) == LEVEL)
			send_message(b);
	}
}

/* Look at every line again.  One that is high as messages are @enabled_now is an edge. */
void tc_irq_refresh(struct card *card, bool enabled_now)
{
	struct block *b;

	for_each_block(b, card) {
		if (b->irq_line && b->irq_alarm.when == NEVER && (enabled_now || sense(b) != EDGE))
			rise(b);
		tc_irq_set(b, b->irq_wanted);
	}
}

void tc_irq_init(struct block *b)
{
	if (b->place->vector >= 0)
		tc_alarm_add(b->card, &b->irq_alarm, deliver, b);
}
