// SPDX-License-Identifier: GPL-2.0-only
/* tzdata's list is the oracle: cut short, and joined with a card, it must come back whole. */
#include <stdlib.h>

#include "expect.h"
#include "leaplist.h"

#define MID_2015	1435708800LL
#define MID_2016	1467331200LL

static struct leap_list real, none;
static char real_text[65536];

static const char *parse(const char *text, size_t len, struct leap_list *list)
{
	FILE *in = fmemopen((void *)text, len, "r");
	static struct reason why;
	bool ok = leap_list_read(in, list, &why);

	fclose(in);
	return ok ? "" : why.s;
}

/* The real list with each @old replaced must be accepted, or refused with @fault. */
static void edited(const char *name, const char *old, const char *new, const char *fault)
{
	const char *from = real_text, *hit, *result;
	struct leap_list list;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);

	for (; (hit = strstr(from, old)); from = hit + strlen(old))
		fprintf(out, "%.*s%s", (int)(hit - from), from, new);
	fputs(from, out);
	fclose(out);
	result = parse(text, len, &list);
	expect(name, from != real_text &&
	       (fault ? !!strstr(result, fault) : !*result && leap_list_same(&list, &real)));
	free(text);
}

static void reading(void)
{
	size_t len, cut = strstr(real_text, "\n#h") - real_text;
	struct leap_list list;
	bool refused = true;

	edited("CR LF line ends are read", "\n", "\r\n", NULL);
	edited("CR line ends are read", "\n", "\r", NULL);
	edited("blank lines are read", "\n", "\n\t\n", NULL);
	edited("a changed date fails the hash", "3692217600", "3707856000", "hash does not match");
	edited("a date in mid-month is named", "3692217600", "3692304000", "start of a month");
	edited("a word for a number is named", "3692217600", "3692217600x", "expected a time");
	edited("an overlong number is named", "3692217600", "99999999999999999999", "expected");
	edited("entries out of order are named", "3692217600", "2272060800", "does not come after");
	edited("a list needs its expiry", "#@", "# ", "lacks the #$ or the #@");
	expect("UTF-16 is named", strstr(parse("\xff\xfe#\0\n\0", 6, &list), "UTF-16"));
	for (len = 1; len < cut + 40; len++)
		refused &= !!*parse(real_text, len, &list);
	expect("a list cut short at any byte is refused", refused);
}

/* The list as it was published before the leap of @midnight was decided. */
static struct leap_list before(long long midnight)
{
	struct leap_list list = real;

	while (list.entry[list.count - 1].from >= midnight)
		list.count--;
	list.expires = midnight - 180 * DAY;
	return list;
}

/* @wanted: the entries since 2015, or words from the refusal. */
static struct leap_list joins(const char *name, struct leap_list history,
			      const struct leap_list *previous, struct snapshot s,
			      const char *wanted)
{
	struct text got = {};
	struct leap_list out;
	struct reason why;
	int i;

	if (s.valid_until == UNKNOWN && s.state == STATE_LOCKED)
		s.valid_until = utc_now(&s) < MID_2017 - DAY ? MID_2017 : MID_2017 + 184 * DAY;
	if (!leap_list_join(&history, previous, &s, &out, &why)) {
		expect_text(name, wanted, strstr(why.s, wanted) ? wanted : why.s);
		return none;
	}
	for (i = before(MID_2015).count; i < out.count; i++)
		got = format_text("%s%s=%lld;", got.s, format_date(out.entry[i].from).s,
				  out.entry[i].offset);
	if (history.expires > s.valid_until)
		s.valid_until = history.expires;
	expect_text(name, wanted, out.expires == s.valid_until ? got.s : "a wrong expiry");
	return out;
}

#define UP_TO_2015	"2015-07-01=36;"
#define UP_TO_2017	UP_TO_2015 "2017-01-01=37;"

static void stale_history(void)
{
	struct snapshot pending = before_leap(END_OF_2016, 100 * DAY, 36, LEAP_INSERT);
	struct snapshot after = locked(END_OF_2016 + DAY, 37), dated = after;
	struct leap_list old = before(END_OF_2016), own;

	own = joins("an announced leap is added", old, &none, pending, UP_TO_2017);
	joins("a withdrawn leap is taken out", old, &own, locked(END_OF_2016 - DAY, 36),
	      UP_TO_2015);
	joins("so is one withdrawn unseen", old, &own, locked(END_OF_2016 + DAY, 36), UP_TO_2015);
	joins("the leap second itself joins", old, &none, last_second_of_2016(), UP_TO_2017);
	joins("the earlier file dates a past leap", old, &own, after, UP_TO_2017);
	joins("and a later leap is added to that", old, &own,
	      before_leap(MID_2017, 60, 37, LEAP_DELETE), UP_TO_2017 "2017-07-01=36;");
	joins("an undated leap is not invented", old, &none, after, "does not date");

	dated.last_leap_time = END_OF_2016;
	joins("the receiver dates a past leap", old, &none, dated, UP_TO_2017);
	joins("one date does not cover two leaps", before(MID_2015), &none, dated, "does not date");
	dated.last_leap_time = MID_2015;
	joins("nor does a date that the history has", old, &none, dated, "does not date");
	dated.last_leap_time = MID_2016;
	joins("nor one that the history rules out", old, &none, dated, "does not date");
	dated = locked(MID_2017 + DAY, 37);
	dated.last_leap_time = MID_2017;
	joins("a postponed leap gets its true date", old, &own, dated, UP_TO_2015 "2017-07-01=37;");
}

