// SPDX-License-Identifier: GPL-2.0-only
/*
 * UTC is the PHC less the offset, so the PHC needs a witness too: the believed
 * time for its second, and a pulse for its phase.
 */
#include "phc_state.h"

/* Where the FPGA does not steer, this near to the GNSS pulse is in sync. */
#define IN_SYNC_NS		10000
/* A pulse comes a second after the last, by a host's clock that may be slewed. */
#define PULSE_SLACK_NS		OCP_MSECS(150)
#define PULSE_LOST_NS		OCP_MSECS(1500)

/* Reports needed for a step, by how the error might be explained away. */
#define VOTES			3
#define VOTES_MAYBE_LATE	5
#define VOTES_MAYBE_PHASE	16

static bool fpga_steers(const struct ocp_phc_watch *phc)
{
	return !(phc->status & (OCP_PHC_USER_STEERS | OCP_PHC_NO_SERVO));
}

void ocp_phc_start(struct ocp_phc_watch *phc, bool running)
{
	*phc = (struct ocp_phc_watch){
		.pulse_ns = OCP_NEVER,
		.moved_ns = OCP_NEVER,
		.servo_held_ns = S64_MAX,
		.may_step = phc->may_step,
		.programmed = phc->programmed && running,
		.phase_unset = !running,
	};
}

/* The card's oscillator keeps time better than the host's, unless it is being slewed. */
bool ocp_phc_carries_time(const struct ocp_phc_watch *phc, const struct ocp_timebase *base)
{
	return !ocp_timebase_heard(base) || !(phc->status & (OCP_PHC_PULLING | OCP_PHC_SLEWED));
}

/* Fails if no pulse has come lately, or the PHC has jumped since. */
bool ocp_phc_offset(const struct ocp_phc_watch *phc, s64 mono_ns, s64 *offset_ns)
{
	*offset_ns = phc->offset_ns;
	return phc->pulse_ns > phc->moved_ns && mono_ns - phc->pulse_ns < OCP_PULSE_NS;
}

static void set_phase(struct ocp_phc_watch *phc, bool held)
{
	phc->phase = held ? OCP_PHASE_HELD : OCP_PHASE_LOOSE;
	phc->phase_unset &= !held;
	phc->had_pulse = true;
}

/* The GNSS pulse came when the PHC showed @stamp_ns. Returns false for a stray one. */
bool ocp_phc_pulse(struct ocp_phc_watch *phc, s64 mono_ns, s64 stamp_ns)
{
	bool regular = ocp_within(mono_ns - phc->pulse_ns - NSEC_PER_SEC, PULSE_SLACK_NS);

	if (mono_ns <= phc->moved_ns)
		return false;

	phc->pulse_ns = mono_ns;
	phc->offset_ns = stamp_ns - OCP_SECONDS(ocp_nearest_second(stamp_ns));
	if (!fpga_steers(phc))
		set_phase(phc, ocp_within(phc->offset_ns, IN_SYNC_NS));

	return regular;
}

void ocp_phc_survey(struct ocp_phc_watch *phc, unsigned int status, s64 mono_ns)
{
	bool pulse;

	phc->status = status;
	if (fpga_steers(phc)) {
		pulse = status & (OCP_PHC_IN_SYNC | OCP_PHC_PULLING);
		if (pulse)
			set_phase(phc, status & OCP_PHC_IN_SYNC);
	} else {
		pulse = mono_ns - phc->pulse_ns < PULSE_LOST_NS;
	}

	if (!pulse && phc->phase == OCP_PHASE_HELD) {
		phc->phase = OCP_PHASE_COASTING;
		phc->lost_ns = mono_ns;
	}
	if (phc->phase == OCP_PHASE_COASTING && status & (OCP_PHC_SLEWED | OCP_PHC_ABSENT))
		phc->phase = OCP_PHASE_LOOSE;
}

void ocp_phc_jumped(struct ocp_phc_watch *phc, s64 mono_ns, bool by_reset)
{
	phc->moved_ns = mono_ns;
	phc->phase = OCP_PHASE_LOOSE;
	phc->votes = 0;
	phc->reset = by_reset;
	if (by_reset) {
		phc->phase_unset = true;
		phc->programmed = false;
		phc->checked = false;
	}
}

void ocp_phc_programmed(struct ocp_phc_watch *phc)
{
	phc->programmed = true;
	phc->phase_unset = false;
}

