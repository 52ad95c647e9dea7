// SPDX-License-Identifier: GPL-2.0-only
/* Which blocks each board has, where, and since which firmware. */
#include "timecard.h"
#include "qapi/error.h"

/* Blocks hear of a new second in this order: the ToD slave may change its number. */
static const struct place meta[] = {
	{ "irq-enable",	 &tc_irq_enable,  0x00001800, -1, 0, LITEPCIE },
	{ "ptm",	 &tc_ptm,	  0x00003000, -1, 0, LITEPCIE },
	{ "image",	 &tc_image,	  0x00020000, -1 },
	{ "gpio",	 &tc_gpio,	  0x00100000, -1 },
	{ "gnss-gpio",	 &tc_gnss_gpio,	  0x00110000, -1 },
	{ "pps-select",	 &tc_pps_select,  0x00130000, -1 },
	{ "sma1",	 &tc_sma_map,	  0x00140000, -1, 0 },
	{ "sma-status",	 &tc_sma_status,  0x00142000, -1, 0, SMA_STATUS },
	{ "i2c",	 &tc_i2c_xilinx,  0x00150000, 7 },
	{ "gnss1",	 &tc_uart,	  0x00161000, 3, GNSS1 },
	{ "gnss2",	 &tc_uart,	  0x00171000, 4, GNSS2, SECOND_GNSS },
	{ "mac",	 &tc_uart,	  0x00181000, 5, MAC },
	{ "nmea",	 &tc_uart,	  0x00191000, 10, NMEA, SECOND_GNSS },
	{ "sma2",	 &tc_sma_map,	  0x00220000, -1, 1, SMA_MAP2 },
	{ "spi",	 &tc_spi_xilinx,  0x00310000, 9 },
	{ "clock",	 &tc_clock,	  0x01000000, -1 },
	{ "ts0",	 &tc_timestamper, 0x01010000, 1, 0 },
	{ "ts1",	 &tc_timestamper, 0x01020000, 2, 1 },
	{ "pps-master",	 &tc_pps_master,  0x01030000, -1 },
	{ "pps-slave",	 &tc_pps_slave,	  0x01040000, -1 },
	{ "tod-slave",	 &tc_tod_slave,	  0x01050000, -1 },
	{ "ts2",	 &tc_timestamper, 0x01060000, 6, 2 },
	{ "irig-slave",	 &tc_irig_slave,  0x01070000, -1, 0, CLOSED },
	{ "irig-slave",	 &tc_placeholder, 0x01070000, -1, 0, OPEN },
	{ "irig-master", &tc_irig_master, 0x01080000, -1, 0, CLOSED },
	{ "irig-master", &tc_placeholder, 0x01080000, -1, 1, OPEN },
	{ "dcf-slave",	 &tc_dcf_slave,	  0x01090000, -1, 0, CLOSED },
	{ "dcf-slave",	 &tc_placeholder, 0x01090000, -1, 2, OPEN },
	{ "dcf-master",	 &tc_dcf_master,  0x010a0000, -1, 0, CLOSED },
	{ "dcf-master",	 &tc_placeholder, 0x010a0000, -1, 3, OPEN },
	{ "tod-master",	 &tc_tod_master,  0x010b0000, -1, 0, CLOSED | SECOND_GNSS },
	{ "tod-master",	 &tc_placeholder, 0x010b0000, -1, 4, OPEN },
	{ "ts5",	 &tc_timestamper, 0x010c0000, 0, 5, SECOND_GNSS },
	{ "gen1",	 &tc_generator,	  0x010d0000, 11, 0, TWO_GENERATORS },
	{ "gen2",	 &tc_generator,	  0x010e0000, 12, 1, TWO_GENERATORS },
	{ "gen3",	 &tc_generator,	  0x010f0000, 13, 2, FOUR_GENERATORS },
	{ "gen4",	 &tc_generator,	  0x01100000, 14, 3, FOUR_GENERATORS },
	{ "ts3",	 &tc_timestamper, 0x01110000, 15, 3, FOUR_GENERATORS },
	{ "ts4",	 &tc_timestamper, 0x01120000, 16, 4, FOUR_GENERATORS },
	{ "freq1",	 &tc_counter,	  0x01200000, -1, 0, COUNTERS },
	{ "freq2",	 &tc_counter,	  0x01210000, -1, 1, COUNTERS },
	{ "freq3",	 &tc_counter,	  0x01220000, -1, 2, COUNTERS },
	{ "freq4",	 &tc_counter,	  0x01230000, -1, 3, COUNTERS },
	{ "core-list",	 &tc_core_list,	  0x01300000, -1, 0, OPEN },
	{ }
};

