// SPDX-License-Identifier: GPL-2.0-only
/* The rules for a witness's offset, and for its word on leap seconds. */
#include "gnss/calendar.h"
#include "judge.h"

static const struct ocp_witness *witness_of(const struct ocp_case *c)
{
	return &c->witnesses[c->source];
}

static s64 tai_at(const struct ocp_case *c, s64 mono_ns)
{
	return ocp_timebase_now(c->time, mono_ns);
}

/* The witness's confirmed word on the next leap, which may have come in another message. */
static struct ocp_claim held_claim(const struct ocp_case *c)
{
	const struct ocp_witness *w = witness_of(c);

	if (ocp_witness_holds(w, OCP_PART_LEAP, c->hearing->mono_ns))
		return w->claim;
	return (struct ocp_claim){ .kind = OCP_CLAIM_ABSENT };
}

static bool same_offset(const struct ocp_witness *w, const struct ocp_witness *other)
{
	return w->offset == other->offset;
}

static bool same_claim(const struct ocp_witness *w, const struct ocp_witness *other)
{
	return ocp_claims_agree(&w->claim, &other->claim);
}

/* Whether an offset, when none is known, might be the one from the other side of a leap. */
static bool first_offset_must_wait(const struct ocp_case *c)
{
	const struct ocp_hearing *h = c->hearing;
	struct ocp_claim claim = held_claim(c);
	s64 blind_for = h->mono_ns - c->record->blind_ns;

	/* The leap could come before its announcement is confirmed. */
	if (c->parts & BIT(OCP_PART_LEAP) && !claim.kind &&
	    witness_of(c)->claim.kind == OCP_CLAIM_ANNOUNCED)
		return true;
	if (blind_for >= 0 && blind_for < OCP_SECONDS(2 * OCP_LEAP_SNAP + OCP_LEAP_WINDOW + 1))
		return true;
	return ocp_offset_is_ambiguous(h, &claim);
}

/*
 * A source may make a leap some seconds early, and before another does, even if
 * the driver has not been told of that leap. That is no conflict yet.
 */
static bool change_must_wait(const struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_hearing *h = c->hearing;
	s64 midnight = ocp_nearest_month_end(ocp_hearing_utc(h));
	s64 since = ocp_hearing_utc(h) - midnight;

	if (!ocp_within(h->offset - c->record->offset, 1) ||
	    !ocp_within(since, OCP_LEAP_WINDOW + 1))
		return false;
	if (since < 0)
		return ocp_is_half_year_end(midnight);
	return ocp_judge_opposed(judge, c, OCP_PART_OFFSET, same_offset);
}

/*
 * Some receivers apply a leap as soon as they hear of it, so the announcement
 * may be as new as the offset. But the ToD core's old offset is too often wrong
 * to be kept for that.
 */
static bool leaps_early(const struct ocp_case *c)
{
	const struct ocp_record *rec = c->record;
	struct ocp_claim claim = held_claim(c);
	s32 offset = c->hearing->offset;

	if (rec->pending.direction)
		return ocp_record_awaits(rec, offset) && !rec->in_doubt;

	return ocp_record_known(rec) && claim.kind == OCP_CLAIM_ANNOUNCED &&
	       offset == rec->offset + claim.direction && c->source != OCP_SOURCE_TOD;
}

/* With the offset expired nobody backs it, and two receivers that differ decide nothing. */
static bool is_contested(const struct ocp_judge *judge, const struct ocp_case *c)
{
	unsigned int i;

	for (i = 0; i < OCP_SOURCE_TOD; i++)
		if (ocp_witness_holds(&c->witnesses[i], OCP_PART_OFFSET, c->hearing->mono_ns) &&
		    !same_offset(witness_of(c), &c->witnesses[i]) &&
		    ocp_judge_conflict(judge, i) <= OCP_CONFLICT_RECEIVERS)
			return true;
	return false;
}

