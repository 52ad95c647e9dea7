// SPDX-License-Identifier: GPL-2.0-only
/*
 * A source holds an offset or a claim once three reports in a row have given
 * it. From then on any single report that repeats it keeps it live.
 */
#include "gnss/calendar.h"
#include "pace.h"
#include "source.h"

static s8 direction_of(const struct ocp_report *report)
{
	return !!(report->flags & OCP_REPORT_INSERT) - !!(report->flags & OCP_REPORT_DELETE);
}

static enum ocp_claim_kind date_by_countdown(const struct ocp_hearing *h, s64 *at)
{
	s64 landing = h->tai + h->report->countdown - h->offset;
	s64 midnight = ocp_nearest_month_end(landing);
	s32 rest;

	if (h->dated && ocp_within(landing - midnight, OCP_LEAP_SNAP)) {
		*at = midnight;
		return OCP_CLAIM_ANNOUNCED;
	}
	if (h->by_gnss)
		return OCP_CLAIM_IMPOSSIBLE;

	*at = ocp_div_floor(h->mono_ns, NSEC_PER_SEC, &rest) + h->report->countdown;
	return OCP_CLAIM_UNPLACED;
}

static enum ocp_claim_kind date_by_calendar(const struct ocp_hearing *h, s64 *at)
{
	s64 utc = h->tai - h->offset;
	s64 midnight = ocp_next_half_year_end(utc - OCP_DAY);

	if (!h->dated || midnight - utc > OCP_DAY)
		return OCP_CLAIM_UNDATED;
	/* No leap is announced on the day after one could have happened. */
	if (midnight <= utc)
		return OCP_CLAIM_STALE;

	*at = midnight;
	return OCP_CLAIM_ANNOUNCED;
}

struct ocp_claim ocp_source_claim(const struct ocp_source *source, const struct ocp_hearing *h)
{
	const struct ocp_report *report = h->report;
	struct ocp_claim claim = { .direction = direction_of(report) };
	bool countdown = ocp_has_countdown(report);

	if (!(report->flags & OCP_REPORT_LEAP))
		claim.kind = OCP_CLAIM_ABSENT;
	else if (!(report->flags & (OCP_REPORT_INSERT | OCP_REPORT_DELETE)))
		claim.kind = OCP_CLAIM_NO_LEAP;
	else if (!claim.direction)
		claim.kind = OCP_CLAIM_IMPOSSIBLE;
	else if (countdown && report->countdown < 0)
		claim.kind = OCP_CLAIM_STALE;
	else if (source->spent == claim.direction &&
		 (!countdown || source->stuck || h->tai - h->offset - h->last_leap < OCP_DAY))
		claim.kind = OCP_CLAIM_STALE;
	else if (!h->has_offset)
		claim.kind = OCP_CLAIM_UNDATED;
	else if (countdown)
		claim.kind = date_by_countdown(h, &claim.at);
	else
		claim.kind = date_by_calendar(h, &claim.at);

	if (claim.kind == OCP_CLAIM_ANNOUNCED && claim.at == h->last_leap) {
		claim.kind = OCP_CLAIM_STALE;
		claim.at = 0;
	}
	return claim;
}

bool ocp_claims_agree(const struct ocp_claim *a, const struct ocp_claim *b)
{
	/* Midnights are never this close; monotonic seconds have to be. */
	return a->kind == b->kind && a->direction == b->direction &&
	       ocp_within(a->at - b->at, OCP_LEAP_SNAP);
}

/* Only $GxUTC's countdown runs from a real leap: that of UBX may run from any midnight. */
static void count_past(struct ocp_source *source, const struct ocp_hearing *h, bool agrees)
{
	s64 landing = h->tai + h->report->countdown - h->offset;
	s64 midnight;

	if (h->report->type != OCP_REPORT_GXUTC || !ocp_has_countdown(h->report) ||
	    h->report->countdown >= 0 || !h->dated || !h->has_offset) {
		source->past_run = 0;
		return;
	}

	midnight = ocp_nearest_month_end(landing);
	if (!agrees || midnight != source->past)
		source->past_run = 0;
	source->past = midnight;

	if (ocp_within(landing - midnight, OCP_LEAP_SNAP))
		ocp_count_up(&source->past_run);
	else
		source->past_run = 0;
}

