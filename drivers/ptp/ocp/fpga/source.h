/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_SOURCE_H
#define _OCP_SOURCE_H

#include "card/ocp.h"

/* Under the card's lock. */
bool ocp_source_pulling(const struct ocp_source *source);

#endif /* _OCP_SOURCE_H */
