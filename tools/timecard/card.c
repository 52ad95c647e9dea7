// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "card.h"
#include "phc.h"
#include "sysfs.h"

/* A set takes microseconds to read and changes at most a few times a second. */
#define READ_ATTEMPTS	100

static void read_fields(int dir, const char *subdir, const struct field *f, void *base)
{
	char path[2 * NAME_LEN], buf[NAME_LEN];

	for (; f->name; f++) {
		snprintf(path, sizeof(path), "%s/%s", subdir, f->name);
		field_parse(f, base, read_file(dir, path, buf));
	}
}

void card_init(struct card *card, const char *wanted)
{
	*card = (struct card){ .dir = -1, .changes = -1, .phc = -1 };
	card->by = card_parse(wanted, card->wanted);
	memcpy(card->name, card->wanted, sizeof(card->name));
}

static void close_fd(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

void card_close(struct card *card)
{
	close_fd(&card->dir);
	close_fd(&card->changes);
	close_fd(&card->phc);
}

/* Opens the directory of the card that is wanted, under whatever name it has now. */
static void card_attach(struct card *card)
{
	char names[MAX_CARDS][NAME_LEN], address[NAME_LEN];
	int found;

	if (card->by == BY_NOTHING && card->address[0])
		found = card_find(BY_ADDRESS, card->address, names);
	else
		found = card_find(card->by, card->wanted, names);
	if (card->by == BY_SERIAL && found > 1) {
		if (!card->ambiguous)
			fprintf(stderr, "timecard: %s and %s both have the serial number %s; %s\n",
				names[0], names[1], card->wanted, "give a PCI address");
		card->ambiguous = true;
		return;
	}
	if (!found)
		return;

	card->dir = card_directory(names[0]);
	if (!read_link_name(card->dir, "device", address)) {
		card_close(card);
		return;
	}
	if (card->by == BY_NAME && card->address[0] && strcmp(card->address, address))
		fprintf(stderr, "timecard: %s is now another card: it was %s, and is %s. %s\n",
			card->name, card->address, address,
			"To stay with one card, give its PCI address or serial number.");
	memcpy(card->name, names[0], sizeof(card->name));
	memcpy(card->address, address, sizeof(card->address));
}

/* A card's files come and go one by one, so each is retried until it opens. */
static void card_open(struct card *card)
{
	char path[PATH_MAX], clock[NAME_LEN];

	if (card->dir < 0)
		card_attach(card);
	if (card->dir < 0)
		return;
	if (card->changes < 0)
		card->changes = openat(card->dir, "utc/generation", O_RDONLY | O_CLOEXEC);
	if (card->changes < 0 && driver_is_ours()) {
		card_close(card);
		return;
	}
	if (card->phc < 0) {
		if (read_link_name(card->dir, "ptp", clock)) {
			snprintf(path, sizeof(path), "/dev/%s", clock);
			card->phc = open(path, O_RDONLY | O_CLOEXEC);
		}
		card->phc_errno = errno;
	}
}

/* Reading the generation through @changes is also what rearms poll(). */
static bool card_alive(const struct card *card)
{
	char buf[NAME_LEN];

	if (card->changes >= 0)
		return read_fd(card->changes, buf);
	return read_file(card->dir, "uevent", buf);
}

static bool read_set(const struct card *card, struct snapshot *s)
{
	struct snapshot after;
	char buf[NAME_LEN];

	read_fields(card->dir, "utc", utc_fields, s);
	s->tai_now = s->tai_time;
	if (s->tai_now == UNKNOWN && !phc_second(card->phc, &s->tai_now))
		s->tai_now = UNKNOWN;

	/* The table begins with the generation and the second: neither may have moved on. */
	field_parse(&utc_fields[1], &after, read_file(card->dir, "utc/tai_time", buf));
	field_parse(&utc_fields[0], &after, read_file(card->dir, "utc/generation", buf));
	return s->generation != UNKNOWN && s->generation == after.generation &&
	       s->tai_time == after.tai_time;
}

void card_read(struct card *card, struct snapshot *s)
{
	int attempt;

	for (attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
		snapshot_clear(s);
		card_open(card);
		if (card->dir < 0)
			break;
		if (!card_alive(card)) {
			card_close(card);
			continue;
		}
		if (card->changes < 0 || read_set(card, s))
			break;
	}
	if (attempt == READ_ATTEMPTS)
		snapshot_clear(s);
	s->present = card->dir >= 0;
	s->tracking = card->changes >= 0;

	/* The name that an absent card had may pass to another. */
	if (!s->present && card->wanted[0])
		memcpy(card->name, card->wanted, sizeof(card->name));
	memcpy(s->card, card->name, sizeof(s->card));
	if (s->present)
		memcpy(s->address, card->address, sizeof(s->address));
}

int card_write(const struct card *card, const char *name, const char *text)
{
	char path[2 * NAME_LEN];
	int fd, err;

	if (card->dir < 0)
		return -ENODEV;
	snprintf(path, sizeof(path), "utc/%s", name);
	fd = openat(card->dir, path, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	err = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return err;
}

/* A port with no slot has no file in tty/. Each board has the first two ports here, or all. */
static void find_slotless(const struct card *card, struct snapshot *s)
{
	static const char *const ttys[] = {
		"tty/ttyGNSS", "tty/ttyMAC", "tty/ttyGNSS2", "tty/ttyNMEA"
	};
	int i, len = 0, ports = s->port[1].present ? 4 : s->port[0].present ? 2 : 0;

	s->slotless[0] = '\0';
	for (i = 0; i < ports; i++)
		if (faccessat(card->dir, ttys[i], F_OK, 0))
			len += sprintf(s->slotless + len, "%s%s", len ? ", " : "",
				       basename(ttys[i]));
}

void card_read_details(const struct card *card, struct snapshot *s)
{
	static const char *const dirs[PORTS] = { "gnss1", "gnss2" };
	static const char *const ttys[PORTS] = { "tty/ttyGNSS", "tty/ttyGNSS2" };
	char buf[NAME_LEN];
	int i;

	if (!s->present)
		return;
	read_file(card->dir, "clock_source", s->clock_source);
	read_file(card->dir, "gnss_sync", s->gnss_sync);
	s->drift = parse_number(read_file(card->dir, "clock_status_drift", buf));
	s->has_tod = !faccessat(card->dir, "tod_correction", F_OK, 0);
	read_link_name(card->dir, "ptp", s->tai_clock);
	read_link_name(card->dir, "utc/ptp", s->utc_clock);
	for (i = 0; i < PORTS; i++) {
		s->port[i].present = !faccessat(card->dir, dirs[i], F_OK, 0);
		read_file(card->dir, ttys[i], s->port[i].tty);
		read_fields(card->dir, dirs[i], port_fields, &s->port[i]);
	}
	find_slotless(card, s);
}
