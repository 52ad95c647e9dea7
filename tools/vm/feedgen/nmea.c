// SPDX-License-Identifier: GPL-2.0-only
/* NMEA 0183 sentences, from a receiver that stands in Greenwich. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feed.h"

#define POSITION	"5128.67400,N,00000.09000,W"
#define COUNTDOWN_LIMIT	99999999

enum {
	OFFSET_VALID	= 0x01,
	LEAP_VALID	= 0x02,
	LEAP_61		= 0x04,
	LEAP_59		= 0x08,
	COUNTDOWN_VALID	= 0x10,
	TAI_VALID	= 0x20,
};

void nmea_sentence(struct burst *burst, const char *body)
{
	unsigned char sum = 0;
	char tail[8];

	for (const char *c = body; *c; c++)
		sum ^= *c;

	burst_add(burst, "$", 1);
	burst_add(burst, body, strlen(body));
	burst_add(burst, tail, sprintf(tail, "*%02X\r\n", sum));
}

static void say(struct burst *burst, const char *format, ...)
{
	char body[128];
	va_list args;

	va_start(args, format);
	vsnprintf(body, sizeof(body), format, args);
	va_end(args);
	nmea_sentence(burst, body);
}

void nmea_fix(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	const struct tm *utc = &epoch->utc;
	char time[16];

	if (receiver->fix < FIX_TIME) {
		say(burst, "%sRMC,,V,,,,,,,,,,N", receiver->talker);
		say(burst, "%sGGA,,,,,,0,00,99.99,,,,,,", receiver->talker);
		return;
	}

	strftime(time, sizeof(time), "%H%M%S", utc);
	say(burst, "%sRMC,%s.%02d,A,%s,0.000,,%02d%02d%02d,,,A", receiver->talker, time,
	    epoch->msec / 10, POSITION, utc->tm_mday, utc->tm_mon + 1, utc->tm_year % 100);
	say(burst, "%sGGA,%s.%02d,%s,1,06,1.10,46.0,M,45.4,M,,", receiver->talker, time,
	    epoch->msec / 10, POSITION);
}

void nmea_sky(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	const struct tm *utc = &epoch->utc;

	if (receiver->fix < FIX_TIME) {
		say(burst, "%sGSA,A,1,,,,,,,,,,,,,99.99,99.99,99.99", receiver->talker);
		say(burst, "GPGSV,1,1,00");
		say(burst, "%sZDA,,,,,00,00", receiver->talker);
		return;
	}

	say(burst, "%sGSA,A,3,02,05,12,15,24,29,,,,,,,1.90,1.10,1.55", receiver->talker);
	say(burst, "GPGSV,2,1,06,02,36,071,44,05,61,248,47,12,18,310,38,15,47,152,45");
	say(burst, "GPGSV,2,2,06,24,73,012,49,29,22,199,40");
	say(burst, "%sZDA,%02d%02d%02d.%02d,%02d,%02d,%d,00,00", receiver->talker, utc->tm_hour,
	    utc->tm_min, utc->tm_sec, epoch->msec / 10, utc->tm_mday, utc->tm_mon + 1,
	    utc->tm_year + 1900);
}

void nmea_utc(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	long long status = OFFSET_VALID | LEAP_VALID | TAI_VALID;
	struct epoch named;
	long long distance;

	epoch_at(receiver, epoch->tai + receiver->label_next, &named);

	if (named.pending)
		status |= named.pending > 0 ? LEAP_61 : LEAP_59;
	if (named.has_countdown)
		status |= COUNTDOWN_VALID;
	if (receiver->fix < FIX_FULL)
		status = receiver->fix == FIX_TIME ? TAI_VALID : 0;
	if (receiver->status != UNSET)
		status = receiver->status;

	distance = llabs(named.countdown);
	if (distance > COUNTDOWN_LIMIT)
		distance = COUNTDOWN_LIMIT;

	say(burst, "%sUTC,%015lld,%.3lld,%s%08lld,%02llX", receiver->talker,
	    named.tai + receiver->tai_error, named.offset,
	    named.countdown < 0 ? "-" : "", distance, status);
}

/* Furuno's sentence names the coming pulse, and keeps the date of a leap that has passed. */
void nmea_esip(struct burst *burst, const struct receiver *receiver, const struct epoch *epoch)
{
	char now[32], update[32] = "00000000000000";
	time_t midnight = receiver->leap;
	long long present, future;
	struct epoch named;

	epoch_at(receiver, epoch->tai + 1, &named);
	present = named.offset - TAI_MINUS_GPS;
	future = present + named.pending;
	strftime(now, sizeof(now), "%Y%m%d%H%M%S", &named.utc);

	if (receiver->fix < FIX_FULL) {
		say(burst, "PERDCRW,TPS1,%s,%d,%s,%+03lld,+00,%d", now, receiver->fix == FIX_TIME,
		    update, present, receiver->fix == FIX_TIME);
		return;
	}

	if (named.pending || (receiver->direction && named.tai > midnight + receiver->offset - 2)) {
		strftime(update, sizeof(update), "%Y%m%d%H%M%S", gmtime(&midnight));
		future = receiver->offset + receiver->offset_error + receiver->direction -
			 TAI_MINUS_GPS;
	}
	say(burst, "PERDCRW,TPS1,%s,2,%s,%+03lld,%+03lld,2", now, update, present, future);
}
