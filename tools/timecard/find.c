// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "find.h"
#include "sysfs.h"

#define CLASS_DIR	"/sys/class/timecard"
#define MODULE_DIR	"/sys/module/ptp_ocp"

/* What serialnum shows while the EEPROM cannot be read. */
#define NO_SERIAL	"00:00:00:00:00:00"

static bool is_card_name(const char *name)
{
	size_t digits;

	if (strncmp(name, "ocp", 3))
		return false;
	digits = strspn(name + 3, "0123456789");
	return digits && digits < 10 && !name[3 + digits];
}

/* In @shape, x stands for a hexadecimal digit. */
static bool has_shape(const char *text, const char *shape)
{
	for (; *shape; text++, shape++)
		if (*shape == 'x' ? !isxdigit((unsigned char)*text) : *text != *shape)
			return false;
	return !*text;
}

enum card_by card_parse(const char *text, char id[NAME_LEN])
{
	/* lspci leaves out domain 0. */
	bool brief = has_shape(text, "xx:xx.x");
	char *c;

	snprintf(id, NAME_LEN, "%s%s", brief ? "0000:" : "", text);
	if (is_card_name(id))
		return BY_NAME;
	for (c = id; *c; c++)
		*c = tolower((unsigned char)*c);
	if (has_shape(id, "xxxx:xx:xx.x") || has_shape(id, "xxxxx:xx:xx.x"))
		return BY_ADDRESS;
	if (has_shape(id, "xx:xx:xx:xx:xx:xx"))
		return BY_SERIAL;
	id[0] = '\0';
	return BY_NOTHING;
}

bool card_argument(int argc, char **argv, const char **wanted)
{
	char id[NAME_LEN];

	*wanted = optind < argc ? argv[optind] : NULL;
	if (*wanted && card_parse(*wanted, id) == BY_NOTHING) {
		fprintf(stderr, "timecard: '%s' is not a card's name, such as ocp0, %s, %s\n",
			*wanted, "its PCI address, such as 0000:11:00.0",
			"or its serial number, such as 02:54:43:00:00:01");
		return false;
	}
	if (optind + 1 < argc) {
		fprintf(stderr, "timecard: unexpected argument '%s'\n", argv[optind + 1]);
		return false;
	}
	return true;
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

int card_directory(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), CLASS_DIR "/%s", name);
	return open(path, O_DIRECTORY | O_CLOEXEC);
}

void card_serial(int dir, char serial[NAME_LEN])
{
	if (read_file(dir, "serialnum", serial) && !strcmp(serial, NO_SERIAL))
		serial[0] = '\0';
}

static bool card_matches(const char *name, enum card_by by, const char *id)
{
	char value[NAME_LEN];
	int dir;

	if (by == BY_NOTHING)
		return true;
	if (by == BY_NAME)
		return !strcmp(name, id);
	dir = card_directory(name);
	if (dir < 0)
		return false;
	if (by == BY_ADDRESS)
		read_link_name(dir, "device", value);
	else
		card_serial(dir, value);
	close(dir);
	return !strcmp(value, id);
}

int card_find(enum card_by by, const char *id, char names[MAX_CARDS][NAME_LEN])
{
	int i, found = 0, count = card_list(names);

	for (i = 0; i < count; i++)
		if (card_matches(names[i], by, id))
			memmove(names[found++], names[i], NAME_LEN);
	return found;
}

/* The in-tree module declares no version. */
bool driver_is_ours(void)
{
	return !access(MODULE_DIR "/version", F_OK);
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
