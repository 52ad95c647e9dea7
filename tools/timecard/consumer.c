// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "consumer.h"
#include "timecard.h"

void consumer_say(struct consumer *c, const char *format, ...)
{
	char line[sizeof(c->said)];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	if (!strcmp(line, c->said))
		return;
	memcpy(c->said, line, sizeof(line));
	fprintf(stderr, "%s: %s\n", c->name, line);
}

void *consumer_new(size_t size, const char *name,
		   int (*update)(struct consumer *, const struct card *, struct snapshot *))
{
	struct consumer *c = calloc(1, size);

	if (!c) {
		perror("timecard");
		exit(EXIT_USAGE);
	}
	c->name = name;
	c->update = update;
	return c;
}
