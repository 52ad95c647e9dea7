/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_PHC_H
#define _OCP_PHC_H

#include "card/ocp.h"

/* The N of /dev/ptpN. */
int ocp_phc_index(const struct ocp_phc *phc);

#endif /* _OCP_PHC_H */
