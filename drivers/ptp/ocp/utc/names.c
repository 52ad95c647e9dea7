// SPDX-License-Identifier: GPL-2.0-only
/* Words for users. They are ABI. */
#include "view.h"

const char *ocp_utc_state_name(enum ocp_utc_state state)
{
	static const char * const names[] = {
		[OCP_STATE_UNKNOWN]	= "unknown",
		[OCP_STATE_LOCKED]	= "locked",
		[OCP_STATE_HOLDOVER]	= "holdover",
		[OCP_STATE_EXPIRED]	= "expired",
		[OCP_STATE_MANUAL]	= "manual",
	};

	return names[state];
}

const char *ocp_utc_source_name(enum ocp_utc_source source)
{
	static const char * const names[] = {
		[OCP_SOURCE_GNSS1_GXUTC]	= "gnss1-gxutc",
		[OCP_SOURCE_GNSS2_GXUTC]	= "gnss2-gxutc",
		[OCP_SOURCE_GNSS1_UBX]		= "gnss1-ubx",
		[OCP_SOURCE_GNSS2_UBX]		= "gnss2-ubx",
		[OCP_SOURCE_GNSS1_TSIP]		= "gnss1-tsip",
		[OCP_SOURCE_GNSS2_TSIP]		= "gnss2-tsip",
		[OCP_SOURCE_GNSS1_ESIP]		= "gnss1-esip",
		[OCP_SOURCE_GNSS2_ESIP]		= "gnss2-esip",
		[OCP_SOURCE_TOD]		= "tod",
		[OCP_SOURCE_TABLE]		= "table",
		[OCP_SOURCE_MANUAL]		= "manual",
		[OCP_SOURCE_NONE]		= "none",
	};

	return names[source];
}

const char *ocp_conflict_name(enum ocp_conflict conflict)
{
	static const char * const names[] = {
		[OCP_CONFLICT_NONE]		= "none",
		[OCP_CONFLICT_RECEIVERS]	= "receivers",
		[OCP_CONFLICT_EARLY_LEAP]	= "early-leap",
		[OCP_CONFLICT_OFFSET]		= "offset",
		[OCP_CONFLICT_TABLE]		= "table",
		[OCP_CONFLICT_TIME]		= "time",
	};

	return names[conflict];
}

const char *ocp_phc_state_name(enum ocp_phc_state state)
{
	static const char * const names[] = {
		[OCP_PHC_UNSET]		= "unset",
		[OCP_PHC_WRONG]		= "wrong",
		[OCP_PHC_UNVERIFIED]	= "unverified",
		[OCP_PHC_ACQUIRING]	= "acquiring",
		[OCP_PHC_LOCKED]	= "locked",
		[OCP_PHC_STEERED]	= "steered",
		[OCP_PHC_HOLDOVER]	= "holdover",
	};

	return names[state];
}

const char *ocp_utc_leap_name(enum ocp_utc_leap leap)
{
	static const char * const names[] = {
		[OCP_LEAP_UNKNOWN]	= "unknown",
		[OCP_LEAP_NONE]		= "none",
		[OCP_LEAP_INSERT]	= "insert",
		[OCP_LEAP_DELETE]	= "delete",
		[OCP_LEAP_INSERTING]	= "inserting",
	};

	return names[leap];
}
