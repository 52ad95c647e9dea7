/* SPDX-License-Identifier: GPL-2.0-only */
/* Runs a fresh scanner over a stream, and keeps all that it gives. */
#ifndef CATCH_H
#define CATCH_H

#include "stream.h"
#include "gnss/scan.h"

struct catch {
	struct ocp_scanner scanner;
	unsigned int count;
	struct ocp_frame frames[512];
	u64 ends[512];	/* the position in the stream just after each frame */
};

/* Also expects the same result from every size of chunk. Valid until the next call. */
const struct catch *scan_stream(const struct stream *s);

#endif
