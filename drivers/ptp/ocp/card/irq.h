/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_IRQ_H
#define _OCP_IRQ_H

#include "ocp.h"

/**
 * struct ocp_irq - a core's interrupt, or a timer that stands in for it
 * @service: quiets the core, and returns false if it needed nothing
 * @poll_ns: how often to call @service when there is no usable vector
 * @ocp: the card
 * @vector: the card's number for the interrupt
 * @irq: Linux's number, or 0 if the host did not grant the vector
 * @timer: polls
 * @idle: messages that found nothing to do since @idle_since
 * @idle_since: in jiffies
 * @muted: the vector is disabled because its line is stuck
 * @muted_until: when to try it again, in jiffies
 * @reported: the stuck line has been logged
 *
 * The owner fills in the first two members. The handler and @timer change the
 * last five, and never run together: the timer runs while the vector is off.
 */
struct ocp_irq {
	bool (*service)(struct ocp_irq *irq, bool polled);
	u32 poll_ns;

	struct ocp *ocp;
	unsigned int vector;
	unsigned int irq;
	struct hrtimer timer;

	unsigned int idle;
	unsigned long idle_since;
	bool muted;
	unsigned long muted_until;
	bool reported;
};

/* Linux's number for a core's interrupt, or 0. */
unsigned int ocp_irq_number(const struct ocp *ocp, enum ocp_core core);

/* An interrupt starts out stopped, and must be stopped when it is freed. */
int ocp_irq_request(struct ocp *ocp, struct ocp_irq *irq, enum ocp_core core,
		    const char *name);
void ocp_irq_free(struct ocp_irq *irq);
void ocp_irq_start(struct ocp_irq *irq);
void ocp_irq_stop(struct ocp_irq *irq);

/* Stops all of the card's messages. */
void ocp_irq_close_gate(struct ocp *ocp);

#endif /* _OCP_IRQ_H */
