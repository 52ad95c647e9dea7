// SPDX-License-Identifier: GPL-2.0-only
/*
 * A Micron MT25QL flash that is never busy.  It starts as all zeros, so that
 * programming without erasing shows.
 */
#include "chips.h"

#define PROGRAM		0x02
#define READ		0x03
#define WRITE_DISABLE	0x04
#define READ_STATUS	0x05
#define WRITE_ENABLE	0x06
#define FAST_READ	0x0b
#define ERASE_4K	0x20
#define READ_FLAGS	0x70
#define READ_ID		0x9f
#define ENTER_4_BYTE	0xb7
#define ERASE_CHIP	0xc7
#define ERASE_64K	0xd8
#define EXIT_4_BYTE	0xe9

#define STATUS_WRITABLE	0x02
#define FLAGS_READY	0x80
#define PAGE		256

enum { ERASES, PROGRAMS };

struct flash {
	struct memory memory;
	bool writable, four_byte_mode, selected;

	/* Since it was selected */
	unsigned int position, address_bytes;
	uint8_t command;
	uint32_t address;
};

/* Commands that always take four bytes of address, and their plain forms */
static const uint8_t wide[][2] = {
	{ 0x12, PROGRAM }, { 0x13, READ }, { 0x0c, FAST_READ }, { 0x21, ERASE_4K },
	{ 0xdc, ERASE_64K },
};

static void begin(struct flash *f, uint8_t command)
{
	f->command = command;
	f->address = 0;
	f->address_bytes = 0;
	for (int i = 0; i < ARRAY_SIZE(wide); i++) {
		if (command == wide[i][0] || command == wide[i][1]) {
			f->command = wide[i][1];
			f->address_bytes = command == wide[i][0] || f->four_byte_mode ? 4 : 3;
		}
	}
}

/* Byte @n after the command and its address */
static uint8_t data(struct flash *f, unsigned int n, uint8_t byte)
{
	const uint8_t id[] = { 0x20, 0xba, ctz32(f->memory.size), 0x10, 0x44, 0x00 };

	switch (f->command) {
	case READ_ID:
		return n < sizeof(id) ? id[n] : 0;
	case READ_STATUS:
		return f->writable ? STATUS_WRITABLE : 0;
	case READ_FLAGS:
		return FLAGS_READY | f->four_byte_mode;
	case READ:
	case FAST_READ:
		return f->memory.bytes[(f->address + n - (f->command == FAST_READ)) %
				       f->memory.size];
	case PROGRAM:
		if (f->writable)
			f->memory.bytes[f->address / PAGE * PAGE + (f->address + n) % PAGE] &= byte;
		break;
	}
	return 0xff;
}

uint8_t tc_spi_transfer(struct block *b, uint8_t byte)
{
	struct flash *f = b->card->flash;
	unsigned int position;

	if (!f->selected)
		return 0xff;
	position = f->position++;
	if (!position)
		begin(f, byte);
	else if (position <= f->address_bytes)
		f->address = (f->address << 8 | byte) % f->memory.size;
	else
		return data(f, position - f->address_bytes - 1, byte);
	return 0xff;
}

static void erase(struct block *b, size_t size)
{
	struct flash *f = b->card->flash;

	if (f->writable) {
		memset(f->memory.bytes + f->address / size * size, 0xff, size);
		b->count.own[ERASES]++;
	}
	f->writable = false;
}

static void finish(struct block *b)
{
	struct flash *f = b->card->flash;

	switch (f->command) {
	case WRITE_ENABLE:
	case WRITE_DISABLE:
		f->writable = f->command == WRITE_ENABLE;
		break;
	case ENTER_4_BYTE:
	case EXIT_4_BYTE:
		f->four_byte_mode = f->command == ENTER_4_BYTE;
		break;
	case PROGRAM:
		b->count.own[PROGRAMS] += f->writable;
		f->writable = false;
		break;
	case ERASE_4K:
		erase(b, 4 * KiB);
		break;
	case ERASE_64K:
		erase(b, 64 * KiB);
		break;
	case ERASE_CHIP:
		erase(b, f->memory.size);
		break;
	}
}

void tc_spi_select(struct block *b, bool selected)
{
	struct flash *f = b->card->flash;

	if (selected == f->selected)
		return;
	if (f->position > f->address_bytes)
		finish(b);
	f->selected = selected;
	f->position = 0;
}

struct memory *tc_flash_memory(struct card *card)
{
	return &card->flash->memory;
}

void tc_flash_init(struct card *card)
{
	card->flash = g_new0(struct flash, 1);
	card->flash->memory.size = card->board->flash_size;
	card->flash->memory.bytes = g_malloc0(card->board->flash_size);
}
