// SPDX-License-Identifier: GPL-2.0-only
/* The cards that the driver knows, as tables. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/pci.h>

#include "board.h"

const char * const ocp_tty_names[OCP_PORTS] = { "ttyGNSS", "ttyGNSS2", "ttyMAC", "ttyNMEA" };

/* Shared by Meta, Celestica and ADVA, which each fill a part of it. */
static const struct ocp_place ocp_map[OCP_CORES] = {
	[OCP_IMAGE]			= { 0x00020000 },
	[OCP_PPS_SELECT]		= { 0x00130000 },
	[OCP_SMA_MAP1]			= { 0x00140000 },
	[OCP_I2C_XILINX]		= { 0x00150000, 7 },
	[OCP_I2C_OCORES]		= { 0x00150000, 7 },
	[OCP_UART + OCP_PORT_GNSS]	= { 0x00161000, 3 },
	[OCP_UART + OCP_PORT_GNSS2]	= { 0x00171000, 4 },
	[OCP_UART + OCP_PORT_MAC]	= { 0x00181000, 5 },
	[OCP_UART + OCP_PORT_NMEA]	= { 0x00191000, 10 },
	[OCP_SMA_MAP2]			= { 0x00220000 },
	[OCP_SPI_XILINX]		= { 0x00310000, 9 },
	[OCP_SPI_ALTERA]		= { 0x00310400, 9 },
	[OCP_CLOCK]			= { 0x01000000 },
	[OCP_TIMESTAMPER + 0]		= { 0x01010000, 1 },
	[OCP_TIMESTAMPER + 1]		= { 0x01020000, 2 },
	[OCP_PPS_MASTER]		= { 0x01030000 },
	[OCP_PPS_SLAVE]			= { 0x01040000 },
	[OCP_TOD]			= { 0x01050000 },
	[OCP_TIMESTAMPER + 2]		= { 0x01060000, 6 },
	[OCP_IRIG_IN]			= { 0x01070000 },
	[OCP_IRIG_OUT]			= { 0x01080000 },
	[OCP_DCF_IN]			= { 0x01090000 },
	[OCP_DCF_OUT]			= { 0x010a0000 },
	[OCP_NMEA_OUT]			= { 0x010b0000 },
	[OCP_TIMESTAMPER + 5]		= { 0x010c0000, 0 },
	[OCP_GENERATOR + 0]		= { 0x010d0000, 11 },
	[OCP_GENERATOR + 1]		= { 0x010e0000, 12 },
	[OCP_GENERATOR + 2]		= { 0x010f0000, 13 },
	[OCP_GENERATOR + 3]		= { 0x01100000, 14 },
	[OCP_TIMESTAMPER + 3]		= { 0x01110000, 15 },
	[OCP_TIMESTAMPER + 4]		= { 0x01120000, 16 },
	[OCP_COUNTER + 0]		= { 0x01200000 },
	[OCP_COUNTER + 1]		= { 0x01210000 },
	[OCP_COUNTER + 2]		= { 0x01220000 },
	[OCP_COUNTER + 3]		= { 0x01230000 },
};

static const struct ocp_place ocp_art_map[OCP_CORES] = {
	[OCP_UART + OCP_PORT_GNSS]	= { 0x00161000, 3 },
	[OCP_UART + OCP_PORT_MAC]	= { 0x00190000, 7 },
	[OCP_MAC_GATE]			= { 0x00210000 },
	[OCP_SPI_ALTERA]		= { 0x00310000, 9 },
	[OCP_TIMESTAMPER + 5]		= { 0x00330000, 11 },
	[OCP_I2C_OCORES]		= { 0x00350000, 4 },
	[OCP_TIMESTAMPER + 0]		= { 0x00360000, 12 },
	[OCP_TIMESTAMPER + 1]		= { 0x00380000, 8 },
	[OCP_TIMESTAMPER + 2]		= { 0x00390000, 10 },
	[OCP_TIMESTAMPER + 3]		= { 0x003a0000, 14 },
	[OCP_TIMESTAMPER + 4]		= { 0x003b0000, 15 },
	[OCP_SMA_ART]			= { 0x003c0000 },
	[OCP_CLOCK]			= { 0x01000000 },
};

