// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ToD slave: a second receiver on GNSS1's pin, which reports UTC data and
 * sets the PHC's seconds.  UBX and NMEA are decoded here; TSIP and ESIP are not.
 */
#include "line.h"
#include "qemu/cutils.h"

#define CONTROL		0x00
#define  IGNORE(kind)	BIT(16 + (kind))
#define STATUS		0x04
#define  BAD_SYNTAX	BIT(0)
#define  BAD_CHECKSUM	BIT(1)
#define  BAD_FRAMING	BIT(2)
#define POLARITY	0x08
#define CORRECTION	0x10
#define BAUD		0x20
#define UTC		0x30
#define  OFFSET_VALID	BIT(8)
#define  ANNOUNCED	BIT(12)
#define  LEAP_59	BIT(13)
#define  LEAP_61	BIT(14)
#define  LEAP_VALID	BIT(16)
#define  TIME_VALID	BIT(17)
#define TIME_TO_LEAP	0x34
#define GNSS		0x40
#define  FIX_VALID	BIT(28)
#define  ANTENNA_VALID	BIT(29)
#define SATELLITES	0x44
#define  COUNT_VALID	BIT(16)

#define TIMEOUT		(3 * SECOND)
#define GPS_TO_TAI	19
#define UBX_HEADER	6

enum protocol { PROTOCOL_NMEA, PROTOCOL_UBX };
/* In the order of their bits in CONTROL */
enum ubx { TIMELS, TIMEUTC, NAV_STATUS, MON_HW, NAV_SAT, UBX_KINDS };
enum nmea { RMC, ZDA, GXUTC };

struct tod_slave {
	struct block b;
	struct receiver receiver;
	int64_t heard[UBX_KINDS];		/* when last, or when the core was reset */
	struct {
		uint8_t frame[4096];
		size_t len;
		/* For setting the clock.  These wait for no checksum, and never expire. */
		uint8_t offset;
		bool offset_known;
		int times;			/* time messages since it was enabled */
		int64_t next_second;		/* 0 if there is nothing to set */
	} s;
};

/* Class and id, and the payload's length unless its contents give that */
static const struct {
	uint16_t id, len;
} messages[UBX_KINDS] = {
	[TIMELS] = { 0x0126, 24 },
	[TIMEUTC] = { 0x0121, 20 },
	[NAV_STATUS] = { 0x0103, 16 },
	[MON_HW] = { 0x0a09, 60 },
	[NAV_SAT] = { 0x0135 },
};

/* The valid bits that each kind of message keeps alive */
static const struct {
	uint32_t offset, bits;
} upheld[UBX_KINDS] = {
	[TIMELS] = { UTC, OFFSET_VALID | LEAP_VALID | TIME_VALID },
	[NAV_STATUS] = { GNSS, FIX_VALID },
	[MON_HW] = { GNSS, ANTENNA_VALID },
	[NAV_SAT] = { SATELLITES, COUNT_VALID },
};

static const struct reg regs[] = {
	{ CONTROL, 0x3f1f0001, ENABLE, .needs = OPEN },
	{ CONTROL, 0x7fff0001, PROTOCOL_UBX << 28 | ENABLE, .needs = CLOSED },
	{ STATUS, .w1c = 7 },
	{ POLARITY, 1, 1 },
	{ 0x0c, .reset = 0x00020003, .needs = OPEN },
	{ 0x0c, .reset = 0x02000000, .needs = CLOSED },
	{ CORRECTION, .needs = OPEN },
	{ CORRECTION, ALL, .needs = CLOSED },
	{ BAUD, 0xf, 4 },
	{ UTC },
	{ TIME_TO_LEAP },
	{ GNSS, .needs = TOD_EXTRAS },
	{ SATELLITES, .needs = TOD_EXTRAS },
};

static struct tod_slave *to_slave(struct block *b)
{
	return container_of(b, struct tod_slave, b);
}

static bool wanted(struct tod_slave *t, int kind)
{
	return !(REG(&t->b, CONTROL) & IGNORE(kind)) || t->b.card->set.tod_disobeys;
}

static bool timed_out(struct tod_slave *t, enum ubx kind)
{
	return t->b.card->now - t->heard[kind] >= TIMEOUT;
}

