// SPDX-License-Identifier: GPL-2.0-only
/* How u-blox's messages and the ToD registers become reports. */
#include "catch.h"
#include "unit.h"

#define VALUES		(OCP_REPORT_OFFSET | OCP_REPORT_LEAP | OCP_REPORT_COUNTDOWN)

/* 2016-12-31 23:59:50 UTC. GPS week 1930 began 17 s before UTC's midnight. */
static const struct timels eve = {
	.time_of_week_ms = 7000, .offset_source = 2, .gps_utc = 17, .change_source = 2,
	.change = 1, .countdown = 10, .week = 1929, .day = 7, .valid = 3,
};

static struct stream stream;

static struct ocp_frame scan_timels(const struct timels *fields)
{
	const struct catch *c;

	stream.len = 0;
	put_timels(&stream, fields);
	c = scan_stream(&stream);
	expect_eq(c->count, 1);
	expect_eq(c->frames[0].len, 32);
	expect_eq(c->frames[0].report.type, OCP_REPORT_UBX);
	return c->frames[0];
}

TEST(timels_gives_offset_direction_countdown_and_implied_time)
{
	struct ocp_report report = scan_timels(&eve).report;
	struct timels t = eve;

	expect_eq(report.offset, 36);
	expect_eq(report.countdown, 10);
	expect_eq(report.tai, 1483228826);
	expect_eq(report.flags, VALUES | OCP_REPORT_INSERT | OCP_REPORT_TAI);

	t.change = -1;
	report = scan_timels(&t).report;
	expect_eq(report.flags, VALUES | OCP_REPORT_DELETE | OCP_REPORT_TAI);
}

TEST(timels_adds_19_for_every_source_and_trusts_no_stored_guess)
{
	struct timels t = eve;

	for (int source = 0; source < 256; source++) {
		unit_case("source %d", source);
		t.offset_source = source;
		expect_eq(scan_timels(&t).report.offset, source == 0 || source == 7 ? 0 : 36);
		expect_eq(scan_timels(&t).report.flags & (OCP_REPORT_OFFSET | OCP_REPORT_GUESSED),
			  source == 0 || source == 7 ? OCP_REPORT_GUESSED : OCP_REPORT_OFFSET);
	}

	t.offset_source = 0;
	t.valid = 2;
	expect_eq(scan_timels(&t).report.flags & OCP_REPORT_GUESSED, 0);
}

TEST(timels_valid_bits_are_independent)
{
	static const u8 want[] = {
		0, OCP_REPORT_OFFSET, OCP_REPORT_LEAP | OCP_REPORT_COUNTDOWN, VALUES
	};
	struct timels t = eve;

	t.change = 0;
	for (t.valid = 0; t.valid < 4; t.valid++)
		expect_eq(scan_timels(&t).report.flags & VALUES, want[t.valid]);
}

TEST(timels_has_no_leap_info_without_a_source_for_it)
{
	struct timels t = eve;

	t.change_source = 0;
	expect_eq(scan_timels(&t).report.flags & (OCP_REPORT_LEAP | OCP_REPORT_INSERT), 0);
}

TEST(timels_implies_the_same_time_from_a_phantom_event_or_beidou_days)
{
	struct timels t = eve;

	t.week += 256;
	t.countdown += 256 * 604800 + 1;
	t.time_of_week_ms--;
	expect_eq(scan_timels(&t).report.tai, 1483228826);

	t.change_source = 4;
	t.day = 6;
	expect_eq(scan_timels(&t).report.tai, 1483228826);
}

TEST(timels_implies_no_time_when_its_fields_contradict_each_other)
{
	struct timels t = eve;

	t.time_of_week_ms += 4000;
	expect_eq(scan_timels(&t).report.flags, VALUES | OCP_REPORT_INSERT);
	t = eve;
	t.week = 0;
	expect_eq(scan_timels(&t).report.flags, VALUES | OCP_REPORT_INSERT);
}

TEST(timels_out_of_range_or_of_another_version_is_refused)
{
	struct timels t = eve;

	t.gps_utc = 109;
	expect_eq(scan_timels(&t).report.offset, 128);
	t.gps_utc = 110;
	expect_eq(scan_timels(&t).refusal, OCP_REFUSED_RANGE);
	t = eve;
	t.change = 2;
	expect_eq(scan_timels(&t).refusal, OCP_REFUSED_RANGE);
	t = eve;
	t.version = 1;
	expect_eq(scan_timels(&t).refusal, OCP_REFUSED_VERSION);
}

TEST(a_flipped_bit_in_timels_is_a_checksum_error)
{
	for (int bit = 6 * 8; bit < 32 * 8; bit++) {
		scan_timels(&eve);
		stream.bytes[bit / 8] ^= 1 << bit % 8;
		expect_eq(scan_stream(&stream)->scanner.checksum_errors, 1);
	}
}

static void (*const timed[])(struct stream *, const struct solution *) = {
	put_timegps, put_timeutc
};

static struct ocp_frame scan_solution(size_t which, struct solution n)
{
	stream.len = 0;
	timed[which](&stream, &n);
	return scan_one(&stream);
}

/* The frame of @n with one byte of its payload replaced, and a right checksum. */
static struct ocp_frame scan_changed(size_t which, struct solution n, size_t place, u8 byte)
{
	size_t len = scan_solution(which, n).len - 8;
	u8 payload[24];

	memcpy(payload, stream.bytes + 6, len);
	payload[place] = byte;
	put_ubx(&stream, 0x01, 0x20 + which, payload, len);
	return scan_one(&stream);
}

