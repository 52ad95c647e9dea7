/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A model of the OCP Time Card for QEMU.
 *
 * Nothing ticks.  The clock and all signals are functions of time, and whatever
 * else happens is an alarm.  Every entry from QEMU lies between tc_enter(),
 * which plays the alarms that are due in their order, and tc_leave(), which
 * sets the one timer.  QEMU's big lock guards everything.
 *
 * A time is in nanoseconds of QEMU's virtual clock, unless it is the PHC's.
 */
#ifndef TIMECARD_H
#define TIMECARD_H

#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "qemu/timer.h"
#include "qemu/units.h"
#include "hw/pci/pci.h"

#define US		1000LL
#define MS		1000000LL
#define SECOND		1000000000LL
#define DAY		86400		/* seconds */
#define PHC_RANGE	0x100000000LL	/* seconds */
#define NEVER		INT64_MAX

#define ALL		0xffffffffu
#define ENABLE		1u	/* in the first register of every timing core */
#define SIGN		0x80000000u

#define CONNECTORS	4
#define BLOCK_WORDS	256

/* Freed at the end of their scope */
#define AUTO_STRING	g_autoptr(GString)
#define AUTO_BYTES	g_autoptr(GByteArray)
#define AUTO_WORDS	g_auto(GStrv)

struct block;
struct card;

/* What a board and its firmware have.  Blocks and registers name those they need. */
enum feature {
	OPEN		= BIT(0),	/* the FPGA design with published sources */
	CLOSED		= BIT(1),
	LITEPCIE	= BIT(2),
	PRODUCTION	= BIT(3),
	SMA_MAP2	= BIT(4),
	SMA_STATUS	= BIT(5),
	SECOND_GNSS	= BIT(6),	/* came with the ToD master and timestamper 5 */
	TWO_GENERATORS	= BIT(7),
	FOUR_GENERATORS	= BIT(8),	/* came with timestampers 3 and 4 */
	COUNTERS	= BIT(9),
	LEVEL_UARTS	= BIT(10),
	LEVEL_ALL	= BIT(11),
	PULSED_I2C	= BIT(12),
	TOD_EXTRAS	= BIT(13),	/* slave: $GxUTC and GNSS status; master: RMC */
	FINE_DRIFT	= BIT(14),
	SHORT_QUEUES	= BIT(15),
	GXUTC_OUT	= BIT(16),
	XILINX_BUSES	= BIT(17),	/* which I2C and SPI cores an ADVA board has */
	OTHER_BUSES	= BIT(18),
};

enum port { GNSS1, GNSS2, MAC, NMEA, PORTS };

struct alarm {
	int64_t when;
	bool quiet;		/* raises no interrupt, so it can wait for the next entry */
	void (*fire)(void *opaque);
	void *opaque;
};

/* A register with no bit in @rw or @w1c is read-only. */
struct reg {
	uint16_t offset;
	uint32_t rw;
	uint32_t reset;
	uint32_t w1c;
	uint32_t needs;
};

#define REG(b, offset)	((b)->word[(offset) / 4])

struct block_type {
	size_t size;		/* of the structure that starts with struct block */
	uint32_t span;		/* in the BAR; 64 KiB if 0 */
	const struct reg *regs;	/* if none, the hooks take every offset */
	unsigned int reg_count;
	bool narrow;		/* takes accesses of 8 and 16 bits */
	bool packed;		/* registers are one byte apart */
	bool signals;		/* sends, routes or takes pulses */
	const char *counters[3];

	void (*init)(struct block *b);
	void (*reset)(struct block *b);
	/* Only a read by the @host has side effects. */
	uint32_t (*read)(struct block *b, uint32_t offset, bool host);
	/* The register already has its new bits. */
	void (*write)(struct block *b, uint32_t offset, uint32_t value, uint32_t old);
	void (*second)(struct block *b);	/* the PHC begins one */
	void (*jump)(struct block *b);		/* the PHC has jumped */
	bool (*get)(struct block *b, const char *name, int64_t *value);
};

struct place {
	const char *name;
	const struct block_type *type;
	uint32_t base;
	int vector;		/* -1 if none */
	int index;
	uint32_t needs;
};

