/* SPDX-License-Identifier: GPL-2.0-only */
/* What the PHC is worth, and what the driver should do to it. */
#ifndef _OCP_UTC_PHC_STATE_H
#define _OCP_UTC_PHC_STATE_H

#include "timebase.h"

enum ocp_phc_state {
	OCP_PHC_UNSET,
	OCP_PHC_WRONG,
	OCP_PHC_UNVERIFIED,
	OCP_PHC_ACQUIRING,
	OCP_PHC_LOCKED,
	OCP_PHC_STEERED,
	OCP_PHC_HOLDOVER,
};

/* Whether its time may be turned into UTC. */
static inline bool ocp_phc_reads(enum ocp_phc_state state)
{
	return state > OCP_PHC_WRONG;
}

/* What the card says of its clock. With neither of the first two, a servo has no pulse. */
#define OCP_PHC_IN_SYNC		BIT(0)	/* the FPGA holds its phase to a pulse */
#define OCP_PHC_PULLING		BIT(1)	/* the FPGA is slewing it towards one */
#define OCP_PHC_USER_STEERS	BIT(2)	/* clock_source is NONE, REGS or EXT */
#define OCP_PHC_NO_SERVO	BIT(3)	/* the board has none, and leaves it to a daemon */
#define OCP_PHC_TIME_CODE	BIT(4)	/* clock_source is IRIG or DCF */
#define OCP_PHC_TOD_WIRED	BIT(5)	/* the ToD core can set its second */
#define OCP_PHC_SLEWED		BIT(6)	/* a program runs it far from its true rate */
#define OCP_PHC_ABSENT		BIT(7)	/* the card does not answer */

enum ocp_phase {
	OCP_PHASE_LOOSE,
	OCP_PHASE_HELD,
	OCP_PHASE_COASTING,	/* it was held, and the pulse has gone */
};

/**
 * struct ocp_phc_watch - what is known of the PHC beyond its second
 * @pulse_ns: when the last GNSS pulse came
 * @moved_ns: when the PHC last jumped
 * @lost_ns: when its phase began to coast
 * @servo_held_ns: when the servo was last told to stop for a jump of phase, or S64_MAX
 * @voted_error: its error in seconds, as @votes reports in a row have found it
 * @offset_ns: the PHC less the pulse at @pulse_ns
 * @status: OCP_PHC_* bits
 * @phase: an &enum ocp_phase
 * @votes: see @voted_error
 * @may_step: utc/phc_step
 * @had_pulse: there has been a pulse to judge its phase by
 * @programmed: a program has set or stepped it
 * @phase_unset: its phase is still the one that probe or a reset left
 * @reset: it has been reset, and not yet set again
 * @checked: a receiver has been judged against it since the last reset
 */
struct ocp_phc_watch {
	s64 pulse_ns;
	s64 moved_ns;
	s64 lost_ns;
	s64 servo_held_ns;
	s64 voted_error;
	s32 offset_ns;
	u8 status;
	u8 phase;
	u8 votes;
	bool may_step;
	bool had_pulse;
	bool programmed;
	bool phase_unset;
	bool reset;
	bool checked;
};

/**
 * struct ocp_phc_orders - what the driver is to do, in this order
 * @mute_tod: the ToD core must ignore its time message
 * @step_ns: a jump to make now, or 0
 * @hold_servo: the PPS servo must not run, nor any slew of its go on
 */
struct ocp_phc_orders {
	bool mute_tod;
	s64 step_ns;
	bool hold_servo;
};

void ocp_phc_start(struct ocp_phc_watch *phc, bool running);
bool ocp_phc_carries_time(const struct ocp_phc_watch *phc, const struct ocp_timebase *base);
bool ocp_phc_pulse(struct ocp_phc_watch *phc, s64 mono_ns, s64 stamp_ns);
void ocp_phc_survey(struct ocp_phc_watch *phc, unsigned int status, s64 mono_ns);
void ocp_phc_jumped(struct ocp_phc_watch *phc, s64 mono_ns, bool by_reset);
void ocp_phc_programmed(struct ocp_phc_watch *phc);
void ocp_phc_allow_step(struct ocp_phc_watch *phc, bool allow);
void ocp_phc_vote(struct ocp_phc_watch *phc, const struct ocp_timebase *base, unsigned int reports);
struct ocp_phc_orders ocp_phc_orders(struct ocp_phc_watch *phc, const struct ocp_timebase *base);

bool ocp_phc_offset(const struct ocp_phc_watch *phc, s64 mono_ns, s64 *offset_ns);
enum ocp_phc_state ocp_phc_state(const struct ocp_phc_watch *phc, const struct ocp_timebase *base);

#endif /* _OCP_UTC_PHC_STATE_H */
