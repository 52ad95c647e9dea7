// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cores that send the time of day, and the IRIG and DCF inputs.  NMEA goes
 * to its UART byte by byte.  IRIG and DCF have no waveform here: one can only
 * ask which second they carry.
 */
#include "line.h"

#define CONTROL		0x00
#define  NO_RMC		BIT(16)
#define  NO_ZDA		BIT(17)
#define  NO_GXUTC	BIT(18)
#define CORRECTION	0x10
#define ZONE		0x14
#define BAUD		0x20
#define UTC_CONTROL	0x100
#define  LOAD		BIT(0)
#define  READ_BACK	BIT(30)
#define  READ_DONE	BIT(31)
#define UTC		0x104
#define  LEAP_61	BIT(11)
#define  LEAP_59	BIT(12)
#define  OFFSET_VALID	BIT(13)

struct tod_master {
	struct block b;
	uint32_t utc;		/* as last loaded */
};

/* The correction is added, so UTC takes a negative one. */
static int64_t corrected_second(struct block *b)
{
	int64_t correction = tc_signed(REG(b, CORRECTION));

	if (b->type == &tc_tod_master && b->card->set.nmea_subtracts)
		correction = -correction;
	return tc_phc_seconds(b->card) + correction;
}

static bool output_get(struct block *b, const char *name, int64_t *value)
{
	*value = REG(b, CONTROL) & ENABLE ? corrected_second(b) : -1;
	return !strcmp(name, "time");
}

static uint32_t *loaded_utc(struct block *b)
{
	return &container_of(b, struct tod_master, b)->utc;
}

static void G_GNUC_PRINTF(2, 3) send_sentence(struct block *b, const char *format, ...)
{
	static const char * const talkers[16] = { [1] = "GN", [3] = "GL", "GA", "GB" };
	AUTO_STRING text = g_string_new("$");
	va_list args;

	g_string_append(text, talkers[extract32(REG(b, CONTROL), 24, 4)] ?: "GP");
	va_start(args, format);
	g_string_append_vprintf(text, format, args);
	va_end(args);
	tc_nmea_finish(text);
	tc_line_send(b->card->line[NMEA], text->str, text->len);
}

static void send_gxutc(struct block *b)
{
	const struct settings *set = &b->card->set;
	long long second = set->gxutc_corrected ? corrected_second(b) : tc_phc_seconds(b->card);
	uint32_t utc = *loaded_utc(b);
	int status = set->gxutc_counts ? 0x30 : 0x20, countdown = 0;

	second += 1 - set->gxutc_current;
	if (set->gxutc_counts && utc & (LEAP_61 | LEAP_59))
		countdown = DAY - (second - (utc >> 16) + DAY) % DAY;
	status |= utc & OFFSET_VALID ? 0x03 : 0;
	status |= (utc & LEAP_61 ? 0x04 : 0) | (utc & LEAP_59 ? 0x08 : 0);
	send_sentence(b, "UTC,%015lld,%03u,%08d,%02X", second, utc >> 16, countdown, status);
}

/* The sentences name the second that comes next, unless a setting says otherwise. */
static void master_second(struct block *b)
{
	uint32_t control = REG(b, CONTROL), zone = REG(b, ZONE);
	struct line *line = b->card->line[NMEA];
	time_t second = corrected_second(b) + 1 - b->card->set.nmea_current;
	struct tm tm;

	if (!(control & ENABLE) || line->head < line->queue->len)
		return;

	if (b->card->set.nmea_less_offset)
		second -= *loaded_utc(b) >> 16;
	gmtime_r(&second, &tm);
	if (!(control & NO_RMC) && tc_has(b->card, TOD_EXTRAS))
		send_sentence(b, "RMC,%02d%02d%02d.00,A,,,,,,,%02d%02d%02d,,,A", tm.tm_hour,
			      tm.tm_min, tm.tm_sec, tm.tm_mday, tm.tm_mon + 1, tm.tm_year % 100);
	if (!(control & NO_ZDA))
		send_sentence(b, "ZDA,%02d%02d%02d.00,%02d,%02d,%04d,%s%02u,%02u", tm.tm_hour,
			      tm.tm_min, tm.tm_sec, tm.tm_mday, tm.tm_mon + 1, tm.tm_year + 1900,
			      zone & SIGN ? "-" : "", extract32(zone, 16, 4), zone & 0x3f);
	if (!(control & NO_GXUTC) && tc_has(b->card, GXUTC_OUT))
		send_gxutc(b);
}

