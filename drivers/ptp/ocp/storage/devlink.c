// SPDX-License-Identifier: GPL-2.0-only
/* "devlink dev info" and "devlink dev flash". */

#include "eeprom.h"
#include "flash.h"

static struct ocp *ocp_from_devlink(struct devlink *devlink)
{
	return *(struct ocp **)devlink_priv(devlink);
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

static int ocp_devlink_write(struct devlink *devlink, const struct firmware *image,
			     struct netlink_ext_ack *extack)
{
	int err;

	devlink_flash_update_status_notify(devlink, "Preparing to flash", NULL, 0, 0);
	err = ocp_flash_update(ocp_from_devlink(devlink), image, extack);
	devlink_flash_update_status_notify(devlink, err ? "Flash error" : "Flash complete",
					   NULL, 0, 0);

	return err;
}

static int ocp_devlink_flash(struct devlink *devlink, struct devlink_flash_update_params *params,
			     struct netlink_ext_ack *extack)
{
#ifdef OCP_HAVE_DEVLINK_FILE_NAME
	/* Such a core leaves it to the driver to load the file and to frame the update. */
	const struct firmware *image;
	int err;

	err = request_firmware(&image, params->file_name, &ocp_from_devlink(devlink)->pdev->dev);
	if (err) {
		NL_SET_ERR_MSG_MOD(extack, "cannot load the file");
		return err;
	}

	devlink_flash_update_begin_notify(devlink);
	err = ocp_devlink_write(devlink, image, extack);
	devlink_flash_update_end_notify(devlink);
	release_firmware(image);

	return err;
#else
	return ocp_devlink_write(devlink, params->fw, extack);
#endif
}

static const struct devlink_ops ocp_devlink_ops = {
	.info_get	= ocp_devlink_info,
	.flash_update	= ocp_devlink_flash,
};

static int ocp_devlink_add(struct ocp *ocp)
{
	ocp->devlink = ocp_devlink_alloc(&ocp_devlink_ops, sizeof(ocp), &ocp->pdev->dev);
	if (!ocp->devlink)
		return -ENOMEM;

	*(struct ocp **)devlink_priv(ocp->devlink) = ocp;
	ocp_devlink_register(ocp->devlink, &ocp->pdev->dev);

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
