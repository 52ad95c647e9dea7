// SPDX-License-Identifier: GPL-2.0-only
/*
 * Framing. NMEA and UBX each see every byte and never trust the other's
 * framing, nor a UBX length, so nothing that came earlier can hide a report.
 *
 * The input is copied to a sliding window in pieces of up to 16 bytes. A
 * frame is then read where it lies once its last byte is in, and a word may
 * be loaded at any byte without a check for the end.
 */
#include "scan.h"
#include "word.h"

enum { NMEA_OUTSIDE, NMEA_TEXT, NMEA_SUM_HIGH, NMEA_SUM_LOW };

#define NMEA_FRAMING	4	/* '$', '*' and two digits */
#define NMEA_SHORTEST	4	/* 'P' and a maker's three letters */
#define NMEA_IN_WINDOW	(OCP_SCAN_HISTORY - NMEA_FRAMING)
#define NMEA_ENDLESS	1024	/* $PUBX,03 runs to several hundred bytes */

#define UBX_SYNC_1	0xb5
#define UBX_SYNC	(0x62 << 8 | UBX_SYNC_1)
#define UBX_TIMELS	(0x2601 | OCP_TIMELS_PAYLOAD << 16)	/* class, id, length */
#define UBX_TIMEUTC	(0x2101 | 20 << 16)
#define UBX_HEADER	6
#define UBX_CHECKSUM	2
#define UBX_LONGEST	4096
#define TIMELS_LEN	(UBX_HEADER + OCP_TIMELS_PAYLOAD + UBX_CHECKSUM)

/* One call of ocp_scan(). @rest counts from the start of the present piece. */
struct pass {
	struct ocp_scanner *scanner;
	ocp_frame_fn *fn;
	void *context;
	size_t rest;
};

static u8 *piece_of(struct ocp_scanner *scanner)
{
	return scanner->window + OCP_SCAN_HISTORY + scanner->fill;
}

static void deliver(const struct pass *pass, struct ocp_frame *frame, const u8 *end)
{
	struct ocp_scanner *scanner = pass->scanner;

	if (!frame->refusal)
		scanner->reports++;
	else if (frame->refusal == OCP_REFUSED_CHECKSUM)
		scanner->checksum_errors++;
	else
		scanner->format_errors++;

	frame->after = pass->rest - (end - piece_of(scanner));
	pass->fn(pass->context, frame);
}

static noinline void nmea_deliver(const struct pass *pass, const u8 *end, unsigned int tail,
				  enum ocp_refusal refusal)
{
	struct ocp_scanner *scanner = pass->scanner;
	unsigned int len = scanner->nmea.len;
	struct ocp_frame frame = {
		.report.type = OCP_REPORT_GXUTC,
		.refusal = refusal,
		.len = 1 + len + tail,
	};

	if (!refusal) {
		const u8 *text = end - tail - len;

		frame.refusal = ocp_gxutc_report(text, len, &frame.report);
		if (!frame.refusal)
			memcpy(scanner->talker, text, 2);
	}
	deliver(pass, &frame, end);
}

/* Whether the sentence whose text stops at @end is a $GxUTC. */
static bool nmea_is_ours(const struct ocp_nmea *nmea, const u8 *end)
{
	return nmea->len <= NMEA_IN_WINDOW && ocp_is_gxutc(end - nmea->len, nmea->len);
}

/* The sentence is over at @end, @tail bytes after its text. */
static void nmea_close(const struct pass *pass, const u8 *end, unsigned int tail,
		       enum ocp_refusal refusal)
{
	struct ocp_nmea *nmea = &pass->scanner->nmea;

	nmea->state = NMEA_OUTSIDE;
	if (!refusal && nmea->len >= NMEA_SHORTEST)
		nmea->good++;
	if (nmea_is_ours(nmea, end - tail))
		nmea_deliver(pass, end, tail, refusal);
}

