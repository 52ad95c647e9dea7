// SPDX-License-Identifier: GPL-2.0-only
/*
 * The timecard class, and the means by which blocks put files in it.
 *
 * Most files exist once for each connector, generator or port, so a file is
 * bound to its owner when it is made. User space hears of a card only when all
 * of its files and links are there.
 */

#include <linux/idr.h>
#include <linux/ptp_clock_kernel.h>

#include "sysfs.h"

struct ocp_attr {
	struct device_attribute attr;
	struct list_head node;
	struct ocp_file file;
	enum ocp_file_kind kind;
	const char *dir;
	void *priv;
};

struct ocp_class_device {
	struct device dev;
	/* Held while @uevent runs. */
	struct mutex lock;
	int (*uevent)(struct ocp *ocp, struct kobj_uevent_env *env);
};

static DEFINE_IDA(ocp_ida);

static bool ocp_uevent_has_state(const struct kobj_uevent_env *env)
{
	int i;

	for (i = 0; i < env->envp_idx; i++)
		if (strstarts(env->envp[i], "TIMECARD_"))
			return true;

	return false;
}

/* An event that tells of a change brings the state as it was then, and gets no other. */
static int ocp_class_uevent(ocp_uevent_device *dev, struct kobj_uevent_env *env)
{
	struct ocp_class_device *cdev = container_of(dev, struct ocp_class_device, dev);
	int err = 0;

	mutex_lock(&cdev->lock);
	if (cdev->uevent && !ocp_uevent_has_state(env))
		err = cdev->uevent(dev_get_drvdata(dev), env);
	mutex_unlock(&cdev->lock);

	return err;
}

struct class ocp_class = {
	.name = "timecard",
	.dev_uevent = ocp_class_uevent,
};

void ocp_sysfs_set_uevent(struct ocp *ocp, int (*fn)(struct ocp *ocp, struct kobj_uevent_env *env))
{
	struct ocp_class_device *cdev = container_of(ocp->class_dev, struct ocp_class_device, dev);

	mutex_lock(&cdev->lock);
	cdev->uevent = fn;
	mutex_unlock(&cdev->lock);
}

static int ocp_attr_enter(struct ocp *ocp, const struct ocp_attr *a)
{
	if (a->kind == OCP_FILES_STATE)
		return 0;
	if (!ocp_present(ocp))
		return -EIO;

	return mutex_lock_killable(&ocp->lock);
}

static void ocp_attr_leave(struct ocp *ocp, const struct ocp_attr *a)
{
	if (a->kind == OCP_FILES_SETTINGS)
		mutex_unlock(&ocp->lock);
}

static ssize_t ocp_attr_show(struct device *dev, struct device_attribute *attr,
			     char *buf)
{
	const struct ocp_attr *a = container_of(attr, struct ocp_attr, attr);
	struct ocp *ocp = dev_get_drvdata(dev);
	ssize_t ret;

	ret = ocp_attr_enter(ocp, a);
	if (ret)
		return ret;

	ret = a->file.show(a->priv, buf);
	ocp_attr_leave(ocp, a);

	return ret;
}

static ssize_t ocp_attr_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t count)
{
	const struct ocp_attr *a = container_of(attr, struct ocp_attr, attr);
	struct ocp *ocp = dev_get_drvdata(dev);
	int err;

	err = ocp_attr_enter(ocp, a);
	if (err)
		return err;

	err = a->file.store(a->priv, buf);
	ocp_attr_leave(ocp, a);
	if (err)
		return err;

	return count;
}

/* Directories and links go with the class device. */
int ocp_sysfs_mkdir(struct ocp *ocp, const char *dir)
{
	struct attribute *none = NULL;
	const struct attribute_group group = { .name = dir, .attrs = &none };

	return sysfs_create_group(&ocp->class_dev->kobj, &group);
}

int ocp_sysfs_add(struct ocp *ocp, const char *dir, const struct ocp_file *files,
		  void *priv, enum ocp_file_kind kind)
{
	struct ocp_attr *a;
	int err;

	for (; files->name; files++) {
		a = ocp_zalloc(ocp, sizeof(*a));
		if (!a)
			return -ENOMEM;

		a->file = *files;
		a->kind = kind;
		a->dir = dir;
		a->priv = priv;

		sysfs_attr_init(&a->attr.attr);
		a->attr.attr.name = files->name;
		a->attr.attr.mode = (files->show ? 0444 : 0) | (files->store ? 0200 : 0);
		a->attr.show = files->show ? ocp_attr_show : NULL;
		a->attr.store = files->store ? ocp_attr_store : NULL;

		err = sysfs_add_file_to_group(&ocp->class_dev->kobj, &a->attr.attr, dir);
		if (err)
			return err;
		list_add(&a->node, &ocp->files);
	}

	return 0;
}