static const struct place art[] = {
	{ "gnss1",	 &tc_uart,		0x00161000, 3, GNSS1 },
	{ "mac",	 &tc_uart,		0x00190000, 7, MAC },
	{ "art-config",	 &tc_art_config,	0x00210000, -1 },
	{ "spi",	 &tc_spi_altera,	0x00310000, 9 },
	{ "ts5",	 &tc_timestamper,	0x00330000, 11, 5 },
	{ "mro50",	 &tc_mro50,		0x00340000, -1 },
	{ "i2c",	 &tc_i2c_ocores_packed,	0x00350000, 4 },
	{ "ts0",	 &tc_timestamper,	0x00360000, 12, 0 },
	{ "ts1",	 &tc_timestamper,	0x00380000, 8, 1 },
	{ "ts2",	 &tc_timestamper,	0x00390000, 10, 2 },
	{ "ts3",	 &tc_timestamper,	0x003a0000, 14, 3 },
	{ "ts4",	 &tc_timestamper,	0x003b0000, 15, 4 },
	{ "sma",	 &tc_art_sma,		0x003c0000, -1 },
	{ "clock",	 &tc_clock,		0x01000000, -1 },
	{ }
};

static const struct place adva[] = {
	{ "image",	 &tc_image,	  0x00020000, -1 },
	{ "pps-select",	 &tc_pps_select,  0x00130000, -1 },
	{ "sma1",	 &tc_sma_map,	  0x00140000, -1, 0 },
	{ "gnss1",	 &tc_uart,	  0x00161000, 3, GNSS1 },
	{ "mac",	 &tc_uart,	  0x00181000, 5, MAC },
	{ "sma2",	 &tc_sma_map,	  0x00220000, -1, 1, SMA_MAP2 },
	{ "clock",	 &tc_clock,	  0x01000000, -1 },
	{ "ts0",	 &tc_timestamper, 0x01010000, 1, 0 },
	{ "ts1",	 &tc_timestamper, 0x01020000, 2, 1 },
	{ "pps-master",	 &tc_pps_master,  0x01030000, -1 },
	{ "pps-slave",	 &tc_pps_slave,	  0x01040000, -1 },
	{ "tod-slave",	 &tc_tod_slave,	  0x01050000, -1 },
	{ "ts2",	 &tc_timestamper, 0x01060000, 6, 2 },
	{ "ts5",	 &tc_timestamper, 0x010c0000, 0, 5 },
	{ "gen1",	 &tc_generator,	  0x010d0000, 11, 0 },
	{ "gen2",	 &tc_generator,	  0x010e0000, 12, 1 },
	{ "freq1",	 &tc_counter,	  0x01200000, -1, 0 },
	{ "freq2",	 &tc_counter,	  0x01210000, -1, 1 },
	{ "i2c",	 &tc_i2c_ocores,  0x00150000, 7, 0, OTHER_BUSES },
	{ "spi",	 &tc_spi_altera,  0x00310400, 9, 0, OTHER_BUSES },
	{ "i2c",	 &tc_i2c_xilinx,  0x00150000, 7, 0, XILINX_BUSES },
	{ "spi",	 &tc_spi_xilinx,  0x00310000, 9, 0, XILINX_BUSES },
	{ "gen3",	 &tc_generator,	  0x010f0000, 13, 2, FOUR_GENERATORS },
	{ "gen4",	 &tc_generator,	  0x01100000, 14, 3, FOUR_GENERATORS },
	{ "ts3",	 &tc_timestamper, 0x01110000, 15, 3, FOUR_GENERATORS },
	{ "ts4",	 &tc_timestamper, 0x01120000, 16, 4, FOUR_GENERATORS },
	{ "freq3",	 &tc_counter,	  0x01220000, -1, 2, FOUR_GENERATORS },
	{ "freq4",	 &tc_counter,	  0x01230000, -1, 3, FOUR_GENERATORS },
	{ }
};

