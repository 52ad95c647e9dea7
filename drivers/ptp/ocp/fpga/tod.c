// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time-of-day slave. It has a serial receiver of its own on GNSS1's pin,
 * decodes the time from it, and sets the clock's seconds.
 */

#include "card/sysfs.h"
#include "tod.h"

#define CONTROL_IGNORE_TIME	GENMASK(17, 16)	/* a protocol's first two messages */
#define CONTROL_IGNORE_SECOND	BIT(17)
#define CONTROL_IGNORE_ESIP	GENMASK(23, 21)
#define CONTROL_TALKER		GENMASK(27, 24)
#define CONTROL_PROTOCOL	GENMASK(30, 28)
#define TOD_UTC_STATUS		0x30
#define UTC_OFFSET		GENMASK(7, 0)
#define UTC_OFFSET_VALID	BIT(8)
#define UTC_LEAP_ANNOUNCED	BIT(12)
#define UTC_LEAP_VALID		BIT(16)
#define TOD_LEAP		0x34

enum { TOD_NMEA, TOD_UBX, TOD_TSIP, TOD_ESIP };

struct ocp_tod {
	struct ocp *ocp;
	void __iomem *regs;

	/* Under the card's lock. */
	u32 control;
	u32 baud_code;
	u32 correction;
	bool baud_chosen;
	bool has_offset;
	bool ignores_time;
};

static const struct ocp_choice ocp_tod_protocols[] = {
	{ "NMEA", TOD_NMEA }, { "UBX", TOD_UBX }, { "TSIP", TOD_TSIP },
	{ "ESIP", TOD_ESIP }, { }
};

/* Indexed by the core's code for a speed. */
static const u32 ocp_tod_bauds[] = {
	1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800,
	921600, 1000000, 2000000,
};

static bool ocp_tod_is_open(const struct ocp_tod *tod)
{
	return tod->ocp->fw.family == OCP_FAMILY_OPEN;
}

static bool ocp_tod_decodes(const struct ocp_tod *tod, u32 protocol)
{
	switch (tod->ocp->fw.family) {
	case OCP_FAMILY_OPEN:
		return protocol == TOD_UBX || protocol == TOD_TSIP;
	case OCP_FAMILY_OTHER:
		return true;
	default:
		return protocol == TOD_ESIP ? ocp_closed_since(tod->ocp, 28, 14) :
		       protocol != TOD_TSIP || ocp_closed_since(tod->ocp, 26, 11);
	}
}

/* The open design lacks the extremes, and would quietly use 19200 instead. */
static int ocp_tod_baud_code(const struct ocp_tod *tod, u32 baud)
{
	unsigned int code;

	for (code = 0; code < ARRAY_SIZE(ocp_tod_bauds); code++) {
		if (ocp_tod_bauds[code] != baud)
			continue;
		if (ocp_tod_is_open(tod) && (baud < 4800 || baud > 460800))
			return -EOPNOTSUPP;
		return code;
	}

	return -EINVAL;
}

/* The control word, with the bits that hide the protocol's time messages if need be. */
static u32 ocp_tod_control(const struct ocp_tod *tod)
{
	if (!tod->ignores_time)
		return tod->control;

	switch (FIELD_GET(CONTROL_PROTOCOL, tod->control)) {
	case TOD_NMEA:	/* RMC and ZDA */
		return tod->control | CONTROL_IGNORE_TIME;
	case TOD_ESIP:	/* those, and Furuno's own */
		return tod->control | CONTROL_IGNORE_TIME | CONTROL_IGNORE_ESIP;
	default:	/* NAV-TIMEUTC, or TSIP's timing packet */
		return tod->control | CONTROL_IGNORE_SECOND;
	}
}

/* Disabling the core empties it, so that is done only for a new speed. */
static void ocp_tod_program(struct ocp_tod *tod)
{
	if (readl(tod->regs + OCP_TOD_BAUD) != tod->baud_code) {
		writel(tod->control & ~OCP_CONTROL_ENABLE, tod->regs + OCP_CONTROL);
		writel(tod->baud_code, tod->regs + OCP_TOD_BAUD);
	}
	if (!ocp_tod_is_open(tod))
		writel(tod->correction, tod->regs + OCP_TOD_CORRECTION);
	writel(ocp_tod_control(tod), tod->regs + OCP_CONTROL);
}

/* Keeps the core from setting the clock, until the card is reset or the driver leaves. */
void ocp_tod_ignore_time(struct ocp_tod *tod, bool ignore)
{
	lockdep_assert_held(&tod->ocp->lock);

	if (tod->ignores_time == ignore)
		return;

	tod->ignores_time = ignore;
	writel(ocp_tod_control(tod), tod->regs + OCP_CONTROL);
}

void ocp_tod_read(struct ocp_tod *tod, enum ocp_clock_source source,
		  struct ocp_tod_reading *reading)
{
	u32 protocol = FIELD_GET(CONTROL_PROTOCOL, tod->control);
	bool open = ocp_tod_is_open(tod);

	lockdep_assert_held(&tod->ocp->lock);

