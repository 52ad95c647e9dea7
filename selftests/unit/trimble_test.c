// SPDX-License-Identifier: GPL-2.0-only
/* How the timing packets of both TSIPs become reports. */
#include "catch.h"
#include "unit.h"

#define BOTH		(OCP_REPORT_TAI | OCP_REPORT_OFFSET)
#define PENDING		(OCP_REPORT_LEAP | OCP_REPORT_PENDING)
#define JAN_2017	1483228800

/* 2024-03-16 16:16:16 GPS time, in week 2305, so that many a DLE has to be doubled. */
#define TAI		1710605795
static const u8 ab[18] = {
	0x8f, 0xab, 0x00, 0x08, 0xcd, 0xd0, 0x09, 0x01, 0, 18, 0x00, 16, 16, 16, 16, 3, 0x07, 0xe8
};

static const u8 a1[36] = {
	0xa1, 0x00, [5] = 0x00, 0x08, 0xcd, 0xd0, 0x09, 0x01, 16, 16, 16, 3, 16, 0x07, 0xe8,
	0, 0, 0x03, 0, 18,
};

static void (*const timings[])(struct stream *, const struct solution *) = { put_8fab, put_a100 };

static struct stream stream;

static struct stream *ab_with(size_t place, u8 byte)
{
	u8 packet[sizeof(ab)];

	memcpy(packet, ab, sizeof(ab));
	packet[place] = byte;
	stream.len = 0;
	put_tsip(&stream, packet, sizeof(packet));
	return &stream;
}

static struct stream *a1_with(size_t place, u8 byte)
{
	u8 packet[sizeof(a1)];

	memcpy(packet, a1, sizeof(a1));
	packet[place] = byte;
	stream.len = 0;
	put_tsip1(&stream, packet, sizeof(packet));
	return &stream;
}

TEST(the_flags_of_8FAB_say_which_of_time_and_offset_are_valid)
{
	expect_eq(scan_one(ab_with(10, 0)).report.type, OCP_REPORT_TSIP);
	expect_says(ab_with(10, 0x00), BOTH, TAI, 37);
	expect_says(ab_with(10, 0x02), BOTH, TAI, 37);
	expect_says(ab_with(10, 0x04), OCP_REPORT_OFFSET, 0, 37);
	expect_says(ab_with(10, 0x08), OCP_REPORT_TAI, TAI, 0);
	expect_says(ab_with(10, 0x0c), 0, 0, 0);
	expect_says(ab_with(10, 0x10), 0, 0, 0);
}

TEST(the_flags_of_A100_do_the_same_in_the_time_of_GPS_or_Galileo)
{
	expect_says(a1_with(20, 3), BOTH, TAI, 37);
	expect_says(a1_with(20, 2), OCP_REPORT_TAI, TAI, 0);
	expect_says(a1_with(20, 1), OCP_REPORT_OFFSET, 0, 37);
	expect_says(a1_with(20, 0), 0, 0, 0);
	expect_says(a1_with(18, 3), BOTH, TAI, 37);
	expect_says(a1_with(18, 1), 0, 0, 0);
	expect_says(a1_with(18, 2), 0, 0, 0);
}

TEST(a_week_that_has_rolled_over_does_not_change_the_date)
{
	expect_says(ab_with(6, 0x05), BOTH, TAI, 37);
	expect_says(ab_with(6, 0x01), BOTH, TAI, 37);
	expect_eq(scan_one(ab_with(6, 0x07)).refusal, OCP_REFUSED_DATE);
}

TEST(no_flipped_bit_gives_another_time_though_8FAB_has_no_checksum)
{
	for (size_t bit = 2 * 8; bit < sizeof(ab) * 8; bit++) {
		struct ocp_frame frame;

		/* Only the tracker can catch the flag that puts the date in UTC. */
		if (bit == 10 * 8)
			continue;
		unit_case("bit %zu", bit);
		frame = scan_one(ab_with(bit / 8, ab[bit / 8] ^ 1 << bit % 8));
		expect(!frame.report.tai || frame.report.tai == TAI);
	}
	expect_eq(scan_one(ab_with(11, 17)).refusal, OCP_REFUSED_DATE);
	expect_eq(scan_one(ab_with(15, 13)).refusal, OCP_REFUSED_RANGE);
	expect_eq(scan_one(ab_with(8, 1)).refusal, OCP_REFUSED_RANGE);
}

TEST(no_flipped_bit_in_version_1_gives_a_report)
{
	size_t len = a1_with(20, 3)->len;

	for (size_t bit = 0; bit < len * 8; bit++) {
		unit_case("bit %zu", bit);
		a1_with(20, 3)->bytes[bit / 8] ^= 1 << bit % 8;
		expect_eq(scan_stream(&stream)->scanner.reports, 0);
		expect_eq(scan_stream(&stream)->scanner.tsip.good, 0);
	}
	a1_with(20, 3)->bytes[len - 4]++;
	expect_eq(scan_one(&stream).refusal, OCP_REFUSED_CHECKSUM);
}

