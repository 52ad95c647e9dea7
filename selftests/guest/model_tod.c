// SPDX-License-Identifier: GPL-2.0-only
/*
 * The model's ToD slave and PPS slave steer its clock as the open design's do.
 * The figures are those of a simulation of that design's VHDL.
 */
#include <time.h>

#include "model.h"

enum { STATUS = 0x03, TIMEUTC = 0x21, TIMELS = 0x26, SAT = 0x35, NAV = 0x01, MON = 0x0a };
enum { FROM_TOD = 1, FROM_REGS = 254 };

#define UBX		0x10000001
#define NO_TIMEUTC	0x00020000
#define UTC_STATUS	(TOD_SLAVE + 0x30)

/* The bits of @damage are flipped in the tenth byte of the payload, after it is summed. */
static void send_ubx(int class, int id, const __u8 *payload, int len, __u8 damage)
{
	__u8 frame[72] = { 0xb5, 0x62, class, id, len };
	char hex[2 * sizeof(frame) + 1];

	memcpy(frame + 6, payload, len);
	for (int i = 2; i < 6 + len; i++) {
		frame[6 + len] += frame[i];
		frame[7 + len] += frame[6 + len];
	}
	frame[6 + 9] ^= damage;
	for (int i = 0; i < 8 + len; i++)
		sprintf(hex + 2 * i, "%02x", frame[i]);
	card_command("inject gnss1 %s", hex);
	pass_time((len + 9) * 90 * US);
}

static const __u8 honest[24] = { [8] = 2, 18, 2, 0, 100, [23] = 3 };

static void send_timels(int at, int value)
{
	__u8 payload[24];

	memcpy(payload, honest, sizeof(payload));
	payload[at] = value;
	send_ubx(NAV, TIMELS, payload, sizeof(payload), 0);
}

static void send_offset(void)
{
	send_ubx(NAV, TIMELS, honest, sizeof(honest), 0);
}

static void send_time(long long tai)
{
	time_t utc = tai - 37;
	struct tm *tm = gmtime(&utc);
	const __u8 payload[20] = {
		[12] = tm->tm_year + 1900, (tm->tm_year + 1900) >> 8, tm->tm_mon + 1, tm->tm_mday,
		tm->tm_hour, tm->tm_min, tm->tm_sec, 7,
	};

	send_ubx(NAV, TIMEUTC, payload, sizeof(payload), 0);
}

/* An honest receiver's next second.  Returns the clock's error at the end of that. */
static long long play_second(void)
{
	long long second = next_second(95 * MS);

	send_offset();
	send_time(second);
	card_wait(second * SECOND + 990 * MS);
	return card_get("phc-error");
}

static long long error_next_second(void)
{
	next_second(MS);
	return card_get("phc-error");
}

static void restart_servo(void)
{
	out(PPS_SLAVE, 0);
	out(PPS_SLAVE, 1);
}

/* Just after a pulse, as Linux sets the card up, with the clock out by @error */
static void start(long long error)
{
	use(OPEN);
	card_set("oscillator", 0);
	next_second(10 * MS);
	card_command("reset");
	card_command("step %lld", error - card_get("phc-error"));
	out(CLOCK + 0x60, 0x2000);
	out(CLOCK + 0x64, 0x1000);
	out(CLOCK + 0x68, 0);
	out(CLOCK + 0x6c, 0);
	out(CLOCK, 1 << 8 | 1);
	out(TOD_SLAVE + 0x20, 7);
	out(TOD_SLAVE, UBX);
	card_command("step %lld", error - card_get("phc-error"));
}

static void test_status(void)
{
	start(0);
	out(TOD_SLAVE + 0x20, 4);
	send_offset();
	expect("at another speed there are framing errors", 4, in(TOD_SLAVE + 0x04) & 4);
	out(TOD_SLAVE + 0x20, 7);
	send_timels(8, 7);
	expect("a configured offset is valid and wrong", 0x10100, in(UTC_STATUS));
	send_offset();
	expect("GPS's is TAI - UTC", 0x10125, in(UTC_STATUS));
	send_timels(10, 0);
	expect("leap data is valid by its source", 0x125, in(UTC_STATUS));
	send_timels(23, 1);
	expect("and not by its flag", 0x10125, in(UTC_STATUS));
	send_timels(11, 2);
	expect("a change of 2 is no leap", 0x10125, in(UTC_STATUS));
	send_timels(11, -1);
	expect("one of -1 is", 0x13125, in(UTC_STATUS));

	card_command("inject gnss1 b56201070001");
	pass_time(MS);
	send_offset();
	expect("another message's length hides no frame", 0x10125, in(UTC_STATUS));

	pass_time(3 * SECOND);
	expect("silence clears only the valid bits", 0x25, in(UTC_STATUS));
	send_timels(12, 50);
	expect("one message does not restore them", 0x25, in(UTC_STATUS));
	expect("nor bring its values", 100, in(TOD_SLAVE + 0x34));

	card_set("tod-status", 0x133);
	expect("the status can be made to lie", 0x133, in(UTC_STATUS));
	card_set("tod-status", -1);
}

