// SPDX-License-Identifier: GPL-2.0-only
/*
 * The record holds what the judge has taken and what the table says, and
 * knows what the passing of time does to them: a leap happens with no report,
 * and the values expire where one could have passed unseen.
 */
#include "gnss/calendar.h"
#include "record.h"

/* How long after a midnight a change of offset can still be its leap. */
#define LEAP_GRACE	30

static const struct ocp_leap no_leap = { .midnight = OCP_NEVER, .instant = OCP_NEVER };

static void lose_offset(struct ocp_record *rec, enum ocp_basis basis)
{
	rec->basis = basis;
	rec->epoch++;
	rec->pending = no_leap;
	rec->leap_known = false;
}

/* Keeps only what time cannot have made wrong: the table, a written offset and the last leap. */
void ocp_record_forget(struct ocp_record *rec)
{
	lose_offset(rec, rec->basis == OCP_BASIS_MANUAL ? OCP_BASIS_MANUAL : OCP_BASIS_NONE);
	rec->leapt = false;
	rec->settled = OCP_NEVER;
	rec->blind_ns = S64_MAX;
}

void ocp_record_init(struct ocp_record *rec)
{
	*rec = (struct ocp_record){ .last = no_leap };
	ocp_record_forget(rec);
}

void ocp_record_relearn(struct ocp_record *rec)
{
	rec->tenure.agreed_ns = 0;
	rec->leapt = false;
	rec->in_doubt = true;
}

/* Near a leap either offset stands for the present one. */
bool ocp_record_fits(const struct ocp_record *rec, s32 offset, s64 tai)
{
	if (!ocp_record_known(rec))
		return false;
	if (ocp_record_awaits(rec, offset))
		return rec->pending.instant - tai <= OCP_LEAP_WINDOW;
	if (ocp_record_left(rec, offset))
		return tai - rec->last.instant <= OCP_LEAP_WINDOW;
	return offset == rec->offset;
}

/*
 * Whether leaps that nobody announced can have led to @offset, one for each
 * half-year's end; or whether it takes back such a leap that is still new.
 */
bool ocp_record_may_have_leapt(const struct ocp_record *rec, s32 offset, s64 utc)
{
	s64 end = rec->accepted_utc - LEAP_GRACE;
	s32 leaps = 0;

	if (offset == rec->former && utc < rec->retract_until)
		return true;
	if (end < rec->changed_utc)
		end = rec->changed_utc;

	while (!ocp_within(offset - rec->offset, leaps++)) {
		end = ocp_next_half_year_end(end);
		if (end > utc)
			return false;
	}
	return true;
}

/* An insertion repeats the second before midnight, and a deletion skips it. */
static struct ocp_leap leap_at(s64 midnight, s8 direction, s32 offset)
{
	return (struct ocp_leap){ midnight, midnight + offset - (direction < 0), direction };
}

/* An established offset that the judge lets change has leapt, and stays established. */
static void follow_change(struct ocp_record *rec, s64 utc, enum ocp_basis basis)
{
	if (basis != OCP_BASIS_HEARD || rec->basis == OCP_BASIS_NONE ||
	    !ocp_established(&rec->tenure)) {
		rec->tenure.agreed_ns = 0;
	} else if (utc >= rec->retract_until) {
		rec->retract_until = utc + OCP_PROBATION;
		rec->former = rec->offset;
	} else {
		rec->retract_until = OCP_NEVER;
	}
}

void ocp_record_take_offset(struct ocp_record *rec, s32 offset, s64 tai, enum ocp_basis basis)
{
	if (offset != rec->offset || rec->basis == OCP_BASIS_NONE) {
		if (ocp_record_known(rec) && basis == OCP_BASIS_HEARD)
			rec->events |= OCP_EVENT_UNANNOUNCED;
		rec->in_doubt = rec->offset == offset + rec->pending.direction;
		rec->leapt = false;
		follow_change(rec, tai - offset, basis);
		rec->offset = offset;
		rec->changed_utc = tai - offset;
		rec->epoch++;
	}
	if (rec->pending.direction)
		rec->pending = leap_at(rec->pending.midnight, rec->pending.direction, offset);
	rec->blind_ns = S64_MAX;
	rec->basis = basis;
}

void ocp_record_bear_out(struct ocp_record *rec, s64 tai)
{
	rec->basis = OCP_BASIS_HEARD;
	rec->accepted_utc = tai - rec->offset;
}

void ocp_record_schedule(struct ocp_record *rec, s64 midnight, s8 direction)
{
	rec->pending = leap_at(midnight, direction, rec->offset);
	rec->leap_from_table = false;
	rec->in_doubt = false;
	rec->events |= OCP_EVENT_SCHEDULED;
}

void ocp_record_withdraw(struct ocp_record *rec)
{
	if (rec->pending.direction)
		rec->events |= OCP_EVENT_WITHDRAWN;
	rec->pending = no_leap;
}

/* A source has borne out what is believed of the next leap. */
void ocp_record_settle(struct ocp_record *rec, s64 tai)
{
	s64 utc = tai - rec->offset;
	s64 end = ocp_next_half_year_end(utc);

	rec->leap_known = true;
	rec->leap_from_table = false;
	rec->blind_ns = S64_MAX;
	if (ocp_is_last_call(utc, end) && end != rec->pending.midnight)
		rec->settled = end;
}

