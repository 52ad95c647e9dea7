// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "card.h"
#include "phc.h"

#define CLASS_DIR	"/sys/class/timecard"
#define MODULE_DIR	"/sys/module/ptp_ocp"

/* A set takes microseconds to read and changes at most a few times a second. */
#define READ_ATTEMPTS	100

static bool is_card_name(const char *name)
{
	size_t digits;

	if (strncmp(name, "ocp", 3))
		return false;
	digits = strspn(name + 3, "0123456789");
	return digits && digits < 10 && !name[3 + digits];
}

int card_list(char names[MAX_CARDS][NAME_LEN])
{
	struct dirent **entries;
	int i, n, count = 0;

	n = scandir(CLASS_DIR, &entries, NULL, versionsort);
	if (n < 0)
		return 0;
	for (i = 0; i < n; i++) {
		if (is_card_name(entries[i]->d_name) && count < MAX_CARDS)
			snprintf(names[count++], NAME_LEN, "%.16s", entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	return count;
}

bool card_argument(int argc, char **argv, const char **name)
{
	*name = optind < argc ? argv[optind] : NULL;
	if (*name && !is_card_name(*name)) {
		fprintf(stderr, "timecard: '%s' is not a card's name, such as ocp0\n", *name);
		return false;
	}
	if (optind + 1 < argc) {
		fprintf(stderr, "timecard: unexpected argument '%s'\n", argv[optind + 1]);
		return false;
	}
	return true;
}

/* These three return @buf, or NULL if there is no value. */
static char *read_fd(int fd, char buf[NAME_LEN])
{
	ssize_t len = pread(fd, buf, NAME_LEN - 1, 0);

	buf[len < 0 ? 0 : len] = '\0';
	buf[strcspn(buf, "\n")] = '\0';
	return len < 0 ? NULL : buf;
}

static char *read_file(int dir, const char *path, char buf[NAME_LEN])
{
	int fd = openat(dir, path, O_RDONLY | O_CLOEXEC);

	buf[0] = '\0';
	if (fd < 0)
		return NULL;
	buf = read_fd(fd, buf);
	close(fd);
	return buf;
}

static char *read_link_name(int dir, const char *path, char buf[NAME_LEN])
{
	char target[PATH_MAX] = "";

	buf[0] = '\0';
	if (readlinkat(dir, path, target, sizeof(target) - 1) < 0)
		return NULL;
	snprintf(buf, NAME_LEN, "%s", basename(target));
	return buf;
}

static void read_fields(int dir, const char *subdir, const struct field *f, void *base)
{
	char path[2 * NAME_LEN], buf[NAME_LEN];

	for (; f->name; f++) {
		snprintf(path, sizeof(path), "%s/%s", subdir, f->name);
		field_parse(f, base, read_file(dir, path, buf));
	}
}

void card_init(struct card *card, const char *name)
{
	*card = (struct card){ .dir = -1, .changes = -1, .phc = -1 };
	snprintf(card->name, sizeof(card->name), "%s", name);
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

/* The in-tree module declares no version. */
static bool driver_is_ours(void)
{
	return !access(MODULE_DIR "/version", F_OK);
}

/* A card's files come and go one by one, so each is retried until it opens. */
static void card_open(struct card *card)
{
	char path[PATH_MAX], clock[NAME_LEN];

	if (card->dir < 0 && card->name[0]) {
		snprintf(path, sizeof(path), CLASS_DIR "/%s", card->name);
		card->dir = open(path, O_DIRECTORY | O_CLOEXEC);
	}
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
	memcpy(s->card, card->name, sizeof(s->card));
	s->present = card->dir >= 0;
	s->tracking = card->changes >= 0;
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
	int i;

	if (!s->present)
		return;
	read_file(card->dir, "clock_source", s->clock_source);
	read_file(card->dir, "gnss_sync", s->gnss_sync);
	read_link_name(card->dir, "ptp", s->tai_clock);
	read_link_name(card->dir, "utc/ptp", s->utc_clock);
	for (i = 0; i < PORTS; i++) {
		s->port[i].present = !faccessat(card->dir, dirs[i], F_OK, 0);
		read_file(card->dir, ttys[i], s->port[i].tty);
		read_fields(card->dir, dirs[i], port_fields, &s->port[i]);
	}
	find_slotless(card, s);
}

static bool card_on_bus(void)
{
	static const char *const ids[] = {
		"PCI_ID=1D9B:0400\n", "PCI_ID=18D4:1008\n", "PCI_ID=1AD7:A000\n",
		"PCI_ID=AD5A:0400\n", "PCI_ID=AD5A:0410\n", NULL
	};
	const char *const *id;
	bool found = false;
	char line[128];
	glob_t devices;
	size_t i;

	if (glob("/sys/bus/pci/devices/*/uevent", 0, NULL, &devices))
		return false;
	for (i = 0; i < devices.gl_pathc && !found; i++) {
		FILE *file = fopen(devices.gl_pathv[i], "re");

		if (!file)
			continue;
		while (fgets(line, sizeof(line), file))
			for (id = ids; *id; id++)
				found |= !strcmp(line, *id);
		fclose(file);
	}
	globfree(&devices);
	return found;
}

enum absence card_absence(void)
{
	if (!card_on_bus())
		return ABSENT_HARDWARE;
	if (access(MODULE_DIR, F_OK))
		return ABSENT_MODULE;
	return driver_is_ours() ? ABSENT_UNBOUND : ABSENT_IN_TREE_FAILED;
}
