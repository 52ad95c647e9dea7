// SPDX-License-Identifier: GPL-2.0-only
/*
 * The input is a list of operations on two ports and their tracker. Some add
 * the right checksum, or repeat a report, to get past what chance would not.
 * Besides what the sanitizers find, these must hold: chunk size changes
 * nothing, the generation follows the view, and the timer does not spin.
 */
#include <assert.h>

#include "../unit/stream.h"
#include "gnss/scan.h"
#include "utc/tracker.h"

#define JAN_2017	1483228800LL
#define PHC_WRAP	(NSEC_PER_SEC << 32)
#define UPTIME_LIMIT	OCP_SECONDS(100LL * 365 * 86400)

struct port {
	struct ocp_scanner whole;
	struct ocp_scanner bytewise;
	u64 whole_digest;
	u64 bytewise_digest;
};

static struct card {
	const u8 *input;
	size_t left;
	s64 tai;
	struct ocp_moment now;
	struct port ports[2];
	struct ocp_tracker tracker;
	struct ocp_utc_view view;
} card;

static struct stream stream;

static size_t take_bytes(void *to, size_t len)
{
	if (len > card.left)
		len = card.left;
	memcpy(to, card.input, len);
	card.input += len;
	card.left -= len;
	return len;
}

static u64 take(size_t len)
{
	u64 value = 0;

	take_bytes(&value, len);
	return le64toh(value);
}

/* Mostly small, and now and then as large as 2^47. */
static s64 take_amount(void)
{
	s64 value = (s8)take(1);

	return value % 8 == 7 ? (s64)take(6) - (1LL << 47) : value / 8;
}

static bool same_value(const struct ocp_utc_view *old, enum ocp_utc_value value)
{
	return !((old->known ^ card.view.known) & BIT(value)) &&
	       old->value[value] == card.view.value[value];
}

static void look(void)
{
	const struct ocp_utc_view old = card.view, *view = &card.view;
	bool usable;
	s32 offset;

	ocp_tracker_view(&card.tracker, &card.now, &card.view);
	assert(view->generation >= old.generation);
	if (view->generation == old.generation)
		assert(view->state == old.state && view->source == old.source &&
		       view->leap == old.leap && view->conflict == old.conflict &&
		       same_value(&old, OCP_UTC_TAI_OFFSET) && same_value(&old, OCP_UTC_LEAP_TIME));

	usable = view->state != OCP_STATE_UNKNOWN && view->state != OCP_STATE_EXPIRED;
	assert(ocp_utc_known(view, OCP_UTC_TAI_OFFSET) == usable);
	assert(ocp_utc_known(view, OCP_UTC_LEAP_TIME) == (view->leap > OCP_LEAP_NONE));
	assert((view->state == OCP_STATE_UNKNOWN) == (view->source == OCP_SOURCE_NONE));
	assert(view->value[OCP_UTC_LEAP_TIME] % 86400 == 0);
	assert(usable || !ocp_tracker_offset_at(&card.tracker, &card.now, &offset));
}

static void move_phc(s64 ns)
{
	card.now.phc_ns = (card.now.phc_ns + ns % PHC_WRAP) % PHC_WRAP;
	if (card.now.phc_ns < 0)
		card.now.phc_ns += PHC_WRAP;
}

static void tick(void)
{
	ocp_tracker_tick(&card.tracker, &card.now);
	assert(ocp_tracker_deadline(&card.tracker) > card.now.mono_ns);
	look();
}

static void pass_time(s64 ns)
{
	if (card.now.mono_ns + ns > UPTIME_LIMIT)
		return;
	card.tai += (card.now.mono_ns % NSEC_PER_SEC + ns) / NSEC_PER_SEC;
	card.now.mono_ns += ns;
	move_phc(ns);
	look();
}

static void poll_card(void)
{
	s64 step = ocp_tracker_take_step(&card.tracker, &card.now);
	s64 second = card.now.phc_ns / NSEC_PER_SEC + step;

	assert(second <= U32_MAX && (!step || card.tracker.phc_step));
	look();
	move_phc(OCP_SECONDS(step));
	tick();
}

static void digest(void *context, const struct ocp_frame *frame)
{
	const struct ocp_report *r = &frame->report;
	u64 *sum = context;

	*sum = *sum * 1000003 + r->tai + ((u64)r->countdown << 20) + ((u64)r->offset << 50) +
	       (r->flags << 8) + (frame->len << 16) + frame->refusal;
}

