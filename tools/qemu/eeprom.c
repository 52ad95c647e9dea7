// SPDX-License-Identifier: GPL-2.0-only
/* The I2C bus: a 24c02 and a 24mac402, or on ART a 24c08. */
#include "chips.h"

#define MAIN_ADDRESS	0x50
#define MAC_ADDRESS	0x58
#define GPIO_OUTPUTS	0x08
#define  WRITE_PROTECT	BIT(4)

struct eeprom {
	struct memory main, mac;
	struct memory *selected;
	unsigned int at;
	bool wants_address;
};

bool tc_i2c_start(struct card *card, uint8_t address)
{
	struct eeprom *e = card->eeprom;
	unsigned int bank = address / 2 - MAIN_ADDRESS;

	e->selected = NULL;
	e->wants_address = !(address & 1);
	e->at &= 0xff;
	if (bank < e->main.size / 256) {
		e->selected = &e->main;
		e->at |= bank << 8;
	} else if (address / 2 == MAC_ADDRESS && e->mac.size) {
		e->selected = &e->mac;
	}
	return e->selected;
}

void tc_i2c_write(struct card *card, uint8_t byte)
{
	struct eeprom *e = card->eeprom;
	unsigned int page = card->board->one_eeprom ? 16 : 8;
	bool protected = card->gpio && REG(card->gpio, GPIO_OUTPUTS) & WRITE_PROTECT;

	if (e->wants_address) {
		e->at = (e->at & ~0xff) | byte;
		e->wants_address = false;
	} else if (e->selected == &e->main && !protected) {
		e->main.bytes[e->at] = byte;
		e->at = e->at / page * page + (e->at + 1) % page;
	}
}

uint8_t tc_i2c_read(struct card *card)
{
	struct eeprom *e = card->eeprom;
	uint8_t byte;

	if (!e->selected)
		return 0xff;
	byte = e->selected->bytes[e->at];
	e->at = (e->at + 1) % e->selected->size;
	return byte;
}

struct memory *tc_eeprom_memory(struct card *card, bool mac)
{
	return mac ? &card->eeprom->mac : &card->eeprom->main;
}

static void blank(struct memory *memory, size_t size)
{
	memory->size = size;
	memory->bytes = memset(g_malloc(size), 0xff, size);
}

void tc_eeprom_init(struct card *card)
{
	const uint8_t serial[] = { 0x02, 'T', 'C', 0, 0, card->index + 1 };
	struct eeprom *e = g_new0(struct eeprom, 1);
	char id[] = "TIMECARD-SIM0";

	card->eeprom = e;
	id[strlen(id) - 1] += card->index % 10;
	if (card->board->one_eeprom) {
		blank(&e->main, 1024);
		memcpy(e->main.bytes + 0x243, id, strlen(id));
		memcpy(e->main.bytes + 0x263, serial, sizeof(serial));
	} else {
		blank(&e->main, 256);
		blank(&e->mac, 256);
		memcpy(e->main.bytes + 0x43, id, strlen(id));
		memcpy(e->mac.bytes + 0x9a, serial, sizeof(serial));
	}
}
