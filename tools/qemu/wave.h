/* SPDX-License-Identifier: GPL-2.0-only */
/* Pulse trains, and the blocks' inputs that watch them. */
#ifndef WAVE_H
#define WAVE_H

#include "timecard.h"

/* With no @period it is a constant level, which is high if @inverted. */
struct wave {
	bool phc;		/* timed by the PHC, not by true time */
	bool inverted;
	int64_t start, width, period;
	int64_t pulses;		/* 0 if endless */
};

#define WAVE_LOW	((struct wave){ })
#define WAVE_HIGH	((struct wave){ .inverted = true })
#define WAVE_PPS	((struct wave){ .width = 100 * MS, .period = SECOND })
#define WAVE_1MHZ	((struct wave){ .width = 500, .period = 1000 })
#define WAVE_10MHZ	((struct wave){ .width = 50, .period = 100 })

/*
 * An input that is @eager hears of each edge at its instant.  Any other is told
 * how many have passed when somebody looks, so that 10 MHz costs nothing.
 */
struct input {
	struct block *block;
	void (*route)(struct input *input);	/* sets the next three */
	struct wave wave;
	bool falling;
	bool eager;
	void (*edges)(struct input *input, int64_t count);
	int64_t passed;				/* edges of @wave so far */
};

/* wave.c: whatever changes a wave, a route or the PHC lies between settle and plan. */
void tc_inputs_init(struct card *card);
void tc_input_add(struct block *b, struct input *input, void (*route)(struct input *),
		  void (*edges)(struct input *, int64_t));
void tc_inputs_settle(struct card *card);
void tc_inputs_plan(struct card *card);
bool tc_wave_level(struct card *card, struct wave wave);
struct wave tc_gnss_pps(struct card *card, enum port port);
struct wave tc_mac_pps(struct card *card);

/* sma.c: what a connector can be routed to */
#define SINK_PPS1		0x0001
#define SINK_COUNTER(index)	(0x0100 << (index))
uint16_t tc_sink_timestamper(int number);
struct wave tc_sma_sink(struct card *card, uint16_t sink);
bool tc_sma_has_reference(struct card *card);

struct wave tc_generator_wave(struct block *b);
struct wave tc_phc_pps(struct card *card);
struct wave tc_chosen_pps(struct card *card);

#endif
