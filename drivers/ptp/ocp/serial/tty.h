/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_TTY_H
#define _OCP_TTY_H

#include <linux/seq_file.h>

#include "card/ocp.h"

void ocp_tty_describe(struct ocp *ocp, struct seq_file *s);

#endif /* _OCP_TTY_H */
