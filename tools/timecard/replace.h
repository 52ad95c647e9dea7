/* SPDX-License-Identifier: GPL-2.0-only */
/* Replaces a file so that readers see all of the old one or all of the new. */
#ifndef REPLACE_H
#define REPLACE_H

#include <stdbool.h>
#include <stdio.h>

/* @durable: the same must hold after a power cut. Returns NULL, or what went wrong. */
const char *replace_file(const char *path, bool durable,
			 void (*fill)(FILE *out, const void *data), const void *data);

#endif
