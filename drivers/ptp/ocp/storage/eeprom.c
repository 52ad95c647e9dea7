// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the EEPROMs hold: the card's identity and, on ART, its oscillator's
 * calibration. They are read when asked for, as their drivers may come late.
 */

#include <linux/i2c.h>
#include <linux/nvmem-consumer.h>

#include "card/sysfs.h"
#include "eeprom.h"

#define ART_CHIP	0x50

static const struct {
	const char *name;
	u16 offset;
	u16 size;
} ocp_art_tables[] = {
	{ "disciplining_config", 0x00, 144 },
	{ "temperature_table", 0x90, 368 },
};

struct ocp_table {
	struct bin_attribute attr;
	struct ocp *ocp;
	u16 offset;
};

struct ocp_eeprom {
	struct ocp *ocp;
	struct ocp_table tables[ARRAY_SIZE(ocp_art_tables)];
	unsigned int nr_tables;

	/* Guards the members below. Not the card's lock, as a dead bus takes seconds. */
	struct mutex lock;
	struct ocp_identity identity;
	bool known;
	bool reported;
	unsigned long failed_at;	/* in jiffies */
};

struct ocp_chip {
	const struct device *card;
	u16 address;
};

static int ocp_eeprom_match(struct device *dev, const void *data)
{
	const struct i2c_client *client = dev->parent ? i2c_verify_client(dev->parent) : NULL;
	const struct ocp_chip *chip = data;

	if (!client || client->addr != chip->address)
		return 0;

	while (dev && dev != chip->card)
		dev = dev->parent;

	return !!dev;
}

static int ocp_eeprom_access(struct ocp *ocp, struct ocp_eeprom_field field, void *buf,
			     size_t len, bool write)
{
	struct ocp_chip chip = { &ocp->pdev->dev, field.chip };
	struct nvmem_device *nvmem;
	int done;

	if (!IS_ENABLED(CONFIG_I2C))
		return -ENODEV;
	if (!ocp_present(ocp))
		return -EIO;

	nvmem = nvmem_device_find(&chip, ocp_eeprom_match);
	if (IS_ERR(nvmem))
		return -ENODEV;

	done = write ? nvmem_device_write(nvmem, field.offset, len, buf) :
		       nvmem_device_read(nvmem, field.offset, len, buf);
	nvmem_device_put(nvmem);

	return done < 0 ? done : done == len ? 0 : -EIO;
}

static void ocp_eeprom_load(struct ocp_eeprom *eeprom)
{
	const struct ocp_eeprom_layout *layout = eeprom->ocp->board->eeprom;
	struct ocp *ocp = eeprom->ocp;
	struct ocp_identity id = { };
	int err;

	err = ocp_eeprom_access(ocp, layout->board_id, id.board_id, OCP_BOARD_ID_LEN, false) ?:
	      ocp_eeprom_access(ocp, layout->serial, id.serial, sizeof(id.serial), false);
	if (!err) {
		eeprom->identity = id;
		eeprom->known = true;
	} else if (!eeprom->reported) {
		pci_notice(ocp->pdev, "cannot read the EEPROM (%pe); it needs the at24 and %s drivers\n",
			   ERR_PTR(err), ocp_regs(ocp, OCP_I2C_XILINX) ? "i2c-xiic" : "i2c-ocores");
		eeprom->reported = true;
	}
	eeprom->failed_at = jiffies;
}

bool ocp_eeprom_identity(struct ocp_eeprom *eeprom, struct ocp_identity *identity)
{
	unsigned long asked_at = jiffies;
	bool known;

	/* Anyone may ask, so those who queued behind a failure do not each repeat it. */
	mutex_lock(&eeprom->lock);
	if (!eeprom->known && !time_in_range(eeprom->failed_at, asked_at + 1, jiffies))
		ocp_eeprom_load(eeprom);
	*identity = eeprom->identity;
	known = eeprom->known;
	mutex_unlock(&eeprom->lock);

	return known;
}

/* Zeroes rather than an error, as the in-tree driver has it. */
static ssize_t ocp_eeprom_serial_show(void *eeprom, char *buf)
{
	struct ocp_identity identity;

	ocp_eeprom_identity(eeprom, &identity);

	return sysfs_emit(buf, "%pM\n", identity.serial);
}

static const struct ocp_file ocp_eeprom_files[] = {
	{ "serialnum", ocp_eeprom_serial_show },
	{ }
};

/* sysfs has already kept the range inside the file. */
static ssize_t ocp_table_access(const struct bin_attribute *attr, char *buf, loff_t pos,
				size_t count, bool write)
{
	const struct ocp_table *table = container_of(attr, struct ocp_table, attr);
	struct ocp_eeprom_field field = { ART_CHIP, table->offset + pos };
	int err = ocp_eeprom_access(table->ocp, field, buf, count, write);

	if (err)
		return err;

	return count;
}

static ssize_t ocp_table_read(struct file *file, struct kobject *kobj, ocp_bin_attribute *attr,
			      char *buf, loff_t pos, size_t count)
{
	return ocp_table_access(attr, buf, pos, count, false);
}

/* Half a table is worse than none. The error code is the in-tree driver's. */
static ssize_t ocp_table_write(struct file *file, struct kobject *kobj, ocp_bin_attribute *attr,
			       char *buf, loff_t pos, size_t count)
{
	return count == attr->size ? ocp_table_access(attr, buf, pos, count, true) : -EFAULT;
}

static void ocp_eeprom_remove(struct ocp *ocp)
{
	struct ocp_eeprom *eeprom = ocp->eeprom;

	while (eeprom->nr_tables)
		device_remove_bin_file(ocp->class_dev, &eeprom->tables[--eeprom->nr_tables].attr);
}

static int ocp_eeprom_add_tables(struct ocp *ocp, struct ocp_eeprom *eeprom)
{
	struct ocp_table *table;
	unsigned int i;
	int err;

	for (i = 0; i < ARRAY_SIZE(ocp_art_tables); i++) {
		table = &eeprom->tables[i];
		table->ocp = ocp;
		table->offset = ocp_art_tables[i].offset;

		sysfs_bin_attr_init(&table->attr);
		table->attr.attr.name = ocp_art_tables[i].name;
		table->attr.attr.mode = 0644;
		table->attr.size = ocp_art_tables[i].size;
		table->attr.read = ocp_table_read;
		table->attr.write = ocp_table_write;

		err = device_create_bin_file(ocp->class_dev, &table->attr);
		if (err) {
			ocp_eeprom_remove(ocp);
			return err;
		}
		eeprom->nr_tables++;
	}

	return 0;
}

static int ocp_eeprom_add(struct ocp *ocp)
{
	struct ocp_eeprom *eeprom;
	int err;

	eeprom = ocp_zalloc(ocp, sizeof(*eeprom));
	if (!eeprom)
		return -ENOMEM;

	eeprom->ocp = ocp;
	mutex_init(&eeprom->lock);
	ocp->eeprom = eeprom;

	err = ocp_sysfs_add(ocp, NULL, ocp_eeprom_files, eeprom, OCP_FILES_STATE);
	if (err || !ocp->board->eeprom->oscillator_tables)
		return err;

	return ocp_eeprom_add_tables(ocp, eeprom);
}

const struct ocp_block ocp_eeprom_block = {
	.name	= "the EEPROM",
	.add	= ocp_eeprom_add,
	.remove	= ocp_eeprom_remove,
};