/*
 * An established offset changes only by a leap, and a leap that was made is not
 * taken back. A witness that was refused before a midnight made no leap there.
 */
static bool cannot_change(const struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_verdict *verdict = &judge->standings[c->source].verdicts[OCP_PART_OFFSET];
	const struct ocp_hearing *h = c->hearing;
	const struct ocp_record *rec = c->record;

	if (rec->basis == OCP_BASIS_NONE || h->offset == rec->offset || !h->dated ||
	    !(ocp_established(&rec->tenure) || ocp_record_left(rec, h->offset)))
		return false;

	return verdict->conflict == OCP_CONFLICT_OFFSET ||
	       !ocp_record_may_have_leapt(rec, h->offset, ocp_hearing_utc(h) + h->slack);
}

static enum ocp_conflict offset_objection(const struct ocp_judge *judge, const struct ocp_case *c)
{
	if (leaps_early(c))
		return OCP_CONFLICT_EARLY_LEAP;
	if (c->record->table_counts)
		return OCP_CONFLICT_TABLE;
	if (cannot_change(judge, c))
		return OCP_CONFLICT_OFFSET;
	if (c->record->basis == OCP_BASIS_EXPIRED ? is_contested(judge, c) :
	    ocp_judge_opposed(judge, c, OCP_PART_OFFSET, same_offset))
		return OCP_CONFLICT_RECEIVERS;
	return OCP_CONFLICT_NONE;
}

/* Returns whether a new offset was taken. */
static bool judge_offset(struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_hearing *h = c->hearing;
	struct ocp_record *rec = c->record;
	bool fits = ocp_record_fits(rec, h->offset, tai_at(c, h->start_ns));
	s64 tai = tai_at(c, h->mono_ns);
	enum ocp_conflict conflict;

	if (!fits) {
		if (!ocp_witness_confirms(witness_of(c), OCP_PART_OFFSET))
			return false;
		if (ocp_record_known(rec) ? change_must_wait(judge, c) : first_offset_must_wait(c))
			return false;

		conflict = offset_objection(judge, c);
		if (conflict) {
			ocp_judge_refuse(judge, c, OCP_PART_OFFSET, conflict);
			return false;
		}

		ocp_record_take_offset(rec, h->offset, tai, OCP_BASIS_HEARD);
		ocp_judge_advance(judge, c->witnesses, rec, h->mono_ns);
	}

	if (ocp_judge_accept(judge, c, OCP_PART_OFFSET, &rec->tenure))
		ocp_record_bear_out(rec, tai);
	return !fits;
}

static bool claim_is_believed(const struct ocp_record *rec, const struct ocp_claim *claim)
{
	if (claim->kind == OCP_CLAIM_ANNOUNCED)
		return claim->at == rec->pending.midnight &&
		       claim->direction == rec->pending.direction;
	return (claim->kind == OCP_CLAIM_PENDING) == !!rec->pending.direction;
}

/* Whether a claim that is not what is believed can be let pass without a verdict. */
static bool claim_is_harmless(const struct ocp_case *c, s64 utc)
{
	const struct ocp_witness *w = witness_of(c);
	const struct ocp_record *rec = c->record;
	bool tabled = rec->pending.midnight == rec->table.midnight;

	/* The table knows better, or the flag is left over from the last leap. */
	if (w->claim.kind == OCP_CLAIM_PENDING)
		return rec->table_counts || utc - rec->last.midnight < OCP_DAY;
	/* Its leap has passed, or comes after the table's, and there is room for one. */
	if (w->claim.kind == OCP_CLAIM_ANNOUNCED)
		return w->claim.at == rec->last.midnight || w->claim.at < utc - OCP_LEAP_SNAP ||
		       (tabled && w->claim.at >= rec->table.expires);
	/* It has made the leap a little early, or has not been told what the table knows. */
	return ocp_record_awaits(rec, w->offset) ||
	       (tabled && !ocp_is_last_call(utc, rec->pending.midnight));
}

