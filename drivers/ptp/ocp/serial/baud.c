// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds a receiver's speed and parity by listening, while the tty is closed.
 *
 * Framing errors start a search. But a port that is much too slow turns a short
 * burst into a clean byte or two, or into nothing. So bytes with no frame in
 * them start one too, unless the port is still as probe left it, and silence
 * ends a setting that a tty user left behind. A setting that has worked is
 * visited again after each trial, so that a spell of noise costs little.
 */

#include <linux/serial_reg.h>

#include "baud.h"

#define FRAMES_TO_SETTLE	2	/* garbage can pass one checksum */
#define PLAINLY_WRONG		8	/* errors in a second */
#define PATIENCE		3	/* seconds, if there are fewer */
#define LONG_PATIENCE		10	/* seconds, with nothing against the setting */
#define SILENCE			10	/* seconds that end a search */

/* The likeliest first. */
static const u32 ocp_bauds[] = { 115200, 9600, 38400, 57600, 19200, 230400, 460800, 4800 };

static bool ocp_line_same(struct ocp_line a, struct ocp_line b)
{
	return a.baud == b.baud && a.parity == b.parity;
}

static struct ocp_line ocp_line_settled(const struct ocp_uart_state *state)
{
	return (struct ocp_line){ state->baud, state->parity };
}

static struct ocp_line ocp_line_in_use(const struct ocp_uart_state *state)
{
	return state->trial.baud ? state->trial : ocp_line_settled(state);
}

/* A tty user chose the port's setting, and the receiver has not been heard at it. */
static bool ocp_baud_in_doubt(const struct ocp_baud_search *search,
			      const struct ocp_uart_state *state)
{
	return state->by_owner && !ocp_line_same(ocp_line_settled(state), search->proven);
}

/* A round is each speed, each with a Trimble's odd parity, and the port's own setting. */
static struct ocp_line ocp_baud_next(struct ocp_baud_search *search,
				     const struct ocp_uart_state *state)
{
	const unsigned int speeds = ARRAY_SIZE(ocp_bauds);
	unsigned int i = search->next++;

	if (i < 2 * speeds)
		return (struct ocp_line){ ocp_bauds[i % speeds], i < speeds ? 0 : UART_LCR_PARITY };

	search->next = 0;

	return ocp_line_settled(state);
}

static void ocp_baud_start_over(struct ocp_baud_search *search)
{
	search->heard = 0;
	search->misses = 0;
}

static void ocp_baud_try(struct ocp_baud_search *search, struct ocp_uart *uart,
			 const struct ocp_uart_state *state, struct ocp_line line)
{
	if (ocp_line_same(line, ocp_line_settled(state)))
		ocp_uart_end_trial(uart);
	else
		ocp_uart_set_line(uart, line, true);
	ocp_baud_start_over(search);
}

static void ocp_baud_move_on(struct ocp_baud_search *search, struct ocp_uart *uart,
			     const struct ocp_uart_state *state)
{
	struct ocp_line line = search->proven;

	if (search->hint && search->hint != search->hinted) {
		search->hinted = search->hint;
		ocp_uart_set_baud(uart, search->hint, true);
		ocp_baud_start_over(search);
		return;
	}

	while (!line.baud || ocp_line_same(line, ocp_line_in_use(state)))
		line = ocp_baud_next(search, state);
	ocp_baud_try(search, uart, state, line);
}

/* There is nothing to search for, so wait where the receiver is likeliest to be heard. */
static void ocp_baud_rest(struct ocp_baud_search *search, struct ocp_uart *uart,
			  const struct ocp_uart_state *state)
{
	struct ocp_line line = ocp_line_settled(state);

	if (ocp_baud_in_doubt(search, state))
		line = search->proven.baud ? search->proven : (struct ocp_line){ ocp_bauds[0] };

	if (search->silent >= (state->trial.baud ? SILENCE : PATIENCE) &&
	    !ocp_line_same(line, ocp_line_in_use(state)))
		ocp_baud_try(search, uart, state, line);
}

static bool ocp_baud_missed(struct ocp_baud_search *search, const struct ocp_uart_state *state,
			    unsigned int errors)
{
	if (errors >= PLAINLY_WRONG)
		return true;
	if (errors || state->trial.baud || ocp_baud_in_doubt(search, state))
		return ++search->misses >= PATIENCE;

	return state->changes && ++search->misses >= LONG_PATIENCE;
}

static u32 ocp_baud_heard(struct ocp_baud_search *search, struct ocp_uart *uart,
			  const struct ocp_uart_state *state, unsigned int frames)
{
	search->misses = 0;
	search->heard = min_t(unsigned int, search->heard + frames, FRAMES_TO_SETTLE);
	if (search->heard < FRAMES_TO_SETTLE && (state->trial.baud || state->changes))
		return 0;

	if (state->trial.baud && !ocp_uart_set_line(uart, state->trial, false))
		search->changes++;

	search->next = 0;
	search->hinted = 0;
	search->proven = ocp_line_in_use(state);

	return search->proven.baud;
}

u32 ocp_baud_search(struct ocp_baud_search *search, struct ocp_uart *uart, u64 bytes, u64 frames)
{
	unsigned int new_frames = frames - search->frames;
	bool silent = bytes == search->bytes;
	struct ocp_uart_state state;
	unsigned int errors;

	ocp_uart_state(uart, &state);
	errors = state.garbled - search->garbled;
	search->garbled = state.garbled;
	search->frames = frames;
	search->bytes = bytes;
	search->silent = silent ? search->silent + 1 : 0;

	/* What this second brought may have come in at the setting before. */
	if (state.changes != search->changes) {
		search->changes = state.changes;
		search->silent = 0;
		ocp_baud_start_over(search);
		return 0;
	}

	if (new_frames)
		return ocp_baud_heard(search, uart, &state, new_frames);
	if (state.owned)
		return 0;

	if (silent)
		ocp_baud_rest(search, uart, &state);
	else if (ocp_baud_missed(search, &state, errors))
		ocp_baud_move_on(search, uart, &state);

	return 0;
}
