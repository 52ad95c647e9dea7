/* SPDX-License-Identifier: GPL-2.0-only */
/* For the tests of the model's own rules, which work its BAR with no driver. */
#ifndef MODEL_H
#define MODEL_H

#include <err.h>
#include <fcntl.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "card.h"

#define US	1000LL
#define MS	1000000LL
#define SECOND	CARD_SECOND
#define MINUS	0x80000000u

/* As model_rules.sh plugs them in.  OLD has SOM firmware 23. */
enum { META, OPEN, LITEPCIE, OLD };

enum {
	SMA_MAP1 = 0x00140000, GNSS1 = 0x00161000, NMEA = 0x00191000, SMA_MAP2 = 0x00220000,
	CLOCK = 0x01000000, TS1 = 0x01020000, PPS_SLAVE = 0x01040000, TOD_SLAVE = 0x01050000,
	IRIG_MASTER = 0x01080000, TOD_MASTER = 0x010b0000, GEN1 = 0x010d0000, FREQ1 = 0x01200000,
};

static char *bar;
static int config;

static inline int open_pci_file(int card, const char *name)
{
	char path[80];
	int fd;

	snprintf(path, sizeof(path), "/sys/bus/pci/devices/0000:%02x:00.0/%s", card + 1, name);
	fd = open(path, O_RDWR);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static inline void use(int card)
{
	bar = mmap(NULL, (card == LITEPCIE ? 64 : 32) << 20, PROT_READ | PROT_WRITE, MAP_SHARED,
		   open_pci_file(card, "resource0"), 0);
	if (bar == MAP_FAILED)
		err(1, "mmap");
	config = open_pci_file(card, "config");
	card_select(card);
	card_command("clear");
}

static inline __u32 in(__u32 offset)
{
	return __atomic_load_n((__u32 *)(bar + offset), __ATOMIC_SEQ_CST);
}

static inline void out(__u32 offset, __u32 value)
{
	__atomic_store_n((__u32 *)(bar + offset), value, __ATOMIC_RELEASE);
}

static inline __u16 config_in(int offset)
{
	__u16 value;

	if (pread(config, &value, sizeof(value), offset) != sizeof(value))
		err(1, "config");
	return value;
}

static inline void config_out(int offset, __u16 value)
{
	if (pwrite(config, &value, sizeof(value), offset) != sizeof(value))
		err(1, "config");
}

static inline void pass_time(long long ns)
{
	card_wait(card_now() + ns);
}

/* Wait until @ns into the next true second, and return that second. */
static inline long long next_second(long long ns)
{
	long long second = card_now() / SECOND + 1;

	card_wait(second * SECOND + ns);
	return second;
}

/* 8N1 with FIFOs, which interrupt at 8 bytes */
static inline void set_up_uart(__u32 uart, int baud)
{
	int divisor = (50000000 / 16 + baud / 2) / baud;

	out(uart + 0x0c, 0x83);
	out(uart + 0x00, divisor & 0xff);
	out(uart + 0x04, divisor >> 8);
	out(uart + 0x0c, 0x03);
	out(uart + 0x08, 0x87);
	in(uart + 0x14);
}

static inline void expect_range(const char *name, long long min, long long max, long long got)
{
	bool ok = got >= min && got <= max;

	if (!ok)
		printf("# wanted %lld to %lld, got %lld (%#llx)\n", min, max, got, got);
	printf("%sok - %s\n", ok ? "" : "not ", name);
}

static inline void expect(const char *name, long long wanted, long long got)
{
	expect_range(name, wanted, wanted, got);
}

#endif
