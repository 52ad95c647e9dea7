// SPDX-License-Identifier: GPL-2.0-only
/*
 * Run a command and pass its output, errors and exit status to the host.
 *
 * Each goes to an I/O port of its own, behind which QEMU has a debug console.
 * That takes no driver, interrupt or ttyS slot, works across a suspend, and
 * never leaves the guest waiting for the host while its clock runs on.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/io.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT, ERRORS, STATUS, CHANNELS };

#define FIRST_PORT	0xe9
#define PIPE_SIZE	65536

/* One read empties a pipe, so a writer that is left running cannot hold us. */
static void forward(struct pollfd *channels, int channel)
{
	static char buffer[PIPE_SIZE];
	ssize_t len;

	len = read(channels[channel].fd, buffer, sizeof(buffer));
	if (len > 0)
		outsb(FIRST_PORT + channel, buffer, len);
	else if (!len)
		channels[channel].fd = -1;
}

static pid_t start(char **command, struct pollfd *channels)
{
	int output[2], errors[2];
	pid_t pid;

	if (pipe2(output, O_CLOEXEC) || pipe2(errors, O_CLOEXEC))
		err(1, "pipe");

	pid = fork();
	if (pid < 0)
		err(1, "fork");
	if (!pid) {
		dup2(output[1], STDOUT_FILENO);
		dup2(errors[1], STDERR_FILENO);
		execvp(command[0], command);
		err(127, "%s", command[0]);
	}

	close(output[1]);
	close(errors[1]);
	fcntl(output[0], F_SETFL, O_NONBLOCK);
	fcntl(errors[0], F_SETFL, O_NONBLOCK);
	channels[OUTPUT].fd = output[0];
	channels[ERRORS].fd = errors[0];
	channels[STATUS].fd = pidfd_open(pid, 0);
	if (channels[STATUS].fd < 0)
		err(1, "pidfd_open");

	return pid;
}

int main(int argc, char **argv)
{
	struct pollfd channels[CHANNELS] = {
		[OUTPUT].events = POLLIN,
		[ERRORS].events = POLLIN,
		[STATUS].events = POLLIN,
	};
	int status, len;
	char text[8];
	pid_t pid;

	if (argc < 2)
		errx(2, "usage: relay COMMAND [ARGUMENT...]");

	pid = start(argv + 1, channels);
	if (ioperm(FIRST_PORT, CHANNELS, 1))
		err(1, "ioperm");

	do {
		poll(channels, CHANNELS, -1);
		forward(channels, OUTPUT);
		forward(channels, ERRORS);
	} while (!channels[STATUS].revents);

	if (waitpid(pid, &status, 0) < 0)
		err(1, "waitpid");
	len = sprintf(text, "%d\n",
		      WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
	outsb(FIRST_PORT + STATUS, text, len);

	return 0;
}
