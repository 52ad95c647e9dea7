// SPDX-License-Identifier: GPL-2.0-only
/* How $PERDCRW becomes a report. */
#include "catch.h"
#include "unit.h"

#define OFFSET		(OCP_REPORT_NEXT | OCP_REPORT_OFFSET)
#define TIMED		(OFFSET | OCP_REPORT_TAI)
#define NO_LEAP		OCP_REPORT_LEAP
#define INSERT		(OCP_REPORT_LEAP | OCP_REPORT_INSERT | OCP_REPORT_COUNTDOWN)
#define DELETE		(OCP_REPORT_LEAP | OCP_REPORT_DELETE | OCP_REPORT_COUNTDOWN)
#define JAN_2017	1483228800
#define JULY_2012	1341100800

/* The first fields of a sentence, and the TAI that they name at an offset of 37 */
#define NOON		"20240316120000,2,"
#define TAI		1710590437

static struct stream stream;

static struct stream *crw(const char *fields)
{
	unit_case("%s", fields);
	stream.len = 0;
	put_sentence(&stream, "PERDCRW,TPS1,%s", fields);
	return &stream;
}

TEST(a_sentence_gives_the_offset_and_the_time_of_the_coming_pulse)
{
	expect_eq(scan_one(crw(NOON "00000000000000,+18,+18,2")).report.type, OCP_REPORT_ESIP);
	expect_says(crw(NOON "00000000000000,+18,+18,2"), TIMED | NO_LEAP, TAI, 37);
	expect_says(crw(NOON "00000000000000,-01,-01,4"), TIMED | NO_LEAP, TAI - 19, 18);
	expect_says(crw(NOON "00000000000000,+18,+18,2,+00002.910,+4312"), TIMED | NO_LEAP,
		    TAI, 37);
	expect_text(scan_stream(crw(NOON "00000000000000,+18,+18,2"))->scanner.talker, "");
}

TEST(nothing_is_valid_until_the_receiver_has_confirmed_its_offset)
{
	expect_says(crw("19990822000000,0,00000000000000,+16,+00,0"), 0, 0, 0);
	expect_says(crw("20240316120000,1,00000000000000,+18,+18,1"), 0, 0, 0);
}

TEST(a_pulse_that_runs_free_has_no_time)
{
	expect_says(crw(NOON "00000000000000,+18,+18,0"), OFFSET | NO_LEAP, 0, 37);
}

TEST(a_leap_takes_a_date_and_a_future_offset_that_differs)
{
	struct ocp_report report;

	report = scan_one(crw("20120630235000,2,20120701000000,+15,+16,2")).report;
	expect_eq(report.flags, TIMED | INSERT);
	expect_eq(report.countdown, 600);
	expect_eq(report.tai + report.countdown, JULY_2012 + 34);
	report = scan_one(crw("20120630235000,2,20120701000000,+15,+14,2")).report;
	expect_eq(report.flags, TIMED | DELETE);
	expect_eq(report.countdown, 599);

	expect_says(crw(NOON "20261025000000,+18,+18,2"), TIMED | NO_LEAP, TAI, 37);
	expect_says(crw(NOON "20170101000000,+18,+18,2"), TIMED | NO_LEAP, TAI, 37);
	expect_says(crw(NOON "00000000000000,+18,+00,2"), TIMED, TAI, 37);
}

/* The sentence for @tai, from a receiver whose offset changes @late seconds after it should. */
static void put_near_leap(s64 tai, int direction, int late)
{
	s64 change = JAN_2017 + 36 + direction;
	int offset = tai < change + late ? 36 : 36 + direction;
	char text[64] = {};

	stream.len = 0;
	put_perdcrw(&stream, &(struct solution){
		.tai = tai, .offset = tai < change ? 36 : 36 + direction,
		.inserted = direction > 0 && tai == change - 1,
	});
	memcpy(text, stream.bytes + 1, 30);
	stream.len = 0;
	put_sentence(&stream, "%s20170101000000,%+03d,%+03d,2", text, offset - 19, 17 + direction);
}

TEST(through_a_leap_the_time_is_right_or_absent_whenever_the_offset_changes)
{
	for (int direction = -1; direction <= 1; direction += 2) {
		for (int late = -9; late <= 15; late++) {
			for (int at = -20; at <= 20; at++) {
				s64 tai = JAN_2017 + 36 + at;
				struct ocp_frame frame;

				unit_case("leap %d, %d s late, at %d", direction, late, at);
				put_near_leap(tai, direction, late);
				frame = scan_one(&stream);
				expect_eq(frame.refusal, OCP_REFUSED_NOT);
				if (frame.report.tai || at < -10 || (at > 11 && at > late))
					expect_eq(frame.report.tai, tai);
			}
		}
	}
}

TEST(only_a_midnight_that_may_have_a_leap_interrupts_the_time)
{
	expect_says(crw("20170101000000,2,00000000000000,+17,+17,2"), OFFSET | NO_LEAP, 0, 36);
	expect_says(crw("20170331235960,2,20170401000000,+19,+19,2"), OFFSET | NO_LEAP, 0, 38);
	expect_says(crw("20170401000000,2,00000000000000,+18,+18,2"), TIMED | NO_LEAP,
		    1491004837, 37);
}

TEST(a_sentence_that_is_out_of_shape_or_range_is_refused)
{
	static const struct {
		const char *fields;
		enum ocp_refusal refusal;
	} cases[] = {
		{ "", OCP_REFUSED_LENGTH },
		{ NOON "00000000000000,+18,+18", OCP_REFUSED_LENGTH },
		{ NOON "00000000000000,018,+18,2", OCP_REFUSED_SYNTAX },
		{ NOON "0000000000000x,+18,+18,2", OCP_REFUSED_SYNTAX },
		{ NOON "00000000000000,+18,+18,22", OCP_REFUSED_SYNTAX },
		{ NOON "20240701000000,+18,+20,2", OCP_REFUSED_RANGE },
		{ NOON "20241301000000,+18,+19,2", OCP_REFUSED_RANGE },
		{ NOON "99990701000000,+18,+19,2", OCP_REFUSED_RANGE },
		{ "20230229120000,2,00000000000000,+18,+18,2", OCP_REFUSED_RANGE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		expect_eq(scan_one(crw(cases[i].fields)).refusal, cases[i].refusal);

	crw(NOON "00000000000000,+18,+18,2")->bytes[20]++;
	expect_eq(scan_one(&stream).refusal, OCP_REFUSED_CHECKSUM);
}

TEST(other_sentences_of_the_maker_are_passed_over)
{
	stream.len = 0;
	put_sentence(&stream, "PERDCRX,TPS2,1,1,0,200");
	put_sentence(&stream, "PERDCRW,TPS10,1");
	put_sentence(&stream, "PERDCRW");
	expect_eq(scan_stream(&stream)->count, 0);
	expect_eq(scan_stream(&stream)->scanner.nmea.good, 3);
}