static enum ocp_conflict leap_objection(const struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_claim *claim = &witness_of(c)->claim;
	const struct ocp_record *rec = c->record;
	s64 midnight = claim->kind == OCP_CLAIM_ANNOUNCED ? claim->at : rec->pending.midnight;

	if (rec->table_counts && midnight < rec->table.expires)
		return OCP_CONFLICT_TABLE;
	if (ocp_judge_opposed(judge, c, OCP_PART_LEAP, same_claim))
		return OCP_CONFLICT_RECEIVERS;
	return OCP_CONFLICT_NONE;
}

/* For a claim that says whether there will be a leap. */
static void judge_leap(struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_claim *claim = &witness_of(c)->claim;
	s64 tai = tai_at(c, c->hearing->mono_ns);
	struct ocp_record *rec = c->record;
	enum ocp_conflict conflict;

	if (!claim_is_believed(rec, claim)) {
		if (!ocp_witness_confirms(witness_of(c), OCP_PART_LEAP))
			return;

		if (claim_is_harmless(c, tai - rec->offset)) {
			ocp_judge_refuse(judge, c, OCP_PART_LEAP, OCP_CONFLICT_NONE);
			return;
		}
		conflict = leap_objection(judge, c);
		if (conflict) {
			ocp_judge_refuse(judge, c, OCP_PART_LEAP, conflict);
			return;
		}

		ocp_judge_reopen(judge, OCP_PART_LEAP);
		if (claim->kind == OCP_CLAIM_PENDING) {
			ocp_record_unsettle(rec);
			return;
		}
		if (claim->kind == OCP_CLAIM_ANNOUNCED)
			ocp_record_schedule(rec, claim->at, claim->direction);
		else
			ocp_record_withdraw(rec);
	}

	if (ocp_judge_accept(judge, c, OCP_PART_LEAP, NULL))
		ocp_record_settle(rec, tai);
}

/* For a flag that dates no leap. It withdraws nothing, and settles no midnight. */
static void note_flag(struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_claim *claim = &witness_of(c)->claim;
	struct ocp_record *rec = c->record;

	if (!ocp_witness_confirms(witness_of(c), OCP_PART_LEAP))
		return;

	ocp_judge_refuse(judge, c, OCP_PART_LEAP, OCP_CONFLICT_NONE);
	rec->leap_known = true;
	if (claim->kind == OCP_CLAIM_UNPLACED && !rec->pending.direction)
		rec->blind_ns = OCP_SECONDS(claim->at - OCP_LEAP_SNAP);
}

/* A witness with the wrong offset has no say on leaps, except to announce the one that it made. */
static bool may_speak_of_leaps(const struct ocp_judge *judge, const struct ocp_case *c)
{
	enum ocp_conflict conflict = judge->standings[c->source].verdicts[OCP_PART_OFFSET].conflict;

	return ocp_record_known(c->record) && (!conflict || conflict == OCP_CONFLICT_EARLY_LEAP);
}

void ocp_judge_values(struct ocp_judge *judge, const struct ocp_case *c)
{
	const struct ocp_witness *w = witness_of(c);
	const struct ocp_hearing *h = c->hearing;
	bool leap = c->parts & BIT(OCP_PART_LEAP);

	if (c->parts & BIT(OCP_PART_OFFSET) && judge_offset(judge, c))
		leap |= held_claim(c).kind != OCP_CLAIM_ABSENT;
	if (!may_speak_of_leaps(judge, c))
		return;

	if (leap && w->claim.kind <= OCP_CLAIM_PENDING)
		judge_leap(judge, c);
	else if (leap)
		note_flag(judge, c);

	if (c->parts & BIT(OCP_PART_LAST_LEAP) && ocp_witness_confirms(w, OCP_PART_LAST_LEAP))
		ocp_record_date_last_leap(c->record, w->last_leap, h->tai + h->report->countdown);
}
