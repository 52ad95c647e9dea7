/* SPDX-License-Identifier: GPL-2.0-only */
/* What a source says about UTC, in one form for every protocol. */
#ifndef _OCP_GNSS_REPORT_H
#define _OCP_GNSS_REPORT_H

#include "env.h"

/* Best first. The last is no serial protocol, but the ToD core's registers. */
enum ocp_protocol {
	OCP_PROTOCOL_GXUTC,
	OCP_PROTOCOL_UBX,
	OCP_PROTOCOL_TSIP,
	OCP_PROTOCOL_ESIP,
	OCP_PROTOCOL_TOD,
};

enum ocp_report_type {
	OCP_REPORT_GXUTC,
	OCP_REPORT_UBX,		/* NAV-TIMELS */
	OCP_REPORT_UBX_TIMEGPS,
	OCP_REPORT_UBX_TIMEUTC,
	OCP_REPORT_TSIP,
	OCP_REPORT_ESIP,
	OCP_REPORT_TOD,
};

static inline enum ocp_protocol ocp_report_protocol(enum ocp_report_type type)
{
	switch (type) {
	case OCP_REPORT_GXUTC:
		return OCP_PROTOCOL_GXUTC;
	case OCP_REPORT_TSIP:
		return OCP_PROTOCOL_TSIP;
	case OCP_REPORT_ESIP:
		return OCP_PROTOCOL_ESIP;
	case OCP_REPORT_TOD:
		return OCP_PROTOCOL_TOD;
	default:
		return OCP_PROTOCOL_UBX;
	}
}

/* Bits 0 to 5 are those of the $GxUTC status field. */
#define OCP_REPORT_OFFSET	BIT(0)	/* @offset is valid */
#define OCP_REPORT_LEAP		BIT(1)	/* the next two bits are valid */
#define OCP_REPORT_INSERT	BIT(2)
#define OCP_REPORT_DELETE	BIT(3)
#define OCP_REPORT_COUNTDOWN	BIT(4)	/* @countdown is valid */
#define OCP_REPORT_TAI		BIT(5)	/* @tai and @msec are valid */
/* @countdown is at the end of its range, so it names no date. */
#define OCP_REPORT_CLAMPED	BIT(6)
/* The message is sent in the second before the one that @tai names. */
#define OCP_REPORT_NEXT		BIT(7)
/* With OCP_REPORT_LEAP: a leap is coming, but the message does not say which way. */
#define OCP_REPORT_PENDING	BIT(8)
/* The receiver calls its offset valid, but says that it is a stored or default one. */
#define OCP_REPORT_GUESSED	BIT(9)

#define OCP_OFFSET_LIMIT	128

/**
 * struct ocp_report - one statement by a source; fields not valid are 0
 * @tai: seconds since 1970-01-01 00:00:00 TAI
 * @countdown: seconds from @tai to the next leap or, if negative, since the last
 * @offset: TAI - UTC
 * @msec: how far into @tai the receiver's solution lies; 0 at one a second
 * @flags: OCP_REPORT_* bits
 * @type: an &enum ocp_report_type
 */
struct ocp_report {
	s64 tai;
	s32 countdown;
	s16 offset;
	u16 msec;
	u16 flags;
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
	OCP_REFUSED_LENGTH,
	OCP_REFUSED_DATE,
};

const char *ocp_refusal_text(enum ocp_refusal refusal);

#endif /* _OCP_GNSS_REPORT_H */
