// SPDX-License-Identifier: GPL-2.0-only
/* "devlink dev info" and "devlink dev flash". */

#include "eeprom.h"
#include "flash.h"

static struct ocp *ocp_from_devlink(struct devlink *devlink)
{
	return dev_get_drvdata(devlink_to_dev(devlink));
}

static int ocp_devlink_info(struct devlink *devlink, struct devlink_info_req *req,
			    struct netlink_ext_ack *extack)
{
	struct ocp *ocp = ocp_from_devlink(devlink);
	struct ocp_identity identity;
	char text[24];
	int err;

	snprintf(text, sizeof(text), "%u.%u", ocp->fw.tag, ocp->fw.number);
	err = ocp_devlink_put_driver(req) ?:
	      devlink_info_version_running_put(req, ocp->fw.golden ? "loader" : "fw", text);
	if (err || !ocp_eeprom_identity(ocp->eeprom, &identity))
		return err;

	snprintf(text, sizeof(text), "%pM", identity.serial);

	return devlink_info_serial_number_put(req, text) ?:
	       devlink_info_version_fixed_put(req, DEVLINK_INFO_VERSION_GENERIC_BOARD_ID,
					      identity.board_id);
}

static int ocp_devlink_flash(struct devlink *devlink, struct devlink_flash_update_params *params,
			     struct netlink_ext_ack *extack)
{
	int err;

	devlink_flash_update_status_notify(devlink, "Preparing to flash", NULL, 0, 0);
	err = ocp_flash_update(ocp_from_devlink(devlink), params->fw, extack);
	devlink_flash_update_status_notify(devlink, err ? "Flash error" : "Flash complete",
					   NULL, 0, 0);

	return err;
}

static const struct devlink_ops ocp_devlink_ops = {
	.info_get	= ocp_devlink_info,
	.flash_update	= ocp_devlink_flash,
};

static int ocp_devlink_add(struct ocp *ocp)
{
	ocp->devlink = devlink_alloc(&ocp_devlink_ops, 0, &ocp->pdev->dev);
	if (!ocp->devlink)
		return -ENOMEM;

	devlink_register(ocp->devlink);

	return 0;
}

static void ocp_devlink_remove(struct ocp *ocp)
{
	devlink_unregister(ocp->devlink);
	devlink_free(ocp->devlink);
}

const struct ocp_block ocp_devlink_block = {
	.name	= "devlink",
	.add	= ocp_devlink_add,
	.remove	= ocp_devlink_remove,
};