static void current_history(void)
{
	struct leap_list list = before(MID_2017);
	struct snapshot s = locked(END_OF_2016 - 170 * DAY, 36);

	list.expires = MID_2017 + DAY;
	s.valid_until = END_OF_2016;
	joins("a leap that the satellites have yet to learn stays", list, &none, s, UP_TO_2017);
	joins("a leap that both know is entered once", list, &none,
	      before_leap(END_OF_2016, 60, 36, LEAP_INSERT), UP_TO_2017);
	joins("a leap that GNSS denies is a contradiction", list, &none,
	      locked(END_OF_2016 - 60, 36), "GNSS announces none");
	joins("so is the other direction", list, &none,
	      before_leap(END_OF_2016, 60, 36, LEAP_DELETE), "rules out");
	joins("so is a leap that the history denies", list, &none,
	      before_leap(MID_2017, 60, 37, LEAP_INSERT), "rules out");
	joins("so is another offset", list, &none, locked(END_OF_2016 + DAY, 35), "card has 35");
	s.state = STATE_MANUAL;
	s.valid_until = UNKNOWN;
	joins("a manual offset has no expiry", list, &none, s, "how long");
	s.state = STATE_EXPIRED;
	joins("an expired offset is not used", list, &none, s, "not known");
}

/* @wanted: the date of expiry, or words from the refusal. */
static void expires(const char *name, const struct leap_list *history,
		    const struct leap_list *previous, const struct snapshot *s, const char *wanted)
{
	struct leap_list out;
	struct reason why;

	if (leap_list_join(history, previous, s, &out, &why))
		expect_text(name, wanted, format_date(out.expires).s);
	else
		expect_text(name, wanted, strstr(why.s, wanted) ? wanted : why.s);
}

static void lifetime(void)
{
	struct snapshot s = locked(END_OF_2016 + 30 * DAY, 37);
	struct leap_list list = before(MID_2017), own = list;

	list.expires = MID_2017 + 180 * DAY;
	s.valid_until = MID_2017;
	expires("the file lasts as long as its history", &list, &none, &s, "2017-12-28");
	list.expires = MID_2017 - 3 * DAY;
	expires("or as long as GNSS says", &list, &none, &s, "2017-07-01");

	s.state = STATE_HOLDOVER;
	snprintf(s.source, sizeof(s.source), "table");
	s.valid_until = list.expires;
	expires("the table adds nothing to its own list", &list, &none, &s, "2017-06-28");
	s.valid_until = MID_2017 + 180 * DAY;
	expires("a later table is good until its own expiry", &list, &none, &s, "2017-12-28");
	own.expires = MID_2017 + 184 * DAY;
	expires("what GNSS has said is not cut back to that", &list, &own, &s, "reaches further");

	s.state = STATE_UNKNOWN;
	expires("nor is it when the card knows nothing", &list, &own, &s, "not known");
	own.expires = END_OF_2016;
	expires("but a newer history is then taken as it is", &list, &own, &s, "2017-06-28");
}

/* @now is the card's time, if it has one. @wanted: the table, or words from the refusal. */
static void gives(const char *name, const struct leap_list *list, long long now,
		  const char *wanted)
{
	struct snapshot s = locked(0, 37);
	struct reason why;
	struct text table;

	s.tai_time = now == UNKNOWN ? UNKNOWN : now + 37;
	if (leap_list_table(list, &s, &table, &why))
		expect_text(name, wanted, table.s);
	else
		expect_text(name, wanted, strstr(why.s, wanted) ? wanted : why.s);
}

static void tables(void)
{
	static const char pending[] = "36 1498608000 1483228800 37";
	struct leap_list list = before(MID_2017);

	list.updated = MID_2016 + 7 * DAY;
	list.expires = MID_2017 - 3 * DAY;
	gives("a table has the leap that its list announces", &list, END_OF_2016 - DAY, pending);
	gives("also for a card with no time", &list, UNKNOWN, pending);
	gives("and just after the leap", &list, END_OF_2016 + HOUR, pending);
	gives("later it has the new offset", &list, END_OF_2016 + 2 * DAY, "37 1498608000");
	gives("to the list's last second", &list, list.expires - 1, "37 1498608000");
	gives("an expired list gives none", &list, list.expires, "expired on 2017-06-28");
	gives("a date 1024 weeks early gets no old offset", &list, END_OF_2016 - 7168 * DAY,
	      "before the leap second of 2015-06-30");
	list.updated = END_OF_2016 + 7 * DAY;
	gives("a list that is younger than its last leap needs no time", &list, UNKNOWN,
	      "37 1498608000");
	list.updated = MID_2015 - DAY;
	gives("a table ends before a second leap", &list, UNKNOWN, "35 1483142400 1435708800 36");
}

static void writing(void)
{
	struct leap_list list;
	size_t len;
	char *text;
	FILE *out = open_memstream(&text, &len);

	leap_list_write(out, &real);
	fclose(out);
	expect("what is written reads back",
	       !*parse(text, len, &list) && leap_list_same(&list, &real));
	free(text);
}

int main(void)
{
	FILE *in = fopen("/usr/share/zoneinfo/leap-seconds.list", "r");
	size_t len = fread(real_text, 1, sizeof(real_text) - 1, in);

	fclose(in);
	expect_text("tzdata's list is read, and its hash matches", "",
		    parse(real_text, len, &real));
	reading();
	writing();
	stale_history();
	current_history();
	lifetime();
	tables();
	return 0;
}
