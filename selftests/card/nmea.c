// SPDX-License-Identifier: GPL-2.0-only
/* Which second the card's own sentences name. They come back to the host on ttyNMEA. */
#include <unistd.h>

#include "card_test.h"

#define LISTEN		(7 * SECOND / 2)
#define LEGACY_SIGN	"/sys/module/ptp_ocp/parameters/legacy_output_offset"

typedef bool parse_fn(const char *sentence, long long *second);

static bool parse_zda(const char *sentence, long long *second)
{
	struct tm tm = { };

	if (sscanf(sentence, "$%*2cZDA,%2d%2d%2d%*[.0-9],%d,%d,%d,", &tm.tm_hour, &tm.tm_min,
		   &tm.tm_sec, &tm.tm_mday, &tm.tm_mon, &tm.tm_year) != 6)
		return false;
	tm.tm_mon -= 1;
	tm.tm_year -= 1900;
	*second = timegm(&tm);

	return true;
}

static bool parse_gxutc(const char *sentence, long long *second)
{
	return sscanf(sentence, "$%*2cUTC,%lld,", second) == 1;
}

static bool is_whole(const char *sentence)
{
	const char *star = strchr(sentence, '*');
	unsigned char sum = 0;

	if (*sentence != '$' || !star)
		return false;
	while (++sentence < star)
		sum ^= *sentence;

	return sum == strtoul(star + 1, NULL, 16);
}

/*
 * Finds how many seconds the sentences are ahead of the clock as they are sent.
 * Reading one late can only make that less, so the most is taken. Returns why
 * there is no answer, or NULL.
 */
static const char *measure(const struct card *card, const char *kind, parse_fn *parse,
			   long long *ahead)
{
	const char *obstacle = tty_obstacle(card, "ttyNMEA");
	long long end = now() + LISTEN, second;
	char line[128], byte;
	size_t len = 0;
	int fd;

	if (obstacle)
		return obstacle;

	*ahead = LLONG_MIN;
	fd = tty_open(card, "ttyNMEA");
	tty_drain(fd);
	while (now() < end && wait_readable(fd, end) && read(fd, &byte, 1) == 1) {
		if (byte == '$' || len == sizeof(line) - 1)
			len = 0;
		line[len++] = byte;
		line[len] = '\0';
		if (byte != '\n' || !is_whole(line) || !parse(line, &second))
			continue;

		second -= phc_read(card) / SECOND;
		if (second > *ahead)
			*ahead = second;
	}

	return *ahead == LLONG_MIN ? text("the card sends no %s", kind) : NULL;
}

/* As measure(), for ZDA, with the offset that the driver has given the core. */
static const char *measure_zda(const struct card *card, long long *ahead, long long *offset)
{
	if (!get_number(card, "utc/tai_offset", offset) || *offset < 2)
		return "the offset is not known, or too small to tell";

	return measure(card, "ZDA", parse_zda, ahead);
}

static bool is_either_sign(long long ahead, long long offset)
{
	return llabs(llabs(ahead) - offset) <= 1;
}

enum verdict check_nmea_sign(const struct card *card)
{
	bool given_plus = !strcmp(read_path(LEGACY_SIGN) ?: "N", "Y");
	long long ahead, offset;
	const char *why = measure_zda(card, &ahead, &offset);

	if (why)
		return skip("%s", why);
	if (!is_either_sign(ahead, offset))
		return fail("ZDA less the clock is %lld s, which neither sign of %lld explains",
			    ahead, offset);

	remedy(given_plus ? "load ptp_ocp without legacy_output_offset" :
			    "load ptp_ocp with legacy_output_offset=1, which turns IRIG and DCF too");

	return conclude(ahead < 0 ? PASSED : FAILED, "the correction is %s, and ZDA is %s",
			(ahead > 0) == given_plus ? "added" : "subtracted",
			ahead < 0 ? "in UTC" : text("%lld s fast", 2 * offset));
}

static enum verdict judge_second(const char *kind, long long ahead)
{
	if (ahead == 0 || ahead == 1)
		return conclude(ahead ? PASSED : FAILED, "%s names the %s second", kind,
				ahead ? "coming" : "current");

	return fail("%s is %lld s from the coming second", kind, ahead - 1);
}

enum verdict check_nmea_second(const struct card *card)
{
	long long ahead, offset;
	const char *why = measure_zda(card, &ahead, &offset);

	if (why)
		return skip("%s", why);
	if (!is_either_sign(ahead, offset))
		return skip("the correction is not understood");

	return judge_second("ZDA", ahead < 0 ? ahead + offset : ahead - offset);
}

enum verdict check_gxutc_second(const struct card *card)
{
	long long ahead;
	const char *why = measure(card, "$GxUTC", parse_gxutc, &ahead);

	if (!why && !ahead)
		remedy("tell what reads ttyNMEA that $GxUTC names the current second");

	return why ? skip("%s", why) : judge_second("$GxUTC", ahead);
}
