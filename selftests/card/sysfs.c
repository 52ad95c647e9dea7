// SPDX-License-Identifier: GPL-2.0-only
/* A card's files. A string from here lasts until some dozens more have been made. */
#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

#include "card_test.h"

static char *scratch(void)
{
	static char ring[64][VALUE_SIZE];
	static unsigned int next;

	return ring[next++ % ARRAY_SIZE(ring)];
}

const char *text(const char *format, ...)
{
	char *string = scratch();
	va_list args;

	va_start(args, format);
	vsnprintf(string, VALUE_SIZE, format, args);
	va_end(args);

	return string;
}

/* The content less its last newline, or NULL with errno set. */
const char *read_path(const char *path)
{
	int fd = open(path, O_RDONLY);
	char *value = scratch();
	ssize_t len;

	if (fd < 0)
		return NULL;
	len = read(fd, value, VALUE_SIZE - 1);
	close(fd);
	if (len < 0)
		return NULL;

	value[len - (len && value[len - 1] == '\n')] = '\0';

	return value;
}

const char *card_path(const struct card *card, const char *file)
{
	return text(CLASS "/%s/%s", card->name, file);
}

/* The last part of the link's target, or NULL. */
const char *link_name(const struct card *card, const char *link)
{
	char target[PATH_MAX] = "";

	if (readlink(card_path(card, link), target, sizeof(target) - 1) < 0)
		return NULL;

	return text("%s", basename(target));
}

bool has(const struct card *card, const char *file)
{
	return !access(card_path(card, file), F_OK);
}

const char *get(const struct card *card, const char *file)
{
	return read_path(card_path(card, file));
}

bool is(const struct card *card, const char *file, const char *value)
{
	const char *found = get(card, file);

	return found && !strcmp(found, value);
}

/* Whether that is among the file's words. */
bool lists(const struct card *card, const char *file, const char *word)
{
	return strstr(text(" %s ", get(card, file) ?: ""), text(" %s ", word));
}

const char *connector(int n)
{
	return text("sma%d", n);
}

bool get_number(const struct card *card, const char *file, long long *value)
{
	const char *found = get(card, file);
	char *end;

	if (!found)
		return false;
	*value = strtoll(found, &end, 0);

	return end != found && !*end;
}

/* For a file that always has a value. */
long long number(const struct card *card, const char *file)
{
	long long value;

	if (!get_number(card, file, &value))
		bail_out("%s does not hold an integer", card_path(card, file));

	return value;
}

/* Only the open design's ToD core cannot decode NMEA. */
bool is_open_design(const struct card *card)
{
	const char *protocols = get(card, "available_tod_protocols");

	return protocols && !strstr(protocols, "NMEA");
}

bool try_put(const struct card *card, const char *file, const char *value)
{
	int fd = open(card_path(card, file), O_WRONLY);
	bool taken;

	if (fd < 0)
		return false;
	taken = write(fd, value, strlen(value)) >= 0;
	close(fd);

	return taken;
}

void put(const struct card *card, const char *file, const char *value)
{
	if (!try_put(card, file, value))
		bail_out("cannot write '%s' to %s: %m", value, card_path(card, file));
}
