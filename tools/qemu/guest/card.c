// SPDX-License-Identifier: GPL-2.0-only
/* The guest's end of the side channel. */
#include <err.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/io.h>
#include <time.h>

#include "card.h"
#include "channel.h"

static int selected;

void card_select(int index)
{
	selected = index;
}

const char *card_command(const char *format, ...)
{
	/* One page, which writing the command makes present and this process's own. */
	static _Thread_local _Alignas(CHANNEL_SIZE) char page[CHANNEL_SIZE];
	static _Thread_local bool permitted;
	va_list args;
	int len;

	if (!permitted && ioperm(CHANNEL_PORT, 4, 1))
		err(1, "the model's port");
	permitted = true;

	va_start(args, format);
	len = vsnprintf(page, sizeof(page), format, args);
	va_end(args);
	if (len < 0 || len >= CHANNEL_SIZE)
		errx(1, "the command is too long");

	asm volatile("outl %0, %1" : : "a"(selected), "N"(CHANNEL_PORT), "D"(page) : "memory");
	if (page[0] != CHANNEL_OK)
		errx(1, "%s", page[0] == CHANNEL_ERROR ? page + 1 : "the model does not answer");
	return page + 1;
}

long long card_get(const char *name)
{
	return strtoll(card_command("get %s", name), NULL, 10);
}

void card_set(const char *name, long long value)
{
	card_command("set %s %lld", name, value);
}

uint32_t card_peek(const char *reg)
{
	return strtoul(card_command("peek %s", reg), NULL, 16);
}

void card_poke(const char *reg, uint32_t value)
{
	card_command("poke %s %u", reg, value);
}

long long card_now(void)
{
	return card_get("now");
}

/* The guest's clock may be slewed by a tenth, so a long sleep stops short and looks again. */
void card_wait(long long tai)
{
	long long left;

	while ((left = (unsigned long long)tai - card_now()) > 0) {
		struct timespec span;

		if (left > CARD_SECOND / 1000)
			left -= left / 8;
		span.tv_sec = left / CARD_SECOND;
		span.tv_nsec = left % CARD_SECOND;
		nanosleep(&span, NULL);
	}
}
