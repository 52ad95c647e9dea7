// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI flash that the FPGA loads itself from. The fallback image, below the
 * update image, is never written, so a failed update can be repeated.
 */

#include <linux/crc16.h>
#include <linux/mtd/mtd.h>
#include <linux/sizes.h>
#include <linux/spi/altera.h>
#include <linux/spi/xilinx_spi.h>

#include "card/irq.h"
#include "card/sysfs.h"
#include "child.h"
#include "flash.h"

#define IMAGE_MAGIC	"OCPC"
#define IMAGE_CRC_SEED	0xffff

/* In front of the payload in a file; not written to the flash. */
struct ocp_image_header {
	char magic[4];
	__be16 vendor;
	__be16 device;
	__be32 length;
	__be16 revision;
	__be16 crc;
} __packed;

/* Returns what is wrong with the file, or NULL. */
static const char *ocp_flash_check(const struct ocp *ocp, const struct firmware *image)
{
	const struct ocp_image_header *header = (const void *)image->data;
	size_t length = image->size - sizeof(*header);

	if (image->size < sizeof(*header) ||
	    memcmp(header->magic, IMAGE_MAGIC, sizeof(header->magic)))
		return KBUILD_MODNAME ": the image has no header";
	if (be16_to_cpu(header->vendor) != ocp->pdev->vendor ||
	    be16_to_cpu(header->device) != ocp->pdev->device)
		return KBUILD_MODNAME ": the image is for another card";
	if (!length || be32_to_cpu(header->length) != length)
		return KBUILD_MODNAME ": the image has the wrong length";
	if (be16_to_cpu(header->crc) != crc16(IMAGE_CRC_SEED, (const u8 *)(header + 1), length))
		return KBUILD_MODNAME ": the image has the wrong CRC";

	return NULL;
}

static struct mtd_info *ocp_flash_get(struct ocp *ocp)
{
	struct device *dev = ocp->spi ? ocp_find_device(&ocp->spi->dev, "mtd", NULL) : NULL;
	struct mtd_info *mtd;

	if (!dev)
		return ERR_PTR(-ENODEV);

	/* Each flash has two minor numbers, the second for reading only. */
	mtd = get_mtd_device(NULL, MINOR(dev->devt) / 2);
	put_device(dev);

	return mtd;
}

/* @buf is for the controller: it must be fit for DMA, which a firmware's pages are not. */
static int ocp_flash_block_write(struct mtd_info *mtd, u64 address, const u8 *data, size_t len,
				 u8 *buf)
{
	struct erase_info erase = { .addr = address, .len = mtd->erasesize };
	size_t done;

	memcpy(buf, data, len);

	return mtd_erase(mtd, &erase) ?:
	       mtd_write(mtd, address, len, &done, buf) ?:
	       mtd_read(mtd, address, len, &done, memset(buf, 0, len)) ?:
	       (memcmp(buf, data, len) ? -EIO : 0);
}

static int ocp_flash_write(struct ocp *ocp, struct mtd_info *mtd, const u8 *data, size_t size)
{
	u8 *buf = kmalloc(mtd->erasesize, GFP_KERNEL);
	size_t done, len;
	int err = 0;

	if (!buf)
		return -ENOMEM;

	for (done = 0; !err && done < size; done += len) {
		devlink_flash_update_status_notify(ocp->devlink, "Flashing", NULL, done, size);
		len = min_t(size_t, size - done, mtd->erasesize);
		/* The controller's driver may wait for ever for a card that has gone. */
		err = !ocp_present(ocp) ? -EIO :
		      ocp_flash_block_write(mtd, ocp->board->flash_offset + done, data + done,
					    len, buf);
	}
	kfree(buf);

	return err;
}

int ocp_flash_update(struct ocp *ocp, const struct firmware *image,
		     struct netlink_ext_ack *extack)
{
	size_t size = image->size - sizeof(struct ocp_image_header);
	const char *fault = ocp_flash_check(ocp, image);
	u64 start = ocp->board->flash_offset;
	struct mtd_info *mtd;
	int err;

	if (fault) {
		if (extack)
			extack->_msg = fault;
		return -EINVAL;
	}

	mtd = ocp_flash_get(ocp);
	if (IS_ERR(mtd)) {
		NL_SET_ERR_MSG_MOD(extack,
				   "no flash; load spi-nor and the SPI controller's driver");
		return PTR_ERR(mtd);
	}

	if (start + size > mtd->size || mtd_mod_by_eb(start, mtd)) {
		NL_SET_ERR_MSG_MOD(extack, "the image does not fit the flash");
		err = -EFBIG;
	} else {
		err = ocp_flash_write(ocp, mtd, image->data + image->size - size, size);
		if (err)
			NL_SET_ERR_MSG_MOD(extack,
					   "writing failed; flash again before powering off");
	}
	put_mtd_device(mtd);

	return err;
}

static int ocp_flash_add(struct ocp *ocp)
{
	static struct spi_board_info chip = { .modalias = "spi-nor" };
	struct xspi_platform_data xilinx = {
		.num_chipselect = 1, .bits_per_word = 8, .devices = &chip, .num_devices = 1,
		OCP_XSPI_FORCE_IRQ
	};
	struct altera_spi_platform_data altera = {
		.num_chipselect = 1, .devices = &chip, .num_devices = 1,
	};
	int id = 2 * ocp_child_id(ocp);
	struct ocp_child child = {
		"xilinx_spi", id, OCP_SPI_XILINX, SZ_64K, &xilinx, sizeof(xilinx),
	};
	struct platform_device *spi;

	if (ocp_regs(ocp, OCP_SPI_ALTERA))
		child = (struct ocp_child){
			"spi_altera", id, OCP_SPI_ALTERA, SZ_1K, &altera, sizeof(altera),
		};
	if (!ocp_irq_number(ocp, child.core))
		return 0;

	spi = ocp_child_add(ocp, &child);
	if (IS_ERR(spi))
		return PTR_ERR(spi);
	ocp->spi = spi;

	return 0;
}

static void ocp_flash_remove(struct ocp *ocp)
{
	platform_device_unregister(ocp->spi);
}

const struct ocp_block ocp_flash_block = {
	.name	= "the SPI controller",
	.add	= ocp_flash_add,
	.remove	= ocp_flash_remove,
};