	reading->utc_status = readl(tod->regs + TOD_UTC_STATUS);
	reading->leap = readl(tod->regs + TOD_LEAP);
	if (reading->utc_status == OCP_ABSENT || !ocp_present(tod->ocp))
		reading->utc_status = 0;
	tod->has_offset = reading->utc_status & UTC_OFFSET_VALID;

	/*
	 * The families wire the core to different sources. It waits for an
	 * offset, except that the closed one takes NMEA time without any.
	 */
	reading->wired = source == ocp_servo_source(tod->ocp) &&
			 (open || protocol != TOD_NMEA || tod->has_offset || tod->correction);
}

/* The core's speed if it is making sense of the receiver, else 0. */
u32 ocp_tod_hearing_at(struct ocp_tod *tod)
{
	lockdep_assert_held(&tod->ocp->lock);

	if (!tod->has_offset || tod->baud_code >= ARRAY_SIZE(ocp_tod_bauds))
		return 0;

	return ocp_tod_bauds[tod->baud_code];
}

/*
 * GNSS1 has been heard at @baud. The core is on the same pin, so unless the
 * user has picked a speed for it this is the one it needs. The open design
 * starts at 19200, which suits no receiver that it ships with.
 */
void ocp_tod_follow_baud(struct ocp_tod *tod, u32 baud)
{
	int code = ocp_tod_baud_code(tod, baud);

	lockdep_assert_held(&tod->ocp->lock);

	/* How other vendors wire the core is not known. */
	if (tod->baud_chosen || tod->ocp->fw.family == OCP_FAMILY_OTHER)
		return;

	if (code >= 0 && code != tod->baud_code) {
		tod->baud_code = code;
		ocp_tod_program(tod);
	}
}

static ssize_t ocp_tod_correction_show(void *priv, char *buf)
{
	const struct ocp_tod *tod = priv;

	return sysfs_emit(buf, "%d\n", ocp_from_signmag(readl(tod->regs + OCP_TOD_CORRECTION)));
}

static int ocp_tod_correction_store(void *priv, const char *buf)
{
	struct ocp_tod *tod = priv;
	s32 seconds;
	int err;

	err = kstrtos32(buf, 0, &seconds);
	if (err)
		return err;
	if (seconds == S32_MIN)
		return -ERANGE;

	/* On the open design the register is a constant 0, and a write a bus error. */
	if (seconds && ocp_tod_is_open(tod))
		return -EOPNOTSUPP;

	tod->correction = ocp_to_signmag(seconds);
	ocp_tod_program(tod);

	return 0;
}

static ssize_t ocp_tod_protocol_show(void *priv, char *buf)
{
	const struct ocp_tod *tod = priv;
	u32 protocol = FIELD_GET(CONTROL_PROTOCOL, readl(tod->regs + OCP_CONTROL));

	return sysfs_emit(buf, "%s\n", ocp_choice_name(ocp_tod_protocols, protocol) ?: "unknown");
}

static int ocp_tod_protocol_store(void *priv, const char *buf)
{
	int protocol = ocp_choice_parse(ocp_tod_protocols, buf);
	struct ocp_tod *tod = priv;

	if (protocol < 0)
		return protocol;
	if (!ocp_tod_decodes(tod, protocol))
		return -EOPNOTSUPP;

	u32p_replace_bits(&tod->control, protocol, CONTROL_PROTOCOL);
	ocp_tod_program(tod);

	return 0;
}

static ssize_t ocp_tod_protocols_show(void *tod, char *buf)
{
	struct ocp_choice offered[ARRAY_SIZE(ocp_tod_protocols)] = { };
	const struct ocp_choice *protocol;
	unsigned int n = 0;

	for (protocol = ocp_tod_protocols; protocol->name; protocol++)
		if (ocp_tod_decodes(tod, protocol->value))
			offered[n++] = *protocol;

	return ocp_choice_list(offered, buf);
}

static ssize_t ocp_tod_baud_show(void *priv, char *buf)
{
	const struct ocp_tod *tod = priv;
	u32 code = readl(tod->regs + OCP_TOD_BAUD);

	if (code >= ARRAY_SIZE(ocp_tod_bauds))
		return -ENODATA;

	return sysfs_emit(buf, "%u\n", ocp_tod_bauds[code]);
}

static int ocp_tod_baud_store(void *priv, const char *buf)
{
	struct ocp_tod *tod = priv;
	u32 baud;
	int code;

	code = kstrtou32(buf, 10, &baud) ?: ocp_tod_baud_code(tod, baud);
	if (code < 0)
		return code;

	tod->baud_code = code;
	tod->baud_chosen = true;
	ocp_tod_program(tod);

	return 0;
}

static ssize_t ocp_tod_bauds_show(void *tod, char *buf)
{
	unsigned int i;
	int len = 0;

	for (i = 0; i < ARRAY_SIZE(ocp_tod_bauds); i++)
		if (ocp_tod_baud_code(tod, ocp_tod_bauds[i]) >= 0)
			len += sysfs_emit_at(buf, len, "%s%u", len ? " " : "", ocp_tod_bauds[i]);

	return len + sysfs_emit_at(buf, len, "\n");
}

