/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The side channel between a guest's programs and the model.
 *
 * A program puts a command, as text, in a page of its own memory.  It then writes
 * the card's number to the port, with the page's address in RDI.  Within that one
 * instruction the model replaces the command by a mark and the answer, so any
 * number of programs can share the channel with no lock.
 */
#ifndef CHANNEL_H
#define CHANNEL_H

#define CHANNEL_PORT	0xec
#define CHANNEL_SIZE	4096
#define CHANNEL_OK	'+'
#define CHANNEL_ERROR	'-'

/* The most bytes that one command carries, or one answer */
#define CHANNEL_CHUNK	1024

#endif
