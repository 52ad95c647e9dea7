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
#define ROUNDS		100
#define ROUND_BYTES	100000
#define STREAM_BYTES	120000
#define LINEAR_LIMIT	12.0
#define STATE_LIMIT	2048

static struct stream stream, sentences;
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

/* Lowers @best to this round's time for each of the @len bytes, if that is less. */
static inline void time_round(void (*scan)(const u8 *, int), const u8 *input, size_t len,
			      size_t bytes, double *best)
{
	double start = cpu_ns(), each;
	size_t done, at;

	for (done = 0; done < bytes; done += len)
		for (at = 0; at < len; at += PIECE)
			scan(input + at, len - at < PIECE ? len - at : PIECE);

	each = (cpu_ns() - start) / done;
	if (!*best || each < *best)
		*best = each;
}

static const char *verdict(bool met)
{
	misses += !met;
	return met ? "met" : "MISSED";
}

/* The peer skips what is not NMEA, so on a stream that is mostly binary it is given NMEA. */
static void compare(const char *name)
{
	double our_ns = 0, peer_ns = 0;
	bool binary;

	scanner = (struct ocp_scanner){};
	ours(stream.bytes, stream.len);
	binary = scanner.nmea.good * 200 < scanner.bytes;

	for (int i = 0; i < ROUNDS; i++) {
		const struct stream *its = binary ? &sentences : &stream;

		time_round(ours, stream.bytes, stream.len, ROUND_BYTES, &our_ns);
		time_round(peer, its->bytes, its->len, ROUND_BYTES, &peer_ns);
	}
	printf("%-28s %6.2f %9.2f %-5s %6.2f  %s\n", name, our_ns, peer_ns,
	       binary ? "NMEA" : "same", peer_ns / our_ns, verdict(peer_ns >= our_ns));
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

/* Half of a real payload is zeroes. */
static void fill(u8 *payload, size_t len)
{
	while (len--)
		*payload++ = one_in(2) ? 0 : random_in(0, 255);
}

/* PVT, SAT, CLOCK, DOP, STATUS, TIMEGPS, TIMEUTC and TIMELS. */
static void put_ubx_second(int second)
{
	const int lengths[] = { 92, 8 + 12 * (20 + second / 30 % 6), 20, 18, 16 };
	const struct solution solution = { .tai = 1483185636 + second, .offset = 36 };
	u8 payload[512];

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		fill(payload, lengths[i]);
		put_ubx(&stream, 0x01, 0x07 + i, payload, lengths[i]);
	}
	put_timegps(&stream, &solution);
	put_timeutc(&stream, &solution);
	put_timels(&stream, &(struct timels){
		.time_of_week_ms = (561617 + second) * 1000, .offset_source = 2, .gps_utc = 17,
		.change_source = 2, .change = 1, .countdown = 43200 - second, .week = 1929,
		.day = 7, .valid = 3,
	});
}

static void put_mixed_second(int second)
{
	put_ubx_second(second);
	put_nmea_second(second);
}

static void put_tsip_second(int second)
{
	const struct solution solution = { .tai = 1483185636 + second, .offset = 36 };

	put_8fab(&stream, &solution);
	put_8fac(&stream, &solution);
}

/* Timing, alarms, and a packet for each of 20 satellites. */
static void put_tsip1_second(int second)
{
	const struct solution solution = { .tai = 1483185636 + second, .offset = 36 };
	u8 satellite[29] = { 0xa2, 0x00 };

	put_a100(&stream, &solution);
	put_a300(&stream, &solution);
	for (int i = 0; i < 20; i++) {
		fill(satellite + 2, sizeof(satellite) - 2);
		put_tsip1(&stream, satellite, sizeof(satellite));
	}
}

static void compare_generated(const char *name, void (*put_second)(int second))
{
	random_seed(1);
	stream.len = 0;
	for (int second = 0; stream.len < STREAM_BYTES; second++)
		put_second(second);
	compare(name);
}

static void ours_afresh(const u8 *piece, int len)
{
	if (piece == stream.bytes)
		scanner = (struct ocp_scanner){};
	ours(piece, len);
}

/* The short input is timed ten at a go, or its best round would slip between interruptions. */
static void check_linear(const char *name, const char *unit, size_t len)
{
	double short_ns = 0, long_ns = 0, ratio;

	for (stream.len = 0; stream.len < STREAM_BYTES;)
		put_bytes(&stream, unit, len);
	for (int i = 0; i < ROUNDS; i++) {
		time_round(ours_afresh, stream.bytes, STREAM_BYTES / 10, STREAM_BYTES, &short_ns);
		time_round(ours_afresh, stream.bytes, STREAM_BYTES, STREAM_BYTES, &long_ns);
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

	printf("%-28s %6s %9s %-5s %6s  target 1\n", "Scanner, ns for each byte", "ours",
	       "linuxptp", "on", "ratio");
	compare_generated("generated NMEA", put_nmea_second);
	sentences = stream;
	compare_generated("generated NMEA and UBX", put_mixed_second);
	compare_generated("generated UBX", put_ubx_second);
	compare_generated("generated TSIP", put_tsip_second);
	compare_generated("generated TSIP v1", put_tsip1_second);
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
	LINEAR("$PERDCRW", "$PERDCRW,TPS1,20220731120213,2,00000000000000,+18,+18,4*0D");
	LINEAR("only DLE", "\x10");
	LINEAR("TSIP ends", "\x10\x03");
	LINEAR("TSIP packets cut short", "\x10\x03\x10\x8f\xab");
	LINEAR("only sync bytes", "\xb5");
	LINEAR("NAV-TIMELS headers", "\xb5\x62\x01\x26\x18\x00");
	LINEAR("headers of long frames", "\xb5\x62\x02\x15\xff\x0f");

	printf("\nState: %zu bytes a scanner, %zu for two ports' tracker; %zu a port  %s\n",
	       sizeof(struct ocp_scanner), sizeof(struct ocp_tracker), state,
	       verdict(state < STATE_LIMIT));
	nmea_parser_destroy(parser);
	return misses ? EXIT_FAILURE : EXIT_SUCCESS;
}
