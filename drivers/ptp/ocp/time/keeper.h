/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_KEEPER_H
#define _OCP_KEEPER_H

#include "fpga/tod.h"
#include "utc/tracker.h"

/**
 * struct ocp_watcher - follows the state of UTC
 * @changed: runs under the keeper's lock, in any context, when the generation
 *	has changed or there are OCP_EVENT_* bits in @events
 * @node: private
 */
struct ocp_watcher {
	void (*changed)(struct ocp_watcher *watcher, const struct ocp_utc_view *old,
			const struct ocp_utc_view *new, unsigned int events);
	struct list_head node;
};

void ocp_keeper_watch(struct ocp_keeper *keeper, struct ocp_watcher *watcher);
void ocp_keeper_unwatch(struct ocp_keeper *keeper, struct ocp_watcher *watcher);

/* Reads no register, except close to a leap or to the end of holdover. */
void ocp_keeper_view(struct ocp_keeper *keeper, struct ocp_utc_view *view);
void ocp_keeper_receiver(struct ocp_keeper *keeper, unsigned int receiver,
			 struct ocp_receiver_view *view);
struct ocp_table ocp_keeper_table(struct ocp_keeper *keeper);

/* These two fail with ENODATA unless the PHC's time can be turned into UTC. */
int ocp_keeper_read_utc(struct ocp_keeper *keeper, s64 *ns, struct ptp_system_timestamp *sts);
int ocp_keeper_to_utc(struct ocp_keeper *keeper, s64 *ns);

/* The frame began @age_ns ago. Returns true if the report is rejected. */
bool ocp_keeper_report(struct ocp_keeper *keeper, unsigned int receiver,
		       const struct ocp_report *report, u64 age_ns);
/* The GNSS pulse came a moment ago, when the PHC showed @phc_ns. */
void ocp_keeper_pulse(struct ocp_keeper *keeper, s64 phc_ns);
/* Takes OCP_PHC_* bits, and makes any step that it orders. Under the card's lock. */
struct ocp_phc_orders ocp_keeper_survey(struct ocp_keeper *keeper, unsigned int status,
					const struct ocp_tod_reading *tod);

void ocp_keeper_set_offset(struct ocp_keeper *keeper, s32 offset);
void ocp_keeper_set_table(struct ocp_keeper *keeper, const struct ocp_table *table);
void ocp_keeper_relearn(struct ocp_keeper *keeper);

/* On behalf of a program, under the card's lock. */
int ocp_keeper_set_phc(struct ocp_keeper *keeper, const struct timespec64 *ts);
int ocp_keeper_step_phc(struct ocp_keeper *keeper, s64 delta_ns);

bool ocp_keeper_may_step(struct ocp_keeper *keeper);
void ocp_keeper_allow_step(struct ocp_keeper *keeper, bool allow);
bool ocp_keeper_labels_next(const struct ocp_keeper *keeper);
void ocp_keeper_set_label(struct ocp_keeper *keeper, bool next);

#endif /* _OCP_KEEPER_H */