static const struct solution today = { .tai = 1756150736, .offset = 37 };

TEST(timegps_gives_time_and_offset_and_timeutc_only_the_time)
{
	/* 2025-08-25 19:38:19 UTC: week 2381, and 157117 s into it. */
	static const u8 gps[16] = { 0x48, 0x6a, 0x5d, 0x09, [8] = 0x4d, 0x09, 18, 0x07, 20 };
	static const u8 utc[20] = {
		0x48, 0x6a, 0x5d, 0x09, 20, [12] = 0xe9, 0x07, 8, 25, 19, 38, 19, 0x37
	};

	stream.len = 0;
	put_ubx(&stream, 0x01, 0x20, gps, sizeof(gps));
	expect_says(&stream, OCP_REPORT_TAI | OCP_REPORT_OFFSET, today.tai, 37);
	put_ubx(&stream, 0x01, 0x21, utc, sizeof(utc));
	expect_says(&stream, OCP_REPORT_TAI, today.tai, 0);
	expect_eq(scan_solution(0, today).report.type, OCP_REPORT_UBX_TIMEGPS);
	expect_eq(scan_solution(1, today).report.type, OCP_REPORT_UBX_TIMEUTC);
}

TEST(a_time_needs_both_its_valid_bits_and_the_offset_its_own)
{
	for (int valid = 0; valid < 8; valid++) {
		int time = (valid & 3) == 3 ? OCP_REPORT_TAI : 0;

		unit_case("valid %d", valid);
		expect_eq(scan_changed(0, today, 11, valid).report.flags,
			  time | (valid & 4 ? OCP_REPORT_OFFSET : 0));
		expect_eq(scan_changed(1, today, 19, valid).report.flags, time);
	}
	expect_eq(scan_solution(0, (struct solution){ .tai = 315970000, .no_offset = true })
		  .report.flags, 0);
}

TEST(a_time_that_may_be_over_a_tenth_of_a_second_out_is_not_valid)
{
	struct solution n = today;

	for (size_t i = 0; i < ARRAY_SIZE(timed); i++) {
		n.accuracy_ns = 100000000;
		expect_eq(scan_solution(i, n).report.tai, n.tai);
		n.accuracy_ns++;
		expect_eq(scan_solution(i, n).report.flags, i ? 0 : OCP_REPORT_OFFSET);
		n.accuracy_ns = U32_MAX;
		expect_eq(scan_solution(i, n).report.flags, i ? 0 : OCP_REPORT_OFFSET);
	}
}

/* GPS week 1930 began at TAI 1483228819, and the leap second was 17 s later. */
TEST(the_time_is_right_through_a_new_week_and_a_leap_at_any_rate)
{
	static const int msecs[] = { -1, 0, 1, 199, 250, 800 };
	struct solution n = {};

	for (n.tai = 1483228815; n.tai < 1483228840; n.tai++) {
		n.inserted = n.tai == 1483228836;
		n.offset = n.tai > 1483228836 ? 37 : 36;
		for (size_t i = 0; i < ARRAY_SIZE(timed) * ARRAY_SIZE(msecs); i++) {
			n.msec = msecs[i / 2];
			unit_case("message %zu, TAI %lld and %d ms", i % 2, n.tai, n.msec);
			expect_eq(scan_solution(i % 2, n).report.tai, n.tai);
			expect_eq(scan_solution(i % 2, n).report.msec, n.msec > 1 ? n.msec : 0);
		}
	}
}

TEST(timeutc_is_right_at_any_date_whatever_offset_the_receiver_assumes)
{
	random_seed(1);
	for (int i = 0; i < 2000; i++) {
		struct solution n = {
			.tai = 315964819 + random_in(1, 9000) * 604800 +
			       random_in(0, 1) * random_in(0, 604799),
			.offset = random_in(19, 60), .no_offset = true,
		};

		unit_case("TAI %lld, offset %d", n.tai, n.offset);
		expect_eq(scan_solution(1, n).report.tai, n.tai);
	}
}

TEST(a_time_or_offset_that_cannot_be_is_refused)
{
	expect_eq(scan_changed(0, today, 3, 0x25).refusal, OCP_REFUSED_RANGE);
	expect_eq(scan_changed(0, today, 9, 0x89).refusal, OCP_REFUSED_RANGE);
	expect_eq(scan_changed(0, today, 10, 110).refusal, OCP_REFUSED_RANGE);
	expect_eq(scan_changed(0, today, 10, 110).report.flags, 0);
	expect_eq(scan_changed(1, today, 14, 13).refusal, OCP_REFUSED_RANGE);
	expect_eq(scan_changed(1, today, 16, 18).refusal, OCP_REFUSED_DATE);
}

TEST(other_ubx_frames_of_every_length_count_as_good_unless_damaged)
{
	static struct stream payload;

	random_seed(1);
	put_noise(&payload, 1200);
	for (size_t len = 0; len <= payload.len; len += 1 + len / 40) {
		unit_case("%zu bytes", len);
		stream.len = 0;
		put_ubx(&stream, 0x0a, 0x31, payload.bytes, len);
		put_ubx(&stream, 0x01, 0x07, payload.bytes, len);
		expect_eq(scan_stream(&stream)->scanner.ubx.good, 2);
		stream.bytes[stream.len - 1 - len % 2]++;
		expect_eq(scan_stream(&stream)->scanner.ubx.good, 1);
		expect_eq(scan_stream(&stream)->count, 0);
	}
}
