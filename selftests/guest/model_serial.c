// SPDX-License-Identifier: GPL-2.0-only
/* The model's serial lines, and the cores at their ends. */
#include <time.h>

#include "model.h"

#define LSR	(GNSS1 + 0x14)
#define IIR	(GNSS1 + 0x08)
#define BYTE_NS	86806		/* ten bits at 115200 baud */

static void send(int count)
{
	char hex[2 * 256 + 1];

	for (int i = 0; i < count; i++)
		sprintf(hex + 2 * i, "%02x", i * 37 & 0xff);
	card_command("inject gnss1 %s", hex);
}

/* Poll for @ns, and return every status bit seen. */
static int receive(__u32 uart, long long ns, char *text, int size)
{
	long long end = card_now() + ns;
	int seen = 0, len = 0, status;

	for (; card_now() < end; pass_time(200 * US)) {
		for (; (status = in(uart + 0x14)) & 1; seen |= status) {
			char byte = in(uart);

			if (len < size - 1)
				text[len++] = byte;
		}
	}
	text[len] = '\0';
	return seen;
}

static void test_pacing(void)
{
	long long start;
	char text[32];

	use(META);
	set_up_uart(GNSS1, 115200);
	send(20);
	start = card_now();
	pass_time(3 * MS);
	expect_range("bytes take ten bits each", 20 * BYTE_NS - 20 * US, 20 * BYTE_NS,
		     card_get("gnss1.last-byte") - start);
	expect("what the FIFO cannot hold is lost", 4, card_get("gnss1.overruns"));
	expect("the status says so", 0x63, in(LSR));
	expect("once", 0x61, in(LSR));
	receive(GNSS1, MS, text, sizeof(text));
	expect("the first sixteen are kept", 15 * 37 & 0xff, (__u8)text[15]);

	out(GNSS1, 0xb5);
	expect("the far end gets what is transmitted", 0,
	       strcmp(card_command("sent gnss1 0"), "b5"));
}

static void test_speeds(void)
{
	char text[8];

	use(META);
	send(256);
	expect("any byte at the right speed has no error", 0,
	       receive(GNSS1, 30 * MS, text, sizeof(text)) & 0x9e);

	card_set("gnss1-baud", 9600);
	send(16);
	expect("a slow sender gives framing errors and breaks", 0x18,
	       receive(GNSS1, 30 * MS, text, sizeof(text)) & 0x18);

	/* The start bit lasts two of the receiver's bits, so it is also the first of data. */
	card_set("gnss1-baud", 57600);
	card_command("inject gnss1 ff");
	receive(GNSS1, MS, text, sizeof(text));
	expect("at half speed 0xff reads as 0xfe", 0xfe, (__u8)text[0]);

	card_set("gnss1-baud", 115200);
	set_up_uart(GNSS1, 9600);
	send(256);
	expect("a fast sender gives framing errors", 0x08,
	       receive(GNSS1, 30 * MS, text, sizeof(text)) & 0x08);
}

/* Messages are counted. They go to address 0, where the IOMMU stops them. */
static void start_interrupts(int card)
{
	use(card);
	config_out(0x04, 0x0006);
	config_out(0x4a, 0x0051);
	set_up_uart(GNSS1, 115200);
	out(GNSS1 + 0x04, 1);
}

static long long messages_after(long long ns)
{
	pass_time(ns);
	return card_get("gnss1.interrupts");
}

static void test_interrupts(void)
{
	start_interrupts(OLD);
	send(3);
	expect("a few bytes do not interrupt at once", 0, messages_after(5 * BYTE_NS));
	expect("but after four idle characters, once on old firmware", 1, messages_after(5 * MS));
	expect("as a timeout", 0xcc, in(IIR));
	out(IIR, 0x87);

	card_set("irq-delay", 2000);
	send(8);
	expect("a late interrupt has not come before its time", 1, messages_after(2 * MS));
	expect("and has after it", 2, messages_after(MS));
	card_set("irq-delay", 0);
	out(IIR, 0x87);
	card_set("stuck-irq", 3);
	expect("a stuck line interrupts", 3, messages_after(MS));
	expect("with nothing pending", 0xc1, in(IIR));
	config_out(0x4a, 0);

	start_interrupts(META);
	send(8);
	expect_range("present firmware repeats the message", 90, 120,
		     messages_after(8 * BYTE_NS + MS));
	out(GNSS1 + 0x04, 0);
	card_command("clear");
	expect("until the line drops", 0, messages_after(MS));

	config_out(0x04, 0x0002);
	out(GNSS1 + 0x04, 1);
	expect("a card that is no bus master sends none", 0, messages_after(MS));
	config_out(0x4a, 0);
}

