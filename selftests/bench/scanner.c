// SPDX-License-Identifier: GPL-2.0-only
/*
 * The scanner's time for each byte, in the 16-byte pieces that a UART gives,
 * beside linuxptp's NMEA parser. Each figure is the best of many rounds in
 * which the two take turns, in CPU time. Arguments are further streams.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../unit/stream.h"
#include "nmea.h"
#include "print.h"
#include "gnss/scan.h"
#include "utc/tracker.h"

#define PIECE		16
#define ROUNDS		200
#define ROUND_BYTES	250000
#define STREAM_BYTES	120000
#define LINEAR_LIMIT	12.0
#define STATE_LIMIT	1024

static struct stream stream;
static struct ocp_scanner scanner;
static struct nmea_parser *parser;
static int misses;

/* linuxptp's parser logs through this. */
void print(int level, const char *format, ...)
{
}

static void ignore_frame(void *context, const struct ocp_frame *frame)
{
}

static void ours(const u8 *piece, int len)
{
	ocp_scan(&scanner, piece, len, ignore_frame, NULL);
}

static void peer(const u8 *piece, int len)
{
	struct nmea_rmc rmc;
	int parsed;

	for (; len; piece += parsed, len -= parsed)
		nmea_parse(parser, (const char *)piece, len, &rmc, &parsed);
}

static double cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

/* Lowers @best to this round's time for each of the first @len bytes, if that is less. */
static inline void time_round(void (*scan)(const u8 *, int), size_t len, size_t bytes, double *best)
{
	double start = cpu_ns(), each;
	size_t done, at;

	for (done = 0; done < bytes; done += len)
		for (at = 0; at < len; at += PIECE)
			scan(stream.bytes + at, len - at < PIECE ? len - at : PIECE);

	each = (cpu_ns() - start) / done;
	if (!*best || each < *best)
		*best = each;
}

static const char *verdict(bool met)
{
	misses += !met;
	return met ? "met" : "MISSED";
}

static void compare(const char *name)
{
	double our_ns = 0, peer_ns = 0, target;

	scanner = (struct ocp_scanner){};
	for (int i = 0; i < ROUNDS; i++) {
		time_round(ours, stream.len, ROUND_BYTES, &our_ns);
		time_round(peer, stream.len, ROUND_BYTES, &peer_ns);
	}
	printf("%-28s %6.2f %9.2f %7.2f", name, our_ns, peer_ns, peer_ns / our_ns);

	/* A stream that is nearly all binary counts as UBX. */
	target = scanner.nmea.good * 200 > scanner.bytes ? 2 : 1;
	if (ocp_scan_good_frames(&scanner))
		printf("   %.0f  %s", target, verdict(peer_ns >= target * our_ns));
	putchar('\n');
}

static void put_line_end(void)
{
	put_text(&stream, "\r\n");
}

/* What a receiver that sees two constellations says in a second. */
static void put_nmea_second(int second)
{
	int time = 120000 + second / 60 * 100 + second % 60, wander = random_in(0, 999);

	put_sentence(&stream, "GNRMC,%d.00,A,4717.11%03d,N,00833.91%03d,E,0.004,,311216,,,A", time,
		     wander, 999 - wander);
	put_line_end();
	put_sentence(&stream, "GNGGA,%d.00,4717.11%03d,N,00833.91%03d,E,1,12,0.71,499.6,M,48.0,M,,",
		     time, wander, 999 - wander);
	put_line_end();
	for (int i = 0; i < 8; i++) {
		if (i % 4)
			put_sentence(&stream,
				     "G%cGSV,3,%d,12,05,41,083,%lld,13,67,305,%lld,%s",
				     "PA"[i / 4], i % 4, random_in(8, 50), random_in(8, 50),
				     "15,22,199,,18,09,048,31");
		else
			put_sentence(&stream, "GNGSA,A,3,05,13,15,18,20,23,29,,,,,,1.32,0.71,1.11");
		put_line_end();
	}
	put_sentence(&stream, "GNZDA,%d.00,31,12,2016,00,00", time);
	put_line_end();
	put_sentence(&stream, "GNUTC,%015d,036,%08d,37", 1483185636 + second, 43200 - second);
	put_line_end();
}