static void expect_through_leap(int direction, bool utc_dates)
{
	struct solution n = { .utc_dates = utc_dates };
	s64 change = JAN_2017 + 36 + direction;

	for (n.tai = change - 30; n.tai < change + 30; n.tai++) {
		n.offset = n.tai < change ? 36 : 36 + direction;
		n.inserted = direction > 0 && n.tai == change - 1;
		for (size_t i = 0; i < ARRAY_SIZE(timings); i++) {
			unit_case("packet %zu, leap %d, TAI %lld", i, direction, n.tai);
			stream.len = 0;
			timings[i](&stream, &n);
			expect_says(&stream, BOTH, n.tai, n.offset);
		}
	}
}

TEST(the_time_is_right_through_either_leap_in_GPS_time_and_in_UTC)
{
	for (int i = 0; i < 4; i++)
		expect_through_leap(i & 1 ? 1 : -1, i & 2);
}

/* 23:59:60 is 17 s into week 1930. */
TEST(a_repeated_second_or_an_early_offset_in_UTC_gives_no_time)
{
	u8 packet[] = {
		0x8f, 0xab, 0, 0, 0, 17, 0x07, 0x8a, 0, 17, 0x03, 59, 59, 23, 31, 12, 0x07, 0xe0
	};

	stream.len = 0;
	put_tsip(&stream, packet, sizeof(packet));
	expect_says(&stream, OCP_REPORT_OFFSET, 0, 36);

	packet[9] = 18;
	packet[11] = 60;
	put_tsip(&stream, packet, sizeof(packet));
	expect_says(&stream, OCP_REPORT_OFFSET, 0, 37);
}

TEST(a_time_of_week_in_UTC_gives_a_time_only_with_a_valid_offset)
{
	expect_says(ab_with(10, 0x01), BOTH, TAI + 18, 37);
	expect_says(ab_with(10, 0x09), 0, 0, 0);
	expect_says(a1_with(18, 0x08), BOTH, TAI + 18, 37);
}

TEST(alarms_give_the_leap_and_say_there_is_none_only_with_an_almanac)
{
	static const struct {
		bool v1;
		int alarms, flags;
	} cases[] = {
		{ false, 0x0000, OCP_REPORT_LEAP }, { false, 0x007f, OCP_REPORT_LEAP },
		{ false, 0x0080, PENDING }, { false, 0x0880, PENDING },
		{ false, 0x0800, 0 }, { false, 0x0180, 0 },
		{ true, 0x0000, OCP_REPORT_LEAP }, { true, 0x01db, OCP_REPORT_LEAP },
		{ true, 0x0204, OCP_REPORT_LEAP | OCP_REPORT_INSERT },
		{ true, 0x0404, OCP_REPORT_LEAP | OCP_REPORT_DELETE },
		{ true, 0x0004, PENDING }, { true, 0x0604, PENDING },
		{ true, 0x0028, 0 }, { true, 0x0200, 0 },
	};

	stream.len = 0;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		u8 high = cases[i].alarms >> 8, low = cases[i].alarms;

		unit_case("case %zu", i);
		if (cases[i].v1)
			put_tsip1(&stream, (u8[22]) { 0xa3, 0x00, [7] = high, low }, 22);
		else
			put_tsip(&stream, (u8[69]) { 0x8f, 0xac, [11] = high, low }, 69);
		expect_says(&stream, cases[i].flags, 0, 0);
	}
}

TEST(a_packet_of_the_wrong_length_is_an_error_only_after_a_good_one)
{
	u8 packet[OCP_TSIP_KEPT] = { 0x8f, 0xab };

	for (size_t len = 2; len < sizeof(packet); len++) {
		const struct catch *c;

		if (len == sizeof(ab))
			continue;
		unit_case("%zu bytes", len);
		stream.len = 0;
		put_tsip(&stream, packet, len);
		put_tsip(&stream, ab, sizeof(ab));
		put_tsip(&stream, packet, len);

		c = scan_stream(&stream);
		expect_eq(c->count, 2);
		expect_eq(c->frames[1].refusal, OCP_REFUSED_LENGTH);
		expect_eq(c->scanner.tsip.good, 1);
	}
}

TEST(what_looks_like_a_start_inside_a_packet_does_not_hide_it)
{
	stream.len = 0;
	put_tsip(&stream, (u8[69]) { 0x8f, 0xac, [40] = 0x10, 0x8f, 0xab, 0x10, 0x03, 0x10 }, 69);
	expect_says(&stream, OCP_REPORT_LEAP, 0, 0);
}

TEST(other_packets_count_as_good_only_if_they_have_a_checksum)
{
	for (size_t len = 6; len <= OCP_TSIP_KEPT; len++) {
		unit_case("%zu bytes", len);
		stream.len = 0;
		put_tsip1(&stream, (u8[OCP_TSIP_KEPT]) { 0xa2, 0x00 }, len);
		put_tsip(&stream, (u8[OCP_TSIP_KEPT]) { 0x6d, 0x6d }, len);
		expect_eq(scan_stream(&stream)->scanner.tsip.good, 1);
		expect_eq(scan_stream(&stream)->count, 0);
		stream.bytes[2]++;
		expect_eq(scan_stream(&stream)->scanner.tsip.good, 0);
	}
}
