// SPDX-License-Identifier: GPL-2.0-only
/* Nothing that came before may cost a valid frame. Every scan also varies the chunk size. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "catch.h"
#include "unit.h"

static struct stream stream;

enum { GXUTC, TIMELS, TIMEGPS, TIMEUTC, AB, AC, A1, A3, CRW, KINDS };

static const char * const names[KINDS] = {
	"$GxUTC", "NAV-TIMELS", "NAV-TIMEGPS", "NAV-TIMEUTC", "8F-AB", "8F-AC", "A1-00", "A3-00",
	"$PERDCRW",
};

/* The frame of second @tag, counted from a time of week that ends in a DLE. */
static void put_frame(int kind, int tag)
{
	static void (*const builders[KINDS])(struct stream *, const struct solution *) = {
		[TIMEGPS] = put_timegps, put_timeutc, put_8fab, put_8fac, put_a100, put_a300,
		put_perdcrw,
	};
	const struct solution solution = { .tai = 1755993635 + tag, .offset = 37 };

	if (kind == GXUTC)
		put_sentence(&stream, "GNUTC,1,37,%d,33", tag);
	else if (kind == TIMELS)
		put_timels(&stream, &(struct timels){ .countdown = tag, .valid = 2 });
	else
		builders[kind](&stream, &solution);
}

static void expect_found(const struct catch *c, int kind, int tag, size_t end)
{
	unsigned int found = 0;

	for (unsigned int i = 0; i < c->count; i++) {
		const struct ocp_frame *frame = &c->frames[i];

		if (c->ends[i] != end || frame->refusal)
			continue;
		found++;
		expect_text(frame->name, names[kind]);
		if (kind <= TIMELS)
			expect_eq(frame->report.countdown, tag);
		else if (kind != AC && kind != A3)
			expect_eq(frame->report.tai, 1755993635 + tag);
	}
	expect_eq(found, 1);
}

TEST(a_frame_is_found_after_any_part_of_another)
{
	for (int kinds = 0; kinds < KINDS * KINDS; kinds++) {
		for (size_t kept = 0; kept <= 72; kept++) {
			unit_case("%s after %zu bytes of %s", names[kinds % KINDS], kept,
				  names[kinds / KINDS]);
			stream.len = 0;
			put_frame(kinds / KINDS, 0);
			if (kept > stream.len)
				break;
			stream.len = kept;
			put_frame(kinds % KINDS, 7);
			expect_found(scan_stream(&stream), kinds % KINDS, 7, stream.len);
		}
	}
}

TEST(frames_of_all_protocols_come_in_the_order_of_the_stream)
{
	const struct catch *c;
	int kinds[100];

	random_seed(1);
	stream.len = 0;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		kinds[i] = random_in(0, KINDS - 1);
		put_frame(kinds[i], i);
	}

	c = scan_stream(&stream);
	expect_eq(c->count, ARRAY_SIZE(kinds));
	expect_eq(ocp_scan_good_frames(&c->scanner), ARRAY_SIZE(kinds));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		expect_text(c->frames[i].name, names[kinds[i]]);
}

TEST(every_message_in_a_table_fits_its_framer)
{
	for (const struct ocp_message *m = ocp_ublox_messages; m->name; m++)
		expect(m->len <= OCP_UBX_KEPT);
	for (const struct ocp_message *m = ocp_trimble_messages; m->name; m++)
		expect(m->len <= OCP_TSIP_LONGEST);
}

TEST(a_ubx_frame_that_another_cuts_short_is_a_checksum_error)
{
	stream.len = 0;
	put_frame(TIMELS, 1);
	stream.len = 10;
	put_frame(TIMEGPS, 2);
	expect_eq(scan_stream(&stream)->scanner.checksum_errors, 1);
	expect_eq(scan_stream(&stream)->ends[0], scan_stream(&stream)->frames[0].len);
}

TEST(a_corrupt_ubx_length_hides_no_frame)
{
	for (unsigned int len = 0; len <= 0xffff; len += 1 + len / 4) {
		stream.len = 0;
		put_bytes(&stream, (u8[]){ 0xb5, 0x62, 0x01, 0x26, len, len >> 8 }, 6);
		put_frame(GXUTC, 1);
		put_frame(TIMELS, 2);
		put_ubx(&stream, 0x05, 0x01, (u8[]){ 6, 1 }, 2);
		expect_eq(scan_stream(&stream)->scanner.reports, 2);
		expect_eq(scan_stream(&stream)->scanner.ubx.good, 2);
	}
}

TEST(two_frames_may_end_on_the_same_byte)
{
	const struct catch *c;

	stream.len = 0;
	put_frame(TIMELS, 1);
	stream.len = 13;
	put_frame(GXUTC, 2);
	expect_eq(stream.len, 32);

	c = scan_stream(&stream);
	expect_found(c, GXUTC, 2, 32);
	expect_eq(c->scanner.checksum_errors, 1);
}

static void ignore_frame(void *context, const struct ocp_frame *frame)
{
}

