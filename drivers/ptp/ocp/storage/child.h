/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_CHILD_H
#define _OCP_CHILD_H

#include <linux/platform_device.h>

#include "card/ocp.h"

/**
 * struct ocp_child - a third-party core that has a platform driver of its own
 * @driver: that driver's name
 * @id: tells the card's device from those of other cards
 * @core: where it is
 * @size: of its registers
 * @pdata: platform data, which is copied
 * @pdata_size: its size
 */
struct ocp_child {
	const char *driver;
	int id;
	enum ocp_core core;
	u32 size;
	const void *pdata;
	size_t pdata_size;
};

/* A number for the card that stays the same from boot to boot. */
int ocp_child_id(const struct ocp *ocp);
struct platform_device *ocp_child_add(struct ocp *ocp, const struct ocp_child *child);

#endif /* _OCP_CHILD_H */
