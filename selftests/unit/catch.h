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

/* The same for a stream that is one frame and no more, which it then empties. */
struct ocp_frame scan_one(struct stream *s);

/* Expects the stream to be one good frame with these values, and empties it. */
#define expect_says(s, want_flags, want_tai, want_offset) do {		\
	struct ocp_frame one = scan_one(s);				\
									\
	expect_text(ocp_refusal_text(one.refusal), "not refused");	\
	expect_eq(one.report.flags, want_flags);			\
	expect_eq(one.report.tai, want_tai);				\
	expect_eq(one.report.offset, want_offset);			\
} while (0)

#endif