static void master_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	if (offset == CONTROL && value & ~old & ENABLE) {
		b->card->set.baud[NMEA] = tc_baud_of_code(REG(b, BAUD)) ?: 9600;
	} else if (offset == UTC_CONTROL) {
		if (value & LOAD)
			*loaded_utc(b) = REG(b, UTC);
		if (value & READ_BACK)
			REG(b, UTC) = *loaded_utc(b);
		REG(b, UTC_CONTROL) = value & READ_BACK ? READ_DONE : 0;
	}
}

static void master_reset(struct block *b)
{
	*loaded_utc(b) = 37 << 16 | OFFSET_VALID;
}

static const struct reg tod_master_regs[] = {
	{ 0x04, .w1c = 1 },
	{ 0x0c, .reset = CLOSED_VERSION },
	{ CORRECTION, ALL },
	{ CONTROL, 0x0f070001, 0x02000000 },
	{ 0x08, 1, 1 },
	{ ZONE, 0x800f003f },
	{ BAUD, 0xf, 3 },
	{ UTC_CONTROL, LOAD | READ_BACK, .needs = GXUTC_OUT },
	{ UTC, 0xffff3800, .needs = GXUTC_OUT },
};

const struct block_type tc_tod_master = {
	.size = sizeof(struct tod_master),
	.regs = tod_master_regs,
	.reg_count = ARRAY_SIZE(tod_master_regs),
	.reset = master_reset,
	.write = master_write,
	.second = master_second,
	.get = output_get,
};

static const struct reg irig_master_regs[] = {
	{ 0x04, .w1c = 1 },
	{ 0x0c, .reset = CLOSED_VERSION },
	{ CORRECTION, ALL },
	{ CONTROL, 0x03070001, 7 << 16 },
	{ 0x14, 0x07ffffff },
};

const struct block_type tc_irig_master = {
	.regs = irig_master_regs,
	.reg_count = ARRAY_SIZE(irig_master_regs),
	.get = output_get,
};

static const struct reg dcf_master_regs[] = {
	{ 0x04, .w1c = 1 },
	{ 0x0c, .reset = CLOSED_VERSION },
	{ CORRECTION, ALL },
	{ CONTROL, ENABLE },
};

const struct block_type tc_dcf_master = {
	.regs = dcf_master_regs,
	.reg_count = ARRAY_SIZE(dcf_master_regs),
	.get = output_get,
};

static const struct reg irig_slave_regs[] = {
	{ 0x04, .w1c = 1 },
	{ 0x0c, .reset = CLOSED_VERSION },
	{ CORRECTION, ALL },
	{ CONTROL, 0x03000001 },
	{ 0x14 },
	{ 0x20, 0xffff },
};

const struct block_type tc_irig_slave = {
	.regs = irig_slave_regs,
	.reg_count = ARRAY_SIZE(irig_slave_regs),
};

static const struct reg dcf_slave_regs[] = {
	{ 0x04, .w1c = 1 },
	{ 0x0c, .reset = CLOSED_VERSION },
	{ CORRECTION, ALL },
	{ CONTROL, ENABLE },
	{ 0x20, 0x3fffffff },
	{ 0x30 },
};

const struct block_type tc_dcf_slave = {
	.regs = dcf_slave_regs,
	.reg_count = ARRAY_SIZE(dcf_slave_regs),
};
