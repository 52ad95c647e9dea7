// SPDX-License-Identifier: GPL-2.0-only
/* The files under gnssN/ that show what a receiver claims, and whether it is believed. */

#include "card/sysfs.h"
#include "keeper.h"

struct ocp_claims {
	struct ocp_keeper *keeper;
	unsigned int receiver;
};

static struct ocp_receiver_view ocp_claims_now(const struct ocp_claims *claims)
{
	struct ocp_receiver_view view;

	ocp_keeper_receiver(claims->keeper, claims->receiver, &view);

	return view;
}

static ssize_t ocp_claims_verdict_show(void *claims, char *buf)
{
	struct ocp_receiver_view view = ocp_claims_now(claims);

	if (view.conflict)
		return sysfs_emit(buf, "%s\n", ocp_conflict_name(view.conflict));

	return sysfs_emit(buf, "%s\n", view.has_time || view.has_offset ? "agrees" : "silent");
}

static ssize_t ocp_claims_offset_show(void *claims, char *buf)
{
	struct ocp_receiver_view view = ocp_claims_now(claims);

	return view.has_offset ? sysfs_emit(buf, "%d\n", view.offset) : -ENODATA;
}

static ssize_t ocp_claims_leap_show(void *claims, char *buf)
{
	struct ocp_receiver_view view = ocp_claims_now(claims);

	if (view.leap == OCP_LEAP_UNKNOWN)
		return -ENODATA;

	return sysfs_emit(buf, "%s\n", ocp_utc_leap_name(view.leap));
}

static ssize_t ocp_claims_time_show(void *claims, char *buf)
{
	struct ocp_receiver_view view = ocp_claims_now(claims);

	return view.has_time ? sysfs_emit(buf, "%lld\n", view.time_error) : -ENODATA;
}

static const struct ocp_file ocp_claims_files[] = {
	{ "verdict", ocp_claims_verdict_show },
	{ "tai_offset", ocp_claims_offset_show },
	{ "leap", ocp_claims_leap_show },
	{ "time_error", ocp_claims_time_show },
	{ }
};

static int ocp_claims_add(struct ocp *ocp)
{
	static const char * const dirs[OCP_RECEIVERS] = { "gnss1", "gnss2" };
	struct ocp_claims *claims;
	unsigned int i;
	int err = 0;

	claims = ocp_zalloc(ocp, OCP_RECEIVERS * sizeof(*claims));
	if (!claims)
		return -ENOMEM;

	for (i = 0; !err && i < OCP_RECEIVERS && ocp->gnss[i]; i++) {
		claims[i] = (struct ocp_claims){ ocp->keeper, i };
		err = ocp_sysfs_add(ocp, dirs[i], ocp_claims_files, &claims[i], OCP_FILES_STATE);
	}

	return err;
}

const struct ocp_block ocp_claims_block = {
	.name	= "the receivers' claims",
	.add	= ocp_claims_add,
};
