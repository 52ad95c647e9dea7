/* SPDX-License-Identifier: GPL-2.0-only */
/* What the framers and the receivers' protocols know of each other. */
#ifndef _OCP_GNSS_MESSAGE_H
#define _OCP_GNSS_MESSAGE_H

#include "calendar.h"
#include "report.h"

/* Receivers change their offset up to this many seconds before or after a leap. */
#define OCP_CHANGE_MARGIN	10

/**
 * struct ocp_message - a row of a protocol's table, which ends with an empty one
 * @name: as its maker calls it
 * @read: fills in a report that starts as all zeroes
 * @type: of its reports
 * @address: NMEA: how its text begins, where "xx" stands for any talker
 * @id: UBX and TSIP: the two bytes that name it, the first in the high bits
 * @len: UBX and TSIP: of the bytes that @read is given
 */
struct ocp_message {
	const char *name;
	enum ocp_refusal (*read)(const u8 *body, unsigned int len, struct ocp_report *report);
	enum ocp_report_type type;
	const char *address;
	u16 id;
	u16 len;
};

extern const struct ocp_message ocp_gxutc_messages[];
extern const struct ocp_message ocp_furuno_messages[];
extern const struct ocp_message ocp_ublox_messages[];
extern const struct ocp_message ocp_trimble_messages[];

/**
 * struct ocp_found - a frame of a message that is in a table
 * @message: its row
 * @body: what @message is to read; valid until the framer runs again
 * @body_len: bytes of that
 * @wire_len: bytes that the whole frame took on the line
 * @refusal: set if the framing was faulty, and @body is then not to be read
 *
 * Each framer has one function, which takes bytes until such a frame ends. It
 * then fills this in and returns where to go on. If the bytes run out first,
 * it returns NULL.
 */
struct ocp_found {
	const struct ocp_message *message;
	const u8 *body;
	unsigned int body_len;
	unsigned int wire_len;
	enum ocp_refusal refusal;
};

/* For the receivers that state GPS - UTC, whichever constellation supplied it. */
static inline enum ocp_refusal ocp_report_gps_utc(struct ocp_report *report, int gps_utc)
{
	if (!ocp_within(gps_utc + OCP_TAI_GPS, OCP_OFFSET_LIMIT))
		return OCP_REFUSED_RANGE;

	report->offset = gps_utc + OCP_TAI_GPS;
	report->flags |= OCP_REPORT_OFFSET;
	return OCP_REFUSED_NOT;
}

/* @change is the seconds that the next leap adds: 1, -1, or 0 if there is none. */
static inline enum ocp_refusal ocp_report_leap(struct ocp_report *report, int change)
{
	if (!ocp_within(change, 1))
		return OCP_REFUSED_RANGE;

	report->flags |= OCP_REPORT_LEAP;
	if (change)
		report->flags |= change > 0 ? OCP_REPORT_INSERT : OCP_REPORT_DELETE;
	return OCP_REFUSED_NOT;
}

#endif /* _OCP_GNSS_MESSAGE_H */