/* The first message after a timeout only ends that.  Returns whether the register took it. */
static bool report(struct tod_slave *t, enum ubx kind, uint32_t mask, uint32_t value)
{
	uint32_t *word = &REG(&t->b, upheld[kind].offset);
	bool late = timed_out(t, kind);

	*word = late ? *word & ~upheld[kind].bits : (*word & ~mask) | value;
	t->heard[kind] = t->b.card->now;
	return !late;
}

static bool ends_quarter(time_t midnight)
{
	struct tm tm;

	return gmtime_r(&midnight, &tm) && tm.tm_mday == 1 && tm.tm_mon % 3 == 0;
}

static void take_time(struct tod_slave *t, struct tm *tm)
{
	struct block *b = &t->b;
	bool open = tc_has(b->card, OPEN);
	int64_t utc = mktimegm(tm);
	int64_t midnight = (utc + DAY / 2) / DAY * DAY;

	/* The first time in each of the clock's seconds is the one that counts. */
	if (++t->s.times <= (open ? 0 : 2) || t->s.next_second)
		return;
	if (llabs(utc - midnight) <= (open ? 3 : 4) && ends_quarter(midnight))
		return;
	t->s.next_second = utc + t->s.offset + tc_signed(REG(b, CORRECTION)) + 1;
}

/* The open core passes on the valid flag of a number that it does not take. */
static void take_timels_byte(struct tod_slave *t, const uint8_t *p, size_t at)
{
	if (at == 9 && (tc_has(t->b.card, CLOSED) ||
			p[8] == 1 || p[8] == 2 || p[8] == 4 || p[8] == 5 || p[8] == 255))
		t->s.offset = p[9] + GPS_TO_TAI;
	if (at == 23)
		t->s.offset_known = p[23] & 1;
}

static void take_timels(struct tod_slave *t, const uint8_t *p)
{
	bool open = tc_has(t->b.card, OPEN);
	int32_t time_to_leap = ldl_le_p(p + 12);
	uint32_t utc = t->s.offset;
	int8_t change = p[11];

	if (p[23] & 1)
		utc |= OFFSET_VALID;
	if (p[10] == 2 || (p[10] >= 4 && p[10] <= 6))
		utc |= LEAP_VALID;
	if (p[23] & 2 && !open)
		utc |= TIME_VALID;
	if (abs(change) == 1) {
		utc |= change > 0 ? LEAP_61 : LEAP_59;
		if (open || (time_to_leap >= 0 && time_to_leap <= DAY / 2))
			utc |= ANNOUNCED;
	}
	if (report(t, TIMELS, ALL, utc))
		REG(&t->b, TIME_TO_LEAP) = time_to_leap;
}

static void take_timeutc(struct tod_slave *t, const uint8_t *p)
{
	struct tm tm = {
		.tm_year = lduw_le_p(p + 12) - 1900, .tm_mon = p[14] - 1, .tm_mday = p[15],
		.tm_hour = p[16], .tm_min = p[17], .tm_sec = p[18],
	};

	if (p[19] & 4 && t->s.offset_known)
		take_time(t, &tm);
}

/* A satellite counts as locked if its code is, and it is healthy. */
static void take_satellites(struct tod_slave *t, const uint8_t *p)
{
	uint32_t locked = 0;

	for (int i = 0; i < p[5]; i++)
		locked += (p[16 + 12 * i] & 0x34) == 0x14;
	report(t, NAV_SAT, ALL, COUNT_VALID | locked << 8 | p[5]);
}

static void take_ubx(struct tod_slave *t, enum ubx kind, const uint8_t *p)
{
	if (kind == TIMELS)
		take_timels(t, p);
	else if (kind == TIMEUTC)
		take_timeutc(t, p);
	else if (kind == NAV_STATUS)
		report(t, NAV_STATUS, 0x17ff0000,
		       FIX_VALID | (p[7] >> 3 & 3) << 25 | p[4] << 17 | (p[5] & 1) << 16);
	else if (kind == MON_HW)
		report(t, MON_HW, ANTENNA_VALID | 0x1fff,
		       ANTENNA_VALID | p[45] << 5 | (p[22] >> 2 & 3) << 3 | (p[20] & 7));
	else
		take_satellites(t, p);
}

static void leave_frame(struct tod_slave *t, uint32_t error)
{
	REG(&t->b, STATUS) |= error;
	t->s.len = 0;
}