static void test_health(void)
{
	const __u8 status[16] = { [4] = 3, 1, 0, 2 << 3 };
	const __u8 hardware[60] = { [20] = 4, [22] = 3 << 2, [45] = 200 };
	const __u8 sky[44] = { [5] = 3, [16] = 0x17, [28] = 0x13, [40] = 0x27 };

	start(0);
	send_ubx(NAV, STATUS, status, sizeof(status), 0);
	send_ubx(MON, 0x09, hardware, sizeof(hardware), 0);
	send_ubx(NAV, SAT, sky, sizeof(sky), 0);
	expect("fix, spoofing, antenna and jamming are shown", 0x3407191c, in(TOD_SLAVE + 0x40));
	expect("so are satellites, seen and locked", 0x10103, in(TOD_SLAVE + 0x44));
	pass_time(2 * SECOND);
	send_ubx(NAV, STATUS, status, sizeof(status), 0);
	pass_time(SECOND);
	expect("each part times out by itself", 0x1407191c, in(TOD_SLAVE + 0x40));
	expect("and keeps its values", 0x103, in(TOD_SLAVE + 0x44));

	use(OLD);
	expect("old firmware has neither register", 0xffffffff,
	       in(TOD_SLAVE + 0x40) & in(TOD_SLAVE + 0x44));
}

static void test_setting(void)
{
	long long second;

	start(-37 * SECOND);
	pass_time(5 * SECOND);
	play_second();
	expect("a lone NAV-TIMELS serves to set the seconds", 0, error_next_second());
	expect("though it never shows", 0, in(UTC_STATUS));

	send_ubx(NAV, TIMELS, honest, sizeof(honest), 0x40);
	send_time(card_now() / SECOND);
	expect("so does one with a flipped bit", 64 * SECOND, error_next_second());
	play_second();
	expect("until the next", 0, error_next_second());

	second = next_second(10 * MS);
	send_time(second - 1);
	send_time(second);
	expect("a late time message hides the one on time", -SECOND, error_next_second());

	out(TOD_SLAVE, UBX | NO_TIMEUTC);
	play_second();
	expect("an ignored NAV-TIMEUTC sets nothing", -SECOND, error_next_second());
	card_command("set tod-ignore disregarded");
	play_second();
	expect("unless the model is to disregard that bit", 0, error_next_second());
	card_command("set tod-ignore obeyed");
}

static void test_pull_in(void)
{
	int wrong = 0;

	start(400 * MS);
	play_second();
	expect("two pulses correct nothing", 400 * MS, play_second());
	expect("the third does", 325 * MS, play_second());
	for (int i = 0; i < 60; i++) {
		long long error = play_second();

		wrong += error >= 750 * MS && error <= SECOND;
	}
	expect_range("from 0.4 s ahead, the clock is nearly a second out for 13 s", 11, 14, wrong);
}

static void swing(bool restart, long long *least, long long *most)
{
	start(10 * MS);
	out(CLOCK + 0x08, FROM_REGS);
	for (int i = 0; i < 60; i++)
		play_second();
	if (restart)
		restart_servo();
	out(CLOCK + 0x08, FROM_TOD);

	*least = 0;
	*most = 0;
	for (int i = 0; i < 30; i++) {
		long long error = play_second();

		*least = error < *least ? error : *least;
		*most = error > *most ? error : *most;
	}
}

static void test_windup(void)
{
	long long least, most;

	swing(false, &least, &most);
	expect_range("a minute unheard and 10 ms out swings it to -102 ms", -110 * MS, -94 * MS,
		     least);
	expect_range("and then to 0.9 s", 850 * MS, 950 * MS, most);
	swing(true, &least, &most);
	expect_range("disabling the PPS slave first cures the one", -6 * MS, 0, least);
	expect("and the other", 10 * MS, most);
}

int main(void)
{
	test_status();
	test_health();
	test_setting();
	test_pull_in();
	test_windup();
	return 0;
}
