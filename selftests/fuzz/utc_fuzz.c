// SPDX-License-Identifier: GPL-2.0-only
/*
 * The input is a list of things that happen to a card and its tracker. A
 * receiver repeats its story, to get past confirmation. Besides what the
 * sanitizers find, these must hold: a view agrees with itself, the generation
 * follows it, no UTC comes from a clock that is unset or wrong, a step keeps
 * the PHC in its range, and the timer does not spin.
 */
#include <assert.h>
#include <stdio.h>

#include "gnss/calendar.h"
#include "input.h"
#include "utc/tracker.h"

#define JAN_2017	1483228800LL
#define PHC_WRAP	OCP_SECONDS(1LL << 32)
#define UPTIME_LIMIT	OCP_SECONDS(100LL * 365 * OCP_DAY)
#define VALUES		(OCP_REPORT_OFFSET | OCP_REPORT_LEAP | OCP_REPORT_INSERT | \
			 OCP_REPORT_DELETE | OCP_REPORT_COUNTDOWN)

static struct card {
	s64 tai;		/* true time, whose seconds begin with those of now.mono_ns */
	unsigned int status;	/* OCP_PHC_* */
	bool pulses;
	struct ocp_moment now;
	struct ocp_tracker tracker;
	struct ocp_utc_view view;
} card;

/* The flags that each type of report can have. */
static const u16 possible[] = {
	[OCP_REPORT_GXUTC]	 = VALUES | OCP_REPORT_TAI | OCP_REPORT_CLAMPED,
	[OCP_REPORT_UBX]	 = VALUES | OCP_REPORT_TAI | OCP_REPORT_GUESSED,
	[OCP_REPORT_UBX_TIMEGPS] = OCP_REPORT_OFFSET | OCP_REPORT_TAI,
	[OCP_REPORT_UBX_TIMEUTC] = OCP_REPORT_TAI,
	[OCP_REPORT_TSIP]	 = (VALUES & ~OCP_REPORT_COUNTDOWN) | OCP_REPORT_TAI |
				   OCP_REPORT_PENDING,
	[OCP_REPORT_ESIP]	 = VALUES | OCP_REPORT_TAI | OCP_REPORT_NEXT,
	[OCP_REPORT_TOD]	 = VALUES,
};

/* Mostly small, and now and then as large as 2^47. */
static s64 take_amount(void)
{
	s64 value = (s8)take(1);

	return value % 8 == 7 ? (s64)take(6) - (1LL << 47) : value / 8;
}

static void look(void)
{
	const struct ocp_utc_view old = card.view, *view = &card.view;
	struct ocp_receiver_view receiver;
	bool usable;
	s32 offset;

	card.view = card.tracker.view;
	assert(view->generation >= old.generation);
	if (view->generation == old.generation)
		assert(view->state == old.state && view->source == old.source &&
		       view->leap == old.leap && view->conflict == old.conflict &&
		       view->phc_state == old.phc_state &&
		       !ocp_utc_differs(view, &old, OCP_UTC_TAI_OFFSET) &&
		       !ocp_utc_differs(view, &old, OCP_UTC_LEAP_TIME));

	usable = view->state != OCP_STATE_UNKNOWN && view->state != OCP_STATE_EXPIRED;
	assert(ocp_utc_known(view, OCP_UTC_TAI_OFFSET) == usable);
	assert(ocp_utc_known(view, OCP_UTC_LEAP_TIME) == (view->leap > OCP_LEAP_NONE));
	assert((view->state == OCP_STATE_UNKNOWN) == (view->source == OCP_SOURCE_NONE));
	assert(view->value[OCP_UTC_LEAP_TIME] % OCP_DAY == 0);
	assert(view->value[OCP_UTC_HOLDOVER_TIME] >= 0 && view->value[OCP_UTC_AGE] >= 0);
	if (ocp_tracker_offset_at(&card.tracker, &card.now, &offset))
		assert(usable && ocp_phc_reads(view->phc_state) &&
		       !view->value[OCP_UTC_PHC_ERROR]);

	for (unsigned int port = 0; port < OCP_UTC_PORTS; port++) {
		ocp_tracker_receiver(&card.tracker, port, card.now.mono_ns, &receiver);
		assert(!receiver.conflict || view->conflict);
	}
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
	if (!ocp_tracker_glance(&card.tracker, card.now.mono_ns))
		tick();
	look();
}

/* What the driver does once a second. */
static void survey(void)
{
	s64 stamp_ns = card.now.phc_ns - card.now.mono_ns % NSEC_PER_SEC;
	s64 step_ns;

	if (card.pulses && stamp_ns >= 0)
		ocp_tracker_pulse(&card.tracker, stamp_ns, &card.now);
	step_ns = ocp_tracker_survey(&card.tracker, card.status, &card.now).step_ns;
	look();
	if (!step_ns)
		return;

	assert(ocp_tracker_may_step(&card.tracker));
	assert(card.now.phc_ns + step_ns < PHC_WRAP);
	move_phc(step_ns);
	ocp_tracker_phc_moved(&card.tracker, OCP_MOVED_BY_DRIVER, step_ns, &card.now);
	look();
}

