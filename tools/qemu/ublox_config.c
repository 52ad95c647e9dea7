// SPDX-License-Identifier: GPL-2.0-only
/*
 * The built-in u-blox's configuration, and the commands that read and change it.
 * At a start, each item in RAM comes from battery-backed RAM, else from flash,
 * else from the defaults.  The speed and the rate of solutions can only be read.
 */
#include "ublox.h"

#define CFG_PRT		0x00
#define CFG_MSG		0x01
#define CFG_RATE	0x08
#define CFG_CFG		0x09
#define CFG_VALSET	0x8a
#define CFG_VALGET	0x8b
#define CFG_VALDEL	0x8c

#define KEY_OUT_UBX	0x10740001
#define KEY_OUT_NMEA	0x10740002
#define KEY_BAUD	0x40520001
#define KEY_PERIOD	0x30210001
#define KEY_CYCLES	0x30210002
#define DEFAULTS	7	/* as a layer of CFG-VALGET */
#define MOST_KEYS	64

int tc_ublox_find(int class, int id)
{
	for (int i = 0; i < MESSAGES; i++)
		if (tc_ublox_messages[i].class == class && tc_ublox_messages[i].id == id)
			return i;
	return -1;
}

static int item_of(uint32_t key)
{
	for (int i = 0; i < MESSAGES; i++)
		if (key - tc_ublox_messages[i].key < INTERFACES)
			return RATE(i, key - tc_ublox_messages[i].key);
	return key == KEY_OUT_UBX ? OUT_UBX : key == KEY_OUT_NMEA ? OUT_NMEA : -1;
}

static int default_of(int item)
{
	return item >= OUT_UBX || tc_ublox_messages[item / INTERFACES].as_sold;
}

static void load_item(struct ublox *u, int item)
{
	u->config[RAM][item] = default_of(item);
	for (enum layer layer = FLASH; layer > RAM; layer--)
		if (u->config[layer][item] != NOT_STORED)
			u->config[RAM][item] = u->config[layer][item];
}

void tc_ublox_load(struct ublox *u)
{
	for (int i = 0; i < ITEMS; i++)
		load_item(u, i);
}

static uint32_t baud(struct ublox *u)
{
	return u->line->card->set.baud[u->line->port];
}

/* A poll, the rate on this interface, or the rates on all */
static bool cfg_msg(struct ublox *u, const uint8_t *p, size_t len)
{
	int message = len >= 2 ? tc_ublox_find(p[0], p[1]) : -1;
	uint8_t answer[8] = { };
	int *rates;

	if (message < 0)
		return false;
	rates = &u->config[RAM][RATE(message, 0)];
	if (len == 2) {
		memcpy(answer, p, 2);
		for (int i = 0; i < INTERFACES; i++)
			answer[2 + i] = rates[i];
		tc_ublox_frame(u, UBX_CFG, CFG_MSG, answer, sizeof(answer));
	} else if (len == 3) {
		rates[UART1] = p[2];
	} else if (len == 8) {
		for (int i = 0; i < INTERFACES; i++)
			rates[i] = p[2 + i];
	}
	return len <= 3 || len == 8;
}

static bool cfg_prt(struct ublox *u, const uint8_t *p, size_t len)
{
	/* 8N1; UBX and NMEA in */
	uint8_t answer[20] = { UART1, [4] = 0xc0, 0x08, [12] = 3 };

	if (len && p[0] != UART1)
		return false;
	if (len == sizeof(answer) && ldl_le_p(p + 8) == baud(u)) {
		u->config[RAM][OUT_UBX] = p[14] & 1;
		u->config[RAM][OUT_NMEA] = p[14] >> 1 & 1;
		return true;
	}
	if (len > 1)
		return false;
	stl_le_p(answer + 8, baud(u));
	answer[14] = u->config[RAM][OUT_UBX] | u->config[RAM][OUT_NMEA] << 1;
	tc_ublox_frame(u, UBX_CFG, CFG_PRT, answer, sizeof(answer));
	return true;
}

static bool cfg_rate(struct ublox *u, const uint8_t *p, size_t len)
{
	/* Every 1000 ms, each measurement a solution, on GPS time */
	static const uint8_t rate[] = { 0xe8, 0x03, 1, 0, 1, 0 };

	if (!len)
		tc_ublox_frame(u, UBX_CFG, CFG_RATE, rate, sizeof(rate));
	return !len || (len == sizeof(rate) && !memcmp(p, rate, 4));
}

/* Generation 8 has a bit for the ports and one for the messages.  Later, any bit means all. */
static bool in_mask(struct ublox *u, const uint8_t *mask, int item)
{
	return ldl_le_p(mask) & (u->set->generation > 8 ? ALL : item >= OUT_UBX ? 1 : 2);
}