/* Takes bytes up to @end or one that may end the text, and returns where it stopped. */
static const u8 *nmea_take_plain(struct ocp_nmea *nmea, const u8 *p, const u8 *end)
{
	const u8 *start = p;
	u64 sum = nmea->sum;
	unsigned int count;

	do {
		u64 word = get_unaligned_le64(p);
		u64 marks = ocp_mark_outside(word, '*' + 1);

		count = marks ? ocp_first_mark(marks) : 8;
		if (count > end - p)
			count = end - p;
		if (!count)
			break;
		sum ^= ocp_first_bytes(word, count);
		p += count;
	} while (count == 8 && p < end);

	sum ^= sum >> 32;
	sum ^= sum >> 16;
	nmea->sum = sum ^ sum >> 8;
	nmea->len += p - start;
	return p;
}

static const u8 *nmea_text(const struct pass *pass, const u8 *p, const u8 *end)
{
	struct ocp_nmea *nmea = &pass->scanner->nmea;
	unsigned int limit = nmea->len < NMEA_IN_WINDOW ? NMEA_IN_WINDOW : NMEA_ENDLESS;

	if (end - p > limit - nmea->len)
		end = p + limit - nmea->len;

	p = nmea_take_plain(nmea, p, end);
	if (p < end) {
		if (*p == '*') {
			nmea->state = NMEA_SUM_HIGH;
			return p + 1;
		}
		if (*p == '$' || *p < ' ' || *p > '~') {
			nmea_close(pass, p, 0, OCP_REFUSED_CUT_SHORT);
			return p;
		}
		nmea->sum ^= *p++;
		nmea->len++;
	}

	if (nmea->len == limit && (limit == NMEA_ENDLESS || nmea_is_ours(nmea, p))) {
		nmea->state = NMEA_OUTSIDE;
		nmea_deliver(pass, p, 0, OCP_REFUSED_TOO_LONG);
	}
	return p;
}

static const u8 *nmea_checksum(const struct pass *pass, const u8 *p)
{
	struct ocp_nmea *nmea = &pass->scanner->nmea;
	bool high = nmea->state == NMEA_SUM_HIGH;
	int digit = hex_to_bin(*p);

	if (digit < 0) {
		nmea_close(pass, p, high ? 1 : 2, OCP_REFUSED_CUT_SHORT);
		return p;
	}
	if (high) {
		nmea->sum ^= digit << 4;
		nmea->state = NMEA_SUM_LOW;
	} else {
		nmea_close(pass, p + 1, 3,
			   nmea->sum == digit ? OCP_REFUSED_NOT : OCP_REFUSED_CHECKSUM);
	}
	return p + 1;
}

static const u8 *nmea_outside(struct ocp_nmea *nmea, const u8 *p, const u8 *end)
{
	u64 marks = ocp_mark_equal(get_unaligned_le64(p), '$');

	if (!marks)
		return p + 8;

	p += ocp_first_mark(marks);
	if (p < end) {
		nmea->state = NMEA_TEXT;
		nmea->len = 0;
		nmea->sum = 0;
	}
	return p + 1;
}

static noinline void nmea_scan(const struct pass *pass, const u8 *p, const u8 *end)
{
	struct ocp_nmea *nmea = &pass->scanner->nmea;

	while (p < end) {
		if (nmea->state == NMEA_TEXT)
			p = nmea_text(pass, p, end);
		else if (nmea->state == NMEA_OUTSIDE)
			p = nmea_outside(nmea, p, end);
		else
			p = nmea_checksum(pass, p);
	}
}

/*
 * Carries Fletcher's sums over the first @count of sixteen bytes, of which the
 * rest must be zero. With the bytes spread over 16-bit lanes, a multiplication
 * adds them up, weighted, in its top lane.
 */
