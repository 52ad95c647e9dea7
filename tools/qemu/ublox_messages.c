// SPDX-License-Identifier: GPL-2.0-only
/* What the built-in u-blox sends.  It stands still at Greenwich, under eight GPS satellites. */
#include "ublox.h"

#define GPS_TO_TAI	19
#define WEEK		604800
#define ACCURACY	20		/* ns */
#define WANDER		100		/* ns more for each second without a fix */
#define SATELLITES	8
#define FIX_3D		3
#define FROM_GPS	2

/* The last leap ended day 7 of this week.  Satellites send the week's low 8 bits. */
#define LEAP_WEEK	1929

/* Of the first @len bytes of a frame, with the first of its two bytes lowest */
uint16_t tc_ubx_checksum(const uint8_t *frame, size_t len)
{
	uint8_t a = 0, b = 0;

	for (size_t i = 2; i < len; i++) {
		a += frame[i];
		b += a;
	}
	return b << 8 | a;
}

void tc_ublox_frame(struct ublox *u, int class, int id, const void *payload, size_t len)
{
	uint8_t header[] = { 0xb5, 0x62, class, id, len, len >> 8 }, sum[2];
	guint start = u->output->len;

	if (!u->config[RAM][OUT_UBX])
		return;
	g_byte_array_append(u->output, header, sizeof(header));
	g_byte_array_append(u->output, payload, len);
	stw_le_p(sum, tc_ubx_checksum(u->output->data + start, sizeof(header) + len));
	g_byte_array_append(u->output, sum, sizeof(sum));
}

static void G_GNUC_PRINTF(2, 3) sentence(struct ublox *u, const char *format, ...)
{
	AUTO_STRING text = g_string_new("$");
	va_list args;

	va_start(args, format);
	g_string_append_vprintf(text, format, args);
	va_end(args);
	tc_nmea_finish(text);
	if (u->config[RAM][OUT_NMEA])
		g_byte_array_append(u->output, (uint8_t *)text->str, text->len);
}

static struct tm utc_of(struct ublox *u)
{
	time_t utc = u->tai - u->offset;
	struct tm tm;

	gmtime_r(&utc, &tm);
	return tm;
}

static int64_t gps_seconds(struct ublox *u)
{
	return MAX(u->tai - GPS_EPOCH, 0);
}

/* Each of these begins with the time of week. */
static void navigation(struct ublox *u, int id, uint8_t *payload, size_t len)
{
	stl_le_p(payload, gps_seconds(u) % WEEK * 1000);
	tc_ublox_frame(u, UBX_NAV, id, payload, len);
}

/* The time of week, the week, and the leap seconds */
static uint8_t time_flags(struct ublox *u)
{
	return (u->first_fix ? 3 : 0) | (u->offset_known ? 4 : 0);
}

static uint32_t accuracy(struct ublox *u)
{
	int64_t coasted = (u->line->card->now - u->last_fix) / SECOND;

	return u->first_fix ? MIN(ACCURACY + WANDER * coasted, ALL) : ALL;
}

static void put_date(struct ublox *u, uint8_t *field)
{
	struct tm tm = utc_of(u);
	const uint8_t rest[] = { tm.tm_mon + 1, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec };

	stw_le_p(field, tm.tm_year + 1900);
	memcpy(field + 2, rest, sizeof(rest));
}

static void nav_pvt(struct ublox *u)
{
	uint8_t p[92] = { [11] = time_flags(u) };

	put_date(u, p + 4);
	stl_le_p(p + 12, accuracy(u));
	if (u->fix) {
		p[20] = FIX_3D;
		p[21] = 1;
		p[23] = SATELLITES;
		stl_le_p(p + 24, -15000);
		stl_le_p(p + 28, 514779000);
		stl_le_p(p + 32, 91400);
		stl_le_p(p + 36, 46000);
	}
	navigation(u, 0x07, p, sizeof(p));
}

static void nav_status(struct ublox *u)
{
	uint8_t p[16] = { [5] = u->first_fix ? 0x0c : 0 };

	if (u->fix) {
		p[4] = FIX_3D;
		p[5] |= 1;
		p[7] = u->set->spoofing << 3;
	}
	stl_le_p(p + 8, u->first_fix ? (u->first_fix - u->powered_at) / MS : 0);
	stl_le_p(p + 12, (u->line->card->now - u->powered_at) / MS);
	navigation(u, 0x03, p, sizeof(p));
}

