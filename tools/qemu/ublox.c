// SPDX-License-Identifier: GPL-2.0-only
/* The built-in u-blox: its power, its solution each second, and the frames that it hears. */
#include "ublox.h"
#include "wave.h"

#define LATENCY		(50 * MS)	/* from the pulse to the first byte */
#define THINKING	(5 * MS)	/* from a command to its answer */
#define OUTPUT_BUFFER	4096
#define LONGEST_COMMAND	1024
#define BUILT_IN_OFFSET	37

#define MON_VER		0x04
#define CFG_RST		0x04

/* What does not fit behind the bytes that are waiting is lost. */
static void flush(void *opaque)
{
	struct ublox *u = opaque;
	struct line *line = u->line;

	if (line->queue->len - line->head + u->output->len <= OUTPUT_BUFFER)
		tc_line_send(line, u->output->data, u->output->len);
	g_byte_array_set_size(u->output, 0);
}

/*
 * Until its first fix the receiver counts from the start of GPS time.  When it
 * loses the fix, it keeps the time and the offset.
 */
static void solve(struct ublox *u)
{
	struct card *card = u->line->card;

	u->fix = card->set.antenna[u->line->port] && u->fix_in <= 0;
	if (u->fix && u->offset_in <= 0) {
		u->offset_known = true;
		u->offset = u->set->offset;
	}
	if (u->fix) {
		u->last_fix = MAX(card->now, 1);
		u->first_fix = u->first_fix ?: u->last_fix;
	}
	if (u->first_fix)
		u->tai = card->set.start + card->now / SECOND + u->set->time_error;
	else
		u->tai = GPS_EPOCH + (card->now - u->powered_at) / SECOND;
	u->line->no_fix = !u->fix;
}

static void epoch(void *opaque)
{
	struct ublox *u = opaque;
	struct card *card = u->line->card;

	u->epoch.when = card->now + SECOND;
	tc_inputs_settle(card);
	solve(u);
	tc_inputs_plan(card);
	u->fix_in -= card->set.antenna[u->line->port];
	u->offset_in -= u->fix;

	for (int i = 0; i < MESSAGES; i++) {
		int rate = u->config[RAM][RATE(i, UART1)];

		if (rate && u->tai % rate == 0)
			tc_ublox_messages[i].send(u);
		flush(u);
	}
}

/* Call between tc_inputs_settle() and tc_inputs_plan(). */
static void restart(struct ublox *u)
{
	u->powered_at = u->line->card->now;
	u->fix_in = u->set->fix_delay;
	u->offset_in = u->set->offset_delay;
	u->first_fix = 0;
	u->offset_known = false;
	u->offset = BUILT_IN_OFFSET;
	g_byte_array_set_size(u->command, 0);
	g_byte_array_set_size(u->output, 0);
	tc_ublox_load(u);
	solve(u);
}

void tc_ublox_power_cycle(struct ublox *u)
{
	for (int i = 0; i < ITEMS && !u->set->backup; i++)
		u->config[BBR][i] = NOT_STORED;
	tc_inputs_settle(u->line->card);
	restart(u);
	tc_inputs_plan(u->line->card);
}

/* Only the class CFG is acknowledged, and a reset never is. */
static void obey(struct ublox *u, int class, int id, const uint8_t *payload, size_t len)
{
	const uint8_t subject[] = { class, id };
	int polled = len || class == UBX_NMEA ? -1 : tc_ublox_find(class, id);
	bool obeys = u->set->commands == COMMANDS_OBEYED;

	if (u->set->commands == COMMANDS_IGNORED)
		return;

	if (class == UBX_CFG && id == CFG_RST && len == 4 && obeys) {
		tc_inputs_settle(u->line->card);
		restart(u);
		tc_inputs_plan(u->line->card);
	} else if (class == UBX_CFG) {
		tc_ublox_frame(u, UBX_ACK, obeys && tc_ublox_configure(u, id, payload, len),
			       subject, sizeof(subject));
	} else if (class == UBX_MON && id == MON_VER && !len) {
		tc_ublox_version(u);
	} else if (polled >= 0) {
		tc_ublox_messages[polled].send(u);
	}
}

/* A byte from the host, whose last bit arrives at @when */
void tc_ublox_hear(struct ublox *u, uint8_t byte, int64_t when)
{
	uint8_t frame[LONGEST_COMMAND];
	size_t len;

	g_byte_array_append(u->command, &byte, 1);
	len = u->command->len;
	memcpy(frame, u->command->data, len);
	if (frame[0] != 0xb5 || (len > 1 && frame[1] != 0x62) ||
	    (len > 5 && 8 + lduw_le_p(frame + 4) > sizeof(frame))) {
		g_byte_array_remove_range(u->command, 0, len - (byte == 0xb5));
		return;
	}
	if (len < 8 || len < 8 + lduw_le_p(frame + 4))
		return;

	g_byte_array_set_size(u->command, 0);
	if (lduw_le_p(frame + len - 2) != tc_ubx_checksum(frame, len - 2))
		return;
	obey(u, frame[2], frame[3], frame + 6, len - 8);
	u->output_due.when = when + THINKING;
}

void tc_ublox_init(struct line *line)
{
	struct ublox *u = g_new0(struct ublox, 1);

	line->ublox = u;
	u->line = line;
	u->set = &line->card->set.receiver[line->port];
	u->command = g_byte_array_new();
	u->output = g_byte_array_new();
	for (int i = 0; i < ITEMS; i++) {
		u->config[BBR][i] = NOT_STORED;
		u->config[FLASH][i] = NOT_STORED;
	}
	for (int i = 0; i < MESSAGES; i++)
		if (u->set->configured && tc_ublox_messages[i].for_card)
			u->config[FLASH][RATE(i, UART1)] = 1;

	tc_alarm_add(line->card, &u->output_due, flush, u);
	tc_alarm_add(line->card, &u->epoch, epoch, u);
	u->epoch.when = LATENCY;
	restart(u);
}