/* Allowing it also takes the clock of a board with no servo back from its daemon. */
void ocp_phc_allow_step(struct ocp_phc_watch *phc, bool allow)
{
	phc->may_step = allow;
	if (allow && phc->status & OCP_PHC_NO_SERVO)
		phc->programmed = false;
}

/* So many reports, which may be none, have borne the believed time out. */
void ocp_phc_vote(struct ocp_phc_watch *phc, const struct ocp_timebase *base, unsigned int reports)
{
	s64 error = ocp_timebase_phc_error(base);

	if (error != phc->voted_error)
		phc->votes = 0;
	phc->voted_error = error;
	if (phc->votes < VOTES_MAYBE_PHASE)
		phc->votes += reports;
	phc->checked = true;
}

/* On a board without a servo the daemon that first sets the clock keeps it. */
static bool is_ours(const struct ocp_phc_watch *phc)
{
	if (phc->status & OCP_PHC_NO_SERVO)
		return !phc->programmed;
	return !(phc->status & (OCP_PHC_USER_STEERS | OCP_PHC_TIME_CODE));
}

static s64 step_to_second(struct ocp_phc_watch *phc, const struct ocp_timebase *base)
{
	s64 error = ocp_timebase_phc_error(base);
	unsigned int needed = VOTES;

	if (base->rough && ocp_within(error, 1))
		needed = VOTES_MAYBE_PHASE;
	else if (error == 1 && !phc->phase_unset)
		needed = VOTES_MAYBE_LATE;
	if (!error || error != phc->voted_error || phc->votes < needed)
		return 0;

	/* If the step is not made, it takes new reports to get another. */
	phc->votes = 0;
	return -OCP_SECONDS(error);
}

/*
 * The servo would take minutes over a phase that was never set. It is stopped,
 * so that the next pulse shows an error that stays, and that is jumped out.
 */
static void jump_to_pulse(struct ocp_phc_watch *phc, s64 mono_ns, struct ocp_phc_orders *orders)
{
	s64 offset;

	if (!phc->phase_unset || mono_ns - phc->pulse_ns >= OCP_PULSE_NS)
		return;

	if (orders->step_ns || phc->pulse_ns <= phc->servo_held_ns ||
	    !ocp_phc_offset(phc, mono_ns, &offset)) {
		orders->hold_servo = true;
		return;
	}

	phc->phase_unset = false;
	orders->step_ns = -offset;
}

/* Going by the PHC's last reading, which should be fresh. */
struct ocp_phc_orders ocp_phc_orders(struct ocp_phc_watch *phc, const struct ocp_timebase *base)
{
	const struct ocp_moment *now = &base->seen;
	struct ocp_phc_orders orders = { };
	/* The PHC has 32 bits of seconds, and a step takes a moment. */
	bool can_step = phc->may_step && now->phc_valid && base->mark.tai < U32_MAX;

	orders.mute_tod = phc->may_step && phc->checked;

	if (can_step && phc->reset) {
		orders.step_ns = OCP_SECONDS(base->mark.tai) + (now->mono_ns - base->mark.mono_ns) -
				 now->phc_ns;
	} else if (can_step && ocp_timebase_heard(base) && is_ours(phc)) {
		orders.step_ns = step_to_second(phc, base);
		jump_to_pulse(phc, now->mono_ns, &orders);
	}

	phc->servo_held_ns = orders.hold_servo ? now->mono_ns : S64_MAX;
	return orders;
}

enum ocp_phc_state ocp_phc_state(const struct ocp_phc_watch *phc, const struct ocp_timebase *base)
{
	if (ocp_timebase_guessed(base) || (phc->reset && !ocp_timebase_heard(base)) ||
	    phc->status & OCP_PHC_ABSENT)
		return OCP_PHC_UNSET;
	if (ocp_timebase_phc_error(base))
		return OCP_PHC_WRONG;
	if (base->origin == OCP_ORIGIN_RUNNING)
		return OCP_PHC_UNVERIFIED;
	if (phc->phase == OCP_PHASE_COASTING)
		return OCP_PHC_HOLDOVER;
	if (phc->phase == OCP_PHASE_HELD)
		return fpga_steers(phc) ? OCP_PHC_LOCKED : OCP_PHC_STEERED;

	/* With no pulse to measure it by, the program that steers it answers for its phase. */
	if (!fpga_steers(phc) && phc->programmed && !phc->had_pulse)
		return OCP_PHC_STEERED;
	return OCP_PHC_ACQUIRING;
}
