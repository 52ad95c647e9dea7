// SPDX-License-Identifier: GPL-2.0-only
/* How NAV-TIMELS and the ToD registers become reports. */
#include "catch.h"
#include "unit.h"
#include "utc/tod_status.h"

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
	expect_eq(report.flags, VALUES | OCP_REPORT_INSERT | OCP_REPORT_TAI_IMPLIED);

	t.change = -1;
	report = scan_timels(&t).report;
	expect_eq(report.flags, VALUES | OCP_REPORT_DELETE | OCP_REPORT_TAI_IMPLIED);
}

TEST(timels_adds_19_for_every_source_and_trusts_no_stored_guess)
{
	struct timels t = eve;

	for (int source = 0; source < 256; source++) {
		unit_case("source %d", source);
		t.offset_source = source;
		expect_eq(scan_timels(&t).report.offset, source == 0 || source == 7 ? 0 : 36);
	}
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

TEST(tod_words_become_reports)
{
	static const struct {
		u32 status, leap;
		int flags, offset, countdown;
	} cases[] = {
		{ 0x10125, 5, OCP_REPORT_OFFSET | OCP_REPORT_LEAP, 37, 0 },
		{ 0x00025, 5, 0, 0, 0 },
		{ 0x00100, 0, 0, 0, 0 },
		{ 0x001ff, 0, 0, 0, 0 },
		{ 0x35124, 90, VALUES | OCP_REPORT_INSERT, 36, 90 },
		{ 0x33124, -90, VALUES | OCP_REPORT_DELETE, 36, -90 },
		{ 0x05124, 0, OCP_REPORT_OFFSET, 36, 0 },
		{ 0x11124, 0, OCP_REPORT_OFFSET, 36, 0 },
		{ 0x30125, 0x7fffffff, OCP_REPORT_OFFSET | OCP_REPORT_LEAP, 37, 0 },
	};
	struct ocp_report report;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		unit_case("%#x", cases[i].status);
		expect(ocp_tod_report(cases[i].status, cases[i].leap, &report));
		expect_eq(report.flags, cases[i].flags);
		expect_eq(report.offset, cases[i].offset);
		expect_eq(report.countdown, cases[i].countdown);
	}
	expect(!ocp_tod_report(0xffffffff, 0xffffffff, &report));
}

TEST(a_receiver_that_sends_no_timeutc_is_told_from_one_that_does)
{
	static const u8 payload[20];
	static struct stream s;

	expect(!ocp_scan_lacks_timeutc(&scan_stream(&s)->scanner));
	put_ubx(&s, 0x01, 0x22, payload, sizeof(payload));
	expect(ocp_scan_lacks_timeutc(&scan_stream(&s)->scanner));
	put_ubx(&s, 0x01, 0x21, payload, sizeof(payload));
	put_ubx(&s, 0x01, 0x22, payload, sizeof(payload));
	expect(!ocp_scan_lacks_timeutc(&scan_stream(&s)->scanner));
}