static const struct i2c_board_info ocp_chips[] = {
	{ .type = "24c02", .addr = 0x50 },
	{ .type = "24mac402", .addr = 0x58 },
};

/* at24 shows the EUI-48 of a 24mac402 at offset 0. */
static const struct ocp_eeprom_layout ocp_eeprom = {
	.chips		= ocp_chips,
	.nr_chips	= ARRAY_SIZE(ocp_chips),
	.board_id	= { 0x50, 0x43 },
	.serial		= { 0x58, 0 },
};

static const struct i2c_board_info ocp_art_chip = {
	.type = "24c08", .addr = 0x50,
};

static const struct ocp_eeprom_layout ocp_art_eeprom = {
	.chips			= &ocp_art_chip,
	.nr_chips		= 1,
	.board_id		= { 0x50, 0x243 },
	.serial			= { 0x50, 0x263 },
	.oscillator_tables	= true,
};

/* Every board has these. */
#define CORES_BASIC	(BIT_ULL(OCP_CLOCK) |				\
			 BIT_ULL(OCP_UART + OCP_PORT_GNSS) |		\
			 BIT_ULL(OCP_UART + OCP_PORT_MAC))
/* Every board that uses ocp_map has these. */
#define CORES_COMMON	(CORES_BASIC | BIT_ULL(OCP_IMAGE) |		\
			 OCP_CORE_RUN(OCP_PPS_SELECT, 3) |		\
			 BIT_ULL(OCP_TOD) | OCP_CORE_RUN(OCP_SMA_MAP1, 2))
#define CORES_XILINX	(BIT_ULL(OCP_I2C_XILINX) | BIT_ULL(OCP_SPI_XILINX))
#define CORES_ALTERA	(BIT_ULL(OCP_I2C_OCORES) | BIT_ULL(OCP_SPI_ALTERA))
#define CORES_SIGNALS	(OCP_CORE_RUN(OCP_TIMESTAMPER, OCP_TIMESTAMPERS) | \
			 OCP_CORE_RUN(OCP_GENERATOR, OCP_GENERATORS) |	\
			 OCP_CORE_RUN(OCP_COUNTER, OCP_COUNTERS))

#define SMA_IN_COMMON	(OCP_SMA_IN_PPS1 | OCP_SMA_IN_TS1 | OCP_SMA_IN_TS2 | \
			 OCP_SMA_IN_FREQ(1) | OCP_SMA_IN_FREQ(2) | OCP_SMA_NONE)
#define SMA_IN_MORE	(OCP_SMA_IN_TS3 | OCP_SMA_IN_TS4 |		\
			 OCP_SMA_IN_FREQ(3) | OCP_SMA_IN_FREQ(4))
#define SMA_OUT_COMMON	(OCP_SMA_OUT_PHC | OCP_SMA_OUT_MAC |		\
			 OCP_SMA_OUT_GNSS1 | OCP_SMA_OUT_GEN(1) |	\
			 OCP_SMA_OUT_GEN(2) | OCP_SMA_OUT_GND | OCP_SMA_OUT_VCC)
#define SMA_OUT_MORE	(OCP_SMA_OUT_GEN(3) | OCP_SMA_OUT_GEN(4))

static const struct ocp_board ocp_board_meta = {
	.map		= ocp_map,
	.cores		= CORES_COMMON | CORES_XILINX | CORES_SIGNALS |
			  OCP_CORE_RUN(OCP_IRIG_IN, 5) |
			  OCP_CORE_RUN(OCP_UART, OCP_PORTS),
	.baud		= { 115200, 115200, 57600, 115200 },
	.servo_p	= 0x2000,
	.servo_i	= 0x1000,
	.flash_offset	= 0x400000,
	.eeprom		= &ocp_eeprom,
	.sma_inputs	= SMA_IN_COMMON | SMA_IN_MORE | OCP_SMA_IN_PPS2 |
			  OCP_SMA_IRIG | OCP_SMA_DCF,
	.sma_outputs	= SMA_OUT_COMMON | SMA_OUT_MORE | OCP_SMA_OUT_GNSS2 |
			  OCP_SMA_IRIG | OCP_SMA_DCF,
	.sma_10mhz_in	= true,
};

