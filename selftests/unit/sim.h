/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A card around the tracker, and a world whose truth the test knows. Reports
 * go in as bytes. The card is looked at after each event and on both sides of
 * each second's start, and every look checks the generation.
 */
#ifndef SIM_H
#define SIM_H

#include "unit.h"
#include "gnss/scan.h"
#include "utc/tracker.h"

#define DAY		86400
#define JUL_2016	1467331200LL
#define JAN_2017	1483228800LL
#define JUL_2017	1498867200LL
#define JAN_2018	1514764800LL
#define JAN_9_2018	(JAN_2018 + 8 * DAY)
#define JUL_2018	1530403200LL
#define JAN_2019	1546300800LL
#define HISTORY		(20 * 60)
#define NO_VALUE	S64_MIN

/* The status field of $GxUTC. */
#define OFFSET_OK	0x01
#define LEAP_OK		0x02
#define INSERT		0x04
#define DELETE		0x08
#define COUNTDOWN_OK	0x10
#define TAI_OK		0x20

/* What a receiver speaks. Even ones are on GNSS1, and the next is the same on GNSS2. */
enum channel {
	GXUTC1, GXUTC2,
	UBX1, UBX2,		/* NAV-TIMELS alone */
	TOD,			/* the ToD core's registers */
	UBLOX1 = 6, UBLOX2,	/* NAV-TIMEUTC and NAV-TIMELS */
	TRIMBLE1, TRIMBLE2,	/* TSIP version 1 */
	FURUNO1, FURUNO2,
	TIMEGPS1, TIMEGPS2,	/* no word on leaps */
	THUNDERBOLT1, THUNDERBOLT2,	/* the old TSIP, whose flag has no direction */
	TIMEUTC1, TIMEUTC2,	/* no offset */
};

/* On GNSS1: all that give a time and an offset. The first five also announce leaps. */
extern const enum channel sim_receivers[7];
#define ANNOUNCERS	5

/* The one after @channel among the first @count of those, or -1. Names it as the case in hand. */
int sim_next_receiver(int channel, int count);

/* These loops declare "channel". */
#define for_each_of(count) \
	for (int channel = -1; (channel = sim_next_receiver(channel, count)) >= 0;)
#define for_each_receiver()	for_each_of(ARRAY_SIZE(sim_receivers))
#define for_each_announcer()	for_each_of(ANNOUNCERS)

struct say {
	enum channel channel;
	s64 tai;
	s64 countdown;
	int offset;
	int status;	/* for UBX, no TAI_OK leaves out the time of week and the date */
	int delay_ms;	/* from the start of the second to that of the frame */
	bool guessed;	/* UBX: the offset is the firmware's default */
};

struct sim {
	/* The world. Tests may change any of it. */
	s64 tai;
	s32 nsec;
	int offset;	/* before the leap */
	int direction;
	s64 midnight;

	/* The card. */
	struct ocp_moment now;
	unsigned int steering;	/* OCP_PHC_* bits, but for the two that its servo gives */
	bool pulse;		/* GNSS1 gives one */
	bool sma_pulse;		/* the servo has one all the same */
	bool asleep;		/* no timer fires, and no pulse interrupts */
	unsigned int good;	/* pulses in a row that the servo has found on time */
	struct ocp_phc_orders orders;
	struct ocp_scanner scanners[2];
	struct ocp_tracker tracker;

	/* What has been seen. */
	struct ocp_utc_view view;
	unsigned int wrong;	/* looks that found a false offset */
	unsigned int unknown;	/* looks that found none */
	unsigned int wrong_utc;	/* looks that found the UTC clock a second or more out */
	unsigned int no_utc;	/* looks that found it unreadable */
	unsigned int conflicts;	/* looks that found one */
	unsigned int rejected;
	unsigned int steps;
	unsigned int leaps;
	unsigned int events;
};

extern struct sim sim;

/* Loads the driver @before seconds ahead of the leap, with a PHC that is right. */
void sim_start(s64 midnight, int offset, int direction, s64 before);
/* The same for 2016's insertion, or with no leap at that midnight. */
void sim_start_2016(s64 before);
void sim_start_quiet(s64 before);
/* Far from any leap, with a running PHC that is so far out. */
void sim_start_clock(s64 error_ms, unsigned int steering, bool pulse);
/* Loads the driver again, which takes the PHC for what @origin says. */
void sim_load(enum ocp_origin origin);
/* Loads the driver again, with the PHC wrong by so much more. */
void sim_reload(s64 phc_error_ns);
/* The same, on a card that has been reset and given the host's UTC, @phase_ns out. */
void sim_power_on(s64 phase_ns);
/* A cold card and HISTORY honest seconds with the offset 37, which end as sim_start() begins. */
void sim_establish(enum channel channel, s64 midnight, int direction, s64 before);
/* Starts the counts of what has been seen again. */
void sim_forget(void);

s64 sim_instant(void);
int sim_true_offset(void);
s64 sim_phc_error_ns(void);

struct say sim_honest(enum channel channel);

/* Within the present second. */
void sim_run_to(s32 nsec);
void sim_send(const struct say *say);
void sim_send_honest(enum channel channel);
void sim_send_bytes(unsigned int port, const void *bytes, size_t len);
/* As something on the card would, and as a program does. */
void sim_move_phc(s64 ns);
void sim_step_phc(s64 ns);
void sim_reset_phc(void);
void sim_write_table(const char *format, ...) __attribute((format(printf, 1, 2)));
void sim_relearn(void);
void sim_look(void);

/* To the start of a later second. */
void sim_finish_second(void);
void sim_second(const struct say *say);
void sim_honest_seconds(enum channel channel, s64 seconds);
void sim_silence(s64 seconds);

/* So many seconds of an honest receiver, but for what the last argument does to "say". */
#define sim_seconds(channel, seconds, ...)				\
	do {								\
		for (s64 left = (seconds); left > 0; left--) {		\
			struct say say = sim_honest(channel);		\
									\
			__VA_ARGS__;					\
			sim_second(&say);				\
		}							\
	} while (0)

/* The same, while an honest one on GNSS2 speaks too. */
#define sim_beside_gnss2(first, seconds, ...)	\
	sim_seconds(first, seconds, sim_send_honest(say.channel + 1), __VA_ARGS__)

/* "STATE SOURCE OFFSET LEAP", with '?' for no offset, and " conflict" if there is one. */
const char *sim_summary(void);
const char *sim_phc_state(void);
const char *sim_reason(void);
struct ocp_receiver_view sim_claims(unsigned int port);
bool sim_utc_reads(void);
s64 sim_value(enum ocp_utc_value value);

/* The values that are known, but for those that need no receiver. */
#define sim_known()	(sim.view.known & ~(BIT(OCP_UTC_PHC_OFFSET) | BIT(OCP_UTC_HOLDOVER_TIME)))

#define expect_view(want)	expect_text(sim_summary(), want)
#define expect_phc(want)	expect_text(sim_phc_state(), want)
#define expect_reason(want)	expect_text(sim_reason(), want)

#endif
