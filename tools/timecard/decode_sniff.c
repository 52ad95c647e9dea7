// SPDX-License-Identifier: GPL-2.0-only
/* Recognises the forms in which a capture gets saved and can no longer be read. */
#include <ctype.h>

#include "decode.h"

/* No more hex digits than a row of a dump has before its text. */
#define DUMP_DIGITS	28

static void ignore_frame(void *context, const struct ocp_frame *frame)
{
}

static bool has_good_frame(const u8 *head, size_t len)
{
	struct ocp_scanner scanner = {};

	ocp_scan(&scanner, head, len, ignore_frame, NULL);
	return ocp_scan_good_frames(&scanner);
}

static bool starts_with(const u8 *head, size_t len, const char *mark)
{
	return len >= strlen(mark) && !memcmp(head, mark, strlen(mark));
}

static bool is_text(u8 c)
{
	return isprint(c) || isspace(c);
}

/* Whether nearly every unit of @width bytes is one ASCII character and zeroes. */
static bool is_wide_text(const u8 *head, size_t len, size_t width)
{
	size_t i, j, wide = 0;

	for (i = 0; i + width <= len; i += width) {
		size_t zeroes = 0;

		for (j = 0; j < width; j++)
			zeroes += !head[i + j];
		wide += zeroes == width - 1 && is_text(head[i] | head[i + width - 1]);
	}
	return wide >= 8 && wide * width * 10 >= len * 9;
}

static bool is_hex_dump(const u8 *head, size_t len)
{
	size_t i, digits = 0;
	bool sentence = false, row = false;

	for (i = starts_with(head, len, "\xef\xbb\xbf") ? 3 : 0; i < len; i++) {
		u8 c = head[i];

		if (!is_text(c))
			return false;
		/* The numbers of a sentence are no dump, however many they are. */
		if (c == '$' || c == '\n' || c == '\r')
			sentence = c == '$';

		if (isxdigit(c) && !sentence)
			row |= ++digits >= DUMP_DIGITS;
		else if (!strchr(" \t\r\n:,-x\\", c))
			digits = 0;
	}
	return row;
}

const char *sniff_compression(const u8 *head, size_t len)
{
	static const struct {
		const char *magic;
		const char *advice;
	} formats[] = {
		{ "\x1f\x8b\x08", "compressed with gzip; pipe it through zcat" },
		{ "\xfd\x37zXZ", "compressed with xz; pipe it through xzcat" },
		{ "BZh", "compressed with bzip2; pipe it through bzcat" },
		{ "\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through zstdcat" },
		/* pzstd starts with a frame that other readers skip. */
		{ "\x50\x2a\x4d\x18", "compressed with zstd; pipe it through zstdcat" },
		{ "PK\x03\x04", "compressed with zip; pipe it from 'unzip -p'" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (starts_with(head, len, formats[i].magic))
			return formats[i].advice;
	return NULL;
}

const char *sniff_input(const u8 *head, size_t len)
{
	const char *compression = sniff_compression(head, len);

	if (compression)
		return compression;
	if (has_good_frame(head, len))
		return NULL;
	if (is_wide_text(head, len, 4))
		return "UTF-32 text; pipe it through 'iconv -f UTF-32 -t UTF-8'";
	if (is_wide_text(head, len, 2))
		return "UTF-16 text; pipe it through 'iconv -f UTF-16 -t UTF-8'";
	if (is_hex_dump(head, len))
		return "a hex dump; turn it back into bytes, with 'xxd -r' or 'xxd -r -p'";
	return NULL;
}
