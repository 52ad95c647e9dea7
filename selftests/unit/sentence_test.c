// SPDX-License-Identifier: GPL-2.0-only
/* How $GxUTC is read: a test for each row of the table in Documentation/receivers.rst. */
#include <ctype.h>

#include "catch.h"
#include "unit.h"

#define EXAMPLE		"$GNUTC,000001483228826,036,00000010,37*41"

static struct stream stream;

static const struct catch *scan_text(const char *text)
{
	unit_case("%.80s", text);
	stream.len = 0;
	put_text(&stream, text);
	return scan_stream(&stream);
}

static const struct catch *scan_sentence(const char *text)
{
	unit_case("%s", text);
	stream.len = 0;
	put_sentence(&stream, "%s", text);
	return scan_stream(&stream);
}

static void expect_report(const char *text, s64 tai, int offset, int countdown, int flags)
{
	const struct catch *c = scan_sentence(text);

	expect_eq(c->count, 1);
	expect_eq(c->frames[0].refusal, OCP_REFUSED_NOT);
	expect_eq(c->frames[0].report.type, OCP_REPORT_GXUTC);
	expect_eq(c->frames[0].report.tai, tai);
	expect_eq(c->frames[0].report.offset, offset);
	expect_eq(c->frames[0].report.countdown, countdown);
	expect_eq(c->frames[0].report.flags, flags);
}

static void expect_refusal(const struct catch *c, enum ocp_refusal refusal)
{
	expect_eq(c->count, 1);
	expect_text(ocp_refusal_text(c->frames[0].refusal), ocp_refusal_text(refusal));
	expect_eq(c->frames[0].report.flags, 0);
	expect_eq(c->scanner.reports, 0);
	expect_eq(c->scanner.checksum_errors, refusal == OCP_REFUSED_CHECKSUM);
	expect_eq(c->scanner.format_errors, refusal != OCP_REFUSED_CHECKSUM);
	expect_text(c->scanner.talker, "");
}

TEST(the_example_gives_its_four_fields_its_talker_and_its_length)
{
	const struct catch *c = scan_text(EXAMPLE "\r\n");

	expect_eq(c->scanner.bytes, 43);
	expect_eq(c->scanner.reports, 1);
	expect_eq(ocp_scan_good_frames(&c->scanner), 1);
	expect_text(c->scanner.talker, "GN");
	expect_eq(c->frames[0].len, 41);
	expect_eq(c->frames[0].after, 2);
	expect_report("GNUTC,000001483228826,036,00000010,37", 1483228826, 36, 10, 0x37);
}

TEST(numbers_may_be_short_padded_or_signed)
{
	expect_report("GNUTC,1,2,3,33", 1, 2, 3, 0x33);
	expect_report("GNUTC,0001483228826,36,-10,33", 1483228826, 36, -10, 0x33);
	expect_report("GNUTC,+000000000000009,+037,+00000008,33", 9, 37, 8, 0x33);
	expect_report("GNUTC,0,-000,-0,33", 0, 0, 0, 0x33);
}

