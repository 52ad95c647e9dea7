// SPDX-License-Identifier: GPL-2.0-only
/*
 * The input is a list of things to send to a scanner. Some get the right
 * framing and checksum, to reach what chance would not. Besides what the
 * sanitizers find, these must hold: chunk size changes nothing, a report keeps
 * to report.h, and a true frame gives its time whatever came before it.
 */
#include <assert.h>

#include "../unit/stream.h"
#include "gnss/scan.h"
#include "input.h"

#define JAN_2017	1483228800LL

static struct port {
	struct ocp_scanner scanner;
	struct ocp_report last;		/* the last that ended with its chunk */
	u64 digest;
} whole, pieces;

static struct stream stream;

static void check_report(const struct ocp_report *r)
{
	assert(r->flags & OCP_REPORT_TAI ? r->tai >> 48 == 0 && r->msec < 1000 :
					   !r->tai && !r->msec);
	assert(r->flags & OCP_REPORT_OFFSET ? ocp_within(r->offset, 128) : !r->offset);
	assert(r->flags & OCP_REPORT_COUNTDOWN || !r->countdown);
	assert(r->flags & OCP_REPORT_LEAP ||
	       !(r->flags & (OCP_REPORT_INSERT | OCP_REPORT_DELETE | OCP_REPORT_PENDING)));
	assert(!(r->flags & OCP_REPORT_GUESSED && r->flags & OCP_REPORT_OFFSET));
}

static void take_frame(void *context, const struct ocp_frame *frame)
{
	const struct ocp_report *r = &frame->report;
	struct port *port = context;
	u64 end = port->scanner.bytes - frame->after;
	const u64 parts[] = {
		r->tai, r->msec, r->countdown, r->offset, r->flags, r->type,
		frame->len, frame->refusal, end,
	};

	check_report(r);
	assert(frame->len <= end && (!frame->refusal || !r->flags));
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		port->digest = port->digest * 1000003 + parts[i];
	if (!frame->refusal && !frame->after)
		port->last = *r;
}

static void send_stream(void)
{
	size_t piece = 1 + take(1) % 16;

	whole.last = (struct ocp_report){ .type = OCP_REPORT_TOD };
	ocp_scan(&whole.scanner, stream.bytes, stream.len, take_frame, &whole);
	for (size_t i = 0; i < stream.len; i += piece)
		ocp_scan(&pieces.scanner, stream.bytes + i,
			 piece < stream.len - i ? piece : stream.len - i, take_frame, &pieces);

	assert(whole.digest == pieces.digest);
	assert(ocp_scan_good_frames(&whole.scanner) == ocp_scan_good_frames(&pieces.scanner));
	stream.len = 0;
}

static const struct ocp_message *take_row(const struct ocp_message *table)
{
	const struct ocp_message *row = table;

	for (u8 steps = take(1) % 16; steps; steps--)
		row = row[1].name ? row + 1 : table;
	return row;
}

/* Any contents, in a sound frame of a message from the tables. */
static void put_framed(void)
{
	const struct ocp_message *row;
	u8 body[OCP_TSIP_KEPT] = {};

	switch (take(1) % 4) {
	case 0:
		take_bytes(body, take(1) % sizeof(body));
		put_sentence(&stream, "GNUTC,%s", body);
		break;
	case 1:
		take_bytes(body, take(1) % sizeof(body));
		put_sentence(&stream, "%s,%s", take_row(ocp_furuno_messages)->address, body);
		break;
	case 2:
		row = take_row(ocp_ublox_messages);
		take_bytes(body, row->len);
		put_ubx(&stream, row->id >> 8, row->id, body, row->len);
		break;
	default:
		row = take_row(ocp_trimble_messages);
		body[0] = row->id >> 8;
		body[1] = row->id;
		take_bytes(body + 2, row->len - 2);
		if (body[0] == 0x8f)
			put_tsip(&stream, body, row->len);
		else
			put_tsip1(&stream, body, row->len);
	}
}

static void put_gxutc(struct stream *s, const struct solution *n)
{
	put_sentence(s, "GNUTC,%lld,%d,,21", n->tai, n->offset);
}

static void put_timels_after_2016(struct stream *s, const struct solution *n)
{
	put_timels(s, &(struct timels){
		.time_of_week_ms = (n->tai - 315964819) % 604800 * 1000,
		.offset_source = 2, .gps_utc = n->offset - 19, .change_source = 2,
		.countdown = JAN_2017 + n->offset - n->tai, .week = 1929, .day = 7, .valid = 3,
	});
}

static const struct builder {
	void (*put)(struct stream *s, const struct solution *n);
	enum ocp_report_type type;
	bool timed;
} builders[] = {
	{ put_gxutc, OCP_REPORT_GXUTC, true },
	{ put_timels_after_2016, OCP_REPORT_UBX, true },
	{ put_timegps, OCP_REPORT_UBX_TIMEGPS, true },
	{ put_timeutc, OCP_REPORT_UBX_TIMEUTC, true },
	{ put_8fab, OCP_REPORT_TSIP, true },
	{ put_8fac, OCP_REPORT_TSIP, false },
	{ put_a100, OCP_REPORT_TSIP, true },
	{ put_a300, OCP_REPORT_TSIP, false },
	{ put_perdcrw, OCP_REPORT_ESIP, true },
};

static void send_true(bool damaged)
{
	const struct builder *builder = &builders[take(1) % ARRAY_SIZE(builders)];
	struct solution n = { .tai = JAN_2017 + take(4) / 4 };
	s64 utc;

	n.offset = 19 + take(1) % 64;
	n.utc_dates = take(1) % 2;
	builder->put(&stream, &n);

	if (damaged) {
		size_t place = take(1) % stream.len;

		stream.bytes[place] ^= take(1);
		stream.len -= take(1) % stream.len;
		send_stream();
		return;
	}

	send_stream();
	assert(whole.last.type == builder->type);
	utc = n.tai - n.offset;
	/* A Furuno's time is withheld where there may be a leap. */
	if (whole.last.tai || builder->type != OCP_REPORT_ESIP ||
	    !ocp_within(utc - ocp_nearest_month_end(utc), 10))
		assert(whole.last.tai == (builder->timed ? n.tai : 0));
}

static void operate(unsigned int operation)
{
	switch (operation) {
	case 0:
		stream.len = take_bytes(stream.bytes, take(1));
		send_stream();
		break;
	case 1:
		stream.len = take(1) * 8;
		memset(stream.bytes, take(1), stream.len);
		send_stream();
		break;
	case 2:
		ocp_scan_restart(&whole.scanner);
		ocp_scan_restart(&pieces.scanner);
		break;
	case 3:
	case 4:
		send_true(operation == 4);
		break;
	default:
		put_framed();
		send_stream();
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	input = (struct input){ data, size };
	whole = (struct port){};
	pieces = whole;

	while (input.left)
		operate(take(1) % 8);
	return 0;
}
