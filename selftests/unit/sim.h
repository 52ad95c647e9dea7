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
#define NO_VALUE	S64_MIN

/* The status field of $GxUTC. */
#define OFFSET_OK	0x01
#define LEAP_OK		0x02
#define INSERT		0x04
#define DELETE		0x08
#define COUNTDOWN_OK	0x10
#define TAI_OK		0x20

enum channel { GXUTC1, GXUTC2, UBX1, UBX2, TOD };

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
	unsigned int phc_status;
	bool asleep;	/* no timer fires */
	struct ocp_scanner scanners[2];
	struct ocp_tracker tracker;

	/* What has been seen. */
	struct ocp_utc_view view;
	unsigned int wrong;	/* looks that found a false offset */
	unsigned int unknown;	/* looks that found none */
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
/* Loads the driver again, with the PHC wrong by so much more. */
void sim_reload(s64 phc_error_ns);

s64 sim_instant(void);
int sim_true_offset(void);
s64 sim_phc_error_ns(void);

struct say sim_honest(enum channel channel);

/* Within the present second. */
void sim_run_to(s32 nsec);
void sim_send(const struct say *say);
void sim_send_bytes(unsigned int port, const void *bytes, size_t len);
void sim_move_phc(s64 ns);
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

/* "STATE SOURCE OFFSET LEAP", with '?' for no offset, and " conflict" if there is one. */
const char *sim_summary(void);
s64 sim_value(enum ocp_utc_value value);

#define expect_view(want)	expect_text(sim_summary(), want)

#endif
