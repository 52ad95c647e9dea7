/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_FLASH_H
#define _OCP_FLASH_H

#include <linux/firmware.h>
#include <net/devlink.h>

#include "card/ocp.h"

#ifdef OCP_WITH_FLASH
/* Replaces the update image. Nothing is erased unless all of @image checks out. */
int ocp_flash_update(struct ocp *ocp, const struct firmware *image,
		     struct netlink_ext_ack *extack);
#else
static inline int ocp_flash_update(struct ocp *ocp, const struct firmware *image,
				   struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG_MOD(extack, "flashing needs a kernel with CONFIG_MTD and CONFIG_CRC16");

	return -EOPNOTSUPP;
}
#endif

#endif /* _OCP_FLASH_H */
