// SPDX-License-Identifier: GPL-2.0
/* The life of /dev/edipN and of its files. */
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "control.h"

#define MAX_DEVICES 256

static DEFINE_IDA(edip_minors);
static dev_t edip_first;

static struct class edip_class = {
	.name = "edip",
	.dev_groups = edip_control_groups,
};

static int edip_control_open(struct inode *inode, struct file *filp)
{
	struct edip_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	int ret;

	if (!file)
		return -ENOMEM;
	file->control = container_of(inode->i_cdev, struct edip_control, cdev);
	ret = filp->f_mode & FMODE_READ ? edip_records_open(file) : 0;
	if (ret) {
		kfree(file);
		return ret;
	}
	filp->private_data = file;
	return stream_open(inode, filp);
}

static int edip_control_release(struct inode *inode, struct file *filp)
{
	struct edip_file *file = filp->private_data;

	if (!edip_control_get(file->control)) {
		edip_control_let_go(file);
		edip_control_put(file->control);
	}
	if (filp->f_mode & FMODE_READ)
		edip_records_close(file);
	kfree(file);
	return 0;
}

static const struct file_operations edip_control_fops = {
	.owner = THIS_MODULE,
	.open = edip_control_open,
	.release = edip_control_release,
	.read = edip_records_read,
	.poll = edip_records_poll,
	.write = edip_control_write,
	.unlocked_ioctl = edip_control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static void free_control(struct device *dev)
{
	ida_free(&edip_minors, MINOR(dev->devt));
	kfree(container_of(dev, struct edip_control, dev));
}

static void put_control(void *data)
{
	put_device(&((struct edip_control *)data)->dev);
}

static void unbind(void *data)
{
	struct edip_control *control = data;

	WRITE_ONCE(control->leaving, true);
	wake_up_all(&control->edip->changed);
	cdev_device_del(&control->cdev, &control->dev);
	down_write(&control->edip_lock);
	edip_control_let_all_go(control);
	WRITE_ONCE(control->edip, NULL);
	up_write(&control->edip_lock);
	wake_up_all(&control->wait);
}

static struct edip_control *new_control(struct device *parent)
{
	struct edip_control *control = kzalloc_obj(*control);
	int minor = control ? ida_alloc_max(&edip_minors, MAX_DEVICES - 1, GFP_KERNEL) : -ENOMEM;

	if (minor < 0) {
		kfree(control);
		return ERR_PTR(minor);
	}
	control->edip = edip_from_child(parent);
	control->listener.record = edip_records_add;
	control->listener.event = edip_macro_event;
	control->macros.page = -1;
	mutex_init(&control->macros.lock);
	init_rwsem(&control->edip_lock);
	mutex_init(&control->lock);
	mutex_init(&control->screen_lock);
	mutex_init(&control->readers_lock);
	INIT_LIST_HEAD(&control->readers);
	init_waitqueue_head(&control->wait);

	device_initialize(&control->dev);
	control->dev.class = &edip_class;
	control->dev.parent = parent;
	control->dev.devt = edip_first + minor;
	control->dev.release = free_control;
	cdev_init(&control->cdev, &edip_control_fops);
	control->cdev.owner = THIS_MODULE;
	return control;
}

static int edip_control_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct edip_control *control = new_control(dev);
	int ret;

	if (IS_ERR(control))
		return PTR_ERR(control);
	ret = devm_add_action_or_reset(dev, put_control, control);
	if (ret)
		return ret;
	ret = dev_set_name(&control->dev, "edip%u", MINOR(control->dev.devt));
	if (ret)
		return ret;
	ret = devm_edip_subscribe(dev, &control->listener);
	if (ret)
		return ret;
	ret = cdev_device_add(&control->cdev, &control->dev);
	if (ret)
		return ret;
	return devm_add_action_or_reset(dev, unbind, control);
}

static struct platform_driver edip_control_driver = {
	.driver.name = "edip-control",
	.probe = edip_control_probe,
};

static int __init edip_control_init(void)
{
	int ret = alloc_chrdev_region(&edip_first, 0, MAX_DEVICES, "edip");

	if (ret)
		return ret;
	ret = class_register(&edip_class);
	if (ret)
		goto free_region;
	ret = platform_driver_register(&edip_control_driver);
	if (!ret)
		return 0;

	class_unregister(&edip_class);
free_region:
	unregister_chrdev_region(edip_first, MAX_DEVICES);
	return ret;
}
module_init(edip_control_init);

static void __exit edip_control_exit(void)
{
	platform_driver_unregister(&edip_control_driver);
	class_unregister(&edip_class);
	unregister_chrdev_region(edip_first, MAX_DEVICES);
}
module_exit(edip_control_exit);

MODULE_ALIAS("platform:edip-control");
MODULE_DESCRIPTION("Native commands and macros of eDIP displays");
MODULE_LICENSE("GPL");
