// SPDX-License-Identifier: GPL-2.0-only
/* Every file in the card's directory, against the format that the ABI documents give it. */
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <regex.h>
#include <sys/stat.h>

#include "card_test.h"

#define COUNT		"[0-9]+"
#define INTEGER		"-?[0-9]+"
#define FLAG		"[01]"
#define WORD		"[a-z0-9-]+"
#define LIST		"[A-Za-z0-9]+( [A-Za-z0-9]+)*"
#define DATE		"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:]{8}"
#define CONFLICTS	"receivers|early-leap|offset|time|table"

#define OPTIONAL	1	/* some boards lack it */
#define MAY_NOT_KNOW	2	/* a read may fail with ENODATA */
#define PRIVATE		4	/* its value is never printed */

static const struct format {
	const char *names;
	const char *regex;
	unsigned int flags;
} formats[] = {
	{ "utc/state", "unknown|locked|holdover|expired|manual" },
	{ "utc/source", "gnss[12]-(gxutc|ubx|tsip|esip)|tod|table|manual|none" },
	{ "utc/leap", "unknown|none|insert|delete|inserting" },
	{ "utc/conflict", FLAG },
	{ "utc/conflict_reason", "none|" CONFLICTS },
	{ "utc/generation", COUNT },
	{ "utc/phc_state", "unset|wrong|unverified|acquiring|locked|steered|holdover" },
	{ "utc/phc_step", FLAG },
	{ "utc/holdover_time", COUNT },
	{ "utc/second_label", "current|next" },
	{ "utc/table", "none|" INTEGER " " COUNT "( " COUNT " " INTEGER ")?" },
	{ "utc/tai_offset", INTEGER, MAY_NOT_KNOW },
	{ "utc/tai_time", COUNT, MAY_NOT_KNOW },
	{ "utc/leap_time", COUNT, MAY_NOT_KNOW },
	{ "utc/last_leap_time", COUNT, MAY_NOT_KNOW },
	{ "utc/time_to_leap", INTEGER, MAY_NOT_KNOW },
	{ "utc/valid_until", COUNT, MAY_NOT_KNOW },
	{ "utc/age", COUNT, MAY_NOT_KNOW },
	{ "utc/phc_error", INTEGER, MAY_NOT_KNOW },
	{ "utc/phc_offset", INTEGER, MAY_NOT_KNOW },
	{ "utc_tai_offset", INTEGER },

	{ "gnss?/baud", COUNT },
	{ "gnss?/bytes", COUNT },
	{ "gnss?/frames", COUNT },
	{ "gnss?/reports", COUNT },
	{ "gnss?/checksum_errors", COUNT },
	{ "gnss?/format_errors", COUNT },
	{ "gnss?/rejected", COUNT },
	{ "gnss?/overruns", COUNT },
	{ "gnss?/verdict", "silent|agrees|" CONFLICTS },
	{ "gnss?/talker", "[A-Z]{2}", MAY_NOT_KNOW },
	{ "gnss?/tai_offset", INTEGER, MAY_NOT_KNOW },
	{ "gnss?/leap", "none|insert|delete", MAY_NOT_KNOW },
	{ "gnss?/time_error", INTEGER, MAY_NOT_KNOW },
	{ "gnss1/fix", WORD, OPTIONAL | MAY_NOT_KNOW },
	{ "gnss1/antenna", WORD, OPTIONAL | MAY_NOT_KNOW },
	{ "gnss1/jamming", WORD, OPTIONAL | MAY_NOT_KNOW },
	{ "gnss1/spoofing", WORD, OPTIONAL | MAY_NOT_KNOW },
	{ "gnss1/satellites_*", COUNT, OPTIONAL | MAY_NOT_KNOW },

	{ "serialnum", "[0-9a-f]{2}(:[0-9a-f]{2}){5}", PRIVATE },
	{ "clock_source", "NONE|TOD|IRIG|PPS|PTP|RTC|DCF|REGS|EXT" },
	{ "available_*", LIST },
	{ "ts_window_adjust", COUNT },
	{ "sma?", "IN:( " LIST ")?|OUT: [A-Za-z0-9]+" },
	{ "clock_status_*", INTEGER, OPTIONAL },
	{ "gnss_sync", "SYNC|LOST @ " DATE, OPTIONAL },
	{ "holdover", "[0-3]", OPTIONAL },
	{ "*_pps_cable_delay", INTEGER, OPTIONAL },
	{ "irig_b_mode", "[0-7]", OPTIONAL },
	{ "tod_correction", INTEGER, OPTIONAL },
	{ "tod_protocol", "NMEA|UBX|TSIP|ESIP", OPTIONAL },
	{ "tod_baud_rate", COUNT, OPTIONAL },
	{ "tty/tty*", "ttyS" COUNT, OPTIONAL },
	{ "freq?/seconds", COUNT, OPTIONAL },
	{ "freq?/frequency", "[0-9]*|error|overrun", OPTIONAL },
	{ "gen?/signal", COUNT " " COUNT " " COUNT " " FLAG " " DATE " TAI", OPTIONAL },
	{ "gen?/period", COUNT, OPTIONAL },
	{ "gen?/duty", COUNT, OPTIONAL },
	{ "gen?/phase", COUNT, OPTIONAL },
	{ "gen?/polarity", FLAG, OPTIONAL },
	{ "gen?/running", FLAG, OPTIONAL },
	{ "gen?/start", COUNT "\\." COUNT, OPTIONAL },
};

