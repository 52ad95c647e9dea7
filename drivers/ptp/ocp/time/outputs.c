// SPDX-License-Identifier: GPL-2.0-only
/* Keeps the time-code outputs on UTC. */

#include "fpga/output.h"
#include "keeper.h"

struct ocp_output_watcher {
	struct ocp_watcher watcher;
	struct ocp_outputs *outputs;
};

static void ocp_outputs_changed(struct ocp_watcher *watcher, const struct ocp_utc_view *old,
				const struct ocp_utc_view *new, unsigned int events)
{
	struct ocp_output_watcher *w = container_of(watcher, struct ocp_output_watcher, watcher);

	if (new->generation != old->generation)
		ocp_output_set_utc(w->outputs, new);
}

static int ocp_outputs_watch(struct ocp *ocp)
{
	struct ocp_output_watcher *w;

	if (!ocp->outputs)
		return 0;

	w = ocp_zalloc(ocp, sizeof(*w));
	if (!w)
		return -ENOMEM;

	w->outputs = ocp->outputs;
	w->watcher.changed = ocp_outputs_changed;
	ocp->output_watcher = &w->watcher;
	ocp_keeper_watch(ocp->keeper, &w->watcher);

	return 0;
}

static void ocp_outputs_unwatch(struct ocp *ocp)
{
	if (ocp->output_watcher)
		ocp_keeper_unwatch(ocp->keeper, ocp->output_watcher);
	ocp->output_watcher = NULL;
}

const struct ocp_block ocp_output_watcher_block = {
	.name		= "UTC for the outputs",
	.add		= ocp_outputs_watch,
	.remove		= ocp_outputs_unwatch,
	.shutdown	= ocp_outputs_unwatch,
};