struct block {
	struct card *card;
	const struct place *place;
	const struct block_type *type;
	uint32_t base;
	const struct reg *reg[BLOCK_WORDS];
	uint32_t word[BLOCK_WORDS];
	int64_t written[BLOCK_WORDS];

	bool irq_wanted;	/* by the block */
	bool irq_line;		/* that, or stuck */
	bool irq_seen;		/* a message has gone out since the line rose */
	struct alarm irq_alarm;

	struct {
		int64_t reads, writes, interrupts, own[3];
	} count;
};

struct board {
	const char *name;
	uint16_t vendor, device;
	uint32_t features;	/* whatever the firmware */
	int firmware;		/* the default */
	int gnss_baud, mac_baud;
	uint32_t flash_size;
	bool one_eeprom;
	const struct place *places;
};

enum plug { PLUG_NONE, PLUG_SMA1, PLUG_PPS = PLUG_SMA1 + CONNECTORS, PLUG_10MHZ, PLUG_1MHZ };
enum irq_style { IRQ_BOARD, IRQ_EDGE, IRQ_LEVEL };
enum drift_style { DRIFT_KEPT, DRIFT_IGNORED, DRIFT_FORGOTTEN };
enum slew_style { SLEW_SLEW, SLEW_JUMP, SLEW_SERVO, SLEW_ALWAYS };
enum reset_style { RESET_FULL, RESET_BRIDGE };
enum pcie_error { ERROR_CORRECTABLE, ERROR_NONFATAL, ERROR_FATAL };
enum commands { COMMANDS_OBEYED, COMMANDS_REFUSED, COMMANDS_IGNORED };

/* Of a built-in u-blox */
struct receiver_settings {
	int64_t generation, configured, commands, flash, backup;
	int64_t fix_delay, offset_delay, offset, time_error, jamming, spoofing;
};

struct settings {
	struct receiver_settings receiver[2];
	int64_t start, firmware, golden, vectors, fixed_sma, ptm, cold;
	int64_t baud[PORTS], parity[PORTS];
	int64_t gnss_pps[2], antenna[2], mac_pps, plug[CONNECTORS], oscillator;
	int64_t irq_style, irq_delay, irq_repeat, stuck_irq;
	int64_t stuck_latch, stall, removed, tod_status, tod_leap, aux_power, patient;
	/* Other readings of what the closed cores do */
	int64_t nmea_subtracts, nmea_current, gxutc_current, step_loss, drift_style, slew_style;
	int64_t tod_disobeys, supervision_once, stamp_falling, reset_style, art_swapped;
	int64_t gxutc_output, gxutc_corrected, gxutc_counts, nmea_less_offset;
};

struct memory {
	uint8_t *bytes;
	size_t size;
};

struct card {
	PCIDevice pci;
	MemoryRegion bar;
	char *board_name, *phc_error, *feed[2], *exit_report;
	Notifier exit;
	struct settings set;

	int index;
	const struct board *board;
	uint32_t features;
	bool powered;
	bool link_dead;
	bool sma_reference;	/* the 10 MHz comes from a connector */

	int64_t now;		/* of the alarm being played, else @present */
	int64_t present;
	int64_t deadline;
	QEMUTimer *timer;
	GPtrArray *alarms, *blocks, *inputs;
	struct alarm edge_alarm;

	/* NULL where the board has none */
	struct block *clock, *pps_master, *pps_slave, *pps_select, *sma[2], *generator[4];
	struct block *gpio, *irq_enable;
	struct line *line[PORTS];
	struct eeprom *eeprom;
	struct flash *flash;

	struct {
		int64_t reads, writes, interrupts, absent, last_absent, refused, jumps, resets;
		int64_t window_reads, window_writes, window_max;
	} count;
	struct {
		unsigned long tsc_reads;
		int reads, writes;
		bool latched;
	} window;
};

static inline bool tc_has(const struct card *card, uint32_t features)
{
	return (card->features & features) == features;
}

static inline bool tc_reachable(const struct card *card)
{
	return !card->set.removed && !card->link_dead;
}

/* Signed registers hold a sign and a magnitude. */
static inline int64_t tc_signed(uint32_t word)
{
	return word & SIGN ? -(int64_t)(word & ~SIGN) : word;
}

