// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "expect.h"

static void durations(void)
{
	static const struct {
		long long seconds;
		const char *words;
	} cases[] = {
		{ 0, "0 seconds" }, { 1, "1 second" }, { -59, "59 seconds" }, { 60, "1 minute" },
		{ 61, "1 minute 1 second" }, { 3659, "1 hour" }, { 86399, "23 hours 59 minutes" },
		{ 160 * DAY + 2 * HOUR, "160 days 2 hours" }, { 99999999, "3 years 61 days" },
		{}
	}, *c;

	for (c = cases; c->words; c++)
		expect_text(format_text("%lld s is %s", c->seconds, c->words).s, c->words,
			    format_duration(c->seconds).s);
}

static void dates(void)
{
	struct snapshot s = before_leap(END_OF_2016, 1, 36, LEAP_INSERT);

	expect_text("the second before a leap", "2016-12-31T23:59:59Z", format_utc(&s).s);
	expect_text("a leap is named by its own day", "insertion at the end of 2016-12-31",
		    format_leap(&s).s);
	s = last_second_of_2016();
	expect_text("the leap second", "2016-12-31T23:59:60Z", format_utc(&s).s);
	s = locked(END_OF_2016, 37);
	expect_text("the second after a leap", "2017-01-01T00:00:00Z", format_utc(&s).s);
	s.tai_time = UNKNOWN;
	s.tai_now = 100;
	expect_text("a PHC that was never set gives no date", "unknown", format_utc(&s).s);
	expect_text("2^32 is a date", "2106-02-07T06:28:16", format_time(1LL << 32).s);
	expect_text("2^48 - 1 is a date", "8921556-12-07", format_date((1LL << 48) - 1).s);
}

static void wrapping(void)
{
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	print_wrapped(out, "L", 60, "the card's own 'a b c', then more words");
	fclose(out);
	expect_text("a line breaks before a quoted command, not inside it",
		    "the card's own\n", format_text("%.15s", text + 60).s);
	free(text);
}

int main(void)
{
	durations();
	dates();
	wrapping();
	return 0;
}
