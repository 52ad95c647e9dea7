/* SPDX-License-Identifier: GPL-2.0-only */
/* A test program is a list of TEST()s. Each gives one line of KTAP, under its own name. */
#ifndef UNIT_H
#define UNIT_H

#include "gnss/env.h"

void unit_register(const char *name, void (*run)(void));

#define TEST(name)							\
	static void test_##name(void);					\
	static void __attribute((constructor)) register_##name(void)	\
	{								\
		unit_register(#name, test_##name);			\
	}								\
	static void test_##name(void)

/* A failed expectation, like a skip, ends its test. */
void unit_compare(const char *file, int line, const char *what, s64 got, s64 want);
void unit_compare_text(const char *file, int line, const char *what, const char *got,
		       const char *want);
void unit_skip(const char *why);

/* How many seeds a random test tries: $SEEDS, if that is set. */
int unit_seeds(int usual);

/* Names the case in hand, for the message if it fails. */
void unit_case(const char *format, ...) __attribute((format(printf, 1, 2)));

#define expect_eq(got, want)	unit_compare(__FILE__, __LINE__, #got, got, want)
#define expect(condition)	unit_compare(__FILE__, __LINE__, #condition, !!(condition), 1)
#define expect_text(got, want)	unit_compare_text(__FILE__, __LINE__, #got, got, want)

#endif