/* Past the id of a message that the core decodes */
static void frame_message(struct tod_slave *t, enum ubx kind)
{
	const uint8_t *frame = t->s.frame, *payload = frame + UBX_HEADER;
	size_t at = t->s.len - 1, size = messages[kind].len;
	uint8_t sum[2] = { };

	if (at < UBX_HEADER) {
		if (at >= 4 && size && frame[at] != (at == 4 ? size : 0))
			leave_frame(t, BAD_SYNTAX);
		return;
	}
	at -= UBX_HEADER;
	size = size ?: 8 + (at > 5 ? 12 * payload[5] : 0);
	if (kind == TIMELS && wanted(t, TIMELS))
		take_timels_byte(t, payload, at);
	if (at < size)
		return;

	for (size_t i = 2; i < UBX_HEADER + size; i++) {
		sum[0] += frame[i];
		sum[1] += sum[0];
	}
	if (payload[at] != sum[at - size]) {
		leave_frame(t, BAD_CHECKSUM);
	} else if (at > size) {
		leave_frame(t, 0);
		if (wanted(t, kind))
			take_ubx(t, kind, payload);
	}
}

/* Any other frame is left after its class or id, so its payload is searched for frames. */
static void frame_ubx(struct tod_slave *t)
{
	const uint8_t *frame = t->s.frame;
	size_t len = t->s.len;

	if (len == 1 && frame[0] != 0xb5)
		leave_frame(t, 0);
	else if (len == 2 && frame[1] != 0x62)
		leave_frame(t, BAD_SYNTAX);
	else if (len == 3 && frame[2] != 0x01 && frame[2] != 0x0a)
		leave_frame(t, 0);
	if (len < 4)
		return;

	for (enum ubx kind = 0; kind < UBX_KINDS; kind++) {
		if (messages[kind].id == lduw_be_p(frame + 2)) {
			frame_message(t, kind);
			return;
		}
	}
	leave_frame(t, 0);
}

static void take_gxutc(struct tod_slave *t, char **field)
{
	uint32_t status = g_ascii_strtoull(field[4], NULL, 16);
	uint32_t utc = g_ascii_strtoll(field[2], NULL, 10) & 0xff;

	t->s.offset = utc;
	utc |= (status & 1 ? OFFSET_VALID : 0) | (status & 2 ? LEAP_VALID : 0);
	utc |= (status & 4 ? ANNOUNCED | LEAP_61 : 0) | (status & 8 ? ANNOUNCED | LEAP_59 : 0);
	report(t, TIMELS, ALL, utc);
}

static void take_nmea(struct tod_slave *t, const char *body)
{
	g_autofree char *when = NULL;
	AUTO_WORDS field = g_strsplit(body, ",", 0);
	unsigned int fields = g_strv_length(field);
	struct tm tm = { };

	if (fields < 5 || strlen(field[0]) != 5)
		return;
	if (!strcmp(field[0] + 2, "UTC") && fields == 5 && wanted(t, GXUTC) &&
	    tc_has(t->b.card, TOD_EXTRAS))
		take_gxutc(t, field);
	else if (!strcmp(field[0] + 2, "ZDA") && wanted(t, ZDA))
		when = g_strdup_printf("%.6s %s%s%s", field[1], field[2], field[3], field[4]);
	else if (!strcmp(field[0] + 2, "RMC") && fields > 9 && wanted(t, RMC) &&
		 *field[2] == 'A' && strlen(field[9]) == 6)
		when = g_strdup_printf("%.6s %.4s20%s", field[1], field[9], field[9] + 4);

	if (when && strptime(when, "%H%M%S %d%m%Y", &tm))
		take_time(t, &tm);
}

static void frame_nmea(struct tod_slave *t)
{
	char *text = (char *)t->s.frame;
	size_t len = t->s.len;
	uint8_t sum = 0;

	if (text[len - 1] == '$') {
		text[0] = '$';
		t->s.len = 1;
		return;
	}
	if (text[0] != '$')
		t->s.len = 0;
	if (len < 4 || text[len - 3] != '*')
		return;

	t->s.len = 0;
	text[len - 3] = '\0';
	for (size_t i = 1; i < len - 3; i++)
		sum ^= text[i];
	if (sum == g_ascii_xdigit_value(text[len - 2]) * 16 + g_ascii_xdigit_value(text[len - 1]))
		take_nmea(t, text + 1);
	else
		REG(&t->b, STATUS) |= BAD_CHECKSUM;
}

