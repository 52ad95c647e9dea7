// SPDX-License-Identifier: GPL-2.0-only
/* The model's u-blox starts as sold, and obeys the commands of its generation. */
#include "model.h"

/* As model_rules.sh plugs them in.  The one of generation 10 needs 20 s for a fix. */
enum { M8 = META, F9 = OPEN, M10 = OLD };
enum { NONE, NAK, ACK };

/* Class, id and payload.  The keys are those of the rates on UART1. */
#define TIMELS_BY_MSG		"0601012601"
#define TIMELS_BY_KEY(layers)	"068a000" layers "00006100912001"
#define SAVE			"060900000000ffff000000000000"

static char heard[8192];

/* Collect what arrives, as it is, until @end. */
static size_t listen_until(long long end)
{
	size_t len = 0;

	for (; card_now() < end; pass_time(MS))
		while (in(GNSS1 + 0x14) & 1 && len < sizeof(heard) - 1)
			heard[len++] = in(GNSS1);
	memset(heard + len, 0, sizeof(heard) - len);
	return len;
}

static void listen_to_burst(void)
{
	long long second = next_second(40 * MS);

	out(GNSS1 + 0x08, 0x87);
	listen_until(second * SECOND + 150 * MS);
}

static int from_hex(const char *hex, __u8 *bytes)
{
	int len = 0;

	for (; *hex; hex += 2) {
		const char pair[] = { hex[0], hex[1], 0 };

		bytes[len++] = strtoul(pair, NULL, 16);
	}
	return len;
}

static const __u8 *find(const char *hex)
{
	__u8 bytes[64];

	return memmem(heard, sizeof(heard), bytes, from_hex(hex, bytes));
}

static bool says(const char *text)
{
	return memmem(heard, sizeof(heard), text, strlen(text));
}

static int send_damaged(const char *hex, int damage)
{
	__u8 frame[64] = { 0xb5, 0x62 };
	int len = from_hex(hex, frame + 4) - 2;

	memcpy(frame + 2, frame + 4, 2);
	frame[4] = len;
	frame[5] = 0;
	for (int i = 2; i < 6 + len; i++) {
		frame[6 + len] += frame[i];
		frame[7 + len] += frame[6 + len];
	}
	frame[7 + len] ^= damage;

	next_second(300 * MS);
	out(GNSS1 + 0x08, 0x87);
	for (int i = 0; i < 8 + len; i++, pass_time(100 * US))
		out(GNSS1, frame[i]);
	listen_until(card_now() + 30 * MS);
	return find("b56205010200") ? ACK : find("b56205000200") ? NAK : NONE;
}

static int send(const char *hex)
{
	return send_damaged(hex, 0);
}

static void expect_config(const char *name, const char *wanted)
{
	const char *got = card_command("config gnss1");

	if (strcmp(wanted, got))
		printf("# got %s\n", got);
	expect(name, 0, strcmp(wanted, got));
}

static void start(int card)
{
	use(card);
	set_up_uart(GNSS1, 115200);
}

static void test_generation_8(void)
{
	start(M8);
	listen_to_burst();
	expect("as sold it sends NMEA", true, says(",A,5128.67400,N,") && says(",141123,"));
	expect("and no UBX", false, !!find("b562"));
	expect("MON-VER is not acknowledged", NONE, send("0a04"));
	expect("but answered", true, says("PROTVER=22.00"));
	expect("generation 8 refuses keys", NAK, send(TIMELS_BY_KEY("1")));
	expect("a bad checksum gets no answer", NONE, send_damaged(TIMELS_BY_MSG, 1));
	card_set("gnss1-baud", 57600);
	send(TIMELS_BY_MSG);
	card_set("gnss1-baud", 115200);
	expect_config("nor does another speed change anything", "");

	expect("it takes CFG-MSG", ACK, send(TIMELS_BY_MSG));
	send("06010126");
	expect("and tells the rate", true, !!find("b562060108000126000100000000"));
	listen_to_burst();
	expect("NAV-TIMELS then has 18 s from GPS", true, !!find("0000000002120200"));
	card_command("power-cycle gnss1");
	expect_config("a power cycle undoes that", "");

	send(TIMELS_BY_MSG);
	expect("CFG-CFG saves", ACK, send(SAVE));
	card_command("power-cycle gnss1");
	expect_config("over a power cycle", "ram uart1 NAV-TIMELS 1\nflash uart1 NAV-TIMELS 1\n");

	card_command("set gnss1-commands refused");
	expect("it can be made to refuse", NAK, send(TIMELS_BY_MSG));
	card_command("set gnss1-commands ignored");
	expect("or to say nothing", NONE, send(TIMELS_BY_MSG));
}