/* Masks of what to clear, save and load, and perhaps one of devices */
static bool cfg_cfg(struct ublox *u, const uint8_t *p, size_t len)
{
	int devices = len == 13 ? p[12] : 3;
	const bool chosen[LAYERS] = { [BBR] = devices & 1, devices & 0x12 && u->set->flash };

	if ((len != 12 && len != 13) || (!chosen[BBR] && !chosen[FLASH]))
		return false;
	for (int i = 0; i < ITEMS; i++) {
		for (enum layer layer = BBR; layer < LAYERS; layer++) {
			if (chosen[layer] && in_mask(u, p, i))
				u->config[layer][i] = NOT_STORED;
			if (chosen[layer] && in_mask(u, p + 4, i))
				u->config[layer][i] = u->config[RAM][i];
		}
		if (in_mask(u, p + 8, i))
			load_item(u, i);
	}
	return true;
}

/* CFG-VALSET, or CFG-VALDEL, whose keys have no values.  It is all or nothing. */
static bool change_items(struct ublox *u, const uint8_t *p, size_t len, bool delete)
{
	size_t stride = delete ? 4 : 5;
	int layers;

	if (len < 4 || p[0] > 1 || (p[0] && p[2]) || (len - 4) % stride ||
	    (len - 4) / stride > MOST_KEYS)
		return false;
	layers = p[1] & (delete ? 6 : 7);
	if (!layers || (layers & BIT(FLASH) && !u->set->flash))
		return false;
	for (size_t at = 4; at < len; at += stride)
		if (item_of(ldl_le_p(p + at)) < 0)
			return false;

	for (size_t at = 4; at < len; at += stride) {
		int item = item_of(ldl_le_p(p + at));
		int value = delete ? NOT_STORED : p[at + 4] & (item >= OUT_UBX ? 1 : 0xff);

		for (enum layer layer = RAM; layer < LAYERS; layer++)
			if (layers & BIT(layer))
				u->config[layer][item] = value;
	}
	return true;
}

/* Returns false if there is no such key. */
static bool look_up(struct ublox *u, uint32_t key, int layer, int *value)
{
	int item = item_of(key);

	if (item >= 0)
		*value = layer == DEFAULTS ? default_of(item) : u->config[layer][item];
	else if (layer == BBR || layer == FLASH)
		*value = NOT_STORED;
	else
		*value = key == KEY_BAUD ? baud(u) : key == KEY_PERIOD ? 1000 : 1;
	return item >= 0 || key == KEY_BAUD || key == KEY_PERIOD || key == KEY_CYCLES;
}

static bool cfg_valget(struct ublox *u, const uint8_t *p, size_t len)
{
	uint8_t answer[4 + MOST_KEYS * 8] = { 1 };
	size_t size = 4;

	if (len < 8 || len % 4 || len > 4 + 4 * MOST_KEYS || p[0] || lduw_le_p(p + 2) ||
	    (p[1] >= LAYERS && p[1] != DEFAULTS))
		return false;
	answer[1] = p[1];
	for (size_t at = 4; at < len; at += 4) {
		uint32_t key = ldl_le_p(p + at);
		int value;

		if (!look_up(u, key, p[1], &value))
			return false;
		if (value == NOT_STORED)
			continue;
		/* A key's top digit gives the size of its value. */
		stl_le_p(answer + size, key);
		stl_le_p(answer + size + 4, value);
		size += 4 + (key >> 28 > 2 ? 1 << ((key >> 28) - 2) : 1);
	}
	if (size > 4)
		tc_ublox_frame(u, UBX_CFG, CFG_VALGET, answer, size);
	return size > 4;
}

/* Returns whether to acknowledge the command. */
bool tc_ublox_configure(struct ublox *u, int id, const uint8_t *payload, size_t len)
{
	bool has_legacy = u->set->generation <= 9, has_keys = u->set->generation >= 9;

	switch (id) {
	case CFG_PRT:
		return has_legacy && cfg_prt(u, payload, len);
	case CFG_MSG:
		return has_legacy && cfg_msg(u, payload, len);
	case CFG_RATE:
		return has_legacy && cfg_rate(u, payload, len);
	case CFG_CFG:
		return cfg_cfg(u, payload, len);
	case CFG_VALSET:
	case CFG_VALDEL:
		return has_keys && change_items(u, payload, len, id == CFG_VALDEL);
	case CFG_VALGET:
		return has_keys && cfg_valget(u, payload, len);
	default:
		return false;
	}
}

/* A line for each item of each layer that is not as it was sold */
void tc_ublox_describe(struct ublox *u, GString *text)
{
	static const char * const layers[] = { "ram", "bbr", "flash" };
	static const char * const interfaces[] = { "i2c", "uart1", "uart2", "usb", "spi" };

	for (enum layer layer = RAM; layer < LAYERS; layer++) {
		for (int i = 0; i < ITEMS; i++) {
			int value = u->config[layer][i];
			const char *name = i == OUT_UBX ? "UBX" : "NMEA";

			if (value == NOT_STORED || value == default_of(i))
				continue;
			if (i < OUT_UBX)
				name = tc_ublox_messages[i / INTERFACES].name;
			g_string_append_printf(text, "%s %s %s %d\n", layers[layer],
					       interfaces[i < OUT_UBX ? i % INTERFACES : UART1],
					       name, value);
		}
	}
}