static bool speaks_ubx(struct block *b)
{
	return extract32(REG(b, CONTROL), 28, tc_has(b->card, OPEN) ? 1 : 3) == PROTOCOL_UBX;
}

static void take(struct block *b, uint8_t byte, uint8_t errors)
{
	struct tod_slave *t = to_slave(b);

	if (errors || !REG(b, POLARITY)) {
		leave_frame(t, BAD_FRAMING);
		return;
	}
	t->s.len %= sizeof(t->s.frame);
	t->s.frame[t->s.len++] = byte;
	if (speaks_ubx(b))
		frame_ubx(t);
	else if (tc_has(b->card, CLOSED) && extract32(REG(b, CONTROL), 28, 3) == PROTOCOL_NMEA)
		frame_nmea(t);
}

static void slave_second(struct block *b)
{
	struct tod_slave *t = to_slave(b);
	uint32_t second = t->s.next_second;

	t->s.next_second = 0;
	if (second && second != tc_phc_seconds(b->card) && tc_clock_follows_gnss(b->card))
		tc_clock_set(b->card, second * SECOND + tc_phc(b->card) % SECOND);
}

static void slave_jump(struct block *b)
{
	to_slave(b)->s.next_second = 0;
}

static uint32_t slave_read(struct block *b, uint32_t offset, bool host)
{
	struct settings *set = &b->card->set;
	uint32_t value = REG(b, offset);

	if (set->tod_status >= 0 && (offset == UTC || offset == TIME_TO_LEAP))
		return offset == UTC ? set->tod_status : set->tod_leap;
	for (enum ubx kind = 0; kind < UBX_KINDS; kind++)
		if (upheld[kind].offset == offset && timed_out(to_slave(b), kind))
			value &= ~upheld[kind].bits;
	return value;
}

static void set_speed(struct block *b)
{
	uint32_t code = REG(b, BAUD);
	int baud = tc_has(b->card, OPEN) && (code < 2 || code > 9) ? 19200 : tc_baud_of_code(code);

	to_slave(b)->receiver.bit_ns = REG(b, CONTROL) & ENABLE && baud ? SECOND / baud : 0;
}

static void slave_write(struct block *b, uint32_t offset, uint32_t value, uint32_t old)
{
	struct tod_slave *t = to_slave(b);

	if (offset == CONTROL && !(value & ENABLE)) {
		memset(&t->s, 0, sizeof(t->s));
		memset(&REG(b, UTC), 0, SATELLITES + 4 - UTC);
		REG(b, STATUS) = 0;
	} else if (offset == CONTROL && (value ^ old) >> 28) {
		t->s.len = 0;
	}
	/* Told to ignore NAV-TIMELS, the core forgets the offset that it had from that. */
	if (speaks_ubx(b) && !wanted(t, TIMELS)) {
		t->s.offset = 0;
		t->s.offset_known = false;
	}
	/* The closed core looks at its speed only as it is enabled. */
	if (tc_has(b->card, OPEN) || (offset == CONTROL && (value ^ old) & ENABLE))
		set_speed(b);
}

static void slave_reset(struct block *b)
{
	struct tod_slave *t = to_slave(b);

	memset(&t->s, 0, sizeof(t->s));
	for (enum ubx kind = 0; kind < UBX_KINDS; kind++)
		t->heard[kind] = b->card->now;
	if (tc_has(b->card, CLOSED))
		REG(b, BAUD) = b->card->board->gnss_baud == 9600 ? 3 : 7;
	set_speed(b);
}

static void slave_init(struct block *b)
{
	struct receiver *receiver = &to_slave(b)->receiver;

	receiver->block = b;
	receiver->data_bits = 8;
	receiver->take = take;
	tc_line_listen(b->card->line[GNSS1], receiver);
}

const struct block_type tc_tod_slave = {
	.size = sizeof(struct tod_slave),
	.regs = regs,
	.reg_count = ARRAY_SIZE(regs),
	.init = slave_init,
	.reset = slave_reset,
	.read = slave_read,
	.write = slave_write,
	.second = slave_second,
	.jump = slave_jump,
};