static const struct ocp_file ocp_tod_files[] = {
	{ "tod_correction", ocp_tod_correction_show, ocp_tod_correction_store },
	{ "tod_protocol", ocp_tod_protocol_show, ocp_tod_protocol_store },
	{ "available_tod_protocols", ocp_tod_protocols_show },
	{ "tod_baud_rate", ocp_tod_baud_show, ocp_tod_baud_store },
	{ "available_tod_baud_rates", ocp_tod_bauds_show },
	{ }
};

static void ocp_tod_describe_control(u32 control, struct seq_file *s)
{
	/* Which time messages are left, by protocol and by the two ignore bits. */
	static const char * const only[][4] = {
		[TOD_NMEA]	= { "", "_ZDA", "_RMC", "_none" },
		[TOD_UBX]	= { "", "_UTC", "_LS", "_none" },
	};
	static const struct ocp_choice talkers[] = {
		{ "ALL", 0 }, { "COMBINED", 1 }, { "GPS", 2 }, { "GLONASS", 3 },
		{ "GALILEO", 4 }, { "BEIDOU", 5 }, { }
	};
	u32 protocol = FIELD_GET(CONTROL_PROTOCOL, control);
	u32 ignored = FIELD_GET(CONTROL_IGNORE_TIME, control);

	seq_printf(s, "TOD Slave enabled, Control Register 0x%08X\n", control);
	seq_printf(s, "Protocol %s%s\n", ocp_choice_name(ocp_tod_protocols, protocol) ?: "Unknown",
		   protocol < ARRAY_SIZE(only) ? only[protocol][ignored] : "");
	seq_printf(s, "GNSS %s\n",
		   ocp_choice_name(talkers, FIELD_GET(CONTROL_TALKER, control)) ?: "Unknown");
}

void ocp_tod_describe(struct ocp_tod *tod, struct seq_file *s)
{
	u32 version = readl(tod->regs + OCP_VERSION_WORD);
	u32 control = readl(tod->regs + OCP_CONTROL);
	u32 utc = readl(tod->regs + TOD_UTC_STATUS);

	if (!(control & OCP_CONTROL_ENABLE)) {
		seq_puts(s, "TOD Slave disabled\n");
		return;
	}

	ocp_tod_describe_control(control, s);
	seq_printf(s, "TOD Version %u.%u.%u\n", version >> 24, (u8)(version >> 16),
		   lower_16_bits(version));
	seq_printf(s, "Status register: 0x%08X\n", readl(tod->regs + OCP_STATUS));
	seq_printf(s, "Correction seconds: %d\n",
		   ocp_from_signmag(readl(tod->regs + OCP_TOD_CORRECTION)));
	seq_printf(s, "UTC status register: 0x%08X\n", utc);
	seq_printf(s, "UTC offset: %lu  valid:%d\n", utc & UTC_OFFSET, !!(utc & UTC_OFFSET_VALID));
	seq_printf(s, "Leap second info valid:%d, Leap second announce %d\n",
		   !!(utc & UTC_LEAP_VALID), !!(utc & UTC_LEAP_ANNOUNCED));
	seq_printf(s, "Time to next leap second (in sec): %d\n", (s32)readl(tod->regs + TOD_LEAP));
}

static void ocp_tod_restore(struct ocp *ocp)
{
	if (!ocp->tod)
		return;

	ocp->tod->ignores_time = false;
	ocp_tod_program(ocp->tod);
}

static void ocp_tod_remove(struct ocp *ocp)
{
	mutex_lock(&ocp->lock);
	if (ocp->tod)
		ocp_tod_ignore_time(ocp->tod, false);
	mutex_unlock(&ocp->lock);
}

static int ocp_tod_add(struct ocp *ocp)
{
	void __iomem *regs = ocp_regs(ocp, OCP_TOD);
	struct ocp_tod *tod;

	if (!regs)
		return 0;

	tod = ocp_zalloc(ocp, sizeof(*tod));
	if (!tod)
		return -ENOMEM;

	tod->ocp = ocp;
	tod->regs = regs;
	tod->baud_code = readl(regs + OCP_TOD_BAUD);
	tod->correction = readl(regs + OCP_TOD_CORRECTION);
	tod->control = readl(regs + OCP_CONTROL) | OCP_CONTROL_ENABLE;
	tod->control &= ~(CONTROL_IGNORE_TIME | CONTROL_IGNORE_ESIP);

	/* NMEA is merely the reset value, but TSIP or ESIP was someone's choice. */
	if (FIELD_GET(CONTROL_PROTOCOL, tod->control) == TOD_NMEA)
		tod->control |= FIELD_PREP(CONTROL_PROTOCOL, TOD_UBX);

	ocp_tod_program(tod);
	ocp->tod = tod;

	return ocp_sysfs_add(ocp, NULL, ocp_tod_files, tod, OCP_FILES_SETTINGS);
}

const struct ocp_block ocp_tod_block = {
	.name		= "the ToD slave",
	.add		= ocp_tod_add,
	.remove		= ocp_tod_remove,
	.shutdown	= ocp_tod_remove,
	.restore	= ocp_tod_restore,
};
