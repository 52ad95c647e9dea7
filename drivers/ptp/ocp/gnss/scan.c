// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each framer sees every byte, and none trusts another's framing, so one
 * protocol cannot hide a frame of another. Each runs ahead to the end of its
 * next frame, and the frame that ends first is read first.
 */
#include "scan.h"

/* NMEA is last in a tie, as it may find a sentence's end only by the byte after. */
enum { UBX, TSIP, NMEA, FRAMERS };

static const u8 *find(struct ocp_scanner *scanner, unsigned int framer, const u8 *p, const u8 *end,
		      struct ocp_found *found)
{
	switch (framer) {
	case UBX:
		return ocp_ubx_find(&scanner->ubx, p, end, found);
	case TSIP:
		return ocp_tsip_find(&scanner->tsip, p, end, found);
	default:
		return ocp_nmea_find(&scanner->nmea, p, end, found);
	}
}

static void read_frame(struct ocp_scanner *scanner, const struct ocp_found *found,
		       struct ocp_frame *frame)
{
	const struct ocp_message *message = found->message;

	memset(&frame->report, 0, sizeof(frame->report));
	frame->refusal = found->refusal ?:
			 message->read(found->body, found->body_len, &frame->report);
	if (frame->refusal)
		memset(&frame->report, 0, sizeof(frame->report));
	frame->report.type = message->type;
	frame->name = message->name;
	frame->len = found->wire_len;

	if (!frame->refusal)
		scanner->reports++;
	else if (frame->refusal == OCP_REFUSED_CHECKSUM)
		scanner->checksum_errors++;
	else
		scanner->format_errors++;

	if (!frame->refusal && message->type == OCP_REPORT_GXUTC)
		memcpy(scanner->talker, found->body, sizeof(scanner->talker) - 1);
}

void ocp_scan(struct ocp_scanner *scanner, const u8 *buf, size_t len,
	      ocp_frame_fn *fn, void *context)
{
	const u8 *next[FRAMERS], *end = buf + len;
	struct ocp_found found[FRAMERS];
	struct ocp_frame frame;
	unsigned int i, first;

	scanner->bytes += len;
	next[UBX] = find(scanner, UBX, buf, end, &found[UBX]);
	next[TSIP] = find(scanner, TSIP, buf, end, &found[TSIP]);
	next[NMEA] = find(scanner, NMEA, buf, end, &found[NMEA]);

	while (next[UBX] || next[TSIP] || next[NMEA]) {
		for (first = 0, i = 1; i < FRAMERS; i++)
			if (!next[first] || (next[i] && next[i] < next[first]))
				first = i;

		read_frame(scanner, &found[first], &frame);
		frame.after = end - next[first];
		fn(context, &frame);
		next[first] = find(scanner, first, next[first], end, &found[first]);
	}
}

void ocp_scan_restart(struct ocp_scanner *scanner)
{
	scanner->nmea = (struct ocp_nmea){ .good = scanner->nmea.good };
	scanner->ubx = (struct ocp_ubx){ .good = scanner->ubx.good };
	scanner->tsip = (struct ocp_tsip){ .good = scanner->tsip.good };
}

const char *ocp_refusal_text(enum ocp_refusal refusal)
{
	static const char * const causes[] = {
		[OCP_REFUSED_NOT]		= "not refused",
		[OCP_REFUSED_CHECKSUM]		= "wrong checksum",
		[OCP_REFUSED_CUT_SHORT]		= "it ends before its checksum",
		[OCP_REFUSED_TOO_LONG]		= "the line is too long",
		[OCP_REFUSED_FIELD_COUNT]	= "it does not have four fields",
		[OCP_REFUSED_SYNTAX]		= "a field is not a number of the right width",
		[OCP_REFUSED_EMPTY]		= "a field marked valid is empty",
		[OCP_REFUSED_RANGE]		= "a value is out of range",
		[OCP_REFUSED_VERSION]		= "unknown message version",
		[OCP_REFUSED_LENGTH]		= "it has the wrong length",
		[OCP_REFUSED_DATE]		= "its date and its time of week disagree",
	};

	return causes[refusal];
}
