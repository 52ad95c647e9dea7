/* SPDX-License-Identifier: GPL-2.0-only */
/* What the checks are built from. Times are in nanoseconds. */
#ifndef CARD_TEST_H
#define CARD_TEST_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define US		1000LL
#define MS		1000000LL
#define SECOND		1000000000LL

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#define __printf(a, b)	__attribute((format(printf, a, b)))

#define CLASS		"/sys/class/timecard"
#define RECEIVERS	2
#define CONNECTORS	4
#define VALUE_SIZE	256

struct card {
	char name[16];
	char address[32];
	/* Descriptors of the two PTP clocks; utc is -1 under utc_clock=0. */
	int tai;
	int utc;
	/* The connectors that CABLE= names, or 0. */
	int cable_from;
	int cable_to;
};

/* result.c */
enum verdict { PASSED, FAILED, SKIPPED };

#define pass(...)	conclude(PASSED, __VA_ARGS__)
#define fail(...)	conclude(FAILED, __VA_ARGS__)
#define skip(...)	conclude(SKIPPED, __VA_ARGS__)

__printf(2, 3) enum verdict conclude(enum verdict verdict, const char *format, ...);
void remedy(const char *what);
__printf(1, 2) void note(const char *format, ...);
__printf(1, 2) _Noreturn void bail_out(const char *format, ...);
_Noreturn void skip_all(const char *why);
_Noreturn void finish(void);
void plan(unsigned int count);
void record(const struct card *card, const char *name, bool assumption, enum verdict verdict);

/* report.c */
__printf(1, 2) void report_line(const char *format, ...);
void report_host(void);
void report_card(const struct card *card);
void report_print(void);

/* devlink.c */
const char *firmware_version(const struct card *card);

/* sysfs.c */
__printf(1, 2) const char *text(const char *format, ...);
const char *read_path(const char *path);
const char *card_path(const struct card *card, const char *file);
const char *link_name(const struct card *card, const char *link);
bool has(const struct card *card, const char *file);
const char *get(const struct card *card, const char *file);
bool is(const struct card *card, const char *file, const char *value);
bool lists(const struct card *card, const char *file, const char *word);
const char *connector(int n);
bool get_number(const struct card *card, const char *file, long long *value);
long long number(const struct card *card, const char *file);
bool is_open_design(const struct card *card);
bool try_put(const struct card *card, const char *file, const char *value);
void put(const struct card *card, const char *file, const char *value);

/* wait.c */
void catch_signals(void);
void defer_signals(bool defer);
long long clock_ns(clockid_t clock);
long long now(void);
bool wait_readable(int fd, long long deadline);
void nap(long long ns);

/* undo.c */
typedef void undo_fn(const struct card *card, int arg);

void undo_call(undo_fn *fn, const struct card *card, int arg);
void undo_put(const struct card *card, const char *file, const char *value);
void undo_keep(const struct card *card, const char *file);
unsigned int undo_mark(void);
void undo_to(unsigned int mark);

/* holder.c */
const char *holder_of(const char *device);

/* phc.c */
#define GNSS_CHANNEL	0

int phc_open(const struct card *card, const char *link, int flags);
bool phc_try_read(int fd, long long *ns);
long long phc_read(const struct card *card);
long long phc_lead(const struct card *card);
void phc_sleep_until(const struct card *card, long long fraction);
bool phc_try_step(const struct card *card, long long ns);
void phc_step(const struct card *card, long long ns);
long phc_frequency(const struct card *card);
void phc_set_frequency(const struct card *card, long scaled_ppm);
bool phc_listen(const struct card *card, int channel);
bool phc_next_stamp(const struct card *card, int channel, long long *ns);
long long phc_next_pulse(const struct card *card);
long long whole_seconds(long long ns);
long long off_second(long long ns);

/* tty.c */
const char *receiver_file(int receiver, const char *file);
const char *receiver_tty(int receiver);
const char *tty_obstacle(const struct card *card, const char *link);
int tty_open(const struct card *card, const char *link);
long long tty_drain(int fd);

/* borrow.c */
const char *borrow_signals(const struct card *card);
const char *borrow_clock(const struct card *card);
void take_clock(const struct card *card, const char *source);
enum verdict check_given_back(const struct card *card);

/* The checks that change nothing: files.c, clocks.c, receiver.c and cost.c */
enum verdict check_files(const struct card *card);
enum verdict check_two_clocks(const struct card *card);
enum verdict check_readings(const struct card *card);
enum verdict check_system_clock(const struct card *card);
enum verdict check_pulse_edge(const struct card *card);
enum verdict check_reports(const struct card *card);
enum verdict check_counters(const struct card *card);
enum verdict check_second(const struct card *card);
enum verdict check_tty(const struct card *card);
enum verdict check_read_cost(const struct card *card);
enum verdict check_byte_cost(const struct card *card);

/* Those that disturb the card: nmea.c, cable.c, cores.c and steering.c */
enum verdict check_nmea_sign(const struct card *card);
enum verdict check_nmea_second(const struct card *card);
enum verdict check_gxutc_second(const struct card *card);
enum verdict check_generators(const struct card *card);
enum verdict check_timestampers(const struct card *card);
enum verdict check_frequency_counters(const struct card *card);
enum verdict check_lost_pulse(const struct card *card);
enum verdict check_tod_ignore(const struct card *card);
enum verdict check_second_step(const struct card *card);
enum verdict check_small_step(const struct card *card);
enum verdict check_slew(const struct card *card);
enum verdict check_drift(const struct card *card);
enum verdict check_drift_kept(const struct card *card);

#endif
