// SPDX-License-Identifier: GPL-2.0-only
/* The timing packets of Trimble's two binary protocols.  Numbers are big-endian. */
#include "feed.h"

#define DLE		0x10
#define ETX		0x03
#define RESPONSE	2

static void put(unsigned char *field, int size, unsigned long long value)
{
	for (; size--; value >>= 8)
		field[size] = value;
}

static void frame(struct burst *burst, const unsigned char *packet, size_t len)
{
	static const unsigned char end[] = { DLE, ETX };

	burst_add(burst, end, 1);
	for (size_t i = 0; i < len; i++) {
		if (packet[i] == DLE)
			burst_add(burst, end, 1);
		burst_add(burst, packet + i, 1);
	}
	burst_add(burst, end, sizeof(end));
}

/* Version 1 has a length and a mode after the two identifiers, and ends with a checksum. */
static void frame1(struct burst *burst, unsigned char *packet, size_t len)
{
	put(packet + 2, 2, len - 4);
	packet[4] = RESPONSE;
	for (size_t i = 0; i < len - 1; i++)
		packet[len - 1] ^= packet[i];
	frame(burst, packet, len);
}

static void put_week(unsigned char *field, const struct epoch *epoch)
{
	put(field, 4, (epoch->tai - GPS_EPOCH) % WEEK);
	put(field + 4, 2, (epoch->tai - GPS_EPOCH) / WEEK);
}

/* Until it has the offset, a Trimble gives it as 0, and its dates in GPS time. */
static bool in_utc(const struct receiver *receiver)
{
	return receiver->utc_dates && receiver->fix == FIX_FULL;
}

static long long gps_utc(const struct receiver *receiver, const struct epoch *epoch)
{
	return receiver->fix == FIX_FULL ? epoch->offset - TAI_MINUS_GPS : 0;
}

static struct tm date_of(const struct receiver *receiver, const struct epoch *epoch)
{
	time_t gps = epoch->tai - TAI_MINUS_GPS;

	return in_utc(receiver) ? epoch->utc : *gmtime(&gps);
}

void tsip_timing(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	struct tm date = date_of(receiver, epoch);
	unsigned char primary[18] = {
		0x8f, 0xab, [10] = in_utc(receiver) ? 0x03 : 0,
		date.tm_sec, date.tm_min, date.tm_hour, date.tm_mday, date.tm_mon + 1,
	};
	/* It times from a position that it has finished surveying. */
	unsigned char supplement[69] = { 0x8f, 0xac, 7, 0, 100 };
	unsigned int alarms = epoch->pending ? 0x80 : 0;

	if (receiver->fix < FIX_FULL) {
		primary[10] |= 0x08;	/* no UTC information */
		alarms = 0x800;		/* the almanac is incomplete */
	}
	if (receiver->fix < FIX_TIME) {
		primary[10] |= 0x04;	/* the time is not set */
		alarms |= 0x08;		/* no satellite is tracked */
		supplement[13] = 1;
	}

	put_week(primary + 2, epoch);
	put(primary + 8, 2, gps_utc(receiver, epoch));
	put(primary + 16, 2, date.tm_year + 1900);
	frame(burst, primary, sizeof(primary));
	put(supplement + 11, 2, alarms);
	frame(burst, supplement, sizeof(supplement));
}

void tsip1_timing(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	struct tm date = date_of(receiver, epoch);
	unsigned char timing[36] = {
		0xa1, 0x00, [11] = date.tm_hour, date.tm_min, date.tm_sec, date.tm_mon + 1,
		date.tm_mday, [18] = in_utc(receiver) ? 0x08 : 0,
		[20] = (receiver->fix >= FIX_TIME) << 1 | (receiver->fix == FIX_FULL),
	};
	unsigned char alarms[22] = { 0xa3, 0x00 };
	unsigned int minor = 0;

	if (receiver->fix < FIX_FULL)
		minor = 0x28;		/* the almanac is incomplete, that of GPS too */
	else if (epoch->pending)
		minor = 0x04 | (epoch->pending > 0 ? 0x200 : 0x400);

	put_week(timing + 5, epoch);
	put(timing + 16, 2, date.tm_year + 1900);
	put(timing + 21, 2, gps_utc(receiver, epoch));
	frame1(burst, timing, sizeof(timing));

	put(alarms + 5, 4, minor);
	put(alarms + 9, 4, UINT_MAX);
	put(alarms + 13, 4, receiver->fix < FIX_TIME);	/* no satellite is tracked */
	put(alarms + 17, 4, UINT_MAX);
	frame1(burst, alarms, sizeof(alarms));
}
