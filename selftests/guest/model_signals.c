// SPDX-License-Identifier: GPL-2.0-only
/* Pulses go through the model's connectors, and absent blocks answer as a card's do. */
#include "model.h"

#define LITEPCIE_BASE	0x02000000
#define PTM		0x3000

static long long stamp(void)
{
	return in(TS1 + 0x48) * SECOND + in(TS1 + 0x44);
}

/* Generator 1 sends 1 kHz out of SMA3, and by cable into timestamper 1 and counter 1. */
static long long start_loop(int card)
{
	long long start;

	use(card);
	out(CLOCK + 0x08, 0);
	card_command("set sma2 sma3");
	out(SMA_MAP1, 0x81040000);
	out(SMA_MAP1 + 8, 0x8040);
	out(TS1 + 0x34, 1);
	out(TS1, 1);
	out(FREQ1, 0x101);

	start = card_get("phc") / SECOND + 2;
	out(GEN1 + 0x34, 1);
	out(GEN1 + 0x40, 500);
	out(GEN1 + 0x44, start);
	out(GEN1 + 0x48, 100 * US);
	out(GEN1 + 0x50, MS);
	out(GEN1, 3);
	pass_time(start * SECOND + 2500 * MS + 500 * US - card_get("phc"));
	return start * SECOND + 500;
}

static void test_loop(void)
{
	long long start = start_loop(META);

	expect("a generator's first edge is timestamped", start, stamp());
	expect_range("all edges are counted", 2500, 2503, in(TS1 + 0x38));
	expect("those beyond the queue are marked as dropped", 1, in(TS1 + 0x04));
	out(TS1 + 0x30, 1);
	expect("closed: the next is queued", start + MS, stamp());
	expect("the counter measures it", 0x80000000 | 1000, in(FREQ1 + 0x04));

	card_command("step 1");
	expect("a jump stops the generator", 3, in(GEN1 + 0x04));
	out(GEN1 + 0x30, 0);
	expect("writing 0 does not clear its flag", 1, in(GEN1 + 0x30));
	pass_time(3 * SECOND);
	expect("it stays stopped", 0x80000000, in(FREQ1 + 0x04));
	out(GEN1, 0);
	out(GEN1, 3);
	expect("a start in the past is an error", 1, in(GEN1 + 0x04));

	out(SMA_MAP1 + 8, 0x8000);
	pass_time(3 * SECOND);
	expect("10 MHz is counted", 0x80000000 | 10000000, in(FREQ1 + 0x04));

	start = start_loop(OPEN);
	out(TS1 + 0x30, 1);
	pass_time(2 * MS);
	expect_range("open: there is no queue", start + 2500 * MS, start + 2505 * MS, stamp());

	out(TS1 + 0x08, 0);
	out(TS1 + 0x30, 1);
	pass_time(2 * MS);
	expect("polarity 0 stamps the falling edge", 100 * US, (stamp() - start) % MS);
	card_command("set stamp-edge falling");
	out(TS1 + 0x30, 1);
	pass_time(2 * MS);
	expect("stamp-edge turns that round", 0, (stamp() - start) % MS);
	card_command("set stamp-edge rising");
}

static void expect_rate(const char *plug, const char *name, long long per_ms)
{
	long long before;

	card_command("set sma2 %s", plug);
	before = in(TS1 + 0x38);
	pass_time(SECOND);
	expect_range(name, 1000 * per_ms, 1001 * per_ms, in(TS1 + 0x38) - before);
}

static void test_fast_inputs(void)
{
	use(META);
	expect_rate("1mhz", "1 MHz reaches a timestamper", 1000);
	expect_rate("10mhz", "and so does 10 MHz", 10000);
	card_command("set sma2 none");
}

static void test_absence(void)
{
	use(OLD);
	expect("firmware 23 says so", 23, in(0x00020000));
	expect("a register newer than the firmware is all ones", 0xffffffff, in(CLOCK + 0x48));
	expect("and is counted", 1, card_get("absent"));

	use(OPEN);
	out(IRIG_MASTER + 0x10, 0x1234);
	expect("a placeholder is a repeated KiB of RAM", 0x1234, in(IRIG_MASTER + 0x410));
	expect("with no version", 0, in(IRIG_MASTER + 0x0c));

	use(LITEPCIE);
	expect("LitePCIe has revision 2", 2, config_in(0x08) & 0xff);
	expect("and its cores further up", 0x00010000, in(LITEPCIE_BASE + CLOCK + 0x0c));
	expect("where absent registers are 0", 0, in(LITEPCIE_BASE + CLOCK + 0x48));
	expect("but all ones below", 0xffffffff, in(CLOCK + 0x0c));

	use(META);
	card_set("removed", 1);
	expect("a removed card's BAR is all ones", 0xffffffff, in(CLOCK));
	expect("and so is its configuration", 0xffff, config_in(0));
	card_set("removed", 0);
}

static long long ptm_time(__u32 offset)
{
	return (long long)in(PTM + offset) << 32 | in(PTM + offset + 4);
}

static void test_ptm(void)
{
	long long before = 0, after = 0, link;

	use(LITEPCIE);
	out(PTM, 3);
	pass_time(MS);
	expect("PTM does nothing until it is enabled", 0, in(PTM + 0x04));

	config_out(0x188, 1);
	for (int i = 0; i < 2; i++) {
		before = __builtin_ia32_rdtsc();
		out(PTM, 3);
		after = __builtin_ia32_rdtsc();
		pass_time(MS);
	}
	expect("then an exchange is valid", 1, in(PTM + 0x04));
	link = (ptm_time(0x24) - ptm_time(0x1c) - in(PTM + 0x18)) / 2;
	expect_range("and gives the host's time of the request", before, after,
		     ptm_time(0x10) - link);
}

int main(void)
{
	test_loop();
	test_fast_inputs();
	test_absence();
	test_ptm();
	return 0;
}
