// SPDX-License-Identifier: GPL-2.0-only
/* Every leap since 1972, from tzdata's list, and a deletion, second by second. */
#include <stdio.h>

#include "sim.h"

#define LEAP_LIST	"/usr/share/zoneinfo/leap-seconds.list"
#define NTP_TO_POSIX	2208988800LL
#define AROUND		40
#define BEFORE_GPS	9

struct leap {
	s64 midnight;
	int before;
	int direction;
};

/* The list, and then a deletion half a year after its end. */
static size_t read_leaps(struct leap *leaps, size_t room)
{
	FILE *list = fopen(LEAP_LIST, "r");
	int offset, before = 0;
	size_t count = 0;
	char line[256];
	s64 ntp;

	unit_case("reading " LEAP_LIST ", from tzdata");
	expect(list);
	while (count < room - 1 && fgets(line, sizeof(line), list)) {
		if (sscanf(line, "%lld %d", &ntp, &offset) != 2 || ntp - NTP_TO_POSIX > JAN_2017)
			continue;
		leaps[count] = (struct leap){ ntp - NTP_TO_POSIX, before, offset - before };
		/* The first line is where UTC began, not a leap. */
		count += !!before;
		before = offset;
	}
	fclose(list);

	expect_eq(count, 27);
	leaps[count++] = (struct leap){ JUL_2017, before, -1 };
	return count;
}

static void check_this_second(const struct leap *leap, enum channel channel)
{
	/* UTC as Linux counts it: 23:59:59 comes twice, or not at all. */
	s64 old_utc = sim.tai - leap->before;
	bool done = old_utc >= leap->midnight - (leap->direction < 0);
	bool sixty = leap->direction > 0 && old_utc == leap->midnight;
	enum ocp_utc_leap coming = leap->direction > 0 ? OCP_LEAP_INSERT : OCP_LEAP_DELETE;
	int want = leap->before + (done ? leap->direction : 0);
	s32 offset;

	unit_case("midnight %lld%+lld", leap->midnight, old_utc - leap->midnight);
	expect_eq(sim.view.state, OCP_STATE_LOCKED);
	expect_eq(sim_value(OCP_UTC_TAI_OFFSET), want);
	expect_eq(sim.view.leap, sixty ? OCP_LEAP_INSERTING : done ? OCP_LEAP_NONE : coming);
	expect_eq(sim_value(OCP_UTC_LEAP_TIME), done && !sixty ? NO_VALUE : leap->midnight);
	expect_eq(sim_value(OCP_UTC_LAST_LEAP_TIME) == leap->midnight, done);
	expect_eq(sim_value(OCP_UTC_TIME_TO_LEAP),
		  leap->midnight - (leap->direction < 0) - old_utc);
	expect_eq(sim_value(OCP_UTC_TAI_TIME), channel == TOD ? NO_VALUE : sim.tai);
	expect(ocp_tracker_offset_at(&sim.tracker, &sim.now, &offset));
	expect_eq(offset, want);
}

/* One tracker lives through all of them, and hears nothing in between. */
static void replay(enum channel channel, int withheld, bool asleep)
{
	struct leap leaps[64];
	size_t count = read_leaps(leaps, ARRAY_SIZE(leaps));
	/* Receivers count from 1980, when GPS began. */
	size_t first = channel == GXUTC1 || channel == TOD ? 0 : BEFORE_GPS;
	/* A Trimble's flag comes by itself, and has no date until the offset is known. */
	int lead = channel == TRIMBLE1 ? 6 : 3;

	sim_start(leaps[first].midnight, leaps[first].before, 1, AROUND + 15);
	sim.asleep = asleep;

	for (struct leap *leap = leaps + first; leap < leaps + count; leap++) {
		sim.midnight = leap->midnight;
		sim.offset = leap->before;
		sim.direction = leap->direction;
		sim_silence(sim_instant() - AROUND - lead - sim.tai);
		sim_seconds(channel, lead, say.status &= say.countdown > 0 ? ~withheld : ~0);

		for (int i = 0; i < 2 * AROUND; i++) {
			struct say say = sim_honest(channel);

			say.status &= say.countdown > 0 ? ~withheld : ~0;
			check_this_second(leap, channel);
			sim_send(&say);
			sim_run_to(NSEC_PER_SEC - 1);
			check_this_second(leap, channel);
			sim_finish_second();
		}
	}
	expect_eq(sim.leaps, count - first);
	expect_eq(sim.events, OCP_EVENT_SCHEDULED | OCP_EVENT_LEAP);
	expect_eq(sim.wrong + sim.rejected + sim.steps, 0);
}

TEST(all_leaps_replay_through_gxutc)
{
	replay(GXUTC1, 0, false);
}

TEST(all_leaps_replay_through_gxutc_with_no_timer)
{
	replay(GXUTC1, 0, true);
}

TEST(all_leaps_replay_through_a_flag_with_no_countdown)
{
	replay(GXUTC1, COUNTDOWN_OK, false);
}

TEST(all_leaps_replay_through_ubx)
{
	replay(UBX1, 0, false);
}

TEST(all_leaps_replay_through_a_u_blox_a_trimble_and_a_furuno)
{
	replay(UBLOX1, 0, false);
	replay(TRIMBLE1, 0, false);
	replay(FURUNO1, 0, false);
}

TEST(all_leaps_replay_through_the_tod_registers)
{
	replay(TOD, 0, false);
}