/* PVT, SAT, TIMEUTC, CLOCK, DOP, STATUS and TIMELS. Half of a real payload is zeroes. */
static void put_ubx_second(int second)
{
	const int lengths[] = { 92, 8 + 12 * (20 + second / 30 % 6), 20, 20, 18, 16 };
	u8 payload[512];

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		for (int j = 0; j < lengths[i]; j++)
			payload[j] = one_in(2) ? 0 : random_in(0, 255);
		put_ubx(&stream, 0x01, 0x07 + i, payload, lengths[i]);
	}
	put_timels(&stream, &(struct timels){
		.time_of_week_ms = (561617 + second) * 1000, .offset_source = 2, .gps_utc = 17,
		.change_source = 2, .change = 1, .countdown = 43200 - second, .week = 1929,
		.day = 7, .valid = 3,
	});
}

static void compare_generated(const char *name, bool nmea, bool ubx)
{
	random_seed(1);
	stream.len = 0;
	for (int second = 0; stream.len < STREAM_BYTES; second++) {
		if (ubx)
			put_ubx_second(second);
		if (nmea)
			put_nmea_second(second);
	}
	compare(name);
}

static void check_linear(const char *name, const char *unit, size_t len)
{
	double short_ns = 0, long_ns = 0, ratio;

	for (stream.len = 0; stream.len < STREAM_BYTES;)
		put_bytes(&stream, unit, len);
	for (int i = 0; i < ROUNDS / 2; i++) {
		scanner = (struct ocp_scanner){};
		time_round(ours, STREAM_BYTES / 10, 1, &short_ns);
		scanner = (struct ocp_scanner){};
		time_round(ours, STREAM_BYTES, 1, &long_ns);
	}

	ratio = 10 * long_ns / short_ns;
	printf("%-28s %6.2f %9.1f  %s\n", name, long_ns, ratio, verdict(ratio < LINEAR_LIMIT));
}

#define LINEAR(name, unit)	check_linear(name, unit, sizeof(unit) - 1)

int main(int argc, char **argv)
{
	size_t state = sizeof(struct ocp_scanner) + sizeof(struct ocp_tracker) / 2;

	parser = nmea_parser_create();
	if (!parser)
		return EXIT_FAILURE;

	printf("%-28s %6s %9s %7s   target\n", "Scanner, ns for each byte", "ours", "linuxptp",
	       "ratio");
	compare_generated("generated NMEA", true, false);
	compare_generated("generated NMEA and UBX", true, true);
	compare_generated("generated UBX", false, true);
	while (--argc) {
		stream.len = 0;
		/* Of a long capture, the start will do. */
		if (!put_file(&stream, *++argv) && errno != EFBIG) {
			perror(*argv);
			return EXIT_FAILURE;
		}
		if (stream.len)
			compare(basename(*argv));
	}

	printf("\n%-28s %6s %9s\n", "Worst cases", "ns", "10x input");
	LINEAR("only $", "$");
	LINEAR("sentences cut short", "$GNUTC,");
	LINEAR("shortest reports", "$GNUTC,,,,00*4B");
	LINEAR("spaces in a sentence", "$GPTXT                                           ");
	LINEAR("only sync bytes", "\xb5");
	LINEAR("NAV-TIMELS headers", "\xb5\x62\x01\x26\x18\x00");
	LINEAR("headers of long frames", "\xb5\x62\x02\x15\xff\x0f");

	printf("\nState: %zu bytes a scanner, %zu for two ports' tracker; %zu a port  %s\n",
	       sizeof(struct ocp_scanner), sizeof(struct ocp_tracker), state,
	       verdict(state < STATE_LIMIT));
	nmea_parser_destroy(parser);
	return misses ? EXIT_FAILURE : EXIT_SUCCESS;
}
