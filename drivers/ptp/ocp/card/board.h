/* SPDX-License-Identifier: GPL-2.0-only */
/* What each kind of card is made of. */
#ifndef _OCP_BOARD_H
#define _OCP_BOARD_H

#include <linux/bits.h>
#include <linux/mod_devicetable.h>
#include <linux/types.h>

#define OCP_TIMESTAMPERS	6
#define OCP_GENERATORS		4
#define OCP_COUNTERS		4
#define OCP_CONNECTORS		4
#define OCP_RECEIVERS		2

enum ocp_port {
	OCP_PORT_GNSS,
	OCP_PORT_GNSS2,
	OCP_PORT_MAC,		/* the atomic clock */
	OCP_PORT_NMEA,		/* receives the card's own NMEA output */
	OCP_PORTS
};

/* The FPGA's cores. Those that come several times have successive numbers. */
enum ocp_core {
	OCP_CLOCK,
	OCP_IMAGE,
	OCP_PPS_SELECT,
	OCP_PPS_MASTER,
	OCP_PPS_SLAVE,
	OCP_TOD,
	OCP_IRIG_IN,
	OCP_IRIG_OUT,
	OCP_DCF_IN,
	OCP_DCF_OUT,
	OCP_NMEA_OUT,
	OCP_SMA_MAP1,
	OCP_SMA_MAP2,
	OCP_SMA_ART,
	OCP_MAC_GATE,
	OCP_I2C_XILINX,
	OCP_I2C_OCORES,
	OCP_SPI_XILINX,
	OCP_SPI_ALTERA,
	OCP_TIMESTAMPER,
	OCP_GENERATOR = OCP_TIMESTAMPER + OCP_TIMESTAMPERS,
	OCP_COUNTER = OCP_GENERATOR + OCP_GENERATORS,
	OCP_UART = OCP_COUNTER + OCP_COUNTERS,
	OCP_CORES = OCP_UART + OCP_PORTS
};

/* A mask of @count cores, starting at @first. */
#define OCP_CORE_RUN(first, count)	((BIT_ULL(count) - 1) << (first))

/* A core's place in BAR 0, and its interrupt if it has one. */
struct ocp_place {
	u32 offset;
	u8 vector;
};

/* Where a value lies in an EEPROM, and which chip that is. */
struct ocp_eeprom_field {
	u16 chip;
	u16 offset;
};

struct ocp_eeprom_layout {
	const struct i2c_board_info *chips;
	u8 nr_chips;
	struct ocp_eeprom_field board_id;
	struct ocp_eeprom_field serial;
	bool oscillator_tables;
};

/* The functions of a connector, in the coding of OCP's selector. */
#define OCP_SMA_10MHZ		0
#define OCP_SMA_IN_PPS1		BIT(0)
#define OCP_SMA_IN_PPS2		BIT(1)
#define OCP_SMA_IN_TS1		BIT(2)
#define OCP_SMA_IN_TS2		BIT(3)
#define OCP_SMA_IN_TS3		BIT(6)
#define OCP_SMA_IN_TS4		BIT(7)
#define OCP_SMA_IN_FREQ(n)	BIT(7 + (n))
#define OCP_SMA_OUT_PHC		BIT(0)
#define OCP_SMA_OUT_MAC		BIT(1)
#define OCP_SMA_OUT_GNSS1	BIT(2)
#define OCP_SMA_OUT_GNSS2	BIT(3)
#define OCP_SMA_OUT_GEN(n)	BIT(5 + (n))
#define OCP_SMA_OUT_GND		BIT(13)
#define OCP_SMA_OUT_VCC		BIT(14)
#define OCP_SMA_IRIG		BIT(4)
#define OCP_SMA_DCF		BIT(5)
/* Not a value of the hardware: both of the connector's buffers are off. */
#define OCP_SMA_NONE		BIT(16)

/**
 * struct ocp_board - one kind of card
 * @map: where each core is
 * @cores: a bit for each core that the newest firmware has
 * @baud: the speed at which each port's peer leaves the factory
 * @servo_p: proportional gain of the offset servo, in 1/65536
 * @servo_i: its integral gain
 * @flash_offset: where the update image starts
 * @eeprom: the chips on the I2C bus and what they hold
 * @ocores: wiring of the OpenCores I2C controller, if there is one
 * @sma_inputs: the sinks that a connector can feed
 * @sma_outputs: the sources that a connector can carry
 * @sma_10mhz_in: a connector can take a 10 MHz reference
 * @version_tag: the first half of the version shown, or 0 for a card that runs
 *	OCP's own firmware, whose number says which cores it has
 */
struct ocp_board {
	const struct ocp_place *map;
	u64 cores;
	u32 baud[OCP_PORTS];
	u32 servo_p;
	u32 servo_i;
	u32 flash_offset;
	const struct ocp_eeprom_layout *eeprom;
	struct {
		u32 clock_khz;
		u32 bus_khz;
		u8 reg_shift;
	} ocores;
	u32 sma_inputs;
	u32 sma_outputs;
	bool sma_10mhz_in;
	u8 version_tag;
};

extern const char * const ocp_tty_names[OCP_PORTS];
extern const struct pci_device_id ocp_pci_ids[];

#endif /* _OCP_BOARD_H */
