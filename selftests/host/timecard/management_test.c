// SPDX-License-Identifier: GPL-2.0-only
#include "expect.h"
#include "management.h"

#define OTHER_FLAGS	0x38

static const struct management_id id = { .domain = 24, .transport = 1, .sequence = 0x1234 };

/* Laid out by hand from IEEE 1588's management message and linuxptp's TLV. */
static const unsigned char set_message[] = {
	0x1d, 2, 0, 62, 24, 0, 0, 0,			/* type, version, length, domain, flags */
	0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,		/* correction, reserved */
	0, 0, 0, 0, 0, 0, 0, 0, 0, 0,			/* source port */
	0x12, 0x34, 4, 0x7f,				/* sequence, control, interval */
	255, 255, 255, 255, 255, 255, 255, 255, 255, 255,	/* target port */
	0, 0, 1, 0,					/* hops, action */
	0, 1, 0, 10, 0xc0, 0x01,			/* TLV type, length, id */
	6, 0x21, 0x4e, 0x5d, 0xff, 0xfe, 0x3d, 0x20,
};

static void wire_format(void)
{
	struct gm_settings got, set = { { 6, 0x21, 0x4e, 0x5d }, -2, 0x3d, 0x20 };
	unsigned char message[MANAGEMENT_LEN];
	bool ignored = true;
	size_t len;

	management_request(message, &id, &set);
	expect("a SET has the standard's layout", !memcmp(message, set_message, sizeof(message)));
	expect("a request is no reply",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_UNRELATED);

	message[46] = 2;
	expect("a response gives the settings",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_SETTINGS &&
	       !memcmp(&got, &set, sizeof(set)));
	for (len = 0; len < sizeof(message); len++)
		ignored &= management_parse(message, len, &id, &got) == REPLY_UNRELATED;
	expect("a response cut short is ignored", ignored);
	message[49] = 2;
	expect("an error TLV is a refusal",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_REFUSED);
	message[31]++;
	expect("a late answer to an earlier request is ignored",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_UNRELATED);
}

/* @wanted is the offset and our three flags afterwards. */
static void applies(const char *name, struct snapshot s, int offset, int flags, const char *wanted)
{
	struct gm_settings gm = { .utc_offset = offset, .flags = flags | OTHER_FLAGS };

	gm_settings_apply(&gm, &s);
	expect_text(name, wanted, format_text("%d %x", gm.utc_offset, gm.flags ^ OTHER_FLAGS).s);
}

static void flags(void)
{
	struct snapshot s = before_leap(END_OF_2016, 60, 36, LEAP_INSERT);

	applies("no flag in the morning", before_leap(END_OF_2016, 43201, 36, LEAP_INSERT), 37, 0,
		"36 4");
	applies("leap61 after noon", before_leap(END_OF_2016, 43199, 36, LEAP_INSERT), 37, 0,
		"36 5");
	applies("leap59 after noon", before_leap(MID_2017, 5, 37, LEAP_DELETE), 37, 5, "37 6");
	applies("23:59:60 keeps 3.1.1's pair", last_second_of_2016(), 36, 5, "36 5");
	applies("23:59:60 keeps 4.x's pair", last_second_of_2016(), 37, 4, "37 4");
	applies("23:59:60 mends a restarted ptp4l", last_second_of_2016(), 35, 0, "37 4");
	applies("midnight ends the leap", locked(END_OF_2016, 37), 36, 5, "37 4");
	s.state = STATE_HOLDOVER;
	applies("holdover is valid", s, 37, 0, "36 5");
	s.state = STATE_EXPIRED;
	applies("expiry clears validity and the flag", s, 36, 5, "36 0");
}

int main(void)
{
	wire_format();
	flags();
	return 0;
}