static inline void fletcher(u8 *a, u8 *b, u64 low, u64 high, unsigned int count)
{
	const u64 lanes = 0x0001000100010001ULL, mask = lanes * 0xff;
	u64 even = (low & mask) + (high & mask);
	u64 first = (low & mask) + (low >> 8 & mask);
	u64 pairs = first + (high & mask) + (high >> 8 & mask);
	u8 weighted = (pairs * 0x0007000500030001ULL + (even + 8 * first) * lanes) >> 48;
	u8 sum = pairs * lanes >> 48;

	*b += *a * count + weighted - sum * (OCP_SCAN_PIECE - count);
	*a += sum;
}

static inline void fletcher_piece(u8 *a, u8 *b, const u8 *p, unsigned int count)
{
	static const u8 masks[2 * OCP_SCAN_PIECE] = { [0 ... OCP_SCAN_PIECE - 1] = 0xff };
	const u8 *mask = masks + OCP_SCAN_PIECE - count;

	fletcher(a, b, get_unaligned_le64(p) & get_unaligned_le64(mask),
		 get_unaligned_le64(p + 8) & get_unaligned_le64(mask + 8), count);
}

static noinline void timels_deliver(const struct pass *pass, const u8 *end)
{
	struct ocp_frame frame = {
		.report.type = OCP_REPORT_UBX,
		.refusal = OCP_REFUSED_CHECKSUM,
		.len = TIMELS_LEN,
	};
	struct ocp_ubx *ubx = &pass->scanner->ubx;
	const u8 *start = end - TIMELS_LEN;
	u8 a = 0, b = 0;

	fletcher_piece(&a, &b, start + 2, OCP_SCAN_PIECE);
	fletcher_piece(&a, &b, start + 2 + OCP_SCAN_PIECE,
		       TIMELS_LEN - 2 - UBX_CHECKSUM - OCP_SCAN_PIECE);
	if (a == end[-2] && b == end[-1]) {
		ubx->good++;
		/* A frame that seems to hold this one has a corrupt length. */
		ubx->left = 0;
		frame.refusal = ocp_timels_report(start + UBX_HEADER, &frame.report);
	}
	deliver(pass, &frame, end);
}

/* Frames other than NAV-TIMELS are only counted, so one at a time will do. */
static inline void ubx_follow(struct ocp_ubx *ubx, const u8 *p, unsigned int len)
{
	unsigned int left = ubx->left;

	if (left > UBX_CHECKSUM)
		fletcher_piece(&ubx->sum_a, &ubx->sum_b, p,
			       len < left - UBX_CHECKSUM ? len : left - UBX_CHECKSUM);
	if (left > len) {
		ubx->left = left - len;
	} else if (left) {
		ubx->good += ubx->sum_a == (p + left)[-2] && ubx->sum_b == (p + left)[-1];
		ubx->left = 0;
	}
}

static inline void ubx_scan(const struct pass *pass, const u8 *p, unsigned int len)
{
	struct ocp_ubx *ubx = &pass->scanner->ubx;
	u32 headers = ubx->headers & (BIT(len) - 1);
	unsigned int done = 0;

	for (; headers; headers &= headers - 1) {
		unsigned int end = __ffs64(headers) + 1;
		u32 kind = get_unaligned_le32(p + end - 4);

		if (get_unaligned_le16(p + end - UBX_HEADER) != UBX_SYNC)
			continue;
		if (kind == UBX_TIMELS) {
			ubx->timels |= 1ULL << (end + TIMELS_LEN - UBX_HEADER - 1);
			continue;
		}

		ubx->timeutc |= kind == UBX_TIMEUTC;
		ubx_follow(ubx, p + done, end - done);
		done = end;
		if (!ubx->left && kind >> 16 <= UBX_LONGEST) {
			ubx->left = (kind >> 16) + UBX_CHECKSUM;
			ubx->sum_a = 0;
			ubx->sum_b = 0;
			fletcher(&ubx->sum_a, &ubx->sum_b, kind, 0, 4);
		}
	}
	ubx_follow(ubx, p + done, len - done);

	if (ubx->timels & BIT(len - 1))
		timels_deliver(pass, p + len);
	ubx->headers >>= len;
	ubx->timels >>= len;
}

