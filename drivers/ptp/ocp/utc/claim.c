// SPDX-License-Identifier: GPL-2.0-only
/* A leap second can only end a month, so the calendar both dates a flag and checks it. */
#include "gnss/calendar.h"
#include "claim.h"

static bool time_is_a_receivers(const struct ocp_hearing *h)
{
	return h->time_heard || h->report->flags & OCP_REPORT_TAI;
}

/* The end of a month on which the countdown lands, or OCP_NEVER. */
static s64 landing(const struct ocp_hearing *h)
{
	s64 zero = ocp_hearing_utc(h) + h->report->countdown;
	s64 midnight = ocp_nearest_month_end(zero);

	return h->dated && ocp_within(zero - midnight, OCP_LEAP_SNAP) ? midnight : OCP_NEVER;
}

static enum ocp_claim_kind date_by_countdown(const struct ocp_hearing *h, s64 *at)
{
	s64 midnight = landing(h);

	if (midnight != OCP_NEVER) {
		*at = midnight;
		return OCP_CLAIM_ANNOUNCED;
	}
	if (time_is_a_receivers(h))
		return OCP_CLAIM_IMPOSSIBLE;

	*at = ocp_whole_seconds(h->mono_ns) + h->report->countdown;
	return OCP_CLAIM_UNPLACED;
}

/* A flag alone counts on the last day of June or December, and is stale on the day after. */
static enum ocp_claim_kind date_by_calendar(const struct ocp_hearing *h, s64 *at)
{
	s64 utc = ocp_hearing_utc(h);
	s64 midnight = ocp_next_half_year_end(utc - OCP_DAY);

	if (h->slack || midnight - utc > OCP_DAY)
		return OCP_CLAIM_UNDATED;
	if (midnight <= utc)
		return OCP_CLAIM_STALE;

	*at = midnight;
	return OCP_CLAIM_ANNOUNCED;
}

struct ocp_claim ocp_claim_of(const struct ocp_hearing *h)
{
	const struct ocp_report *report = h->report;
	bool insert = report->flags & OCP_REPORT_INSERT;
	bool delete = report->flags & OCP_REPORT_DELETE;
	struct ocp_claim claim = { .direction = insert - delete };
	bool countdown = ocp_has_countdown(report);

	if (!(report->flags & OCP_REPORT_LEAP))
		claim = (struct ocp_claim){ .kind = OCP_CLAIM_ABSENT };
	else if (report->flags & OCP_REPORT_PENDING)
		claim.kind = OCP_CLAIM_PENDING;
	else if (insert == delete)
		claim.kind = insert ? OCP_CLAIM_IMPOSSIBLE : OCP_CLAIM_NO_LEAP;
	else if (countdown && report->countdown < 0)
		claim.kind = OCP_CLAIM_STALE;
	else if (!h->has_offset)
		claim.kind = OCP_CLAIM_UNDATED;
	else if (countdown)
		claim.kind = date_by_countdown(h, &claim.at);
	else
		claim.kind = date_by_calendar(h, &claim.at);

	return claim;
}

/*
 * The midnight of the last leap, or OCP_NEVER. Only the countdown of $GxUTC runs
 * from a real leap: that of UBX may run from any midnight.
 */
s64 ocp_claim_last_leap(const struct ocp_hearing *h)
{
	if (h->report->type != OCP_REPORT_GXUTC || !ocp_has_countdown(h->report) ||
	    h->report->countdown >= 0 || !h->has_offset)
		return OCP_NEVER;
	return landing(h);
}

/*
 * Whether the countdown lands where it would only if the report's offset is
 * the one before the leap. The ToD core's copy is too stale to tell.
 */
static bool countdown_vouches(const struct ocp_hearing *h, const struct ocp_claim *claim)
{
	s64 miss = ocp_hearing_utc(h) + h->report->countdown - claim->at;

	if (!ocp_has_countdown(h->report) || h->report->type == OCP_REPORT_TOD)
		return false;
	return claim->direction > 0 ? miss >= 0 : miss < 0;
}

/*
 * Around a leap a source may show the new offset early or the old one late, and
 * a driver that knows no offset cannot tell which. @confirmed is the source's
 * word on the next leap.
 */
bool ocp_offset_is_ambiguous(const struct ocp_hearing *h, const struct ocp_claim *confirmed)
{
	const struct ocp_report *report = h->report;
	bool flag = report->flags & (OCP_REPORT_INSERT | OCP_REPORT_DELETE);
	bool at_zero = ocp_has_countdown(report) &&
		       ocp_within(report->countdown, OCP_LEAP_WINDOW + OCP_LEAP_SNAP);
	s64 midnight = ocp_nearest_month_end(ocp_hearing_utc(h));
	s64 since = ocp_hearing_utc(h) - midnight;
	s64 window = OCP_LEAP_WINDOW + h->slack;

	/* Far from a month's end, unless the date is wrong and the countdown right. */
	if (!h->dated || since < -window || since > window + 1)
		return !time_is_a_receivers(h) && at_zero &&
		       (report->countdown < 0 ||
			(flag ? confirmed->kind != OCP_CLAIM_STALE : !report->countdown));

	if (!flag && !at_zero && !ocp_is_half_year_end(midnight))
		return false;
	if (since >= 0)
		return true;
	if (confirmed->kind == OCP_CLAIM_ANNOUNCED)
		return confirmed->at != midnight || !countdown_vouches(h, confirmed);
	return confirmed->kind != OCP_CLAIM_NO_LEAP || at_zero;
}