/* Number, elevation, azimuth and signal strength */
static const int sky[SATELLITES][4] = {
	{ 2, 24, 310, 36 }, { 5, 37, 282, 42 }, { 10, 73, 11, 47 }, { 13, 19, 128, 34 },
	{ 18, 36, 68, 41 }, { 23, 22, 160, 36 }, { 27, 41, 236, 43 }, { 30, 62, 186, 48 },
};

static void nav_sat(struct ublox *u)
{
	uint8_t p[8 + 12 * SATELLITES] = { [4] = 1, [5] = SATELLITES };

	for (int i = 0; i < SATELLITES; i++) {
		uint8_t *satellite = p + 8 + 12 * i;

		satellite[1] = sky[i][0];
		satellite[2] = u->fix ? sky[i][3] : 0;
		satellite[3] = sky[i][1];
		stw_le_p(satellite + 4, sky[i][2]);
		/* Healthy, and either locked and used or being searched for */
		satellite[8] = u->fix ? 0x1f : 0x11;
	}
	navigation(u, 0x35, p, sizeof(p));
}

static void nav_timegps(struct ublox *u)
{
	uint8_t p[16] = { [10] = u->offset - GPS_TO_TAI, [11] = time_flags(u) };

	stw_le_p(p + 8, gps_seconds(u) / WEEK);
	stl_le_p(p + 12, accuracy(u));
	navigation(u, 0x20, p, sizeof(p));
}

static void nav_timeutc(struct ublox *u)
{
	/* The upper half names the USNO's UTC. */
	uint8_t p[20] = { [19] = time_flags(u) | (u->offset_known ? 0x30 : 0) };

	stl_le_p(p + 4, accuracy(u));
	put_date(u, p + 12);
	navigation(u, 0x21, p, sizeof(p));
}

/* With no leap to come, real receivers count to the nearest alias of the last one's week. */
static void nav_timels(struct ublox *u)
{
	int64_t week = LEAP_WEEK + MAX(gps_seconds(u) / WEEK - LEAP_WEEK + 128, 0) / 256 * 256;
	uint8_t p[24] = { [9] = u->offset - GPS_TO_TAI };

	if (u->offset_known) {
		p[8] = FROM_GPS;
		p[10] = FROM_GPS;
		stl_le_p(p + 12, (week + 1) * WEEK + u->offset - GPS_TO_TAI - gps_seconds(u));
		stw_le_p(p + 16, week);
		stw_le_p(p + 18, 7);
		p[23] = 3;
	}
	navigation(u, 0x26, p, sizeof(p));
}

static void mon_hw(struct ublox *u)
{
	static const uint8_t jamming_levels[] = { 0, 8, 120, 240 };
	uint8_t p[60] = {
		[20] = u->line->card->set.antenna[u->line->port] ? 2 : 4,	/* good, or open */
		[21] = 1,
		[22] = u->set->jamming << 2,
		[45] = jamming_levels[u->set->jamming],
	};

	tc_ublox_frame(u, UBX_MON, 0x09, p, sizeof(p));
}

/* The software's version, the hardware's, and then fields of 30 characters */
void tc_ublox_version(struct ublox *u)
{
	static const char * const versions[][6] = {
		{ "EXT CORE 3.01 (111141)", "00080000", "FWVER=TIM 1.10", "PROTVER=22.00",
		  "MOD=LEA-M8T-0", "GPS;GLO;GAL;BDS" },
		{ "EXT CORE 1.00 (3fda8e)", "00190000", "FWVER=TIM 2.20", "PROTVER=29.20",
		  "MOD=ZED-F9T", "GPS;GLO;GAL;BDS" },
		{ "ROM SPG 5.10 (7b202e)", "000A0000", "FWVER=SPG 5.10", "PROTVER=34.10",
		  "MOD=MAX-M10S", "GPS;GLO;GAL;BDS" },
	};
	char p[10 + 5 * 30] = "";

	for (int i = 0, at = 0; i < 6; at += i++ == 1 ? 10 : 30)
		g_strlcpy(p + at, versions[u->set->generation - 8][i], sizeof(p) - at);
	tc_ublox_frame(u, UBX_MON, 0x04, p, sizeof(p));
}

/* A field of the time or date, which is empty until the first fix.  The caller frees it. */
static char *field(struct ublox *u, const char *format)
{
	g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(u->tai - u->offset);

	return u->first_fix && utc ? g_date_time_format(utc, format) : g_strdup("");
}

static const char *position(struct ublox *u)
{
	return u->fix ? "5128.67400,N,00000.09000,W" : ",,,";
}

