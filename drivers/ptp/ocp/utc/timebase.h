/* SPDX-License-Identifier: GPL-2.0-only */
/* What time it is, and how the PHC stands to that. Private to the tracker. */
#ifndef _OCP_UTC_TIMEBASE_H
#define _OCP_UTC_TIMEBASE_H

#include "env.h"

/**
 * struct ocp_moment - one instant on both clocks
 * @mono_ns: a clock that is never set and counts through suspend
 * @phc_ns: the PHC, if @phc_valid
 * @phc_valid: false if the PHC was not, or could not be, read
 */
struct ocp_moment {
	s64 mono_ns;
	s64 phc_ns;
	bool phc_valid;
};

#endif /* _OCP_UTC_TIMEBASE_H */