static const struct ocp_board ocp_board_art = {
	.map		= ocp_art_map,
	.cores		= CORES_BASIC | CORES_ALTERA |
			  BIT_ULL(OCP_SMA_ART) | BIT_ULL(OCP_MAC_GATE) |
			  OCP_CORE_RUN(OCP_TIMESTAMPER, OCP_TIMESTAMPERS),
	.baud		= { [OCP_PORT_GNSS] = 115200, [OCP_PORT_MAC] = 9600 },
	.servo_p	= 0x2000,
	.servo_i	= 0x1000,
	.flash_offset	= 0x1000000,
	.eeprom		= &ocp_art_eeprom,
	.ocores		= { .clock_khz = 125000, .bus_khz = 400 },
	.sma_inputs	= OCP_SMA_IN_PPS1,
	.sma_outputs	= OCP_SMA_OUT_PHC | OCP_SMA_OUT_GNSS1,
	.sma_10mhz_in	= true,
	.version_tag	= 2,
};

static const struct ocp_board ocp_board_adva = {
	.map		= ocp_map,
	.cores		= CORES_COMMON | CORES_ALTERA |
			  OCP_CORE_RUN(OCP_TIMESTAMPER, 3) |
			  BIT_ULL(OCP_TIMESTAMPER + 5) |
			  OCP_CORE_RUN(OCP_GENERATOR, 2) |
			  OCP_CORE_RUN(OCP_COUNTER, 2),
	.baud		= { [OCP_PORT_GNSS] = 9600, [OCP_PORT_MAC] = 115200 },
	.servo_p	= 0xc000,
	.servo_i	= 0x1000,
	.flash_offset	= 0xa00000,
	.eeprom		= &ocp_eeprom,
	.ocores		= { .clock_khz = 50000, .bus_khz = 100, .reg_shift = 2 },
	.sma_inputs	= SMA_IN_COMMON | OCP_SMA_IN_PPS2,
	.sma_outputs	= SMA_OUT_COMMON,
	.sma_10mhz_in	= true,
	.version_tag	= 3,
};

static const struct ocp_board ocp_board_adva_x1 = {
	.map		= ocp_map,
	.cores		= CORES_COMMON | CORES_XILINX | CORES_SIGNALS,
	.baud		= { [OCP_PORT_GNSS] = 9600, [OCP_PORT_MAC] = 115200 },
	.servo_p	= 0xc000,
	.servo_i	= 0x1000,
	.flash_offset	= 0x1000000,
	.eeprom		= &ocp_eeprom,
	.sma_inputs	= SMA_IN_COMMON | SMA_IN_MORE,
	.sma_outputs	= SMA_OUT_COMMON | SMA_OUT_MORE,
	.version_tag	= 3,
};

#define OCP_CARD(vendor, device, board) \
	{ PCI_DEVICE(vendor, device), .driver_data = (kernel_ulong_t)&(board) }

const struct pci_device_id ocp_pci_ids[] = {
	OCP_CARD(0x1d9b, 0x0400, ocp_board_meta),
	OCP_CARD(0x18d4, 0x1008, ocp_board_meta),	/* Celestica */
	OCP_CARD(0x1ad7, 0xa000, ocp_board_art),
	OCP_CARD(0xad5a, 0x0400, ocp_board_adva),
	OCP_CARD(0xad5a, 0x0410, ocp_board_adva_x1),
	{ }
};
MODULE_DEVICE_TABLE(pci, ocp_pci_ids);
