// SPDX-License-Identifier: GPL-2.0-only
#include "expect.h"
#include "management.h"

#define OTHER_FLAGS	0x38

static const struct management_query id = {
	.domain = 24, .transport = 1, .sequence = 0x1234, .topic = GM_SETTINGS
};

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

/* A GET for port 2, and the TLVs of its answers: the port is a master with hardware stamps. */
static const unsigned char port_request[] = { 0, 2, 0, 0, 0, 0, 0, 1, 0, 2, 0xc0, 0x04 };
static const unsigned char properties[] = {
	0, 1, 0, 20, 0xc0, 0x04, 1, 2, 3, 4, 5, 6, 7, 8, 0, 2, 6, 1, 4, 'e', 't', 'h', '1',
};

static const unsigned char hwclock[] = {
	0, 1, 0, 18, 0xc0, 0x09, 1, 2, 3, 4, 5, 6, 7, 8, 0, 2, 0, 0, 1, 3,
};

static void wire_format(void)
{
	struct gm_settings set = { 6, 0x21, 0x4e5d, -2, 0x3d, 0x20 };
	unsigned char message[MANAGEMENT_LEN];
	struct management_answer got;
	bool ignored = true;
	size_t len;

	len = management_request(message, &id, &set);
	expect("a SET has the standard's layout",
	       len == sizeof(set_message) && !memcmp(message, set_message, len));
	expect("a request is no reply",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_UNRELATED);

	message[46] = 2;
	expect("a response gives the settings",
	       management_parse(message, sizeof(message), &id, &got) == REPLY_ANSWER &&
	       !memcmp(&got.settings, &set, sizeof(set)));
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

/* Whether the answer is taken, and only when it is whole. */
static bool answered(int topic, const unsigned char *tlv, size_t tlv_len, struct ptp_port *port)
{
	struct management_query query = id;
	struct management_answer got;
	unsigned char message[128];
	size_t len;

	query.topic = topic;
	memcpy(message, set_message, 48);
	memcpy(message + 48, tlv, tlv_len);
	message[46] = 2;
	for (len = 0; len <= 48 + tlv_len; len++)
		if (management_parse(message, len, &query, &got) == REPLY_ANSWER)
			break;
	*port = got.port;
	return len == 48 + tlv_len;
}

static void ports(void)
{
	struct management_query query = { .topic = PORT_PROPERTIES, .port = 2 };
	unsigned char message[MANAGEMENT_LEN], faulty[sizeof(properties)];
	struct ptp_port port;

	expect("a GET names its port", management_request(message, &query, NULL) == 54 &&
	       message[3] == 54 && !memcmp(message + 42, port_request, sizeof(port_request)));
	expect("a port's properties are read",
	       answered(PORT_PROPERTIES, properties, sizeof(properties), &port) && !port.down &&
	       port.stamps == STAMPS_PHC && !strcmp(port.interface, "eth1"));
	memcpy(faulty, properties, sizeof(faulty));
	faulty[16] = 2;
	faulty[17] = 0;
	expect("so are those of a faulty one with software stamps",
	       answered(PORT_PROPERTIES, faulty, sizeof(faulty), &port) && port.down &&
	       port.stamps == STAMPS_SOFTWARE);
	expect("and its clock",
	       answered(PORT_HWCLOCK, hwclock, sizeof(hwclock), &port) && port.phc_index == 259);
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

/* @wanted is the class, and in hexadecimal the accuracy, the flags and the source. */
static void rates(const char *name, const struct snapshot *s, long long error_ns,
		  const char *wanted)
{
	struct gm_settings gm = { 248, 0x20, 0x4e5d, 37, 0x2d, 0x10 };

	if (s)
		gm_quality_apply(&gm, s, error_ns);
	else
		gm_quality_degrade(&gm);
	expect_text(name, wanted, gm.variance != 0x4e5d ? "another variance" :
		    format_text("%d %x %x %x", gm.clock_class, gm.accuracy, gm.flags,
				gm.time_source).s);
}

/* The codes are those of IEEE 1588's tables of clockAccuracy and timeSource. */
static void quality(void)
{
	struct snapshot s = locked(END_OF_2016, 37);

	s.phc_state = PHC_LOCKED;
	s.phc_offset = -20;
	rates("a locked card is class 6, within 100 ns", &s, 0, "6 21 3d 20");
	rates("a served clock 200 ns out makes that 250 ns", &s, 200, "6 22 3d 20");
	rates("and one 300 us out, 1 ms", &s, 300000, "6 29 3d 20");
	s.conflict = 1;
	rates("a conflict is class 7", &s, 0, "7 21 3d 20");
	s.conflict = 0;
	s.state = STATE_HOLDOVER;
	rates("so is an offset in holdover", &s, 0, "7 21 3d 20");
	s.state = STATE_MANUAL;
	s.phc_offset = UNKNOWN;
	rates("a pulse from elsewhere is not GNSS, and is good for 1 us", &s, 0, "6 23 3d 90");
	s.state = STATE_LOCKED;
	s.phc_state = PHC_STEERED;
	rates("a steered clock that nothing measures has no accuracy", &s, 0, "6 fe 3d 20");
	s.phc_offset = -9000;
	rates("one 9 us from the pulse is within 10 us", &s, 0, "6 25 3d 20");
	s.phc_state = PHC_HOLDOVER;
	rates("holdover is class 7, on the oscillator", &s, 0, "7 fe 1d a0");
	rates("class 52 claims nothing, and keeps the leap", NULL, 0, "52 fe d a0");
}

int main(void)
{
	wire_format();
	ports();
	flags();
	quality();
	return 0;
}