static void send_report(unsigned int port, struct ocp_report r, s64 tai, s64 countdown)
{
	if (!(r.flags & OCP_REPORT_LEAP))
		r.flags &= ~(OCP_REPORT_INSERT | OCP_REPORT_DELETE | OCP_REPORT_PENDING);
	if (r.flags & OCP_REPORT_GUESSED)
		r.flags &= ~OCP_REPORT_OFFSET;
	r.offset = r.flags & OCP_REPORT_OFFSET ? r.offset : 0;
	r.countdown = r.flags & OCP_REPORT_COUNTDOWN ? countdown : 0;
	r.tai = r.flags & OCP_REPORT_TAI ? tai : 0;
	r.msec = r.flags & OCP_REPORT_TAI ? r.msec : 0;

	if (r.type == OCP_REPORT_TOD)
		ocp_tracker_tod(&card.tracker, (u8)r.offset | (r.flags & 1) << 8 |
				r.flags / 2 << 12, r.countdown, &card.now);
	else
		ocp_tracker_report(&card.tracker, port, &r, OCP_MSECS(4), &card.now);
	look();
}

/* A receiver, or the ToD core, that is off by some amounts and keeps to its story. */
static void send_story(unsigned int port)
{
	static const int periods[] = { 1, 1, 1, 1, 2, 9, 60, 255 };
	u8 count = take(1) % 24, pace = take(1);
	s64 slip = take_amount(), miss = take_amount();
	struct ocp_report report = { .type = take(1) % ARRAY_SIZE(possible) };

	report.flags = take(2) & possible[report.type];
	report.offset = (s8)(36 + take_amount());
	if (ocp_report_protocol(report.type) == OCP_PROTOCOL_UBX)
		report.msec = pace / 64 * 250;

	while (count--) {
		s64 tai = (card.tai + slip) & ((1LL << 48) - 1);

		send_report(port, report, tai, JAN_2017 + 36 - tai + miss);
		survey();
		pass_time(OCP_SECONDS(periods[pace % ARRAY_SIZE(periods)]));
	}
}

static void write_table(void)
{
	s64 offset = 36 + take_amount(), expires = JAN_2017 + take_amount() % 1000 * OCP_DAY * 30;
	struct ocp_table table;
	char text[96] = {};

	switch (take(1) % 3) {
	case 0:
		take_bytes(text, take(1) % sizeof(text));
		break;
	case 1:
		snprintf(text, sizeof(text), "%lld %lld", offset, expires);
		break;
	default:
		snprintf(text, sizeof(text), "%lld %lld %lld %lld", offset, expires,
			 ocp_nearest_month_end(JAN_2017 + take_amount() % 1000 * OCP_DAY * 30),
			 offset + (take(1) % 2 ? 1 : -1));
	}
	if (ocp_table_parse(text, &table))
		ocp_tracker_set_table(&card.tracker, &table, &card.now);
}

/* Something on the card, or a program, moves the PHC. */
static void jump_phc(void)
{
	s64 ns = take_amount() % (1LL << 34) * OCP_MSECS(250);
	u8 how = take(1) % 4;

	tick();
	move_phc(how ? ns : -card.now.phc_ns);
	if (how < 2)
		tick();
	else
		ocp_tracker_phc_moved(&card.tracker,
				      how == 2 ? OCP_MOVED_BY_STEP : OCP_MOVED_BY_SET, ns,
				      &card.now);
}

static void change_setting(unsigned int which)
{
	if (which == 0)
		ocp_tracker_set_label(&card.tracker, !card.tracker.label_next);
	else if (which == 1)
		ocp_tracker_allow_step(&card.tracker, !ocp_tracker_may_step(&card.tracker));
	else if (which == 2)
		ocp_tracker_relearn(&card.tracker, &card.now);
	else
		ocp_tracker_manual(&card.tracker, 36 + take_amount() % 90, &card.now);
}

static enum ocp_origin take_origin(void)
{
	static const enum ocp_origin at_probe[] = {
		OCP_ORIGIN_GUESS, OCP_ORIGIN_HOST_TAI, OCP_ORIGIN_RUNNING
	};

	return at_probe[take(1) % ARRAY_SIZE(at_probe)];
}

static void operate(unsigned int operation, unsigned int port)
{
	switch (operation) {
	case 0:
		ocp_tracker_tod(&card.tracker, take(4), card.tai, &card.now);
		break;
	case 1:
		pass_time(OCP_MSECS(take(1) * 10));
		break;
	case 2:
		pass_time(OCP_SECONDS(take_amount() & 0x3ffffff));
		break;
	case 3:
		jump_phc();
		break;
	case 4:
		change_setting(take(1) % 4);
		break;
	case 5:
		write_table();
		break;
	case 6:
		card.status = take(1);
		card.pulses = port;
		survey();
		break;
	case 7:
		card.now.phc_valid = !card.now.phc_valid;
		tick();
		break;
	case 8:
		ocp_tracker_resume(&card.tracker, &card.now, take_origin());
		break;
	default:
		send_story(port);
	}
	look();
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	input = (struct input){ data, size };
	card = (struct card){ .tai = JAN_2017 + 36 - 60 * (1 + take(1) % 2 * 30) };
	card.now = (struct ocp_moment){ OCP_MSECS(1050), OCP_MSECS(card.tai * 1000 + 50), true };
	ocp_tracker_init(&card.tracker, &card.now, take_origin());
	card.view = card.tracker.view;

	while (input.left) {
		u8 byte = take(1);

		operate(byte % 16, byte / 16 % 2);
	}
	return 0;
}
