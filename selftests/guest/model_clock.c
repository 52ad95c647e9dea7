// SPDX-License-Identifier: GPL-2.0-only
/* The model's clock keeps the rules of the FPGA's. */
#include "model.h"

enum { SET_TIME = 2, OFFSET = 4, DRIFT = 8 };
enum { NONE = 0, TOD = 1, PPS = 3, REGS = 254 };

/* The operands of the three commands lie 0x10 apart. */
static void command(int strobe, __u32 first, __u32 second)
{
	__u32 operands = CLOCK + 0x10 + 0x10 * __builtin_ctz(strobe);

	out(operands, first);
	out(operands + 4, second);
	out(CLOCK, strobe | 1);
}

static long long error_after(long long ns)
{
	pass_time(ns);
	return card_get("phc-error");
}

static void restart_servo(void)
{
	out(PPS_SLAVE, 0);
	out(PPS_SLAVE, 1);
}

static void start(int card, int source)
{
	use(card);
	out(CLOCK + 0x08, source);
	card_command("step %lld", -card_get("phc-error"));
	restart_servo();
	card_command("clear");
}

static void test_latch(void)
{
	long long before, after;

	start(META, PPS);
	expect("the card starts in sync", 1, in(CLOCK + 0x04));
	before = card_now();
	out(CLOCK, 1 << 30 | 1);
	after = card_now();
	pass_time(MS);
	expect("a latch says that it is done", 0x80000001, in(CLOCK));
	expect_range("it holds the time of the write", before, after,
		     in(CLOCK + 0x14) * SECOND + in(CLOCK + 0x10));
	expect("reads are counted", 4, card_get("clock.reads"));
	expect("writes are counted", 1, card_get("writes"));

	__builtin_ia32_rdtsc();
	out(CLOCK, 1 << 30 | 1);
	in(CLOCK);
	in(CLOCK);
	__builtin_ia32_rdtsc();
	in(CLOCK + 0x10);
	expect("the window holds the reads between two timestamps", 2, card_get("window-reads"));

	card_set("stuck-latch", 1);
	out(CLOCK, 1 << 30 | 1);
	expect("a stuck latch is never done", 1, in(CLOCK));
	card_set("stuck-latch", 0);
}

static void test_offsets(void)
{
	start(OPEN, NONE);
	command(OFFSET, 1000, 0);
	expect("a strobe is dropped unless the source is the registers", 0, error_after(MS));

	start(OPEN, REGS);
	command(OFFSET, 49999999, SECOND);
	expect_range("open: under a twentieth of the window is slewed", 25 * MS - 50 * US,
		     25 * MS + 50 * US, error_after(SECOND / 2));
	expect("to the nanosecond", 49999999, error_after(SECOND));
	expect("with no jump", 0, card_get("jumps"));
	command(OFFSET, MINUS | 50000000, SECOND);
	expect("open: a twentieth is a jump", -1, error_after(10 * US));

	start(META, REGS);
	command(OFFSET, 100 * MS, SECOND);
	pass_time(SECOND / 2);
	command(OFFSET, 0, SECOND);
	expect_range("closed: a tenth is slewed, and zero cancels the rest", 49 * MS, 51 * MS,
		     error_after(SECOND));

	start(META, REGS);
	command(OFFSET, SECOND, SECOND);
	out(CLOCK, OFFSET | 1);
	expect("a second strobe at once discards the first", SECOND, error_after(MS));
	expect("a large offset ends sync", 0, in(CLOCK + 0x04));
}