TEST(a_restart_drops_unfinished_frames_and_keeps_the_counts)
{
	for (size_t cut = 1; cut < 19; cut++) {
		for (int kind = 0; kind < KINDS; kind++) {
			struct ocp_scanner scanner = {};

			stream.len = 0;
			put_frame(kind, 1);
			ocp_scan(&scanner, stream.bytes, stream.len, ignore_frame, NULL);
			ocp_scan(&scanner, stream.bytes, cut, ignore_frame, NULL);
			ocp_scan_restart(&scanner);
			ocp_scan(&scanner, stream.bytes + cut, stream.len - cut, ignore_frame,
				 NULL);
			expect_eq(scanner.reports, 1);
			expect_eq(ocp_scan_good_frames(&scanner), 1);
			expect_eq(scanner.checksum_errors + scanner.format_errors, 0);
		}
	}
}

static void put_garbage(void)
{
	static const char * const bits[] = {
		"$", "$GNUTC,", "*", "*4", "\r\n", "\xb5", "\xb5\x62", "\xb5\x62\x01\x26\x18",
		"\xb5\x62\x02\x15\xff\x0f", "\xd3", ",,,", "$GPGSV,3,1,12,01,02,003,04,05,06",
		"\x10", "\x10\x10", "\x10\x03", "\x10\x8f\xab", "\x10\xa1", "$PERDCRW,TPS1,",
	};
	size_t start = stream.len;

	switch (random_in(0, 3)) {
	case 0:
		put_noise(&stream, random_in(1, 60));
		break;
	case 1:
		put_frame(random_in(0, KINDS - 1), -1);
		stream.len = random_in(start, stream.len);
		break;
	case 2:
		put_frame(random_in(0, KINDS - 1), -1);
		stream.bytes[random_in(start, stream.len - 1)] = random_in(0, 255);
		break;
	default:
		put_text(&stream, bits[random_in(0, ARRAY_SIZE(bits) - 1)]);
	}
}

TEST(a_valid_frame_after_any_garbage_is_found)
{
	for (int seed = 0; seed < 500; seed++) {
		const struct catch *c;
		size_t ends[10];
		int kinds[10];

		unit_case("seed %d", seed);
		random_seed(seed);
		stream.len = 0;
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
			while (!one_in(4))
				put_garbage();
			kinds[i] = random_in(0, KINDS - 1);
			put_frame(kinds[i], i + 1);
			ends[i] = stream.len;
		}

		c = scan_stream(&stream);
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
			expect_found(c, kinds[i], i + 1, ends[i]);
	}
}

/* Two good frames end a search for the line's speed. */
TEST(garbage_gives_no_good_tsip_frame_and_no_error)
{
	static const u8 likely[] = { 0x10, 0x10, 0x10, 0x03, 0x00, 0xff, 0x80, 0xf8, 0xfe, 0xe0 };
	struct ocp_scanner scanner = {};

	random_seed(1);
	for (int i = 0; i < 64; i++) {
		stream.len = 0;
		put_noise(&stream, sizeof(stream.bytes));
		/* At a wrong speed a few values are far more common than the rest. */
		for (size_t j = 0; i % 2 && j < stream.len; j++)
			if (one_in(2))
				stream.bytes[j] = likely[stream.bytes[j] % ARRAY_SIZE(likely)];
		ocp_scan(&scanner, stream.bytes, stream.len, ignore_frame, NULL);
	}
	expect_eq(scanner.tsip.good, 0);
	expect_eq(scanner.reports + scanner.checksum_errors + scanner.format_errors, 0);
}

/* What gpsd's and pyubx2's recordings hold, counted without this scanner. */
TEST(real_captures_give_their_known_counts)
{
	static const struct {
		const char *name;
		int nmea, ubx, tsip, reports;
	} captures[] = {
		{ "m8t-timels.ubx", 0, 1511, 0, 453 },
		{ "m9n-timels.ubx", 0, 109, 0, 2 },
		{ "x20p-timels.ubx", 0, 60, 0, 6 },
		{ "ublox-nmea-timels.bin", 28, 26, 0, 3 },
		{ "f9t-nmea-ubx.bin", 252, 83, 0, 9 },
		{ "f9t-ubx-rtcm3.bin", 0, 136, 0, 26 },
		{ "ublox-nmea-ubx-rtcm3.bin", 2, 1, 0, 0 },
		{ "trimble-res720.tsip", 0, 0, 842, 34 },
		{ "trimble-smt360.tsip", 0, 0, 118, 118 },
		{ "furuno-gt88.nmea", 306, 0, 0, 15 },
		{ "gps320fw-rollover.nmea", 96, 0, 0, 0 },
	};
	const char *directory = getenv("CAPTURES");
	unsigned int found = 0;

	if (!directory || !*directory)
		unit_skip("CAPTURES is not set");

	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		const struct catch *c;
		char path[PATH_MAX];

		unit_case("%s", captures[i].name);
		snprintf(path, sizeof(path), "%s/%s", directory, captures[i].name);
		stream.len = 0;
		if (!put_file(&stream, path))
			continue;
		found++;

		c = scan_stream(&stream);
		expect_eq(c->scanner.nmea.good, captures[i].nmea);
		expect_eq(c->scanner.ubx.good, captures[i].ubx);
		expect_eq(c->scanner.tsip.good, captures[i].tsip);
		expect_eq(c->scanner.reports, captures[i].reports);
		expect_eq(c->count, captures[i].reports);
	}
	if (!found)
		unit_skip("CAPTURES holds none of the known recordings");
}