/* Later generations speak NMEA 4.1, which adds a last field to some sentences. */
static const char *newer(struct ublox *u, const char *text)
{
	return u->set->generation > 8 ? text : "";
}

static void rmc(struct ublox *u)
{
	g_autofree char *time = field(u, "%H%M%S.00");
	g_autofree char *date = field(u, "%d%m%y");

	sentence(u, "GNRMC,%s,%c,%s,%s,,%s,,,%c%s", time, u->fix ? 'A' : 'V', position(u),
		 u->fix ? "0.000" : "", date, u->fix ? 'A' : 'N', newer(u, ",V"));
}

static void vtg(struct ublox *u)
{
	sentence(u, "GNVTG,%s", u->fix ? ",T,,M,0.000,N,0.000,K,A" : ",,,,,,,,N");
}

static void gga(struct ublox *u)
{
	g_autofree char *time = field(u, "%H%M%S.00");

	sentence(u, "GNGGA,%s,%s,%s,,", time, position(u),
		 u->fix ? "1,08,0.95,46.0,M,45.4,M" : "0,00,99.99,,,,");
}

static void gsa(struct ublox *u)
{
	AUTO_STRING used = g_string_new("");

	for (int i = 0; i < 12; i++)
		g_string_append_printf(used, u->fix && i < SATELLITES ? "%02d," : ",",
				       sky[i % SATELLITES][0]);
	sentence(u, "GNGSA,A,%d,%s%s%s", u->fix ? FIX_3D : 1, used->str,
		 u->fix ? "1.71,0.95,1.42" : "99.99,99.99,99.99", newer(u, ",1"));
}

static void gsv(struct ublox *u)
{
	if (!u->fix)
		sentence(u, "GPGSV,1,1,00%s", newer(u, ",1"));
	for (int part = 0; u->fix && part < SATELLITES / 4; part++) {
		AUTO_STRING four = g_string_new("");

		for (int i = 4 * part; i < 4 * part + 4; i++)
			g_string_append_printf(four, ",%02d,%02d,%03d,%02d", sky[i][0], sky[i][1],
					       sky[i][2], sky[i][3]);
		sentence(u, "GPGSV,%d,%d,%02d%s%s", SATELLITES / 4, part + 1, SATELLITES,
			 four->str, newer(u, ",1"));
	}
}

static void gll(struct ublox *u)
{
	g_autofree char *time = field(u, "%H%M%S.00");

	sentence(u, "GNGLL,%s,%s,%s", position(u), time, u->fix ? "A,A" : "V,N");
}

static void zda(struct ublox *u)
{
	g_autofree char *when = field(u, "%H%M%S.00,%d,%m,%Y");

	sentence(u, "GNZDA,%s,00,00", *when ? when : ",,,");
}

/* In the order in which they are sent */
const struct ublox_message tc_ublox_messages[MESSAGES] = {
	{ "NAV-PVT",	 UBX_NAV,  0x07, 0x20910006, false, false, nav_pvt },
	{ "NAV-STATUS",	 UBX_NAV,  0x03, 0x2091001a, false, true,  nav_status },
	{ "NAV-SAT",	 UBX_NAV,  0x35, 0x20910015, false, true,  nav_sat },
	{ "NAV-TIMEGPS", UBX_NAV,  0x20, 0x20910047, false, false, nav_timegps },
	{ "NAV-TIMEUTC", UBX_NAV,  0x21, 0x2091005b, false, true,  nav_timeutc },
	{ "NAV-TIMELS",	 UBX_NAV,  0x26, 0x20910060, false, true,  nav_timels },
	{ "MON-HW",	 UBX_MON,  0x09, 0x209101b4, false, true,  mon_hw },
	{ "RMC",	 UBX_NMEA, 0x04, 0x209100ab, true,  false, rmc },
	{ "VTG",	 UBX_NMEA, 0x05, 0x209100b0, true,  false, vtg },
	{ "GGA",	 UBX_NMEA, 0x00, 0x209100ba, true,  false, gga },
	{ "GSA",	 UBX_NMEA, 0x02, 0x209100bf, true,  false, gsa },
	{ "GSV",	 UBX_NMEA, 0x03, 0x209100c4, true,  false, gsv },
	{ "GLL",	 UBX_NMEA, 0x01, 0x209100c9, true,  false, gll },
	{ "ZDA",	 UBX_NMEA, 0x08, 0x209100d8, false, false, zda },
};