/* Waits for readers and writers. */
void ocp_sysfs_remove_files(struct ocp *ocp)
{
	struct ocp_attr *a;

	list_for_each_entry(a, &ocp->files, node)
		sysfs_remove_file_from_group(&ocp->class_dev->kobj, &a->attr.attr, a->dir);
	INIT_LIST_HEAD(&ocp->files);
}

void ocp_sysfs_announce(struct ocp *ocp)
{
	dev_set_uevent_suppress(ocp->class_dev, false);
	kobject_uevent(&ocp->class_dev->kobj, KOBJ_ADD);
}

struct ocp_search {
	const char *class;
	const char *name;
	struct device *found;
};

static int ocp_search_tree(struct device *dev, void *data)
{
	struct ocp_search *search = data;

	if (dev->class && !strcmp(dev->class->name, search->class) &&
	    (!search->name || !strcmp(dev_name(dev), search->name))) {
		search->found = get_device(dev);
		return 1;
	}

	return device_for_each_child(dev, search, ocp_search_tree);
}

/* At any depth, which for a tty varies with the kernel. @name may be NULL. */
struct device *ocp_find_device(struct device *parent, const char *class,
			       const char *name)
{
	struct ocp_search search = { .class = class, .name = name };

	device_for_each_child(parent, &search, ocp_search_tree);

	return search.found;
}

int ocp_sysfs_link(struct ocp *ocp, const char *dir, const char *link,
		   const char *class, const char *name)
{
	struct device *target = ocp_find_device(&ocp->pdev->dev, class, name);
	struct kobject *kobj = &ocp->class_dev->kobj;
	int err;

	if (!target)
		return -ENODEV;

	if (dir)
		err = sysfs_add_link_to_group(kobj, dir, &target->kobj, link);
	else
		err = sysfs_create_link(kobj, &target->kobj, link);
	put_device(target);

	return err;
}

int ocp_sysfs_link_ptp(struct ocp *ocp, const char *dir, struct ptp_clock *ptp)
{
	char name[16];

	snprintf(name, sizeof(name), "ptp%d", ptp_clock_index(ptp));

	return ocp_sysfs_link(ocp, dir, "ptp", "ptp", name);
}

const char *ocp_choice_name(const struct ocp_choice *choices, u32 value)
{
	while (choices->name && choices->value != value)
		choices++;

	return choices->name;
}

/* As the in-tree driver has it: any case, and whatever follows is ignored. */
int ocp_choice_parse(const struct ocp_choice *choices, const char *text)
{
	for (; choices->name; choices++)
		if (!strncasecmp(choices->name, text, strlen(choices->name)))
			return choices->value;

	return -EINVAL;
}

ssize_t ocp_choice_list(const struct ocp_choice *choices, char *buf)
{
	int len = 0;

	for (; choices->name; choices++)
		len += sysfs_emit_at(buf, len, "%s%c", choices->name,
				     choices[1].name ? ' ' : '\n');

	return len;
}

static void ocp_class_release(struct device *dev)
{
	kfree(container_of(dev, struct ocp_class_device, dev));
}

static int ocp_class_add(struct ocp *ocp)
{
	struct ocp_class_device *cdev;
	struct device *dev;
	int err;

	ocp->id = ida_alloc(&ocp_ida, GFP_KERNEL);
	if (ocp->id < 0)
		return ocp->id;

	cdev = kzalloc(sizeof(*cdev), GFP_KERNEL);
	if (!cdev) {
		err = -ENOMEM;
		goto err_free_id;
	}

	mutex_init(&cdev->lock);
	dev = &cdev->dev;
	device_initialize(dev);
	dev->release = ocp_class_release;
	dev->parent = &ocp->pdev->dev;
	dev->class = &ocp_class;
	dev_set_drvdata(dev, ocp);
	dev_set_uevent_suppress(dev, true);

	err = dev_set_name(dev, "ocp%d", ocp->id) ?: device_add(dev);
	if (err)
		goto err_put;
	ocp->class_dev = dev;

	return 0;

err_put:
	put_device(dev);
err_free_id:
	ida_free(&ocp_ida, ocp->id);
	return err;
}

static void ocp_class_remove(struct ocp *ocp)
{
	device_unregister(ocp->class_dev);
	ida_free(&ocp_ida, ocp->id);
}

const struct ocp_block ocp_class_block = {
	.name	= "the class device",
	.add	= ocp_class_add,
	.remove	= ocp_class_remove,
};
