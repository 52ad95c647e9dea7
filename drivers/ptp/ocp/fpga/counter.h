/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_COUNTER_H
#define _OCP_COUNTER_H

#include <linux/seq_file.h>

#include "card/ocp.h"

void ocp_counter_describe(struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_COUNTER_H */