#define ADVA		(CLOSED | OTHER_BUSES)
#define ADVA_X1		(CLOSED | XILINX_BUSES | PULSED_I2C | FOUR_GENERATORS)
#define OPEN_DESIGN	(OPEN | SMA_STATUS | SECOND_GNSS | TWO_GENERATORS | FOUR_GENERATORS | \
			 COUNTERS | LEVEL_UARTS | TOD_EXTRAS)

static const struct board boards[] = {
	{ "meta",      0x1d9b, 0x0400, CLOSED, 28, 115200, 57600, 16 * MiB, false, meta },
	{ "celestica", 0x18d4, 0x1008, CLOSED | PRODUCTION, 14, 115200, 57600, 16 * MiB, false,
	  meta },
	{ "open",      0x1d9b, 0x0400, OPEN_DESIGN, 9, 115200, 57600, 16 * MiB, false, meta },
	{ "litepcie",  0x1d9b, 0x0400, OPEN_DESIGN | LITEPCIE, 10, 115200, 57600, 16 * MiB, false,
	  meta },
	{ "art",       0x1ad7, 0xa000, CLOSED, 0, 115200, 9600, 32 * MiB, true, art },
	{ "adva",      0xad5a, 0x0400, ADVA, 1, 9600, 115200, 16 * MiB, false, adva },
	{ "adva-x1",   0xad5a, 0x0410, ADVA_X1, 1, 9600, 115200, 32 * MiB, false, adva },
};

/* The first closed firmware with each feature, for Meta's board and Celestica's. */
static const struct {
	uint32_t feature;
	int som, production;
} history[] = {
	{ SECOND_GNSS,		13, 1 },
	{ TWO_GENERATORS,	19, 4 },
	{ FOUR_GENERATORS,	20, 4 },
	{ COUNTERS,		21, 5 },	/* before, they were at the wrong addresses */
	{ LEVEL_UARTS,		24, 7 },
	{ SMA_STATUS,		25, INT_MAX },
	{ TOD_EXTRAS,		26, 11 },
	{ FINE_DRIFT,		27, 12 },
	{ SHORT_QUEUES,		28, 14 },
	{ GXUTC_OUT,		28, INT_MAX },
	{ LEVEL_ALL,		INT_MAX, 14 },
};

/* Returns the number of MSI vectors. */
static int apply_history(struct card *card)
{
	bool production = tc_has(card, PRODUCTION);
	int firmware = card->set.firmware;

	for (int i = 0; i < ARRAY_SIZE(history); i++)
		if (firmware >= (production ? history[i].production : history[i].som))
			card->features |= history[i].feature;
	if (production)
		return firmware >= 5 ? 32 : 16;

	if (firmware == 23 || firmware >= 28)
		card->features |= PULSED_I2C;
	return firmware >= 21 ? 32 : firmware >= 13 ? 16 : 8;
}

bool tc_board_choose(struct card *card, Error **errp)
{
	const char *name = card->board_name ?: boards[0].name;
	struct settings *set = &card->set;
	int vectors = 32;

	for (int i = 0; i < ARRAY_SIZE(boards); i++)
		if (!strcmp(name, boards[i].name))
			card->board = &boards[i];
	if (!card->board) {
		error_setg(errp, "there is no board '%s'", name);
		return false;
	}

	card->features = card->board->features | (set->fixed_sma ? 0 : SMA_MAP2);
	set->firmware = set->firmware ?: card->board->firmware;
	if (card->board->places == meta && tc_has(card, CLOSED))
		vectors = apply_history(card);
	if (set->gxutc_output >= 0)
		card->features = (card->features & ~GXUTC_OUT) | set->gxutc_output * GXUTC_OUT;
	set->vectors = set->vectors ?: vectors;
	set->baud[GNSS1] = set->baud[GNSS1] ?: card->board->gnss_baud;
	set->baud[GNSS2] = set->baud[GNSS2] ?: card->board->gnss_baud;
	set->baud[MAC] = set->baud[MAC] ?: card->board->mac_baud;

	if (!is_power_of_2(set->vectors)) {
		error_setg(errp, "vectors must be a power of two");
		return false;
	}
	if (set->ptm && !tc_has(card, LITEPCIE)) {
		error_setg(errp, "the board '%s' has no PTM", name);
		return false;
	}
	return true;
}
