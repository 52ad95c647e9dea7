// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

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

long long monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

const char *time_withheld(const struct snapshot *s, long long holdover)
{
	if (!offset_usable(s))
		return "the offset is not known";
	if (s->phc_state == PHC_UNSET)
		return "the card's clock has not been set";
	if (phc_wrong(s))
		return "the card's clock is on the wrong second";
	if (s->phc_state == PHC_UNVERIFIED)
		return "nothing has checked the second of the card's clock";
	if (!phc_usable(s))
		return "the card's clock is not yet in phase";
	if (s->phc_state == PHC_HOLDOVER && s->holdover_time >= holdover)
		return "the card has been in holdover for longer than --holdover allows";
	return NULL;
}
