// SPDX-License-Identifier: GPL-2.0-only
/*
 * Read and write many files in one process, and say what came of each attempt.
 *
 *	sysfs_try CARD
 *
 * A line of standard input is "PATH", or "PATH VALUE" for a write.  The answers:
 *
 *	read PATH: 0644 "contents\n"
 *	write PATH 'VALUE': EINVAL, reads "contents\n"
 *	write PATH 'VALUE': sets BLOCK+OFFSET VALUE	for each register that changed
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "card.h"
#include "channel.h"

#define MAX_BLOCKS 64

static struct {
	char *name;
	char *regs;
	long writes;
} blocks[MAX_BLOCKS];
static int nr_blocks;
/* Asks for every block's count of writes, which is far quicker than for its registers. */
static char census[CHANNEL_SIZE] = "get";

static void find_blocks(void)
{
	char *list = strdup(card_command("blocks")), *name;

	for (name = strtok(list, "\n"); name; name = strtok(NULL, "\n")) {
		if (nr_blocks == MAX_BLOCKS)
			errx(1, "too many blocks");
		sprintf(census + strlen(census), " %s.writes", name);
		blocks[nr_blocks].name = name;
		blocks[nr_blocks++].regs = strdup(card_command("regs %s", name));
	}
}

/* A block's lines keep their places, as every value has the same width. */
static void print_changes(const char *path, const char *value)
{
	char *counts = strdupa(card_command("%s", census));

	for (int i = 0; i < nr_blocks; i++) {
		long writes = strtol(counts, &counts, 10);
		const char *now;

		if (writes == blocks[i].writes)
			continue;
		blocks[i].writes = writes;
		now = card_command("regs %s", blocks[i].name);
		for (int at = 0, len; now[at]; at += len) {
			len = strcspn(now + at, "\n") + 1;
			if (memcmp(now + at, blocks[i].regs + at, len))
				printf("write %s '%s': sets %.*s", path, value, len, now + at);
		}
		free(blocks[i].regs);
		blocks[i].regs = strdup(now);
	}
}

static void print_contents(const char *path)
{
	unsigned char text[4096];
	int fd = open(path, O_RDONLY);
	int len = fd < 0 ? -1 : read(fd, text, sizeof(text));

	if (len < 0) {
		puts(strerrorname_np(errno));
	} else {
		putchar('"');
		for (int i = 0; i < len; i++) {
			if (text[i] == '\n')
				fputs("\\n", stdout);
			else
				printf(text[i] < ' ' || text[i] > '~' ? "\\x%02x" : "%c", text[i]);
		}
		puts("\"");
	}
	close(fd);
}

static void try_read(const char *path)
{
	char target[256] = "";
	struct stat st;

	printf("read %s: ", path);
	if (lstat(path, &st)) {
		puts(strerrorname_np(errno));
	} else if (readlink(path, target, sizeof(target) - 1) > 0) {
		printf("link to %s\n", target);
	} else if (S_ISDIR(st.st_mode)) {
		printf("%04o directory\n", st.st_mode & ALLPERMS);
	} else {
		printf("%04o ", st.st_mode & ALLPERMS);
		print_contents(path);
	}
}

static void try_write(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY);
	char text[CHANNEL_SIZE];
	int len = snprintf(text, sizeof(text), "%s\n", value);
	const char *result = fd < 0 || write(fd, text, len) < 0 ? strerrorname_np(errno) : "ok";

	close(fd);
	printf("write %s '%s': %s, reads ", path, value, result);
	print_contents(path);
	print_changes(path, value);
}

int main(int argc, char **argv)
{
	char line[512];

	if (argc != 2)
		errx(2, "usage: sysfs_try CARD");
	card_select(atoi(argv[1]));
	find_blocks();

	while (fgets(line, sizeof(line), stdin)) {
		char *value = line;
		const char *path;

		line[strcspn(line, "\n")] = '\0';
		path = strsep(&value, " ");
		if (value)
			try_write(path, value);
		else
			try_read(path);
	}
	return fflush(stdout) ? 1 : 0;
}