static void test_generation_9(void)
{
	start(F9);
	expect("generation 9 takes CFG-MSG", ACK, send("0601012600"));
	expect("and keys", ACK, send(TIMELS_BY_KEY("2")));
	expect("an unknown key is refused", NAK, send("068a00010000ffff912001"));
	send("068b0001000061009120");
	expect("CFG-VALGET reads a layer", true, !!find("068b0900010100006100912001"));

	/* It was configured, so flash holds the five messages. */
	card_set("gnss1-backup", 1);
	card_command("power-cycle gnss1");
	card_set("gnss1-offset", 38);
	card_command("set gnss1-jamming warning");
	out(TOD_SLAVE + 0x20, 7);
	out(TOD_SLAVE, 0x10000001);
	card_command("step %lld", 5 * SECOND);
	out(PPS_SLAVE, 0);
	pass_time(4 * SECOND);
	expect("the ToD slave reads its offset", 0x10126, in(TOD_SLAVE + 0x30));
	expect("sets the clock by it", 0, card_get("phc-error"));
	expect("and shows its health", 0x32070f12, in(TOD_SLAVE + 0x40));
	expect("and its satellites", 0x10808, in(TOD_SLAVE + 0x44));

	card_set("gnss1-antenna", 0);
	pass_time(2 * SECOND);
	expect("with no antenna it keeps the offset", 0x10126, in(TOD_SLAVE + 0x30));
	expect("there is no fix, and the antenna is open", 0x30000f14, in(TOD_SLAVE + 0x40));

	card_set("gnss1-fix-delay", 5);
	card_command("power-cycle gnss1");
	pass_time(10 * SECOND);
	expect("a cold start forgets the offset", 0, in(TOD_SLAVE + 0x30) & 0x10100);
	card_set("gnss1-antenna", 1);
	pass_time(4 * SECOND);
	expect("the wait for a fix begins with the antenna", 0, in(TOD_SLAVE + 0x44) & 0xff00);
	pass_time(3 * SECOND);
	expect("and ends", 0x10808, in(TOD_SLAVE + 0x44));
}

static void test_generation_10(void)
{
	const __u8 *time;

	start(M10);
	card_command("power-cycle gnss1");
	expect("generation 10 refuses CFG-MSG", NAK, send(TIMELS_BY_MSG));
	card_set("gnss1-flash", 0);
	expect("with no flash it cannot save there", NAK, send(TIMELS_BY_KEY("5")));
	expect("it takes a key for NAV-TIMEGPS", ACK, send("068a000300004800912001"));
	expect_config("in the layers named", "ram uart1 NAV-TIMEGPS 1\nbbr uart1 NAV-TIMEGPS 1\n");

	listen_to_burst();
	expect("before its first fix it has no time", true, says("$GNRMC,,V,"));
	expect("and no pulse", 0, in(0x00130000) & 4);
	pass_time(22 * SECOND);
	listen_to_burst();
	time = find("b56201201000");
	expect("afterwards it has a pulse", 4, in(0x00130000) & 4);
	expect("and the time, before the offset", 3, time ? time[17] : -1);
	expect("which is GPS time", card_now() / SECOND - 315964819,
	       time ? *(__u16 *)(time + 14) * 604800LL + *(__u32 *)(time + 6) / 1000 : -1);
}

int main(void)
{
	test_generation_8();
	test_generation_9();
	test_generation_10();
	return 0;
}
