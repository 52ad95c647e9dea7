// SPDX-License-Identifier: GPL-2.0-only
/* The model's serial lines, and the cores at their ends. */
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

static void test_parity(void)
{
	char text[8];

	use(META);
	set_up_uart(GNSS1, 115200);
	card_command("set gnss1-parity odd");
	card_command("inject gnss1 41");
	expect("odd parity passes for a stop bit if it is 1", 0,
	       receive(GNSS1, MS, text, sizeof(text)) & 0x0c);
	card_command("inject gnss1 43");
	expect("and is a framing error if it is 0", 0x08,
	       receive(GNSS1, MS, text, sizeof(text)) & 0x0c);
	out(GNSS1 + 0x0c, 0x1b);
	card_command("inject gnss1 43");
	expect("to 8E1 it is a parity error", 0x04, receive(GNSS1, MS, text, sizeof(text)) & 0x0c);
	out(GNSS1 + 0x0c, 0x0b);
	card_command("inject gnss1 4143");
	expect("8O1 takes it", 0, receive(GNSS1, MS, text, sizeof(text)) & 0x0c);
	expect("as it was sent", 0, strcmp(text, "AC"));
	card_command("set gnss1-parity none");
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

	card_command("set nmea-correction subtracted");
	card_command("set nmea-second current");
	card_command("set gxutc-second current");
	receive(NMEA, SECOND, text, sizeof(text));
	expect_sentence("settings turn the sign and the second round", "$GPZDA,000111.00,", text);
	expect_sentence("of $GxUTC too", "$GPUTC,000001483228835,", text);

	card_command("set gxutc-countdown sent");
	card_command("set nmea-offset subtracted");
	out(TOD_MASTER + 0x10, 0);
	card_command("step %lld", -11 * SECOND);
	receive(NMEA, SECOND, text, sizeof(text));
	expect_sentence("one takes the offset from ZDA", "$GPZDA,235949.00,", text);
	expect_sentence("one gives $GxUTC a countdown", "1483228825,036,00000011,37*", text);
	card_command("set gxutc-correction applied");
	out(TOD_MASTER + 0x10, 20);
	receive(NMEA, SECOND, text, sizeof(text));
	expect_sentence("and one corrects it", "$GPUTC,000001483228806,", text);
}

int main(void)
{
	test_pacing();
	test_speeds();
	test_parity();
	test_interrupts();
	test_outputs();
	return 0;
}
