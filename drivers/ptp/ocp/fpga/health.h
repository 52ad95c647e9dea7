/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_HEALTH_H
#define _OCP_HEALTH_H

#include <linux/seq_file.h>

#include "card/ocp.h"

void ocp_health_describe(const struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_HEALTH_H */