static void test_drift(void)
{
	long long before;

	start(META, REGS);
	out(CLOCK + 0x48, 0x8000);
	command(DRIFT, MINUS | 100, SECOND);
	out(CLOCK + 0x08, NONE);
	expect_range("drift, with its fraction, outlasts the source", -1006, -1004,
		     error_after(10 * SECOND));

	out(CLOCK + 0x08, REGS);
	out(CLOCK + 0x48, 0);
	command(DRIFT, 100000000, SECOND);
	pass_time(MS);
	expect("drift is clamped to 5 %", 50000000, card_get("drift"));
	expect("but reads back as it was asked for", 100000000, in(CLOCK + 0x74));
	command(DRIFT, 100, 0);
	before = error_after(MS);
	expect("with no window there is no drift", before, error_after(SECOND));

	command(SET_TIME, 0, 1000);
	expect("the time can be set", 1000, card_get("phc") / SECOND);
	command(SET_TIME, 300 * MS, 0);
	command(OFFSET, MINUS | SECOND, SECOND);
	pass_time(10 * US);
	expect_range("a jump back past zero ends at zero", 0, MS, card_get("phc"));
	out(CLOCK, 0);
	expect("a control write without the enable bit zeroes it", 0, card_get("phc"));
	out(CLOCK, 1);
}

static void test_servo(void)
{
	start(OPEN, PPS);
	card_command("step 1000");
	expect("open: source 3 is wired to nothing", 1000, error_after(3 * SECOND));
	restart_servo();
	out(CLOCK + 0x08, TOD);
	card_set("oscillator", 200);
	expect_range("source 1 pulls the phase in", -20, 20, error_after(90 * SECOND));
	expect_range("and learns the oscillator's error", -210, -190, card_get("drift"));

	out(PPS_SLAVE + 0x04, 3);
	card_set("gnss1-pps", 0);
	pass_time(5 * SECOND);
	expect("with no PPS it is in sync, and in holdover", 3, in(CLOCK + 0x04));
	expect("open: the outage sets bit 0", 1, in(PPS_SLAVE + 0x04));
	card_set("gnss1-pps", 1);

	start(META, PPS);
	card_set("gnss1-pps", 0);
	pass_time(2 * SECOND);
	expect("closed: the outage sets bit 1", 2, in(PPS_SLAVE + 0x04));
	out(PPS_SLAVE + 0x04, 2);
	expect("and holds it", 2, in(PPS_SLAVE + 0x04));
	card_command("set pps-supervision once");
	out(PPS_SLAVE + 0x04, 2);
	expect("unless pps-supervision says otherwise", 0, in(PPS_SLAVE + 0x04));
	card_command("set pps-supervision held");
	card_set("gnss1-pps", 1);

	out(CLOCK + 0x08, NONE);
	card_command("set sma1 10mhz");
	expect("a new 10 MHz reference zeroes the time", 0, card_get("phc") / SECOND);
	expect("and the source is as at power-on", 0x30003, in(CLOCK + 0x08));
	card_command("set sma1 none");
}

static void test_other_readings(void)
{
	start(META, REGS);
	card_set("step-loss", 2000);
	command(OFFSET, SECOND, SECOND);
	expect("step-loss costs a step its phase", SECOND - 2000, error_after(MS));
	card_set("step-loss", 0);

	start(META, REGS);
	card_command("set slew-style jump");
	command(OFFSET, MS, SECOND);
	expect("slew-style can make a slew a jump", MS, error_after(10 * US));
	card_command("set slew-style servo");
	command(OFFSET, 32000, SECOND);
	expect("or scale it by the servo's gain", MS + 1000, error_after(2 * SECOND));
	card_command("set slew-style always");
	command(OFFSET, MS, 0);
	expect_range("or a jump a slew", MS, MS + 200 * US, error_after(10 * US));
	card_command("set slew-style slew");

	card_command("set drift-style ignored");
	command(DRIFT, 100, SECOND);
	pass_time(MS);
	expect("drift-style can drop a drift", 0, card_get("drift"));
	card_command("set drift-style forgotten");
	command(DRIFT, 100, SECOND);
	pass_time(MS);
	expect("or take it", 100, card_get("drift"));
	out(CLOCK + 0x08, NONE);
	pass_time(MS);
	expect("only until the source changes", 0, card_get("drift"));
	card_command("set drift-style kept");
}

int main(void)
{
	test_latch();
	test_offsets();
	test_drift();
	test_servo();
	test_other_readings();
	return 0;
}
