// SPDX-License-Identifier: GPL-2.0-only
/* The side channel for shell scripts.  Most commands go to the model as they are. */
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "card.h"
#include "channel.h"

static const char usage[] =
	"usage: cardctl [-c CARD] COMMAND\n"
	"\n"
	"  time                      true TAI\n"
	"  wait TAI[.FRACTION]       sleep until then\n"
	"  get NAME...               values, counters and settings, of one instant\n"
	"  set NAME VALUE            change a setting\n"
	"  clear                     zero the counters\n"
	"  blocks                    the blocks of this card\n"
	"  regs [BLOCK]              the registers that can be written\n"
	"  peek REG...               read, with no side effect; REG is [BLOCK+]OFFSET\n"
	"  poke REG VALUE            store, with no side effect\n"
	"  write REG VALUE           write as the host would\n"
	"  written REG               when the host last wrote it\n"
	"  step NS                   make the PHC jump\n"
	"  reset                     reset the timing cores\n"
	"  error KIND                a PCIe error: correctable, nonfatal or fatal\n"
	"  inject UART HEX           the far end sends these bytes\n"
	"  sent UART                 all that the host has transmitted, in hex\n"
	"  config UART               how its u-blox differs from one as sold\n"
	"  power-cycle UART          turn its u-blox off and on\n"
	"  dump|cat MEMORY AT LEN    flash, eeprom or mac-eeprom, in hex or as it is\n"
	"  load MEMORY AT HEX        change it\n";

static long long to_integer(const char *text)
{
	long long value;
	char *end;

	errno = 0;
	value = strtoll(text, &end, 0);
	if (errno || end == text || *end || value < 0)
		errx(2, "'%s' is not a number", text);
	return value;
}

static void wait_until(const char *text)
{
	char *rest;
	unsigned long long tai = strtoull(text, &rest, 10) * CARD_SECOND;

	if (*rest == '.') {
		rest++;
		for (long long unit = CARD_SECOND / 10; isdigit(*rest); unit /= 10)
			tai += (*rest++ - '0') * unit;
	}
	if (!isdigit(*text) || *rest)
		errx(2, "'%s' is not a time", text);
	card_wait(tai);
}

static void print_all_regs(void)
{
	char blocks[CHANNEL_SIZE];

	snprintf(blocks, sizeof(blocks), "%s", card_command("blocks"));
	for (char *name = strtok(blocks, "\n"); name; name = strtok(NULL, "\n"))
		fputs(card_command("regs %s", name), stdout);
}

static void print_sent(const char *uart)
{
	const char *hex;

	for (size_t at = 0; *(hex = card_command("sent %s %zu", uart, at)); at += strlen(hex) / 2)
		fputs(hex, stdout);
	putchar('\n');
}

static int digit(char c)
{
	return c <= '9' ? c - '0' : c - 'a' + 10;
}

static void print_memory(const char *memory, long long at, long long len, bool raw)
{
	for (; len > 0; at += CHANNEL_CHUNK, len -= CHANNEL_CHUNK) {
		const char *hex = card_command("dump %s %lld %lld", memory, at,
					       len < CHANNEL_CHUNK ? len : CHANNEL_CHUNK);

		if (!raw)
			fputs(hex, stdout);
		for (; raw && *hex; hex += 2)
			putchar_unlocked(digit(hex[0]) << 4 | digit(hex[1]));
	}
	if (!raw)
		putchar('\n');
}

/* To a memory from offset @at, or to a UART if that is negative */
static void send_hex(const char *target, long long at, const char *hex)
{
	size_t len = strlen(hex);

	if (len % 2 || strspn(hex, "0123456789abcdefABCDEF") != len)
		errx(2, "'%.40s' is not pairs of hex digits", hex);
	for (size_t done = 0; done < len / 2; done += CHANNEL_CHUNK) {
		if (at < 0)
			card_command("inject %s %.*s", target, 2 * CHANNEL_CHUNK, hex + 2 * done);
		else
			card_command("load %s %lld %.*s", target, at + (long long)done,
				     2 * CHANNEL_CHUNK, hex + 2 * done);
	}
}

static void pass_on(char **word)
{
	char text[CHANNEL_SIZE];
	size_t len = 0;

	for (; *word; word++) {
		len += snprintf(text + len, sizeof(text) - len, " %s", *word);
		if (len >= sizeof(text))
			errx(2, "the command is too long");
	}
	fputs(card_command("%s", text + 1), stdout);
}

static bool is(char **argv, const char *name, int args)
{
	int count = 0;

	while (argv[count + 1])
		count++;
	return !strcmp(argv[0], name) && count == args;
}

int main(int argc, char **argv)
{
	if (argc > 2 && !strcmp(argv[1], "-c")) {
		card_select(to_integer(argv[2]));
		argv += 2;
	}
	if (!*++argv) {
		fputs(usage, stderr);
		return 2;
	}

	if (is(argv, "--help", 0))
		fputs(usage, stdout);
	else if (is(argv, "wait", 1))
		wait_until(argv[1]);
	else if (is(argv, "regs", 0))
		print_all_regs();
	else if (is(argv, "sent", 1))
		print_sent(argv[1]);
	else if (is(argv, "dump", 3) || is(argv, "cat", 3))
		print_memory(argv[1], to_integer(argv[2]), to_integer(argv[3]), is(argv, "cat", 3));
	else if (is(argv, "inject", 2))
		send_hex(argv[1], -1, argv[2]);
	else if (is(argv, "load", 3))
		send_hex(argv[1], to_integer(argv[2]), argv[3]);
	else
		pass_on(argv);
	return fflush(stdout) ? 1 : 0;
}
