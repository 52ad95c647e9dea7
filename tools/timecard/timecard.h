/* SPDX-License-Identifier: GPL-2.0-only */
/* The subcommands. Each gets its own name as argv[0] and returns the exit status. */
#ifndef TIMECARD_H
#define TIMECARD_H

/* Monitoring plugins use the same four numbers. */
enum exit_status {
	EXIT_LOCKED,
	EXIT_DEGRADED,
	EXIT_UNKNOWN,
	EXIT_USAGE,	/* also: no card */
};

int cmd_status(int argc, char **argv);
int cmd_watch(int argc, char **argv);
int cmd_receiver(int argc, char **argv);
int cmd_serve(int argc, char **argv);
int cmd_decode(int argc, char **argv);

#endif
