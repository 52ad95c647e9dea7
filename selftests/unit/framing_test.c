// SPDX-License-Identifier: GPL-2.0-only
/* Nothing that came before may cost a valid frame. Every scan also varies the chunk size. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "catch.h"
#include "unit.h"

static struct stream stream;

/* A frame of either kind that can be told by its countdown. */
static void put_frame(bool ubx, int tag)
{
	if (ubx)
		put_timels(&stream, &(struct timels){ .countdown = tag, .valid = 2 });
	else
		put_sentence(&stream, "GNUTC,1,37,%d,33", tag);
}

static void expect_found(const struct catch *c, int tag, size_t end)
{
	unsigned int found = 0;

	for (unsigned int i = 0; i < c->count; i++)
		found += c->frames[i].report.countdown == tag && c->ends[i] == end;
	expect_eq(found, 1);
}

TEST(a_frame_is_found_after_any_part_of_another)
{
	for (int kinds = 0; kinds < 4; kinds++) {
		for (size_t kept = 0; kept <= 32; kept++) {
			unit_case("kinds %d, %zu bytes kept", kinds, kept);
			stream.len = 0;
			put_frame(kinds & 1, 11111111);
			if (kept < stream.len)
				stream.len = kept;
			put_frame(kinds & 2, 7);
			expect_found(scan_stream(&stream), 7, stream.len);
		}
	}
}

TEST(a_corrupt_ubx_length_hides_no_frame)
{
	for (unsigned int len = 0; len <= 0xffff; len += 1 + len / 4) {
		stream.len = 0;
		put_bytes(&stream, (u8[]){ 0xb5, 0x62, 0x01, 0x26, len, len >> 8 }, 6);
		put_frame(false, 1);
		put_frame(true, 2);
		put_ubx(&stream, 0x05, 0x01, (u8[]){ 6, 1 }, 2);
		expect_eq(scan_stream(&stream)->scanner.reports, 2);
		expect_eq(scan_stream(&stream)->scanner.ubx.good, 2);
	}
}

TEST(two_frames_may_end_on_the_same_byte)
{
	const struct catch *c;

	stream.len = 0;
	put_frame(true, 1);
	stream.len = 13;
	put_frame(false, 2);
	expect_eq(stream.len, 32);

	c = scan_stream(&stream);
	expect_found(c, 2, 32);
	expect_eq(c->scanner.checksum_errors, 1);
}

static void ignore_frame(void *context, const struct ocp_frame *frame)
{
}

TEST(a_restart_drops_unfinished_frames_and_keeps_the_counts)
{
	for (size_t cut = 1; cut < 19; cut++) {
		for (int ubx = 0; ubx < 2; ubx++) {
			struct ocp_scanner scanner = {};

			stream.len = 0;
			put_frame(ubx, 1);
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
	};
	size_t start = stream.len;

	switch (random_in(0, 3)) {
	case 0:
		put_noise(&stream, random_in(1, 60));
		break;
	case 1:
		put_frame(one_in(2), -1);
		stream.len = random_in(start, stream.len);
		break;
	case 2:
		put_frame(one_in(2), -1);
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

		unit_case("seed %d", seed);
		random_seed(seed);
		stream.len = 0;
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
			while (!one_in(4))
				put_garbage();
			put_frame(one_in(2), i + 1);
			ends[i] = stream.len;
		}

		c = scan_stream(&stream);
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
			expect_found(c, i + 1, ends[i]);
	}
}

/* What gpsd's and pyubx2's recordings hold, counted without this scanner. */
TEST(real_captures_give_their_known_counts)
{
	static const struct {
		const char *name;
		int nmea, ubx, reports;
	} captures[] = {
		{ "m8t-timels.ubx", 0, 1511, 151 },
		{ "m9n-timels.ubx", 0, 109, 1 },
		{ "x20p-timels.ubx", 0, 60, 2 },
		{ "ublox-nmea-timels.bin", 28, 26, 1 },
		{ "f9t-nmea-ubx.bin", 252, 83, 0 },
		{ "f9t-ubx-rtcm3.bin", 0, 136, 0 },
		{ "ublox-nmea-ubx-rtcm3.bin", 2, 1, 0 },
		{ "trimble-res720.tsip", 0, 0, 0 },
		{ "trimble-smt360.tsip", 0, 0, 0 },
		{ "furuno-gt88.nmea", 306, 0, 0 },
		{ "gps320fw-rollover.nmea", 96, 0, 0 },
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
		expect_eq(c->scanner.reports, captures[i].reports);
		expect_eq(c->count, captures[i].reports);
	}
	if (!found)
		unit_skip("CAPTURES holds none of the known recordings");
}