/* The device core's own file, and ART's binary ones. */
static const char * const formless[] = { "uevent", "disciplining_config", "temperature_table" };

static bool matches(const char *regex, const char *value)
{
	regex_t compiled;
	bool match;

	if (regcomp(&compiled, text("^(%s)$", regex), REG_EXTENDED | REG_NOSUB))
		bail_out("cannot compile %s", regex);
	match = !regexec(&compiled, value, 0, NULL, 0);
	regfree(&compiled);

	return match;
}

/* Returns what is wrong with the file, or NULL. */
static const char *fault_of(const struct card *card, const char *file, const struct format *format)
{
	const char *value = get(card, file);

	if (!value && errno == ENODATA && format->flags & MAY_NOT_KNOW)
		return NULL;
	if (!value)
		return text("%s cannot be read: %m", file);
	if (matches(format->regex, value))
		return NULL;

	return text("%s reads '%s'", file, format->flags & PRIVATE ? "..." : value);
}

static const struct format *format_of(const char *file)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (!fnmatch(formats[i].names, file, FNM_PATHNAME))
			return &formats[i];

	return NULL;
}

static bool is_text(const char *path)
{
	struct stat file;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formless); i++)
		if (!strcmp(basename(path), formless[i]))
			return false;

	return !lstat(path, &file) && S_ISREG(file.st_mode) && file.st_mode & 0400;
}

enum verdict check_files(const struct card *card)
{
	static const char * const places[] = { "*", "utc/*", "gnss?/*", "gen?/*", "freq?/*",
					       "tty/*" };
	size_t i, prefix = strlen(card_path(card, ""));
	bool seen[ARRAY_SIZE(formats)] = { };
	unsigned int checked = 0;
	const char *fault = NULL;
	glob_t found = { };

	for (i = 0; i < ARRAY_SIZE(places); i++)
		glob(card_path(card, places[i]), i ? GLOB_APPEND : 0, NULL, &found);

	for (i = 0; i < found.gl_pathc && !fault; i++) {
		const char *file = found.gl_pathv[i] + prefix;
		const struct format *format = format_of(file);

		if (format) {
			seen[format - formats] = true;
			fault = fault_of(card, file, format);
			checked++;
		} else if (is_text(found.gl_pathv[i])) {
			note("%s is newer than this test, and was not checked", file);
		}
	}
	globfree(&found);

	for (i = 0; i < ARRAY_SIZE(formats) && !fault; i++)
		if (!seen[i] && !(formats[i].flags & OPTIONAL))
			fault = text("%s is missing", formats[i].names);

	return fault ? fail("%s", fault) : pass("%u files", checked);
}
