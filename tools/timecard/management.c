// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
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
	AT_TARGET_PORT = 42,
	AT_HOPS = 44,
	AT_ACTION = 46,
	AT_TLV_TYPE = 48,
	AT_TLV_LENGTH = 50,
	AT_ID = 52,
	AT_DATA = 54,
};

enum { AT_CLASS = AT_DATA, AT_ACCURACY, AT_VARIANCE, AT_OFFSET = 58, AT_FLAGS = 60, AT_SOURCE };

/* Both answers about a port begin with its identity, of ten bytes. */
enum { AT_PORT_STATE = AT_DATA + 10, AT_STAMPING, AT_NAME_LENGTH, AT_NAME };
enum { AT_PHC_INDEX = AT_DATA + 10, HWCLOCK_LEN = AT_PHC_INDEX + 4 };

enum { PORT_FAULTY = 2, PORT_DISABLED = 3 };
enum { STAMPING_SOFTWARE = 0, STAMPING_LEGACY = 2 };

enum { ACTION_GET, ACTION_SET, ACTION_RESPONSE };

#define TYPE_MANAGEMENT		0x0d
#define PTP_VERSION		2
#define CONTROL_MANAGEMENT	4
#define INTERVAL_NONE		0x7f
#define TLV_MANAGEMENT		1
#define TLV_ERROR		2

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

size_t management_request(uint8_t message[MANAGEMENT_LEN], const struct management_query *query,
			  const struct gm_settings *settings)
{
	size_t len = query->topic == GM_SETTINGS ? MANAGEMENT_LEN : AT_DATA;

	/* The hop counts stay 0, or ptp4l would forward the request to its network. */
	memset(message, 0, MANAGEMENT_LEN);
	message[AT_TYPE] = query->transport << 4 | TYPE_MANAGEMENT;
	message[AT_VERSION] = PTP_VERSION;
	put16(message + AT_LENGTH, len);
	message[AT_DOMAIN] = query->domain;
	put16(message + AT_SEQUENCE, query->sequence);
	message[AT_CONTROL] = CONTROL_MANAGEMENT;
	message[AT_INTERVAL] = INTERVAL_NONE;
	memset(message + AT_TARGET, 0xff, AT_HOPS - AT_TARGET);
	if (query->topic != GM_SETTINGS)
		put16(message + AT_TARGET_PORT, query->port);
	message[AT_ACTION] = settings ? ACTION_SET : ACTION_GET;
	put16(message + AT_TLV_TYPE, TLV_MANAGEMENT);
	put16(message + AT_TLV_LENGTH, len - AT_ID);
	put16(message + AT_ID, query->topic);
	if (settings) {
		message[AT_CLASS] = settings->clock_class;
		message[AT_ACCURACY] = settings->accuracy;
		put16(message + AT_VARIANCE, settings->variance);
		put16(message + AT_OFFSET, settings->utc_offset);
		message[AT_FLAGS] = settings->flags;
		message[AT_SOURCE] = settings->time_source;
	}
	return len;
}

static bool parse_settings(const uint8_t *message, size_t len, struct gm_settings *settings)
{
	if (len < MANAGEMENT_LEN)
		return false;
	settings->clock_class = message[AT_CLASS];
	settings->accuracy = message[AT_ACCURACY];
	settings->variance = get16(message + AT_VARIANCE);
	settings->utc_offset = get16(message + AT_OFFSET);
	settings->flags = message[AT_FLAGS];
	settings->time_source = message[AT_SOURCE];
	return true;
}

static bool parse_properties(const uint8_t *message, size_t len, struct ptp_port *port)
{
	size_t name_len;

	if (len < AT_NAME)
		return false;
	name_len = message[AT_NAME_LENGTH];
	if (len < AT_NAME + name_len)
		return false;
	port->down = message[AT_PORT_STATE] == PORT_FAULTY ||
		     message[AT_PORT_STATE] == PORT_DISABLED;
	port->stamps = message[AT_STAMPING] == STAMPING_SOFTWARE ? STAMPS_SOFTWARE :
		       message[AT_STAMPING] == STAMPING_LEGACY ? STAMPS_OTHER : STAMPS_PHC;
	snprintf(port->interface, sizeof(port->interface), "%.*s", (int)name_len,
		 message + AT_NAME);
	return true;
}

static bool parse_hwclock(const uint8_t *message, size_t len, struct ptp_port *port)
{
	if (len < HWCLOCK_LEN)
		return false;
	port->phc_index = (uint32_t)get16(message + AT_PHC_INDEX) << 16 |
			  get16(message + AT_PHC_INDEX + 2);
	return true;
}

enum management_reply management_parse(const uint8_t *message, size_t len,
				       const struct management_query *query,
				       struct management_answer *answer)
{
	bool whole;

	if (len < AT_DATA || (message[AT_TYPE] & 0x0f) != TYPE_MANAGEMENT ||
	    get16(message + AT_SEQUENCE) != query->sequence ||
	    (message[AT_ACTION] & 0x0f) != ACTION_RESPONSE)
		return REPLY_UNRELATED;
	if (get16(message + AT_TLV_TYPE) == TLV_ERROR)
		return REPLY_REFUSED;
	if (get16(message + AT_TLV_TYPE) != TLV_MANAGEMENT ||
	    get16(message + AT_ID) != query->topic)
		return REPLY_UNRELATED;

	if (query->topic == GM_SETTINGS)
		whole = parse_settings(message, len, &answer->settings);
	else if (query->topic == PORT_PROPERTIES)
		whole = parse_properties(message, len, &answer->port);
	else
		whole = parse_hwclock(message, len, &answer->port);
	return whole ? REPLY_ANSWER : REPLY_UNRELATED;
}

void gm_settings_apply(struct gm_settings *settings, const struct snapshot *s)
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
		return;

	settings->flags &= ~(GM_LEAP61 | GM_LEAP59 | GM_OFFSET_VALID);
	if (offset_usable(s)) {
		settings->utc_offset = s->tai_offset;
		settings->flags |= GM_OFFSET_VALID;
	}
	if (leap)
		settings->flags |= leap > 0 ? GM_LEAP61 : GM_LEAP59;
}
