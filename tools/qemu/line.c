// SPDX-License-Identifier: GPL-2.0-only
/*
 * The far end of a serial line sends 8N1 or 8O1 at its own speed.  A receiver that
 * is set otherwise samples that waveform as a UART would, and gets what it gets.
 */
#include "line.h"
#include "qapi/error.h"

#define PATIENCE	(500 * MS)

/* The speed setting of the ToD cores; 0 if there is no such code. */
int tc_baud_of_code(uint32_t code)
{
	static const int bauds[] = {
		1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600,
		1000000, 2000000,
	};

	return code < ARRAY_SIZE(bauds) ? bauds[code] : 0;
}

/* Add the checksum and the line's end to a sentence that begins with its '$'. */
void tc_nmea_finish(GString *text)
{
	uint8_t sum = 0;

	for (size_t i = 1; i < text->len; i++)
		sum ^= text->str[i];
	g_string_append_printf(text, "*%02X\r\n", sum);
}

static enum parity parity_of(const struct line *line)
{
	return line->card->set.parity[line->port];
}

/* With the start and stop bits */
static int frame_bits(const struct line *line)
{
	return parity_of(line) ? 11 : 10;
}

static int64_t frame_ns(const struct line *line)
{
	return frame_bits(line) * SECOND / line->card->set.baud[line->port];
}

static bool same_format(const struct line *line, const struct receiver *r, int64_t byte_ns)
{
	return r->data_bits == 8 && r->parity == parity_of(line) &&
	       llabs(r->bit_ns * frame_bits(line) - byte_ns) < byte_ns / 40;
}

bool tc_line_matches(const struct line *line, const struct receiver *r)
{
	return same_format(line, r, line->byte_ns);
}

/* The host sends a byte.  In any format but its own, a u-blox makes nothing of it. */
void tc_line_transmit(struct line *line, const struct receiver *format, uint8_t byte, int64_t end)
{
	g_byte_array_append(line->sent, &byte, 1);
	if (line->ublox && same_format(line, format, frame_ns(line)))
		tc_ublox_hear(line->ublox, byte, end);
}

static bool parity_bit(enum parity parity, uint8_t data)
{
	if (parity == MARK || parity == SPACE)
		return parity == MARK;
	return ctpop8(data) % 2 == (parity == EVEN);
}

static void sample(struct receiver *r, bool level)
{
	int stop_bit = 1 + r->data_bits + (r->parity != NO_PARITY);
	uint8_t data, errors = 0;

	r->bits |= level << r->samples;
	r->next_sample += r->bit_ns;
	if (r->bits & 1) {
		r->next_sample = 0;	/* too short for a start bit */
		return;
	}
	if (r->samples++ < stop_bit)
		return;

	data = extract32(r->bits, 1, r->data_bits);
	if (!level)
		errors = r->bits ? FRAMING_ERROR : FRAMING_ERROR | LINE_BREAK;
	if (r->parity && extract32(r->bits, stop_bit - 1, 1) != parity_bit(r->parity, data))
		errors |= PARITY_ERROR;
	r->next_sample = 0;
	r->take(r->block, data, errors);
}

/* Run a receiver over the byte that has just ended, and over the idle line if it is the @last. */
static void sample_byte(struct line *line, struct receiver *r, uint8_t byte, bool last)
{
	int64_t start = line->card->now - line->byte_ns;
	int bits = frame_bits(line);
	uint32_t frame = byte << 1 | 1 << (bits - 1);
	bool before = true;

	if (parity_of(line))
		frame |= parity_bit(parity_of(line), byte) << 9;
	for (int i = 0; i < bits; i++) {
		int64_t end = start + line->byte_ns * (i + 1) / bits;
		bool level = frame >> i & 1;

		if (!r->next_sample && before && !level) {
			r->next_sample = start + line->byte_ns * i / bits + r->bit_ns / 2;
			r->samples = 0;
			r->bits = 0;
		}
		while (r->next_sample && r->next_sample < end)
			sample(r, level);
		before = level;
	}
	while (last && r->next_sample)
		sample(r, true);
}

static void start_byte(struct line *line)
{
	line->byte_ns = frame_ns(line);
	line->byte_done.when = line->card->now + line->byte_ns;
}

/*
 * In real time a busy host stalls the guest, and overruns would be no fault of the
 * driver's.  A byte that is long overdue, as after a suspend, is lost all the same.
 */
static bool wait_for_host(struct line *line)
{
	struct card *card = line->card;

	if (!card->set.patient || !line->uart || !tc_uart_is_full(line->uart)) {
		line->held_since = 0;
		return false;
	}
	line->held_since = line->held_since ?: card->now;
	if (card->present - line->held_since > PATIENCE)
		return false;
	line->byte_done.when = card->present + line->byte_ns;
	return true;
}

static void byte_done(void *opaque)
{
	struct line *line = opaque;
	uint8_t byte;
	bool last;

	if (wait_for_host(line))
		return;

	byte = line->queue->data[line->head++];
	last = line->head == line->queue->len;
	line->last_byte = tc_tai(line->card, line->card->now);
	for (int i = 0; i < ARRAY_SIZE(line->receiver); i++) {
		struct receiver *r = line->receiver[i];

		if (!r || !r->bit_ns)
			continue;
		if (tc_line_matches(line, r)) {
			r->next_sample = 0;
			r->take(r->block, byte, 0);
		} else {
			sample_byte(line, r, byte, last);
		}
	}

	if (!last)
		start_byte(line);
	if (line->uart)
		tc_uart_line_moved(line->uart, true);
}

/* The bytes follow any that are still waiting. */
void tc_line_send(struct line *line, const void *bytes, size_t len)
{
	g_byte_array_remove_range(line->queue, 0, line->head);
	line->head = 0;
	g_byte_array_append(line->queue, bytes, len);
	if (len && line->byte_done.when == NEVER)
		start_byte(line);
	if (line->uart)
		tc_uart_line_moved(line->uart, false);
}

void tc_line_listen(struct line *line, struct receiver *receiver)
{
	line->receiver[!!line->receiver[0]] = receiver;
}

static bool connect_receiver(struct line *line, Error **errp)
{
	const char *feed = line->card->feed[line->port];

	if (!line->card->set.receiver[line->port].generation)
		return !feed || tc_feed_open(line, feed, errp);
	if (feed) {
		error_setg(errp, "gnss%d cannot have both a feed and a u-blox", line->port + 1);
		return false;
	}
	tc_ublox_init(line);
	return true;
}

bool tc_lines_init(struct card *card, Error **errp)
{
	card->set.baud[NMEA] = 9600;
	for (enum port port = 0; port < PORTS; port++) {
		struct line *line = g_new0(struct line, 1);

		card->line[port] = line;
		line->card = card;
		line->port = port;
		line->queue = g_byte_array_new();
		line->sent = g_byte_array_new();
		tc_alarm_add(card, &line->byte_done, byte_done, line);
		line->byte_done.quiet = true;
		if (port <= GNSS2 && !connect_receiver(line, errp))
			return false;
	}
	return true;
}
