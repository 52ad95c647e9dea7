// SPDX-License-Identifier: GPL-2.0-only
#include <assert.h>
#include <stdarg.h>
#include <string.h>

#include "problem.h"

static __printf(3, 0) void add_sentence(char *text, size_t size, const char *format, va_list args)
{
	size_t len = strlen(text);

	if (len && len + 1 < size)
		text[len++] = ' ';
	vsnprintf(text + len, size - len, format, args);
}

void problem(struct diagnosis *d, const char *id, const char *format, ...)
{
	struct problem *p = &d->problem[d->count++];
	va_list args;

	assert(d->count <= MAX_PROBLEMS);
	*p = (struct problem){ .id = id };
	va_start(args, format);
	add_sentence(p->cause, sizeof(p->cause), format, args);
	va_end(args);
}

void cause(struct diagnosis *d, const char *format, ...)
{
	struct problem *p = &d->problem[d->count - 1];
	va_list args;

	va_start(args, format);
	add_sentence(p->cause, sizeof(p->cause), format, args);
	va_end(args);
}

void remedy(struct diagnosis *d, const char *format, ...)
{
	struct problem *p = &d->problem[d->count - 1];
	va_list args;

	va_start(args, format);
	add_sentence(p->remedy, sizeof(p->remedy), format, args);
	va_end(args);
}

struct text card_file(const struct snapshot *s, const char *name)
{
	return format_text("/sys/class/timecard/%s/%s", s->card, name);
}

struct text receiver_command(const struct snapshot *s, int n, bool setup)
{
	return format_text("timecard receiver %s%s%s", s->card, n == 2 ? " --port 2" : "",
			   setup ? " --setup --save" : "");
}
