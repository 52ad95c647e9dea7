// SPDX-License-Identifier: GPL-2.0-only
/* Works out which edges have reached each input, and when the next one will. */
#include "line.h"
#include "wave.h"

static int64_t time_of(struct card *card, const struct wave *wave)
{
	return wave->phc ? tc_phc(card) : card->now;
}

static int64_t first_edge(const struct wave *wave, bool falling)
{
	return wave->start + (falling == wave->inverted ? 0 : wave->width);
}

static int64_t edges_so_far(struct card *card, const struct wave *wave, bool falling)
{
	int64_t elapsed, count;

	if (!wave->period)
		return 0;
	elapsed = time_of(card, wave) - first_edge(wave, falling);
	count = elapsed < 0 ? 0 : elapsed / wave->period + 1;
	return wave->pulses ? MIN(count, wave->pulses) : count;
}

bool tc_wave_level(struct card *card, struct wave wave)
{
	bool in_pulse = edges_so_far(card, &wave, false) != edges_so_far(card, &wave, true);

	return in_pulse != wave.inverted;
}

void tc_inputs_settle(struct card *card)
{
	for (guint i = 0; i < card->inputs->len; i++) {
		struct input *input = card->inputs->pdata[i];
		int64_t count = edges_so_far(card, &input->wave, input->falling) - input->passed;

		if (count > 0) {
			input->passed += count;
			input->edges(input, count);
		}
	}
}

static int64_t next_edge(struct card *card, const struct input *input)
{
	const struct wave *wave = &input->wave;
	int64_t edge;

	if (!input->eager || !wave->period || (wave->pulses && input->passed == wave->pulses))
		return NEVER;
	edge = first_edge(wave, input->falling) + input->passed * wave->period;
	return wave->phc ? tc_phc_reaches(card, edge) : edge;
}

void tc_inputs_plan(struct card *card)
{
	bool reference = tc_sma_has_reference(card);

	/* The timing cores run on the 10 MHz, and start again when its source changes. */
	if (reference != card->sma_reference) {
		card->sma_reference = reference;
		tc_bus_reset(card, true);
	}

	card->edge_alarm.when = NEVER;
	for (guint i = 0; i < card->inputs->len; i++) {
		struct input *input = card->inputs->pdata[i];

		input->route(input);
		input->passed = edges_so_far(card, &input->wave, input->falling);
		card->edge_alarm.when = MIN(card->edge_alarm.when, next_edge(card, input));
	}
}

static void edge(void *card)
{
	tc_inputs_settle(card);
	tc_inputs_plan(card);
}

void tc_input_add(struct block *b, struct input *input, void (*route)(struct input *),
		  void (*edges)(struct input *, int64_t))
{
	input->block = b;
	input->route = route;
	input->edges = edges;
	g_ptr_array_add(b->card->inputs, input);
}

void tc_inputs_init(struct card *card)
{
	card->inputs = g_ptr_array_new();
	tc_alarm_add(card, &card->edge_alarm, edge, card);
}

struct wave tc_gnss_pps(struct card *card, enum port port)
{
	bool fix = card->set.antenna[port] && !card->line[port]->no_fix;

	return fix && card->set.gnss_pps[port] ? WAVE_PPS : WAVE_LOW;
}

struct wave tc_mac_pps(struct card *card)
{
	return card->set.mac_pps ? WAVE_PPS : WAVE_LOW;
}