static inline uint32_t tc_magnitude(int64_t value)
{
	return value < 0 ? SIGN | -value : value;
}

/* What most cores have at 0x0c.  The closed cores' present words are not published. */
#define OPEN_VERSION	0x00010000
#define CLOSED_VERSION	0x01020000

extern const struct block_type tc_art_config, tc_art_sma, tc_clock, tc_core_list, tc_counter,
	tc_dcf_master, tc_dcf_slave, tc_generator, tc_gnss_gpio, tc_gpio, tc_i2c_ocores,
	tc_i2c_ocores_packed, tc_i2c_xilinx, tc_image, tc_irig_master, tc_irig_slave,
	tc_irq_enable, tc_mro50, tc_placeholder, tc_pps_master, tc_pps_select, tc_pps_slave,
	tc_ptm, tc_sma_map, tc_sma_status, tc_spi_altera, tc_spi_xilinx, tc_timestamper,
	tc_tod_master, tc_tod_slave, tc_uart;

#define for_each_block(b, card) \
	for (guint i_ = 0; ((b) = tc_block_at(card, i_)); i_++)

static inline struct block *tc_block_at(struct card *card, guint i)
{
	return i < card->blocks->len ? card->blocks->pdata[i] : NULL;
}

/* alarm.c */
void tc_alarms_init(struct card *card);
void tc_alarm_add(struct card *card, struct alarm *alarm, void (*fire)(void *), void *opaque);
void tc_enter(struct card *card);
void tc_leave(struct card *card);
int64_t tc_tai(struct card *card, int64_t time);
const char *tc_parse_seconds(const char *text, int64_t *seconds, int64_t *ns);

/* boards.c */
#define LITEPCIE_BASE	0x02000000
#define LITEPCIE_VECTOR	32
#define TIMING_BASE	0x01000000
bool tc_board_choose(struct card *card, struct Error **errp);

/* bus.c */
void tc_bus_init(struct card *card);
void tc_bus_reset(struct card *card, bool timing_only);
uint32_t tc_block_span(const struct block *b);
void tc_block_reset(struct block *b);
struct block *tc_bus_find(struct card *card, uint64_t address);
int tc_block_index(const struct block *b, uint32_t offset);
uint32_t tc_block_read(struct block *b, uint32_t offset, bool host);
void tc_block_write(struct block *b, uint32_t offset, uint32_t value);
char *tc_block_describe(struct block *b);
void tc_bus_latched(struct card *card);

/* clock.c */
int64_t tc_phc(struct card *card);
uint32_t tc_phc_seconds(struct card *card);
int64_t tc_phc_reaches(struct card *card, int64_t phc);
int64_t tc_clock_drift(struct card *card);
const uint32_t *tc_clock_gains(struct card *card);
bool tc_clock_follows_gnss(struct card *card);
void tc_clock_power_on(struct card *card, int64_t phc);
void tc_clock_retune(struct card *card);
void tc_clock_steer(struct card *card, int64_t offset, int64_t drift);
void tc_clock_set(struct card *card, int64_t phc);
void tc_clock_step(struct card *card, int64_t ns);

/* control.c */
void tc_control_add(struct card *card);

/* cpu.c */
unsigned long tc_cpu_tsc_reads(void);
void tc_cpu_add_art(void);
void tc_cpu_stall(int64_t ns);

/* irq.c */
void tc_irq_init(struct block *b);
bool tc_irq_enabled(struct card *card);
void tc_irq_set(struct block *b, bool level);
void tc_irq_refresh(struct card *card, bool enabled_now);

/* litepcie.c */
void tc_ptm_init(struct card *card);
bool tc_litepcie_passes(struct card *card, int vector);

/* pcie_error.c */
bool tc_pcie_errors_init(struct card *card, Error **errp);
void tc_pcie_error(struct card *card, enum pcie_error error);

/* pps.c */
void tc_pps_slave_warm(struct card *card);

/* settings.c */
void tc_settings_declare(struct ObjectClass *class);
void tc_settings_default(struct card *card);
bool tc_setting_get(struct card *card, const char *name, int64_t *value);
bool tc_setting_set(struct card *card, const char *name, const char *text, Error **errp);

#endif
