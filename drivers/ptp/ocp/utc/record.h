/* SPDX-License-Identifier: GPL-2.0-only */
/* The third stage: the offset, the next leap and the last, and for how long they hold. */
#ifndef _OCP_UTC_RECORD_H
#define _OCP_UTC_RECORD_H

#include "claim.h"
#include "table.h"

/* What has happened to the record and the clocks, for the log and the leap channels. */
#define OCP_EVENT_LEAP		BIT(0)	/* a leap happened, at OCP_UTC_LAST_LEAP_TIME */
#define OCP_EVENT_UNANNOUNCED	BIT(1)	/* the offset changed, and not by a leap */
#define OCP_EVENT_SCHEDULED	BIT(2)
#define OCP_EVENT_WITHDRAWN	BIT(3)
#define OCP_EVENT_TAI_JUMP	BIT(4)	/* the believed time jumped */
#define OCP_EVENT_PHC_JUMP	BIT(5)	/* the PHC jumped, whoever did it */

/* Why the offset is known, if it is. */
enum ocp_basis {
	OCP_BASIS_NONE,
	OCP_BASIS_EXPIRED,
	OCP_BASIS_TABLE,	/* and nothing else */
	OCP_BASIS_MANUAL,
	OCP_BASIS_HEARD,
};

/* A leap: its POSIX midnight, the TAI at which the offset changes, and by what. */
struct ocp_leap {
	s64 midnight;
	s64 instant;
	s8 direction;
};

/* For how long reports have agreed with a value, and when one last did. */
struct ocp_tenure {
	s64 agreed_ns;
	s64 last_ns;
};

/* This outlasts a cold receiver's wait for the almanac, which is 12.5 minutes. */
#define OCP_PROBATION	(15 * 60)

static inline bool ocp_established(const struct ocp_tenure *tenure)
{
	return tenure->agreed_ns >= OCP_SECONDS(OCP_PROBATION);
}

/**
 * struct ocp_record - what is believed of UTC
 * @table: the last one written
 * @pending: the coming leap; no direction if there is none
 * @last: the last one; no direction if it was only reported
 * @tenure: that of @offset, which a leap does not end
 * @accepted_utc: the POSIX time at which a source last bore it out
 * @changed_utc: when the offset got its value
 * @retract_until: the POSIX time up to which an unannounced leap may be taken back
 * @settled: the last end of June or December that was said to pass without a leap
 * @blind_ns: from when a leap may happen that the date cannot place, or S64_MAX
 * @valid_until: the POSIX time at which the values expire, or OCP_NEVER with no date
 * @expires: the TAI at which they do, or S64_MAX
 * @offset: TAI - UTC; it keeps its value when it expires
 * @former: the offset before that leap
 * @epoch: counts the times that @offset was replaced or lost, which a leap is not
 * @events: OCP_EVENT_* bits that nobody has taken yet
 * @basis: an &enum ocp_basis
 * @table_expired: by the believed time
 * @table_counts: it has not, and that time is good enough to use it by
 * @leap_from_table: only the table has told of @pending
 * @leap_known: some source has given valid leap information
 * @leapt: @offset is the result of a scheduled leap
 * @in_doubt: the offset that @pending would bring may be the right one already
 */
struct ocp_record {
	struct ocp_table table;
	struct ocp_leap pending;
	struct ocp_leap last;
	struct ocp_tenure tenure;
	s64 accepted_utc;
	s64 changed_utc;
	s64 retract_until;
	s64 settled;
	s64 blind_ns;
	s64 valid_until;
	s64 expires;
	s32 offset;
	s32 former;
	u32 epoch;
	u8 events;
	u8 basis;
	bool table_expired;
	bool table_counts;
	bool leap_from_table;
	bool leap_known;
	bool leapt;
	bool in_doubt;
};

static inline bool ocp_record_known(const struct ocp_record *rec)
{
	return rec->basis > OCP_BASIS_EXPIRED;
}

/* Whether @offset is the one that the pending leap will bring. */
static inline bool ocp_record_awaits(const struct ocp_record *rec, s32 offset)
{
	return rec->pending.direction && offset == rec->offset + rec->pending.direction;
}

/* Whether @offset is the one that the last leap did away with. */
static inline bool ocp_record_left(const struct ocp_record *rec, s32 offset)
{
	return rec->leapt && offset == rec->offset - rec->last.direction;
}

/* Only this near to a midnight is it sure that a receiver would announce its leap. */
static inline bool ocp_is_last_call(s64 utc, s64 midnight)
{
	return midnight - utc <= 12 * 3600;
}

/* By how many seconds the believed time may be out. */
static inline s32 ocp_date_slack(const struct ocp_timebase *base)
{
	return ocp_timebase_guessed(base) ? 300 : 0;
}

void ocp_record_init(struct ocp_record *rec);
void ocp_record_forget(struct ocp_record *rec);
void ocp_record_relearn(struct ocp_record *rec);

bool ocp_record_fits(const struct ocp_record *rec, s32 offset, s64 tai);
bool ocp_record_may_have_leapt(const struct ocp_record *rec, s32 offset, s64 utc);

void ocp_record_take_offset(struct ocp_record *rec, s32 offset, s64 tai, enum ocp_basis basis);
void ocp_record_bear_out(struct ocp_record *rec, s64 tai);
void ocp_record_schedule(struct ocp_record *rec, s64 midnight, s8 direction);
void ocp_record_withdraw(struct ocp_record *rec);
void ocp_record_settle(struct ocp_record *rec, s64 tai);
void ocp_record_unsettle(struct ocp_record *rec);
void ocp_record_date_last_leap(struct ocp_record *rec, s64 midnight, s64 instant);
void ocp_record_redate(struct ocp_record *rec, s64 from, s64 to);
void ocp_record_advance(struct ocp_record *rec, const struct ocp_timebase *base, s64 mono_ns);

#endif /* _OCP_UTC_RECORD_H */