static void report(void *context, const struct ocp_frame *frame)
{
	struct port *port = context;
	struct ocp_moment start = card.now;

	digest(&port->whole_digest, frame);
	if (frame->refusal)
		return;

	assert(ocp_within(frame->report.offset, 128) && frame->report.tai >> 48 == 0);
	start.mono_ns -= OCP_MSECS(4);
	start.phc_ns -= OCP_MSECS(4);
	ocp_tracker_report(&card.tracker, port - card.ports, &frame->report, &start, &card.now);
	look();
}

static void send_stream(struct port *port)
{
	ocp_scan(&port->whole, stream.bytes, stream.len, report, port);
	for (size_t i = 0; i < stream.len; i++)
		ocp_scan(&port->bytewise, stream.bytes + i, 1, digest, &port->bytewise_digest);

	assert(port->whole_digest == port->bytewise_digest);
	assert(ocp_scan_good_frames(&port->whole) == ocp_scan_good_frames(&port->bytewise));
	stream.len = 0;
}

/* What came before must not hide it. */
static void send_frame(struct port *port)
{
	u64 before = port->whole.reports;

	send_stream(port);
	assert(port->whole.reports > before);
}

/* A receiver, or the ToD core, that is off by some amounts and keeps to its story. */
static void send_seconds(struct port *port)
{
	u8 count = take(1) % 40, kind = take(1) % 3, status = take(1);
	s64 slip = take_amount(), miss = take_amount();
	s8 offset = 36 + take_amount();

	while (count--) {
		s64 tai = (card.tai + slip) & ((1LL << 48) - 1);
		s64 countdown = (JAN_2017 + 36 - tai + miss) % 100000000;

		if (kind == 0) {
			put_sentence(&stream, "GNUTC,%lld,%d,%lld,%02x", tai, offset, countdown,
				     status);
			send_frame(port);
		} else if (kind == 1) {
			put_timels(&stream, &(struct timels){
				.time_of_week_ms = (tai + 604800 - 259219) % 604800 * 1000,
				.offset_source = 2, .gps_utc = offset % 64 - 19,
				.change_source = status & 2, .change = status / 4 % 3 - 1,
				.countdown = countdown, .week = 1929, .day = 7,
				.valid = status >> 4,
			});
			send_frame(port);
		} else {
			u32 word = (u8)offset | (status & 1) << 8 | status / 2 << 12;

			ocp_tracker_tod(&card.tracker, word, countdown, &card.now);
			look();
		}
		pass_time(NSEC_PER_SEC);
	}
}

static void operate(unsigned int operation, struct port *port)
{
	char text[64] = {};

	switch (operation) {
	case 0:
		stream.len = take_bytes(stream.bytes, take(1));
		send_stream(port);
		break;
	case 1:
		take_bytes(text, take(1) % sizeof(text));
		put_sentence(&stream, "GNUTC,%s", text);
		send_stream(port);
		break;
	case 2:
		take_bytes(text, 24);
		put_ubx(&stream, 0x01, 0x26, (u8 *)text, 24);
		send_stream(port);
		break;
	case 3:
		ocp_tracker_tod(&card.tracker, take(4), card.tai, &card.now);
		break;
	case 4:
		pass_time(OCP_MSECS(take(1) * 10));
		break;
	case 5:
		pass_time(OCP_SECONDS(take_amount() & 0x3ffffff));
		break;
	case 6:
		move_phc(take_amount() % (1LL << 34) * OCP_MSECS(250));
		tick();
		break;
	case 7:
		ocp_tracker_manual(&card.tracker, 36 + take_amount(), &card.now);
		break;
	case 8:
		ocp_tracker_phc_status(&card.tracker, take(1) % 8);
		poll_card();
		break;
	case 9:
		ocp_tracker_set_label(&card.tracker, !card.tracker.label_next);
		break;
	case 10:
		card.now.phc_valid = !card.now.phc_valid;
		tick();
		break;
	case 11:
		ocp_tracker_resume(&card.tracker, &card.now);
		break;
	default:
		send_seconds(port);
	}
	look();
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	card = (struct card){ .input = data, .left = size, .tai = JAN_2017 - 24 };
	card.now = (struct ocp_moment){ NSEC_PER_SEC, OCP_SECONDS(card.tai), true };
	ocp_tracker_init(&card.tracker, &card.now);
	ocp_tracker_view(&card.tracker, &card.now, &card.view);

	while (card.left) {
		u8 byte = take(1);

		operate(byte % 16, &card.ports[byte / 16 % 2]);
	}
	return 0;
}
