// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sha1.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "format.h"
#include "leaplist.h"

#define FROM_1900	2208988800LL
#define HASH_WORDS	5
#define MAX_DIGITS	15
#define MAX_FILE	(256 * 1024)	/* the published ones have 5 to 11 KiB */
#define BLANKS		" \t\f"
#define UTF8_BOM	"\xef\xbb\xbf"

struct parser {
	struct leap_list *list;
	uint32_t hash[HASH_WORDS];
	bool hashed;
};

bool refuse(struct reason *why, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(why->s, sizeof(why->s), format, args);
	va_end(args);
	return false;
}

static void hash_number(SHA1_CTX *sha, long long number)
{
	struct text digits = format_text("%lld", number);

	SHA1Update(sha, (const uint8_t *)digits.s, strlen(digits.s));
}

/* SHA-1 over the digits of the two dates and of each entry, with nothing between them. */
static void hash_list(const struct leap_list *list, uint32_t words[HASH_WORDS])
{
	uint8_t digest[SHA1_DIGEST_LENGTH];
	SHA1_CTX sha;
	int i;

	SHA1Init(&sha);
	hash_number(&sha, list->updated + FROM_1900);
	hash_number(&sha, list->expires + FROM_1900);
	for (i = 0; i < list->count; i++) {
		hash_number(&sha, list->entry[i].from + FROM_1900);
		hash_number(&sha, list->entry[i].offset);
	}
	SHA1Final(digest, &sha);
	memset(words, 0, sizeof(digest));
	for (i = 0; i < SHA1_DIGEST_LENGTH; i++)
		words[i / 4] = words[i / 4] << 8 | digest[i];
}

bool month_begins(long long posix)
{
	time_t when = posix;
	struct tm tm;

	return posix % DAY == 0 && gmtime_r(&when, &tm) && tm.tm_mday == 1;
}

bool leap_list_append(struct leap_list *list, long long from, long long offset,
		      struct reason *why)
{
	const struct leap_entry *last = list->count ? &list->entry[list->count - 1] : NULL;

	if (list->count == MAX_LEAPS)
		return refuse(why, "more than %d entries", MAX_LEAPS);
	if (!month_begins(from))
		return refuse(why, "%s is not the start of a month", format_time(from).s);
	if (last && from <= last->from)
		return refuse(why, "%s does not come after %s", format_date(from).s,
			      format_date(last->from).s);
	if (last && llabs(offset - last->offset) != 1)
		return refuse(why, "no leap second leads from %lld s to %lld s", last->offset,
			      offset);
	list->entry[list->count++] = (struct leap_entry){ from, offset };
	return true;
}

/* Takes the next word off @text if it is a number. */
static bool take_number(char **text, int base, long long *number)
{
	char *start = *text + strspn(*text, BLANKS);

	*number = strtoll(start, text, base);
	return *text > start && *text - start <= MAX_DIGITS && strchr(BLANKS "#", **text);
}

static bool at_end(const char *text)
{
	return strchr("#", text[strspn(text, BLANKS)]);
}

static bool parse_date(char *text, long long *date, struct reason *why)
{
	if (*date != UNKNOWN)
		return refuse(why, "this date is given twice");
	if (!take_number(&text, 10, date) || !at_end(text))
		return refuse(why, "expected a time in seconds since 1900");
	*date -= FROM_1900;
	return true;
}

/* The groups are numbers: published lists have dropped their leading zeros. */
static bool parse_hash(struct parser *p, char *text, struct reason *why)
{
	long long word;
	int i;

	for (i = 0; i < HASH_WORDS; i++) {
		if (!take_number(&text, 16, &word) || word < 0 || word > UINT32_MAX)
			return refuse(why, "expected a hash of five hexadecimal groups");
		p->hash[i] = word;
	}
	p->hashed = true;
	return true;
}

static bool parse_line(struct parser *p, char *line, struct reason *why)
{
	long long from, offset;

	line += strspn(line, BLANKS);
	if (!strncmp(line, "#$", 2))
		return parse_date(line + 2, &p->list->updated, why);
	if (!strncmp(line, "#@", 2))
		return parse_date(line + 2, &p->list->expires, why);
	if (!strncmp(line, "#h", 2) && strspn(line + 2, BLANKS))
		return parse_hash(p, line + 2, why);
	if (at_end(line))
		return true;
	if (!take_number(&line, 10, &from) || !take_number(&line, 10, &offset) || !at_end(line))
		return refuse(why, "expected a time in seconds since 1900, then an offset");
	return leap_list_append(p->list, from - FROM_1900, offset, why);
}