TEST(a_field_that_is_too_wide_or_no_number_is_a_format_error)
{
	static const char * const texts[] = {
		"GNUTC,0000001483228826,36,10,37", "GNUTC,1,0036,10,37", "GNUTC,1,36,000000010,37",
		"GNUTC,1.0,36,10,37", "GNUTC,1, 36,10,37", "GNUTC,1,3A,10,37", "GNUTC,1,-,10,37",
		"GNUTC,1,--3,10,37", "GNUTC,1,36,1-,37", "GNUTC,1,36,10,3", "GNUTC,1,36,10,037",
		"GNUTC,1,36,10,G7", "GNUTC,1,36,10,3G", "GNUTC,1,36,10,", "GNUTC,x,36,10,01",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		expect_refusal(scan_sentence(texts[i]), OCP_REFUSED_SYNTAX);
}

TEST(values_at_the_ends_of_their_ranges_are_read_and_those_beyond_refused)
{
	expect_report("GNUTC,281474976710655,128,0,21", 281474976710655, 128, 0, 0x21);
	expect_report("GNUTC,0,-128,0,21", 0, -128, 0, 0x21);
	expect_refusal(scan_sentence("GNUTC,281474976710656,37,0,21"), OCP_REFUSED_RANGE);
	expect_refusal(scan_sentence("GNUTC,-1,37,0,21"), OCP_REFUSED_RANGE);
	expect_refusal(scan_sentence("GNUTC,1,129,0,21"), OCP_REFUSED_RANGE);
	expect_refusal(scan_sentence("GNUTC,1,-129,0,21"), OCP_REFUSED_RANGE);
}

TEST(a_talker_is_any_two_capitals_but_a_leading_P)
{
	char text[] = "..UTC,1,2,3,33";

	for (text[0] = '0'; text[0] <= 'z'; text[0]++) {
		for (text[1] = '@'; text[1] <= 'a'; text[1]++) {
			bool talker = isupper(text[0]) && isupper(text[1]) && text[0] != 'P';
			const struct catch *c = scan_sentence(text);

			expect_eq(c->count, talker);
			expect(!talker || !strncmp(c->scanner.talker, text, 2));
		}
	}
	expect_eq(scan_sentence("GNUTCX,1,2,3,33")->count, 0);
	expect_eq(scan_sentence("GUTC,1,2,3,33")->count, 0);
}

TEST(hex_digits_may_be_in_either_case)
{
	expect_report("GNUTC,1,2,3,3b", 1, 2, 3, 0x3b);
	expect_report("GNUTC,1,2,3,3B", 1, 2, 3, 0x3b);
	expect_eq(scan_text("$GNUTC,1,2,9,37*75")->scanner.reports, 1);
	expect_eq(scan_text("$GNUTC,1,2,3,37*7F")->scanner.reports, 1);
	expect_eq(scan_text("$GNUTC,1,2,3,37*7f")->scanner.reports, 1);
}

TEST(the_checksum_is_required)
{
	expect_refusal(scan_text("$GNUTC,1,2,3,37*7E\r\n"), OCP_REFUSED_CHECKSUM);
	expect_refusal(scan_text("$GNUTC,1,2,3,37*6F\r\n"), OCP_REFUSED_CHECKSUM);
	expect_refusal(scan_text("$GNUTC,1,2,3,37\r\n"), OCP_REFUSED_CUT_SHORT);
	expect_refusal(scan_text("$GNUTC,1,2,3,37*\r\n"), OCP_REFUSED_CUT_SHORT);
	expect_refusal(scan_text("$GNUTC,1,2,3,37*7\r\n"), OCP_REFUSED_CUT_SHORT);
	expect_refusal(scan_text("$GNUTC,1,2$"), OCP_REFUSED_CUT_SHORT);
}

TEST(no_single_flipped_bit_gives_another_report)
{
	for (size_t bit = 0; bit < 8 * strlen(EXAMPLE); bit++) {
		char text[] = EXAMPLE "\r\n";

		text[bit / 8] ^= 1 << bit % 8;
		expect_eq(scan_text(text)->scanner.reports, 0);
	}
}

TEST(a_sentence_is_complete_at_its_second_digit_whatever_follows)
{
	expect_eq(scan_text(EXAMPLE)->scanner.reports, 1);
	expect_eq(scan_text(EXAMPLE "\n" EXAMPLE "\r" EXAMPLE EXAMPLE "7")->scanner.reports, 4);
}

TEST(there_are_exactly_four_fields)
{
	static const char * const texts[] = {
		"GNUTC", "GNUTC,", "GNUTC,1,2,37", "GNUTC,1,2,3,37,", "GNUTC,1,2,3,4,37",
		"GNUTC,081530.000,4807.03812,N,01131.00046,E,1,14,0.9,545.4,M,230321,0,0,2,18,18,0",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		expect_refusal(scan_sentence(texts[i]), OCP_REFUSED_FIELD_COUNT);
}

TEST(a_field_may_be_empty_only_if_its_valid_bit_is_clear)
{
	expect_report("GNUTC,,,,00", 0, 0, 0, 0);
	expect_report("GNUTC,,37,,03", 0, 37, 0, 0x03);
	expect_refusal(scan_sentence("GNUTC,,37,5,31"), OCP_REFUSED_EMPTY);
	expect_refusal(scan_sentence("GNUTC,9,,5,31"), OCP_REFUSED_EMPTY);
	expect_refusal(scan_sentence("GNUTC,9,37,,31"), OCP_REFUSED_EMPTY);
}

TEST(valid_bits_are_independent_and_the_top_two_ignored)
{
	for (int status = 0; status < 256; status++) {
		stream.len = 0;
		put_sentence(&stream, "GNUTC,9,8,7,%02X", status);
		stream.bytes[stream.len - 3] = 0;
		expect_report(strdupa((char *)stream.bytes + 1), status & 0x20 ? 9 : 0,
			      status & 0x01 ? 8 : 0, status & 0x10 ? 7 : 0,
			      status & (status & 0x02 ? 0x3f : 0x33));
	}
	expect_report("GNUTC,999999999999999,999,5,10", 0, 0, 5, 0x10);
}

TEST(a_countdown_of_eight_nines_is_a_clamp)
{
	expect_report("GNUTC,1,2,-99999999,33", 1, 2, -99999999, 0x33 | OCP_REPORT_CLAMPED);
	expect_report("GNUTC,1,2,99999999,33", 1, 2, 99999999, 0x33 | OCP_REPORT_CLAMPED);
	expect_report("GNUTC,1,2,-99999998,33", 1, 2, -99999998, 0x33);
}

TEST(an_endless_line_is_one_format_error)
{
	static const char * const starts[] = { "$GNUTC,", "$GPGGA," };

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		scan_text(starts[i]);
		while (stream.len < 70000)
			put_text(&stream, "1234567");
		expect_refusal(scan_stream(&stream), OCP_REFUSED_TOO_LONG);
	}
}

TEST(other_sentences_count_as_good_frames_and_never_as_errors)
{
	const struct catch *c;

	scan_text("$GPGGA,bad*00\r\n$GPRMC,cut\r\n$$$*$*00");
	put_sentence(&stream, "GPTXT,01,01,02,u-blox AG (c) #1 & 100%%!");
	put_sentence(&stream, "PUBX,03,%0284d", 0);
	c = scan_stream(&stream);
	expect_eq(c->count, 0);
	expect_eq(ocp_scan_good_frames(&c->scanner), 2);
}
