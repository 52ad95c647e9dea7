/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_UTC_TOD_STATUS_H
#define _OCP_UTC_TOD_STATUS_H

#include "gnss/report.h"

void ocp_tod_report(u32 utc_status, u32 leap, struct ocp_report *report);

#endif /* _OCP_UTC_TOD_STATUS_H */
