// SPDX-License-Identifier: GPL-2.0-only
/* The card's serial ports. They are only read, and keep their speed and their modes. */
#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include "card_test.h"

/* One port is open at a time. */
static struct termios modes;

const char *receiver_file(int receiver, const char *file)
{
	return text("gnss%d/%s", receiver, file);
}

const char *receiver_tty(int receiver)
{
	return receiver == 1 ? "ttyGNSS" : "ttyGNSS2";
}

/* Returns why the port cannot be read, or NULL. A second reader would take the first's bytes. */
const char *tty_obstacle(const struct card *card, const char *link)
{
	const char *name = link_name(card, link);

	return name ? holder_of(name) : text("the card has no %s", link);
}

static void tty_close(const struct card *card, int fd)
{
	tcsetattr(fd, TCSANOW, &modes);
	close(fd);
}

/* The port is raw and open until that is undone. */
int tty_open(const struct card *card, const char *link)
{
	const char *path = text("/dev/%s", link_name(card, link));
	int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK);
	struct termios raw;

	if (fd < 0 || tcgetattr(fd, &modes))
		bail_out("cannot open %s: %m", path);
	undo_call(tty_close, card, fd);

	raw = modes;
	raw.c_iflag = 0;
	raw.c_lflag = 0;
	if ((modes.c_iflag || modes.c_lflag & (ECHO | ICANON | IEXTEN | ISIG)) &&
	    tcsetattr(fd, TCSANOW, &raw))
		bail_out("cannot make %s raw: %m", path);

	return fd;
}

/* Reads all that is waiting, and returns how much that was. */
long long tty_drain(int fd)
{
	long long total = 0;
	char bytes[4096];
	ssize_t len;

	while ((len = read(fd, bytes, sizeof(bytes))) > 0)
		total += len;

	return total;
}
