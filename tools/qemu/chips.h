/* SPDX-License-Identifier: GPL-2.0-only */
/* The memories behind the I2C and SPI controllers. */
#ifndef CHIPS_H
#define CHIPS_H

#include "timecard.h"

/* eeprom.c: the I2C bus.  A start returns whether its address was acknowledged. */
void tc_eeprom_init(struct card *card);
struct memory *tc_eeprom_memory(struct card *card, bool mac);
bool tc_i2c_start(struct card *card, uint8_t address);
void tc_i2c_write(struct card *card, uint8_t byte);
uint8_t tc_i2c_read(struct card *card);

/* flash.c: the SPI bus of controller @b, whose counters these are */
#define FLASH_COUNTERS	{ "erases", "programs" }
void tc_flash_init(struct card *card);
struct memory *tc_flash_memory(struct card *card);
void tc_spi_select(struct block *b, bool selected);
uint8_t tc_spi_transfer(struct block *b, uint8_t byte);

#endif