static void send_ubx(int id, const __u8 *payload, int len)
{
	__u8 frame[32] = { 0xb5, 0x62, 0x01, id, len };
	char hex[2 * sizeof(frame) + 1];

	memcpy(frame + 6, payload, len);
	for (int i = 2; i < 6 + len; i++) {
		frame[6 + len] += frame[i];
		frame[7 + len] += frame[6 + len];
	}
	for (int i = 0; i < 8 + len; i++)
		sprintf(hex + 2 * i, "%02x", frame[i]);
	card_command("inject gnss1 %s", hex);
	pass_time(10 * MS);
}

static void send_timels(int source, int gps_offset)
{
	const __u8 payload[24] = { [8] = source, gps_offset, [23] = 3 };

	send_ubx(0x26, payload, sizeof(payload));
}

static void send_timeutc(time_t utc)
{
	struct tm *tm = gmtime(&utc);
	const __u8 payload[20] = {
		[12] = tm->tm_year + 1900, (tm->tm_year + 1900) >> 8, tm->tm_mon + 1, tm->tm_mday,
		tm->tm_hour, tm->tm_min, tm->tm_sec, 7,
	};

	send_ubx(0x21, payload, sizeof(payload));
}

static void test_tod_slave(void)
{
	use(OPEN);
	out(TOD_SLAVE, 1 << 28 | 1);
	send_timels(2, 18);
	expect("open: the ToD slave starts at another speed", 4, in(TOD_SLAVE + 0x04) & 4);
	out(TOD_SLAVE + 0x20, 7);
	send_timels(7, 18);
	expect("open: a configured offset is valid and wrong", 0x10100, in(TOD_SLAVE + 0x30));
	send_timels(2, 18);
	expect("GPS's is TAI - UTC", 0x10125, in(TOD_SLAVE + 0x30));
	pass_time(4 * SECOND);
	expect("silence clears only the valid bits", 0x25, in(TOD_SLAVE + 0x30));
	send_timels(2, 18);
	expect("one message does not restore them", 0x25, in(TOD_SLAVE + 0x30));

	card_command("step %lld", -card_get("phc-error") - 37 * SECOND);
	send_timeutc(next_second(50 * MS) - 37);
	next_second(MS);
	expect_range("a time message sets the seconds and keeps the phase", -500, 500,
		     card_get("phc-error"));

	card_set("tod-status", 0x133);
	expect("the status can be made to lie", 0x133, in(TOD_SLAVE + 0x30));
}

static void expect_sentence(const char *name, const char *wanted, const char *text)
{
	if (!strstr(text, wanted))
		printf("# wanted %s in %s\n", wanted, text);
	expect(name, true, !!strstr(text, wanted));
}

static void test_outputs(void)
{
	const long long last_of_2016 = 1483228799;
	char text[256];

	use(META);
	out(CLOCK + 0x08, 0);
	set_up_uart(NMEA, 115200);
	next_second(0);
	card_command("step %lld", (last_of_2016 + 36 - 1) * SECOND - 10 * MS - card_get("phc"));
	out(TOD_MASTER + 0x10, MINUS | 36);
	out(TOD_MASTER + 0x20, 7);
	out(TOD_MASTER + 0x104, 36 << 16 | 1 << 13 | 1 << 11);
	out(TOD_MASTER + 0x100, 1);
	out(TOD_MASTER, 1);
	receive(NMEA, 40 * MS, text, sizeof(text));
	expect_sentence("NMEA adds its correction and names the coming second",
			"$GPZDA,235959.00,31,12,2016,00,00*63\r\n", text);
	expect_sentence("SOM 28 relays the offset and the leap",
			"$GPUTC,000001483228835,036,00000000,27*", text);

	out(IRIG_MASTER + 0x10, MINUS | 36);
	out(IRIG_MASTER, 1);
	expect("IRIG adds its correction", last_of_2016 - 1, card_get("irig-master.time"));
}

int main(void)
{
	test_pacing();
	test_speeds();
	test_interrupts();
	test_tod_slave();
	test_outputs();
	return 0;
}
