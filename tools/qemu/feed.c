// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays a feed: a line of text for each burst, with its true TAI, a space and
 * its bytes in hex.  Bursts from before power-on are left out, and so are those
 * that fall due while the antenna is pulled.
 */
#include "line.h"
#include "qapi/error.h"

bool tc_parse_hex(const char *text, GByteArray *bytes)
{
	g_byte_array_set_size(bytes, strlen(text) / 2);
	for (guint i = 0; i < bytes->len; i++, text += 2) {
		int high = g_ascii_xdigit_value(text[0]), low = g_ascii_xdigit_value(text[1]);

		if (high < 0 || low < 0)
			return false;
		bytes->data[i] = high << 4 | low;
	}
	return !*text;
}

static bool read_burst(struct line *line, Error **errp)
{
	g_autofree char *text = NULL;
	size_t size = 0;

	while (getline(&text, &size, line->feed) >= 0) {
		int64_t seconds, ns;
		const char *rest;

		line->feed_line++;
		g_strstrip(text);
		if (!*text || *text == '#')
			continue;

		rest = tc_parse_seconds(text, &seconds, &ns);
		if (!rest || *rest != ' ' || !tc_parse_hex(rest + 1, line->burst)) {
			error_setg(errp, "burst %lu of the gnss%d feed is not 'TAI HEX': %.40s",
				   line->feed_line, line->port + 1, text);
			return false;
		}
		seconds -= line->card->set.start;
		if (seconds >= 0 && seconds < PHC_RANGE) {
			line->burst_due.when = seconds * SECOND + ns;
			break;
		}
	}
	return true;
}

static void play_burst(void *opaque)
{
	struct line *line = opaque;

	if (line->card->set.antenna[line->port])
		tc_line_send(line, line->burst->data, line->burst->len);
	read_burst(line, &error_fatal);
}

bool tc_feed_open(struct line *line, const char *path, Error **errp)
{
	line->feed = fopen(path, "re");
	if (!line->feed) {
		error_setg_file_open(errp, errno, path);
		return false;
	}
	line->burst = g_byte_array_new();
	tc_alarm_add(line->card, &line->burst_due, play_burst, line);
	return read_burst(line, errp);
}
