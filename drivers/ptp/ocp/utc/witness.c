// SPDX-License-Identifier: GPL-2.0-only
/*
 * NMEA's checksum misses many double errors, and old TSIP has none. So each
 * part of what a source says is counted, and is confirmed by three reports in a
 * row that agree.
 */
#include "gnss/calendar.h"
#include "witness.h"

#define SLOWEST		300	/* seconds between the reports of a regular source */
/* A second that is named again within this time is the same burst, from another talker. */
#define BURST_NS	OCP_MSECS(800)

/* A regular source may miss one report. */
static s64 live_span(const struct ocp_run *run)
{
	u32 period = run->gaps[0] < run->gaps[1] ? run->gaps[0] : run->gaps[1];
	s64 span = OCP_SECONDS(2 * period + 5);

	return period > SLOWEST || span < OCP_LIVE_NS ? OCP_LIVE_NS : span;
}

/*
 * Counts a report, once for each second that is named, and returns whether the
 * part is confirmed. What was confirmed before a silence has to be so again.
 */
static bool extend(struct ocp_witness *w, enum ocp_part part, const struct ocp_hearing *h,
		   bool agrees)
{
	struct ocp_run *run = &w->runs[part];
	s64 gap = ocp_nearest_second(h->mono_ns - run->counted_ns);

	if (!agrees || (ocp_witness_confirms(w, part) && !ocp_witness_live(w, part, h->mono_ns)))
		run->count = 0;
	if (!run->count || !(h->report->flags & OCP_REPORT_TAI) || run->named_ns != w->named_ns)
		ocp_count_up(&run->count);
	run->named_ns = w->named_ns;

	if (gap) {
		run->gaps[1] = run->gaps[0];
		run->gaps[0] = gap > SLOWEST ? SLOWEST + 1 : gap;
		run->counted_ns = h->mono_ns;
	}
	run->until_ns = h->mono_ns + live_span(run);

	return ocp_witness_confirms(w, part);
}

static s64 median(s64 a, s64 b, s64 c)
{
	s64 low = a < b ? a : b, high = a + b - low;

	if (c < low)
		return low;
	return c < high ? c : high;
}

static bool names_again(const struct ocp_witness *w, const struct ocp_hearing *h)
{
	return w->runs[OCP_PART_TIME].count && h->mark.tai == w->mark.tai &&
	       (h->report->type != w->named_by || h->start_ns - w->named_ns < BURST_NS);
}

/* Times agree if they differ by as much as has passed between them. */
static void hear_time(struct ocp_witness *w, const struct ocp_hearing *h)
{
	struct ocp_run *run = &w->runs[OCP_PART_TIME];
	bool on_edge = h->edge != OCP_EDGE_UNKNOWN;
	s64 limit = on_edge && w->on_edge ? NSEC_PER_SEC / 2 : OCP_JITTER_NS;
	s64 slip = ocp_mark_lag(&w->mark, &h->mark);
	s64 both = slip + w->slip_ns;

	w->named_ns = h->start_ns;
	w->named_by = h->report->type;
	if (extend(w, OCP_PART_TIME, h, ocp_within(slip, limit)) &&
	    !ocp_within(both, OCP_JITTER_NS))
		run->count = OCP_CONFIRMATIONS - 1;

	w->mark = h->mark;
	w->typical = h->mark;
	if (ocp_witness_confirms(w, OCP_PART_TIME))
		w->typical.mono_ns += median(0, -slip, -both);
	w->slip_ns = run->count > 1 ? slip : 0;
	w->on_edge = on_edge;
}

/*
 * Until a time is believed, a report with no leap to place need not keep pace,
 * so that a recording can be played at any speed. $GxUTC has to: its time is
 * the check on its weak checksum.
 */
static bool must_keep_pace(const struct ocp_hearing *h, const struct ocp_claim *claim)
{
	return h->time_heard || claim->direction || h->report->type == OCP_REPORT_GXUTC;
}

/* Only NAV-TIMELS says where the offset came from, and that goes for the other messages too. */
static bool gives_offset(struct ocp_witness *w, const struct ocp_hearing *h)
{
	if (h->report->flags & OCP_REPORT_GUESSED)
		w->guess_until_ns = h->mono_ns + OCP_SECONDS(2 * SLOWEST);
	else if (h->report->type == OCP_REPORT_UBX)
		w->guess_until_ns = 0;

	return h->report->flags & OCP_REPORT_OFFSET && h->mono_ns >= w->guess_until_ns;
}

/* A flag that stays on after its leap announces no other. */
static bool is_left_over(const struct ocp_witness *w, const struct ocp_hearing *h,
			 const struct ocp_claim *claim)
{
	s64 after = ocp_hearing_utc(h) - w->due;

	return claim->direction && claim->direction == w->spent && after > 0 &&
	       (w->stuck || after < OCP_DAY || !ocp_has_countdown(h->report));
}

/* Notes when the confirmed flag will be, or was, used up. @change is that of the offset. */
static void follow_flag(struct ocp_witness *w, const struct ocp_hearing *h, s32 change)
{
	const struct ocp_claim *claim = &w->claim;
	s64 utc = ocp_hearing_utc(h);

	if (claim->kind == OCP_CLAIM_NO_LEAP || claim->kind == OCP_CLAIM_ANNOUNCED) {
		w->spent = claim->direction;
		w->due = claim->at;
		w->stuck = false;
	} else if (claim->direction == w->spent) {
		w->stuck |= utc > w->due && utc - w->due < OCP_DAY;
	} else if (claim->direction == change || claim->kind == OCP_CLAIM_STALE) {
		/* The leap went unseen. */
		w->spent = claim->direction;
		w->due = utc - 1;
	}
}

unsigned int ocp_witness_hear(struct ocp_witness *w, const struct ocp_hearing *h)
{
	bool timed = h->report->flags & OCP_REPORT_TAI;
	struct ocp_claim claim = ocp_claim_of(h);
	s64 last_leap = ocp_claim_last_leap(h);
	unsigned int parts = 0;
	bool agrees = true;
	s32 change = 0;

	if (is_left_over(w, h, &claim))
		claim = (struct ocp_claim){ .kind = OCP_CLAIM_STALE, .direction = w->spent };

	if (timed && !names_again(w, h)) {
		hear_time(w, h);
		parts |= BIT(OCP_PART_TIME);
	}
	if (timed && must_keep_pace(h, &claim))
		agrees = w->runs[OCP_PART_TIME].count > 1;

	/* A report that contradicts the last in anything starts all its counts again. */
	if (gives_offset(w, h)) {
		parts |= BIT(OCP_PART_OFFSET);
		agrees &= !w->runs[OCP_PART_OFFSET].count || h->offset == w->offset;
		w->offset = h->offset;
	}
	if (claim.kind != OCP_CLAIM_ABSENT) {
		parts |= BIT(OCP_PART_LEAP);
		agrees &= !w->runs[OCP_PART_LEAP].count || ocp_claims_agree(&claim, &w->claim);
		w->claim = claim;
	}

	if (parts & BIT(OCP_PART_OFFSET) && extend(w, OCP_PART_OFFSET, h, agrees)) {
		change = w->offset - w->held;
		w->held = w->offset;
	}
	if (parts & BIT(OCP_PART_LEAP) && extend(w, OCP_PART_LEAP, h, agrees))
		follow_flag(w, h, change);
	if (last_leap != OCP_NEVER) {
		parts |= BIT(OCP_PART_LAST_LEAP);
		extend(w, OCP_PART_LAST_LEAP, h, last_leap == w->last_leap);
		w->last_leap = last_leap;
	}
	return parts;
}
