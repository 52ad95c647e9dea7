/* SPDX-License-Identifier: GPL-2.0-only */
/* What a source says about UTC, in one form for every protocol. */
#ifndef _OCP_GNSS_REPORT_H
#define _OCP_GNSS_REPORT_H

#include "env.h"

enum ocp_report_type {
	OCP_REPORT_GXUTC,
	OCP_REPORT_UBX,
	OCP_REPORT_TOD,
};

/* Bits 0 to 5 are those of the $GxUTC status field. */
#define OCP_REPORT_OFFSET	BIT(0)	/* @offset is valid */
#define OCP_REPORT_LEAP		BIT(1)	/* the next two bits are valid */
#define OCP_REPORT_INSERT	BIT(2)
#define OCP_REPORT_DELETE	BIT(3)
#define OCP_REPORT_COUNTDOWN	BIT(4)	/* @countdown is valid */
#define OCP_REPORT_TAI		BIT(5)	/* @tai is valid */
/* @tai was worked out from other fields: it dates a leap and is never shown. */
#define OCP_REPORT_TAI_IMPLIED	BIT(6)
/* @countdown is at the end of its range, so it names no date. */
#define OCP_REPORT_CLAMPED	BIT(7)

#define OCP_OFFSET_LIMIT	128

/**
 * struct ocp_report - one statement by a source; fields not valid are 0
 * @tai: seconds since 1970-01-01 00:00:00 TAI
 * @countdown: seconds to the next leap or, if negative, since the last
 * @offset: TAI - UTC
 * @flags: OCP_REPORT_* bits
 * @type: an &enum ocp_report_type
 */
struct ocp_report {
	s64 tai;
	s32 countdown;
	s16 offset;
	u8 flags;
	u8 type;
};

/* Why a frame that should have held a report was refused. */
enum ocp_refusal {
	OCP_REFUSED_NOT,
	OCP_REFUSED_CHECKSUM,	/* all that follow are format errors */
	OCP_REFUSED_CUT_SHORT,
	OCP_REFUSED_TOO_LONG,
	OCP_REFUSED_FIELD_COUNT,
	OCP_REFUSED_SYNTAX,
	OCP_REFUSED_EMPTY,
	OCP_REFUSED_RANGE,
	OCP_REFUSED_VERSION,
};

const char *ocp_refusal_text(enum ocp_refusal refusal);

/* @text is what lies between a sentence's '$' and its '*'. */
bool ocp_is_gxutc(const u8 *text, unsigned int len);
enum ocp_refusal ocp_gxutc_report(const u8 *text, unsigned int len, struct ocp_report *report);

#define OCP_TIMELS_PAYLOAD	24

enum ocp_refusal ocp_timels_report(const u8 *payload, struct ocp_report *report);

/* Returns false if the words cannot have come from a ToD core. */
bool ocp_tod_report(u32 utc_status, u32 leap, struct ocp_report *report);

#endif /* _OCP_GNSS_REPORT_H */