/* A report that contradicts the one before in anything starts every count again. */
void ocp_source_count(struct ocp_source *source, const struct ocp_hearing *h, bool in_step)
{
	bool offset = h->report->flags & OCP_REPORT_OFFSET;
	bool leap = h->claim.kind != OCP_CLAIM_ABSENT;
	bool agrees = in_step;

	if (offset && source->offset_run && h->offset != source->offset_seen)
		agrees = false;
	if (leap && source->leap_run && !ocp_claims_agree(&h->claim, &source->leap_seen))
		agrees = false;

	if (!agrees || !offset)
		source->offset_run = 0;
	if (!agrees || !leap)
		source->leap_run = 0;

	if (offset) {
		source->offset_seen = h->offset;
		ocp_count_up(&source->offset_run);
	}
	if (leap) {
		source->leap_seen = h->claim;
		ocp_count_up(&source->leap_run);
	}
	count_past(source, h, agrees);
}

/*
 * Whether the countdown lands where it would only if the report's offset is
 * the one before the leap. The ToD core's copy is too stale to tell.
 */
static bool countdown_vouches(const struct ocp_hearing *h)
{
	s64 miss = h->tai + h->report->countdown - h->offset - h->claim.at;

	if (!ocp_has_countdown(h->report) || h->report->type == OCP_REPORT_TOD)
		return false;
	return h->claim.direction > 0 ? miss >= 0 : miss < 0;
}

/*
 * Around a leap a source may show the new offset early or the old one late,
 * and nothing in a first value tells which. Returns whether to wait.
 */
bool ocp_source_ambiguous(const struct ocp_source *source, const struct ocp_hearing *h)
{
	const struct ocp_report *report = h->report;
	bool confirmed = source->leap_run >= OCP_CONFIRMATIONS;
	bool at_zero = ocp_has_countdown(report) &&
		       ocp_within(report->countdown, OCP_LEAP_WINDOW + OCP_LEAP_SNAP);
	s64 midnight = ocp_nearest_month_end(h->tai - h->offset);
	s64 since = h->tai - h->offset - midnight;
	bool flag = h->claim.direction;

	/* The leap could come before its announcement is confirmed. */
	if (h->claim.kind == OCP_CLAIM_ANNOUNCED && !confirmed)
		return true;

	if (!h->dated || since < -OCP_LEAP_WINDOW || since > OCP_LEAP_WINDOW + 1)
		return !h->by_gnss && at_zero && (flag || report->countdown <= 0);

	if (!flag && !at_zero && !ocp_is_half_year_end(midnight))
		return false;
	if (since >= 0 || !confirmed)
		return true;
	if (h->claim.kind == OCP_CLAIM_ANNOUNCED)
		return h->claim.at != midnight || !countdown_vouches(h);
	return h->claim.kind != OCP_CLAIM_NO_LEAP || at_zero;
}

/* Both return whether the source now holds what the report gave. */
bool ocp_source_hold_offset(struct ocp_source *source, const struct ocp_hearing *h)
{
	if (source->offset_run >= OCP_CONFIRMATIONS) {
		source->offset = h->offset;
		source->has_offset = true;
		source->early = false;
	}
	if (!source->offset_run || !source->has_offset || source->offset != h->offset)
		return false;

	source->offset_until = h->mono_ns + OCP_LIVE_NS;
	return true;
}

bool ocp_source_hold_leap(struct ocp_source *source, const struct ocp_hearing *h)
{
	if (source->leap_run >= OCP_CONFIRMATIONS) {
		source->leap = h->claim;

		if (h->claim.kind == OCP_CLAIM_NO_LEAP) {
			source->seen_clear = true;
			source->spent = 0;
			source->stuck = false;
		} else if (h->claim.kind == OCP_CLAIM_STALE && !source->seen_clear) {
			source->stuck = source->spent == h->claim.direction &&
					h->last_leap != OCP_NEVER;
			source->spent = h->claim.direction;
		}
	}
	if (!source->leap_run || !ocp_claims_agree(&source->leap, &h->claim))
		return false;

	source->leap_until = h->mono_ns + OCP_LIVE_NS;
	return true;
}

/* Carries what the source has said across a leap from offset @before. */
void ocp_source_leap_happened(struct ocp_source *source, s32 before, s8 direction)
{
	if (source->offset == before)
		source->offset += direction;
	if (source->offset_seen == before)
		source->offset_seen += direction;

	ocp_source_forget_leap(source);
	source->seen_clear = false;
	source->spent = direction;
	source->stuck = false;
	source->early = false;
}

void ocp_source_forget_offset(struct ocp_source *source)
{
	source->offset_until = 0;
	source->offset_run = 0;
	source->has_offset = false;
}

void ocp_source_forget_leap(struct ocp_source *source)
{
	source->leap_until = 0;
	source->leap_run = 0;
	source->leap.kind = OCP_CLAIM_ABSENT;
}
