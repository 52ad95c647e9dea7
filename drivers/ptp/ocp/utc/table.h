/* SPDX-License-Identifier: GPL-2.0-only */
/* A leap table from user space: one offset, at most one leap, and a date of expiry. */
#ifndef _OCP_UTC_TABLE_H
#define _OCP_UTC_TABLE_H

#include "gnss/env.h"

/**
 * struct ocp_table - all zeroes is no table
 * @expires: POSIX time from which it counts for nothing
 * @midnight: POSIX time of its leap, if @direction
 * @offset: TAI - UTC before that
 * @direction: what the leap adds to the offset
 */
struct ocp_table {
	s64 expires;
	s64 midnight;
	s32 offset;
	s8 direction;
};

/* Takes "OFFSET EXPIRES [MIDNIGHT OFFSET_AFTER]" or "none". Writes @table only on success. */
bool ocp_table_parse(const char *text, struct ocp_table *table);

#endif /* _OCP_UTC_TABLE_H */
