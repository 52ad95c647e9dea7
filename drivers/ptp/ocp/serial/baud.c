// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds a receiver's speed by listening, while the tty is closed.
 *
 * Only framing errors start a search: silence, or clean bytes of some other
 * protocol, are no sign of a wrong speed. A speed that has worked is visited
 * again after each trial, so that a spell of noise costs little.
 */

#include "baud.h"

#define FRAMES_TO_SETTLE	2	/* garbage can pass one checksum */
#define PLAINLY_WRONG		8	/* errors in a second */
#define PATIENCE		3	/* seconds, if there are fewer */
#define SILENCE			10	/* seconds that end a search */

/* The likeliest first. */
static const u32 ocp_bauds[] = { 115200, 9600, 38400, 57600, 19200, 230400, 460800, 4800 };

/* The port refuses while it has an owner, and the speed is then the owner's affair. */
static void ocp_baud_move_on(struct ocp_baud_search *search, struct ocp_uart *uart,
			     const struct ocp_uart_state *state)
{
	u32 baud = state->baud;

	if (search->hint && search->hint != search->hinted) {
		baud = search->hint;
		search->hinted = baud;
	} else if (!state->trial_baud || search->proven != state->baud) {
		baud = ocp_bauds[search->next];
		if (baud == state->baud && !state->trial_baud) {
			search->next = (search->next + 1) % ARRAY_SIZE(ocp_bauds);
			baud = ocp_bauds[search->next];
		}
		search->next = (search->next + 1) % ARRAY_SIZE(ocp_bauds);
	}

	ocp_uart_set_baud(uart, baud, baud != state->baud);
	search->heard = 0;
	search->misses = 0;
}

static u32 ocp_baud_heard(struct ocp_baud_search *search, struct ocp_uart *uart,
			  const struct ocp_uart_state *state, unsigned int frames)
{
	search->misses = 0;
	if (state->trial_baud) {
		search->heard += frames;
		if (search->heard < FRAMES_TO_SETTLE)
			return 0;
		ocp_uart_set_baud(uart, state->trial_baud, false);
	}

	search->next = 0;
	search->hinted = 0;
	search->proven = state->trial_baud ?: state->baud;

	return search->proven;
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

	if (new_frames)
		return ocp_baud_heard(search, uart, &state, new_frames);

	if (silent) {
		if (state.trial_baud && search->silent >= SILENCE)
			ocp_uart_set_baud(uart, state.baud, false);
	} else if (errors || state.trial_baud) {
		if (errors >= PLAINLY_WRONG || ++search->misses >= PATIENCE)
			ocp_baud_move_on(search, uart, &state);
	}

	return 0;
}
