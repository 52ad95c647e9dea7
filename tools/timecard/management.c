// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "management.h"

/* Byte positions: the PTP header, the management fields, then one TLV. All big-endian. */
enum {
	AT_TYPE = 0,
	AT_VERSION = 1,
	AT_LENGTH = 2,
	AT_DOMAIN = 4,
	AT_SEQUENCE = 30,
	AT_CONTROL = 32,
	AT_INTERVAL = 33,
	AT_TARGET = 34,
	AT_HOPS = 44,
	AT_ACTION = 46,
	AT_TLV_TYPE = 48,
	AT_TLV_LENGTH = 50,
	AT_ID = 52,
	AT_QUALITY = 54,
	AT_OFFSET = 58,
	AT_FLAGS = 60,
	AT_SOURCE = 61,
};

enum { ACTION_GET, ACTION_SET, ACTION_RESPONSE };

#define TYPE_MANAGEMENT		0x0d
#define PTP_VERSION		2
#define CONTROL_MANAGEMENT	4
#define INTERVAL_NONE		0x7f
#define TLV_MANAGEMENT		1
#define TLV_ERROR		2
#define ID_GM_SETTINGS		0xc001

/* Clients take the flag to mean the coming midnight only in the second half of the day. */
#define LEAP_NOTICE		(12 * HOUR)

static void put16(uint8_t *p, uint16_t value)
{
	p[0] = value >> 8;
	p[1] = value;
}

static uint16_t get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

void management_request(uint8_t message[MANAGEMENT_LEN], const struct management_id *id,
			const struct gm_settings *settings)
{
	/* The hop counts stay 0, or ptp4l would forward the request to its network. */
	memset(message, 0, MANAGEMENT_LEN);
	message[AT_TYPE] = id->transport << 4 | TYPE_MANAGEMENT;
	message[AT_VERSION] = PTP_VERSION;
	put16(message + AT_LENGTH, MANAGEMENT_LEN);
	message[AT_DOMAIN] = id->domain;
	put16(message + AT_SEQUENCE, id->sequence);
	message[AT_CONTROL] = CONTROL_MANAGEMENT;
	message[AT_INTERVAL] = INTERVAL_NONE;
	memset(message + AT_TARGET, 0xff, AT_HOPS - AT_TARGET);
	message[AT_ACTION] = settings ? ACTION_SET : ACTION_GET;
	put16(message + AT_TLV_TYPE, TLV_MANAGEMENT);
	put16(message + AT_TLV_LENGTH, MANAGEMENT_LEN - AT_ID);
	put16(message + AT_ID, ID_GM_SETTINGS);
	if (!settings)
		return;
	memcpy(message + AT_QUALITY, settings->quality, sizeof(settings->quality));
	put16(message + AT_OFFSET, settings->utc_offset);
	message[AT_FLAGS] = settings->flags;
	message[AT_SOURCE] = settings->time_source;
}

enum management_reply management_parse(const uint8_t *message, size_t len,
				       const struct management_id *id,
				       struct gm_settings *settings)
{
	if (len < AT_QUALITY || (message[AT_TYPE] & 0x0f) != TYPE_MANAGEMENT ||
	    get16(message + AT_SEQUENCE) != id->sequence ||
	    (message[AT_ACTION] & 0x0f) != ACTION_RESPONSE)
		return REPLY_UNRELATED;
	if (get16(message + AT_TLV_TYPE) == TLV_ERROR)
		return REPLY_REFUSED;
	if (len < MANAGEMENT_LEN || get16(message + AT_TLV_TYPE) != TLV_MANAGEMENT ||
	    get16(message + AT_ID) != ID_GM_SETTINGS)
		return REPLY_UNRELATED;

	memcpy(settings->quality, message + AT_QUALITY, sizeof(settings->quality));
	settings->utc_offset = get16(message + AT_OFFSET);
	settings->flags = message[AT_FLAGS];
	settings->time_source = message[AT_SOURCE];
	return REPLY_SETTINGS;
}

bool gm_settings_apply(struct gm_settings *settings, const struct snapshot *s)
{
	struct gm_settings old = *settings;
	int leap = leap_within(s, LEAP_NOTICE);

	/*
	 * The flag and the offset change together, after midnight. linuxptp 4
	 * does that itself as 23:59:60 begins and 3.1.1 never does, so during
	 * that second either pair may be there, and both are right.
	 */
	if (s->leap == LEAP_INSERTING && (old.flags & GM_OFFSET_VALID) && offset_usable(s) &&
	    old.utc_offset + !!(old.flags & GM_LEAP61) == s->tai_offset)
		return false;

	settings->flags &= ~(GM_LEAP61 | GM_LEAP59 | GM_OFFSET_VALID);
	if (offset_usable(s)) {
		settings->utc_offset = s->tai_offset;
		settings->flags |= GM_OFFSET_VALID;
	}
	if (leap)
		settings->flags |= leap > 0 ? GM_LEAP61 : GM_LEAP59;
	return settings->flags != old.flags || settings->utc_offset != old.utc_offset;
}
