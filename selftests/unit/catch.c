// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "catch.h"
#include "unit.h"

static void keep(void *context, const struct ocp_frame *frame)
{
	struct catch *c = context;

	expect(c->count < ARRAY_SIZE(c->frames));
	c->ends[c->count] = c->scanner.bytes - frame->after;
	c->frames[c->count++] = *frame;
}

static void scan_in_chunks(struct catch *c, const struct stream *s, size_t chunk)
{
	size_t at, len;

	c->scanner = (struct ocp_scanner){};
	c->count = 0;
	for (at = 0; at < s->len; at += len) {
		len = chunk < s->len - at ? chunk : s->len - at;
		ocp_scan(&c->scanner, s->bytes + at, len, keep, c);
	}
}

static void expect_same(const struct catch *a, const struct catch *b)
{
	unsigned int i;

	expect_eq(a->scanner.bytes, b->scanner.bytes);
	expect_eq(a->scanner.reports, b->scanner.reports);
	expect_eq(a->scanner.checksum_errors, b->scanner.checksum_errors);
	expect_eq(a->scanner.format_errors, b->scanner.format_errors);
	expect_eq(a->scanner.nmea.good, b->scanner.nmea.good);
	expect_eq(a->scanner.ubx.good, b->scanner.ubx.good);
	expect_eq(a->scanner.tsip.good, b->scanner.tsip.good);
	expect_eq(a->count, b->count);

	for (i = 0; i < a->count; i++) {
		const struct ocp_frame *x = &a->frames[i], *y = &b->frames[i];

		expect_eq(a->ends[i], b->ends[i]);
		expect_eq(x->len, y->len);
		expect_eq(x->refusal, y->refusal);
		expect(!memcmp(&x->report, &y->report, sizeof(x->report)));
	}
}

const struct catch *scan_stream(const struct stream *s)
{
	static const size_t chunks[] = { 1, 2, 3, 5, 7, 8, 9, 14, 15, 16, 17, 31, 100 };
	static struct catch whole, other;
	unsigned int i;

	scan_in_chunks(&whole, s, s->len);
	for (i = 0; i < ARRAY_SIZE(chunks); i++) {
		scan_in_chunks(&other, s, chunks[i]);
		expect_same(&other, &whole);
	}
	return &whole;
}

struct ocp_frame scan_one(struct stream *s)
{
	const struct catch *c = scan_stream(s);
	size_t len = s->len;

	s->len = 0;
	expect_eq(c->count, 1);
	expect_eq(c->frames[0].len, len);
	expect_eq(c->frames[0].after, 0);
	return c->frames[0];
}
