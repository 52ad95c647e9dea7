// SPDX-License-Identifier: GPL-2.0-only
/* Frames of u-blox's binary protocol.  Numbers are little-endian. */
#include <string.h>

#include "feed.h"

#define WEEK_MS		(WEEK * 1000LL)
#define NSEC_PER_MSEC	1000000
#define SOURCE_DEFAULT	0
#define SOURCE_GPS	2
#define FIX_3D		3
#define SATELLITES	6

enum { NAV = 0x01, MON = 0x0a };
enum { STATUS = 0x03, PVT = 0x07, HW = 0x09, SAT = 0x35 };
enum { TIMEGPS = 0x20, TIMEUTC = 0x21, TIMELS = 0x26 };

/* Of NAV-TIMEGPS and NAV-TIMEUTC: the time of week, the week, and the leap seconds */
static const unsigned char time_valid[] = { [FIX_TOW] = 1, [FIX_TIME] = 3, [FIX_FULL] = 7 };

void ubx_frame(struct burst *burst, int class, int id, const void *payload, size_t len)
{
	unsigned char head[] = { 0xb5, 0x62, class, id, len, len >> 8 };
	size_t summed = burst->len + 2;
	unsigned char sums[2] = {};

	burst_add(burst, head, sizeof(head));
	burst_add(burst, payload, len);
	while (summed < burst->len) {
		sums[0] += burst->bytes[summed++];
		sums[1] += sums[0];
	}
	burst_add(burst, sums, sizeof(sums));
}

static void put(unsigned char *field, int size, unsigned long long value)
{
	for (; size--; value >>= 8)
		*field++ = value;
}

/* By how many milliseconds the solution misses its mark: -1, 0 and 1 in turn */
static int wobble(const struct receiver *receiver, const struct epoch *epoch)
{
	return receiver->wobble ? (epoch->tai % 3 + 3) % 3 - 1 : 0;
}

static long long gps_msec(const struct receiver *receiver, const struct epoch *epoch)
{
	return (epoch->tai - GPS_EPOCH) * 1000 + epoch->msec + wobble(receiver, epoch);
}

static long long accuracy(const struct receiver *receiver)
{
	return receiver->fix == FIX_NONE ? UINT_MAX : receiver->accuracy;
}

/* Every navigation message opens with the GPS time of week, in milliseconds. */
static void navigation(struct burst *burst, int id, const struct receiver *receiver,
		       const struct epoch *epoch, unsigned char *payload, size_t len)
{
	put(payload, 4, (gps_msec(receiver, epoch) % WEEK_MS + WEEK_MS) % WEEK_MS);
	ubx_frame(burst, NAV, id, payload, len);
}

static void put_date(unsigned char *field, const struct tm *utc)
{
	put(field, 2, utc->tm_year + 1900);
	field[2] = utc->tm_mon + 1;
	field[3] = utc->tm_mday;
	field[4] = utc->tm_hour;
	field[5] = utc->tm_min;
	field[6] = utc->tm_sec;
}

void ubx_fix(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	unsigned char status[16] = { [4] = FIX_3D, [5] = 0x0d };
	unsigned char pvt[92] = { [11] = 0x07, [20] = FIX_3D, [21] = 0x01, [23] = SATELLITES };

	if (receiver->fix < FIX_FULL)
		pvt[11] = receiver->fix == FIX_TIME ? 0x03 : 0;
	if (receiver->fix < FIX_TIME) {
		memset(status, 0, sizeof(status));
		memset(pvt, 0, sizeof(pvt));
	}

	put_date(pvt + 4, &epoch->utc);
	put(pvt + 16, 4, (epoch->msec + wobble(receiver, epoch)) * NSEC_PER_MSEC);
	put(pvt + 24, 4, -15000);	/* longitude and latitude, in 1e-7 degrees */
	put(pvt + 28, 4, 514779000);
	put(pvt + 32, 4, 91400);	/* height over the ellipsoid and the sea, in mm */
	put(pvt + 36, 4, 46000);
	navigation(burst, PVT, receiver, epoch, pvt, sizeof(pvt));
	navigation(burst, STATUS, receiver, epoch, status, sizeof(status));
}

void ubx_sky(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	unsigned char sky[8 + 12 * SATELLITES] = { [4] = 1, [5] = SATELLITES };
	/* The antenna is good and powered, and there is no jamming. */
	unsigned char hardware[60] = { [20] = 2, [21] = 1, [22] = 1 << 2, [45] = 5 };

	for (int i = 0; i < SATELLITES; i++) {
		unsigned char *satellite = sky + 8 + 12 * i;

		satellite[1] = 2 + 5 * i;
		satellite[2] = '$';	/* a common signal strength, and a trap */
		satellite[3] = 20 + 10 * i;
		put(satellite + 4, 2, 55 * i);
		satellite[8] = receiver->fix < FIX_TIME ? 0x11 : 0x1f;	/* sought, or used */
	}
	navigation(burst, SAT, receiver, epoch, sky, sizeof(sky));
	ubx_frame(burst, MON, HW, hardware, sizeof(hardware));
}

void ubx_timeutc(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	unsigned char payload[20] = { [19] = time_valid[receiver->fix] };

	if (receiver->fix == FIX_FULL)
		payload[19] |= 0x30;	/* UTC as the USNO keeps it */
	put(payload + 4, 4, accuracy(receiver));
	/* The date is rounded to a hundredth of a second, so this can be negative. */
	put(payload + 8, 4, (epoch->msec + wobble(receiver, epoch)) * NSEC_PER_MSEC);
	put_date(payload + 12, &epoch->utc);
	navigation(burst, TIMEUTC, receiver, epoch, payload, sizeof(payload));
}

void ubx_timegps(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	unsigned char payload[16] = {
		[10] = epoch->offset - TAI_MINUS_GPS,
		[11] = time_valid[receiver->fix],
	};

	if (receiver->fix >= FIX_TIME)
		put(payload + 8, 2, gps_msec(receiver, epoch) / WEEK_MS);
	put(payload + 12, 4, accuracy(receiver));
	navigation(burst, TIMEGPS, receiver, epoch, payload, sizeof(payload));
}

void ubx_timels(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	unsigned char payload[24] = {
		[8] = receiver->ls_source,
		[9] = epoch->offset - TAI_MINUS_GPS,
		[10] = SOURCE_GPS,
		[11] = epoch->pending,
		[23] = epoch->has_countdown ? 0x03 : 0x01,
	};

	if (epoch->has_countdown) {
		/* The date is that of the day which the leap ends, Sunday being 1. */
		long long noon = epoch->tai + epoch->countdown - DAY / 2 - GPS_EPOCH;

		put(payload + 12, 4, epoch->countdown);
		put(payload + 16, 2, noon / WEEK);
		put(payload + 18, 2, noon % WEEK / DAY + 1);
	}
	if (receiver->fix < FIX_FULL) {
		payload[8] = SOURCE_DEFAULT;
		memset(payload + 10, 0, sizeof(payload) - 10);
	}
	if (receiver->ls_valid != UNSET)
		payload[23] = receiver->ls_valid;

	navigation(burst, TIMELS, receiver, epoch, payload, sizeof(payload));
}