/* A leap is coming, and nobody says which way. */
void ocp_record_unsettle(struct ocp_record *rec)
{
	rec->leap_known = false;
	rec->settled = OCP_NEVER;
}

/* Takes a source's date for the last leap, unless the offset was watched then and stayed. */
void ocp_record_date_last_leap(struct ocp_record *rec, s64 midnight, s64 instant)
{
	if (midnight > rec->last.midnight && midnight <= rec->changed_utc + OCP_LEAP_SNAP)
		rec->last = (struct ocp_leap){ .midnight = midnight, .instant = instant };
}

/* Keeps only what still makes sense now that the believed TAI has jumped. */
void ocp_record_redate(struct ocp_record *rec, s64 from, s64 to)
{
	if (to > rec->pending.instant + OCP_LEAP_WINDOW)
		ocp_record_withdraw(rec);
	if (rec->last.instant > to + OCP_LEAP_WINDOW) {
		rec->last = no_leap;
		rec->leapt = false;
	}

	/* A jump forwards may have passed a leap, and is left to expire the values. */
	if (to < from - OCP_LEAP_WINDOW || from < OCP_FIRST_DATE) {
		rec->accepted_utc += to - from;
		rec->changed_utc += to - from;
	}
}

static void pass_leap(struct ocp_record *rec, s64 tai)
{
	if (!rec->pending.direction || tai < rec->pending.instant)
		return;

	rec->offset += rec->pending.direction;
	rec->changed_utc = rec->pending.midnight;
	rec->leapt = true;
	rec->last = rec->pending;
	rec->pending = no_leap;
	rec->events |= OCP_EVENT_LEAP;
}

static void follow_table(struct ocp_record *rec, const struct ocp_timebase *base, s64 tai)
{
	const struct ocp_table *table = &rec->table;
	struct ocp_leap leap = leap_at(table->midnight, table->direction, table->offset);
	bool ahead = leap.direction && tai < leap.instant;
	s32 offset = table->offset + (ahead ? 0 : leap.direction);
	s32 slack = ocp_date_slack(base);

	/* A guessed date is good enough to tell that a table is current, not to place its leap. */
	rec->table_expired = tai - offset >= table->expires;
	rec->table_counts = ocp_timebase_dated(base) && !rec->table_expired &&
			    !(slack && ocp_within(tai - leap.instant, slack));
	if (!rec->table_counts) {
		if (rec->leap_from_table)
			ocp_record_withdraw(rec);
		if (rec->basis == OCP_BASIS_TABLE)
			lose_offset(rec, OCP_BASIS_NONE);
		return;
	}

	if (leap.midnight == rec->pending.midnight && leap.direction == rec->pending.direction)
		pass_leap(rec, tai);
	else if (rec->pending.midnight < table->expires || rec->leap_from_table)
		ocp_record_withdraw(rec);

	/* The believed time can slip back over a leap that has just been made. */
	if (rec->last.midnight == leap.midnight && ocp_record_left(rec, offset))
		return;

	if (!ocp_record_known(rec) || offset != rec->offset)
		ocp_record_take_offset(rec, offset, tai, OCP_BASIS_TABLE);
	if (ahead && leap.midnight != rec->pending.midnight) {
		ocp_record_schedule(rec, leap.midnight, leap.direction);
		rec->leap_from_table = true;
	} else if (!ahead && leap.midnight == rec->pending.midnight) {
		ocp_record_withdraw(rec);
	}
	rec->blind_ns = S64_MAX;
}

/* The first end of June or December, since the last report, of which nothing is known. */
static s64 first_open_end(const struct ocp_record *rec)
{
	s64 end = rec->accepted_utc;

	do
		end = ocp_next_half_year_end(end);
	while (end == rec->settled || end == rec->pending.midnight || end == rec->last.midnight);

	return end;
}

static s64 tai_of(const struct ocp_record *rec, s64 utc)
{
	return utc + rec->offset + (rec->pending.midnight <= utc ? rec->pending.direction : 0);
}

static void find_expiry(struct ocp_record *rec, const struct ocp_timebase *base)
{
	bool heard = rec->basis == OCP_BASIS_HEARD;

	rec->valid_until = OCP_NEVER;
	rec->expires = S64_MAX;

	if (heard && ocp_timebase_dated(base)) {
		/* A deletion comes before midnight, and a source may be early with it. */
		rec->valid_until = first_open_end(rec);
		rec->expires = tai_of(rec, rec->valid_until) - OCP_LEAP_SNAP - ocp_date_slack(base);
	} else if (heard) {
		/* Any midnight might be the one, so holdover gets a day. */
		rec->expires = tai_of(rec, rec->accepted_utc) + OCP_DAY;
	}

	if (rec->table_counts && (!heard || tai_of(rec, rec->table.expires) > rec->expires)) {
		rec->valid_until = rec->table.expires;
		rec->expires = tai_of(rec, rec->valid_until);
	}
}

void ocp_record_advance(struct ocp_record *rec, const struct ocp_timebase *base, s64 mono_ns)
{
	s64 tai = ocp_timebase_now(base, mono_ns);

	follow_table(rec, base, tai);
	if (!ocp_record_known(rec))
		return;

	find_expiry(rec, base);
	if (rec->pending.instant < rec->expires)
		pass_leap(rec, tai);
	if (tai >= rec->expires || mono_ns >= rec->blind_ns)
		lose_offset(rec, OCP_BASIS_EXPIRED);
}