/* Gathers the marks of a word into eight bits. */
static u32 mark_bits(u64 marks)
{
	return marks * 0x0002040810204081ULL >> 56;
}

static inline u64 marks_in(u64 low, u64 high, u8 byte)
{
	return ocp_mark_equal(low, byte) | ocp_mark_equal(high, byte);
}

static inline void slide(struct ocp_scanner *scanner, unsigned int count)
{
	scanner->fill += count;
	if (scanner->fill >= OCP_SCAN_AHEAD) {
		memcpy(scanner->window, scanner->window + scanner->fill, OCP_SCAN_HISTORY);
		scanner->fill = 0;
	}
}

static inline void scan_piece(const struct pass *pass, const u8 *p, unsigned int len)
{
	u64 low = get_unaligned_le64(p), high = get_unaligned_le64(p + 8);
	struct ocp_ubx *ubx = &pass->scanner->ubx;

	/* A false mark, or one beyond @len, costs only a look at the header. */
	ubx->headers |= (mark_bits(ocp_mark_equal(low, UBX_SYNC_1)) |
			 mark_bits(ocp_mark_equal(high, UBX_SYNC_1)) << 8) << (UBX_HEADER - 1);

	if (pass->scanner->nmea.state || marks_in(low, high, '$'))
		nmea_scan(pass, p, p + len);
	if (ubx->headers | ubx->timels | ubx->left)
		ubx_scan(pass, p, len);
}

static noinline void scan_pieces(struct ocp_scanner *scanner, const u8 *buf, size_t len,
				 ocp_frame_fn *fn, void *context)
{
	struct pass pass = { .scanner = scanner, .fn = fn, .context = context };

	while (len) {
		unsigned int i, count = len < OCP_SCAN_PIECE ? len : OCP_SCAN_PIECE;
		u8 *piece = piece_of(scanner);

		if (count == OCP_SCAN_PIECE) {
			memcpy(piece, buf, OCP_SCAN_PIECE);
		} else {
			for (i = 0; i < count; i++)
				piece[i] = buf[i];
		}

		/* NAV-TIMELS ends a piece, which keeps the frames in order. */
		if (scanner->ubx.timels & (BIT(count) - 1))
			count = __ffs64(scanner->ubx.timels) + 1;

		pass.rest = len;
		scan_piece(&pass, piece, count);
		slide(scanner, count);
		buf += count;
		len -= count;
	}
}

/*
 * Takes a whole piece from the middle of a UBX frame, if no other frame can
 * have a part in it. Nothing will look back at it, so it skips the window.
 */
static inline bool skim(struct ocp_scanner *scanner, const u8 *buf)
{
	u64 low = get_unaligned_le64(buf), high = get_unaligned_le64(buf + 8);
	struct ocp_ubx *ubx = &scanner->ubx;

	if (scanner->nmea.state | ubx->headers | ubx->timels ||
	    ubx->left < OCP_SCAN_PIECE + UBX_CHECKSUM ||
	    marks_in(low, high, '$') | marks_in(low, high, UBX_SYNC_1))
		return false;

	fletcher(&ubx->sum_a, &ubx->sum_b, low, high, OCP_SCAN_PIECE);
	ubx->left -= OCP_SCAN_PIECE;
	return true;
}

void ocp_scan(struct ocp_scanner *scanner, const u8 *buf, size_t len,
	      ocp_frame_fn *fn, void *context)
{
	scanner->bytes += len;
	if (len != OCP_SCAN_PIECE || !skim(scanner, buf))
		scan_pieces(scanner, buf, len, fn, context);
}

void ocp_scan_restart(struct ocp_scanner *scanner)
{
	scanner->nmea = (struct ocp_nmea){ .good = scanner->nmea.good };
	scanner->ubx = (struct ocp_ubx){
		.good = scanner->ubx.good,
		.timeutc = scanner->ubx.timeutc,
	};
}
