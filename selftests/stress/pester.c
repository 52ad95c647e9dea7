// SPDX-License-Identifier: GPL-2.0-only
/*
 * Use everything that ocp0 offers, whether or not it is there, until SIGTERM.
 *
 *   pester OFFSET    given the true TAI - UTC
 *
 * Holds the ttys and both clocks open, and reads sysfs. A descriptor whose
 * device has gone is replaced, but stays in use for a few more of the card's
 * lives. Prints each wrong value that it sees, and at the end its counts.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/ptp_clock.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "card.h"

#define CARD		"/sys/class/timecard/ocp0/"
#define SECOND		1000000000LL
#define PAUSE_US	100000
#define KEPT		3

/* Wide enough for a clock that is still slewing, too narrow for a wrong second */
#define TOLERANCE	(SECOND * 9 / 10)

struct device {
	const char *link;
	bool (*use)(int fd);	/* returns false once the device has gone */
	int fds[KEPT];		/* the newest first */
};

static atomic_long opens, bytes, times, files, offsets, wrong;
static long long offset;

static bool use_tty(int fd)
{
	struct termios settings;
	char buffer[4096];
	ssize_t len;

	len = read(fd, buffer, sizeof(buffer));
	if (len > 0)
		bytes += len;

	return write(fd, "?", 1) && !tcgetattr(fd, &settings) && !tcsetattr(fd, TCSANOW, &settings);
}

static clockid_t clock_of(int fd)
{
	return (~(unsigned int)fd << 3) | 3;
}

static bool use_clock(int fd)
{
	struct ptp_sys_offset_extended samples = { .n_samples = 2 };
	struct ptp_extts_request channel = { .flags = PTP_ENABLE_FEATURE };
	struct pollfd events = { .fd = fd, .events = POLLIN };
	struct timespec now;

	ioctl(fd, PTP_SYS_OFFSET_EXTENDED, &samples);
	ioctl(fd, PTP_EXTTS_REQUEST, &channel);
	poll(&events, 1, 0);

	return !clock_gettime(clock_of(fd), &now) || errno != ENODEV;
}

static bool use_utc_clock(int fd)
{
	long long before = card_now(), tai;
	struct timespec now;

	if (!clock_gettime(clock_of(fd), &now)) {
		tai = (now.tv_sec + offset) * SECOND + now.tv_nsec;
		if (tai < before - TOLERANCE || tai > card_now() + TOLERANCE) {
			printf("at %lld the UTC clock is %lld ns off\n", before, tai - before);
			wrong++;
		}
		times++;
	}

	return use_clock(fd);
}

static int open_link(const char *link)
{
	char target[PATH_MAX] = "", path[PATH_MAX];

	if (readlink(link, target, sizeof(target) - 1) < 0)
		return -1;
	snprintf(path, sizeof(path), "/dev/%s", basename(target));

	return open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
}

static void replace(struct device *device)
{
	int fd = open_link(device->link);

	if (fd < 0)
		return;

	if (device->fds[KEPT - 1])
		close(device->fds[KEPT - 1]);
	memmove(device->fds + 1, device->fds, (KEPT - 1) * sizeof(fd));
	device->fds[0] = fd;
	opens++;
}

static void *hold(void *arg)
{
	struct device *device = arg;

	for (;; usleep(PAUSE_US)) {
		if (device->fds[0] && device->use(device->fds[0]))
			continue;

		for (int i = 1; i < KEPT && device->fds[i]; i++)
			device->use(device->fds[i]);
		replace(device);
	}

	return NULL;
}

static bool read_file(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY);
	ssize_t len;

	if (fd < 0)
		return false;

	len = read(fd, text, size - 1);
	close(fd);
	if (len < 0)
		return false;
	text[len] = '\0';
	files++;

	return true;
}

static void check_offset(void)
{
	char text[32];

	if (!read_file(CARD "utc/tai_offset", text, sizeof(text)))
		return;

	if (atoll(text) != offset) {
		printf("utc/tai_offset is %s", text);
		wrong++;
	}
	offsets++;
}

/* A few files at a time, so that each is in turn caught by a removal. */
static void *read_sysfs(void *unused)
{
	char text[4096];
	glob_t found;

	while (glob(CARD "{,utc/,gnss?/,gen?/,freq?/,tty/}*", GLOB_BRACE, NULL, &found))
		usleep(PAUSE_US);

	for (size_t next = 0;; usleep(PAUSE_US)) {
		for (int i = 0; i < 4; i++)
			read_file(found.gl_pathv[next++ % found.gl_pathc], text, sizeof(text));
		check_offset();
	}

	return NULL;
}

static void start(void *(*function)(void *), void *arg)
{
	pthread_t thread;

	if (pthread_create(&thread, NULL, function, arg))
		errx(1, "cannot create a thread");
}

int main(int argc, char **argv)
{
	static struct device devices[] = {
		{ .link = CARD "ttyGNSS", .use = use_tty },
		{ .link = CARD "ttyGNSS2", .use = use_tty },
		{ .link = CARD "ttyMAC", .use = use_tty },
		{ .link = CARD "ttyNMEA", .use = use_tty },
		{ .link = CARD "ptp", .use = use_clock },
		{ .link = CARD "utc/ptp", .use = use_utc_clock },
	};
	sigset_t signals;

	if (argc != 2)
		errx(2, "usage: pester OFFSET");
	offset = atoll(argv[1]);

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	for (size_t i = 0; i < sizeof(devices) / sizeof(*devices); i++)
		start(hold, &devices[i]);
	start(read_sysfs, NULL);

	/* A suspend interrupts the wait. */
	while (sigwaitinfo(&signals, NULL) < 0)
		;
	printf("opens=%ld bytes=%ld times=%ld files=%ld offsets=%ld wrong=%ld\n",
	       opens, bytes, times, files, offsets, wrong);

	return 0;
}
