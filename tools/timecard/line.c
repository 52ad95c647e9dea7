// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "line.h"
#include "sysfs.h"

/* The tty buffers 4 KiB, which lasts 89 ms at 460800 baud. */
#define MOMENT_US	20000

/* Two readers would each get a part of the bytes. Not every program claims a tty. */
struct text line_holder(const char *path)
{
	char target[PATH_MAX], name[NAME_LEN];
	struct text holder = {};
	glob_t fds;
	size_t i;

	if (glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &fds))
		return holder;
	for (i = 0; i < fds.gl_pathc && !holder.s[0]; i++) {
		ssize_t len = readlink(fds.gl_pathv[i], target, sizeof(target));
		int pid = atoi(fds.gl_pathv[i] + strlen("/proc/"));

		if (len != (ssize_t)strlen(path) || memcmp(target, path, len))
			continue;
		if (read_file(AT_FDCWD, format_text("/proc/%d/comm", pid).s, name))
			holder = format_text("%s (process %d)", name, pid);
	}
	globfree(&fds);
	return holder;
}

static int line_make_raw(struct line *line)
{
	struct termios raw;
	int claimed = 0;

	/* open() lets root past another program's claim. */
	if (!ioctl(line->fd, TIOCGEXCL, &claimed) && claimed)
		errno = EBUSY;
	if (claimed || tcgetattr(line->fd, &line->before))
		return errno;
	raw = line->before;
	cfmakeraw(&raw);
	raw.c_iflag &= ~IXOFF;
	raw.c_cflag = (raw.c_cflag & ~(CRTSCTS | CSTOPB)) | CLOCAL | CREAD;
	raw.c_cc[VMIN] = 1;
	return tcsetattr(line->fd, TCSANOW, &raw) ? errno : 0;
}

int line_open(struct line *line, const char *path)
{
	line->len = 0;
	line->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (line->fd < 0)
		return errno;
	line->error = line_make_raw(line);
	if (line->error)
		close(line->fd);
	return line->error;
}

void line_close(struct line *line)
{
	tcsetattr(line->fd, TCSADRAIN, &line->before);
	close(line->fd);
}

void line_forget(struct line *line)
{
	tcflush(line->fd, TCIFLUSH);
	line->len = 0;
}

/* A command is far shorter than the tty's buffer, so it goes whole or not at all. */
void line_send(struct line *line, const void *bytes, size_t len)
{
	if (!line->error && write(line->fd, bytes, len) < 0)
		line->error = errno;
}

long long line_after(int ms)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000 + ms;
}

bool line_hear(struct line *line, long long deadline)
{
	if (line->error || line_after(0) >= deadline)
		return false;
	usleep(MOMENT_US);
	while (line->len < sizeof(line->heard)) {
		ssize_t len = read(line->fd, line->heard + line->len,
				   sizeof(line->heard) - line->len);

		if (len <= 0) {
			/* A tty whose card has gone reads as ended. */
			line->error = !len ? ENODEV : errno == EAGAIN ? 0 : errno;
			break;
		}
		line->len += len;
	}
	return true;
}