/* Lines end in LF, CR LF or CR. */
static bool parse_lines(struct parser *p, char *text, struct reason *why)
{
	struct reason fault;
	int number;

	for (number = 1; *text; number++) {
		char *line = text, *end = text + strcspn(text, "\r\n");

		text = end + (*end ? 1 + !strncmp(end, "\r\n", 2) : 0);
		*end = '\0';
		if (!parse_line(p, line, &fault))
			return refuse(why, "line %d: %s", number, fault.s);
	}
	return true;
}

static bool check_whole(const struct parser *p, struct reason *why)
{
	uint32_t hash[HASH_WORDS];

	if (!p->list->count)
		return refuse(why, "it lists no leap second");
	if (p->list->updated == UNKNOWN || p->list->expires == UNKNOWN)
		return refuse(why, "it lacks the #$ or the #@ line");
	if (!p->hashed)
		return refuse(why, "it lacks the #h line, so it may be cut short");
	hash_list(p->list, hash);
	if (memcmp(hash, p->hash, sizeof(hash)))
		return refuse(why, "its hash does not match, so it was edited or damaged");
	return true;
}

bool leap_list_read(FILE *in, struct leap_list *list, struct reason *why)
{
	static char text[MAX_FILE + 1];
	struct parser p = { .list = list };
	size_t len = fread(text, 1, MAX_FILE, in);

	list->count = 0;
	list->updated = UNKNOWN;
	list->expires = UNKNOWN;
	if (ferror(in))
		return refuse(why, "%s", strerror(errno));
	if (len == MAX_FILE)
		return refuse(why, "it is too large to be a leap second list");
	if (memchr(text, '\0', len))
		return refuse(why, "it is UTF-16 or binary; save it as ASCII or UTF-8");

	/* Some editors and transfers leave a mark at the start, or a Ctrl-Z at the end. */
	text[len && text[len - 1] == '\x1a' ? len - 1 : len] = '\0';
	return parse_lines(&p, text + (strncmp(text, UTF8_BOM, 3) ? 0 : 3), why) &&
	       check_whole(&p, why);
}

bool leap_list_load(const char *path, struct leap_list *list, struct reason *why)
{
	struct reason fault;
	struct stat st;
	FILE *in;
	bool ok;

	/* Opening a FIFO would block. */
	if (!stat(path, &st) && !S_ISREG(st.st_mode))
		return refuse(why, "%s is not a regular file", path);
	in = fopen(path, "re");
	if (!in)
		return refuse(why, "%s: %s", path, strerror(errno));
	ok = leap_list_read(in, list, &fault);
	fclose(in);
	return ok || refuse(why, "%s: %s", path, fault.s);
}

void leap_list_write(FILE *out, const struct leap_list *list)
{
	const struct leap_entry *e;
	uint32_t hash[HASH_WORDS];
	int i;

	fputs("# Written by 'timecard serve', from the system's list of leap seconds and what\n"
	      "# GNSS has announced since. Times are seconds since 1900.\n#\n", out);
	fprintf(out, "# Updated %sZ\n#$\t%lld\n", format_time(list->updated).s,
		list->updated + FROM_1900);
	fprintf(out, "# Expires %sZ\n#@\t%lld\n", format_time(list->expires).s,
		list->expires + FROM_1900);
	fputs("#\n# From\t\tTAI-UTC\n", out);
	for (e = list->entry; e < list->entry + list->count; e++)
		fprintf(out, "%lld\t%lld\t# %s\n", e->from + FROM_1900, e->offset,
			format_date(e->from).s);

	hash_list(list, hash);
	fputs("#\n#h", out);
	for (i = 0; i < HASH_WORDS; i++)
		fprintf(out, "%c%08x", i ? ' ' : '\t', hash[i]);
	fputc('\n', out);
}

bool leap_list_same(const struct leap_list *a, const struct leap_list *b)
{
	return a->count == b->count && a->expires == b->expires &&
	       !memcmp(a->entry, b->entry, a->count * sizeof(a->entry[0]));
}

const struct leap_entry *leap_list_at(const struct leap_list *list, long long when)
{
	int i = list->count - 1;

	while (i > 0 && list->entry[i].from > when)
		i--;
	return &list->entry[i];
}
