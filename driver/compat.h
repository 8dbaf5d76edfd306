/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between kernel versions. The other files are written for the
 * newest kernel, and include this one after the kernel's headers; each section
 * here applies if the header that it concerns has been included. Kbuild defines
 * EDIP_LACKS_* from the headers themselves.
 */
#ifndef EDIP_COMPAT_H
#define EDIP_COMPAT_H

#include <linux/version.h>

#define EDIP_KERNEL_BEFORE(major, minor) (LINUX_VERSION_CODE < KERNEL_VERSION(major, minor, 0))

#if EDIP_KERNEL_BEFORE(6, 12)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

#include <linux/slab.h>
#ifndef kzalloc_obj
#define kzalloc_obj(object) kzalloc(sizeof(object), GFP_KERNEL)
#endif

#if EDIP_KERNEL_BEFORE(6, 17)
#define system_dfl_wq system_unbound_wq
#endif

#if defined(_LINUX_HRTIMER_H) && EDIP_KERNEL_BEFORE(6, 13)
static inline void edip_hrtimer_setup(struct hrtimer *timer,
				      enum hrtimer_restart (*function)(struct hrtimer *),
				      clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup edip_hrtimer_setup
#endif

/* The result of serdev's receive_buf() */
#if EDIP_KERNEL_BEFORE(6, 8)
#define edip_serdev_count_t int
#elif EDIP_KERNEL_BEFORE(6, 9)
#define edip_serdev_count_t ssize_t
#else
#define edip_serdev_count_t size_t
#endif

/* Stable kernels have gained serdev's own shutdown. Without it, the core's is called directly. */
#ifdef EDIP_LACKS_SERDEV_SHUTDOWN
#define EDIP_SERDEV_SHUTDOWN(function) .driver.shutdown = edip_shutdown
#else
#define EDIP_SERDEV_SHUTDOWN(function) .shutdown = function
#endif

/* The flags and the count of a line discipline's receive_buf() */
#if EDIP_KERNEL_BEFORE(6, 6)
#define edip_tty_flag_t char
#define edip_tty_count_t int
#else
#define edip_tty_flag_t u8
#define edip_tty_count_t size_t
#endif

/* The member of struct i2c_driver whose function takes only the client */
#if EDIP_KERNEL_BEFORE(6, 3)
#define edip_i2c_probe_member probe_new
#else
#define edip_i2c_probe_member probe
#endif

#if defined(__LINUX_SPI_H) && EDIP_KERNEL_BEFORE(6, 3)
#define spi_get_chipselect(spi, index) ((&(spi)->chip_select)[index])
#endif

/* What a backlight is asked whether it belongs to */
#if defined(_LINUX_BACKLIGHT_H) && defined(EDIP_LACKS_CONTROLS_DEVICE)
#define controls_device check_fb
#define edip_controls_t int
#define edip_blanked_t struct fb_info
#else
#define edip_controls_t bool
#define edip_blanked_t struct device
#endif

/* Looking for a GPIO of an ACPI data node, as on an RS-485 line, crashes these kernels. */
#if defined(__LINUX_GPIO_CONSUMER_H) && EDIP_KERNEL_BEFORE(6, 2)
#include <linux/acpi.h>

static inline struct gpio_desc *edip_gpiod_get(struct device *dev, const char *name,
					       enum gpiod_flags flags)
{
	if (!is_acpi_data_node(dev_fwnode(dev)))
		return devm_gpiod_get_optional(dev, name, flags);
	if (device_property_present(dev, "reset-gpios"))
		dev_warn(dev, "reset-gpios is ignored: in this node it needs Linux 6.2\n");
	return NULL;
}

#define devm_gpiod_get_optional edip_gpiod_get
#endif

#if defined(__LINUX_GPIO_DRIVER_H) && EDIP_KERNEL_BEFORE(6, 8)
#include <linux/property.h>

static inline void edip_remove_node(void *node)
{
	fwnode_remove_software_node(node);
}

/*
 * A removed chip stays on gpiolib's list while a program holds one of its lines,
 * and comparing a new chip's names with it crashes. Names that come from a property
 * are not compared, so lend the chip a node that has ours.
 */
static inline int edip_gpiochip_add(struct device *dev, struct gpio_chip *chip, void *data)
{
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_STRING_ARRAY_LEN("gpio-line-names", chip->names, chip->ngpio),
		{ }
	};
	struct fwnode_handle *node, *secondary;
	int ret;

	if (!chip->names)
		return devm_gpiochip_add_data(dev, chip, data);
	node = fwnode_create_software_node(properties, NULL);
	if (IS_ERR(node))
		return PTR_ERR(node);
	ret = devm_add_action_or_reset(dev, edip_remove_node, node);
	if (ret)
		return ret;
	chip->names = NULL;
	if (!chip->fwnode) {
		chip->fwnode = node;
		return devm_gpiochip_add_data(dev, chip, data);
	}
	secondary = chip->fwnode->secondary;
	chip->fwnode->secondary = node;
	ret = devm_gpiochip_add_data(dev, chip, data);
	chip->fwnode->secondary = secondary;
	return ret;
}

#undef devm_gpiochip_add_data
#define devm_gpiochip_add_data edip_gpiochip_add
#endif

/* GPIO setters return errors from 6.17 on. Some earlier kernels have a second pair that does. */
#if defined(EDIP_LACKS_GPIO_SET_RESULT) && defined(EDIP_LACKS_GPIO_SET_RV)
#define EDIP_GPIO_SET_CAN_FAIL false
#define edip_gpio_set_t void
#define edip_gpio_set_result(ret) ((void)(ret))
#else
#define EDIP_GPIO_SET_CAN_FAIL true
#define edip_gpio_set_t int
#define edip_gpio_set_result(ret) (ret)
#endif

#ifdef EDIP_LACKS_GPIO_SET_RV
#define EDIP_GPIO_SETTERS(one, several) .set = one, .set_multiple = several
#else
#define EDIP_GPIO_SETTERS(one, several) .set_rv = one, .set_multiple_rv = several
#endif

/* The last parameter of IIO's write_event_config() */
#ifdef EDIP_LACKS_IIO_BOOL_STATE
#define edip_iio_state_t int
#else
#define edip_iio_state_t bool
#endif

#ifndef aligned_s64
#define aligned_s64 s64 __aligned(8)
#endif

#if defined(_IIO_BUFFER_GENERIC_H_) && EDIP_KERNEL_BEFORE(6, 16)
#define iio_push_to_buffers_with_ts(iio, data, size, time) \
	iio_push_to_buffers_with_timestamp(iio, data, time)
#endif

#ifdef _DRM_DEVICE_H_

#include <drm/drm_atomic.h>
#ifdef EDIP_LACKS_ATOMIC_COMMIT
#define drm_atomic_commit drm_atomic_state
#endif

#include <drm/drm_vblank.h>
#ifndef EDIP_LACKS_VBLANK_TIMER
#include <drm/drm_vblank_helper.h>
#endif

/* Newer kernels have a vblank timer of their own. Ours, in display/vblank.c, then never runs. */
#ifdef DRM_CRTC_VBLANK_TIMER_FUNCS
#define EDIP_VBLANK_FUNCS DRM_CRTC_VBLANK_TIMER_FUNCS
#else
#define EDIP_VBLANK_FUNCS			\
	.enable_vblank = edip_vblank_enable,	\
	.disable_vblank = edip_vblank_disable,	\
	.get_vblank_timestamp = edip_vblank_timestamp
#endif

#if EDIP_KERNEL_BEFORE(6, 2)
#define edip_fb_info(helper) ((helper)->fbdev)
#else
#define edip_fb_info(helper) ((helper)->info)
#endif

#if !EDIP_KERNEL_BEFORE(6, 14)
#include <drm/clients/drm_client_setup.h>
#include <drm/drm_fbdev_shmem.h>
#elif !EDIP_KERNEL_BEFORE(6, 13)
#include <drm/drm_client_setup.h>
#include <drm/drm_fbdev_shmem.h>
#elif !EDIP_KERNEL_BEFORE(6, 11)
#include <drm/drm_fbdev_shmem.h>
#define drm_client_setup_with_fourcc(drm, fourcc) drm_fbdev_shmem_setup(drm, 16)
#elif !EDIP_KERNEL_BEFORE(6, 2)
#include <drm/drm_fbdev_generic.h>
#define drm_client_setup_with_fourcc(drm, fourcc) drm_fbdev_generic_setup(drm, 16)
#else
#include <drm/drm_fb_helper.h>
#include <drm/drm_managed.h>

/*
 * Here all framebuffers share one list of the pages written through mmap, so one
 * display takes another's damage. Give ours its own list, before anyone opens it.
 */
static inline void edip_fbdev_setup(struct drm_device *drm)
{
#ifdef CONFIG_DRM_FBDEV_EMULATION
	struct fb_deferred_io *own = drmm_kzalloc(drm, sizeof(*own), GFP_KERNEL);
	struct fb_info *info;

	drm_fbdev_generic_setup(drm, 16);
	info = drm->fb_helper ? drm->fb_helper->fbdev : NULL;
	if (!own || !info || !info->fbdefio)
		return;
	lock_fb_info(info);
	if (refcount_read(&info->count) == 1) {
		own->delay = info->fbdefio->delay;
		own->deferred_io = info->fbdefio->deferred_io;
		fb_deferred_io_cleanup(info);
		info->fbdefio = own;
		fb_deferred_io_init(info);
	}
	unlock_fb_info(info);
#endif
}

#define drm_client_setup_with_fourcc(drm, fourcc) edip_fbdev_setup(drm)
#endif

/* Before 6.13 there are no such operations, and libdrm needs a date. */
#if EDIP_KERNEL_BEFORE(6, 13)
#define DRM_FBDEV_SHMEM_DRIVER_OPS .date = "0"
#endif

#if EDIP_KERNEL_BEFORE(6, 15) && !EDIP_KERNEL_BEFORE(6, 11)
#include <drm/drm_gem_shmem_helper.h>

/*
 * Here fbdev's deferred I/O borrows page->mapping of every page that a program
 * has touched through mmap, and leaves it NULL. Freeing the shmem file then
 * loops for ever, and so would unbinding the driver. Give the pages back first.
 */
static inline void edip_gem_vunmap(struct drm_gem_object *gem, struct iosys_map *map)
{
	struct drm_gem_shmem_object *shmem = to_drm_gem_shmem_obj(gem);

	for (size_t i = 0;
	     shmem->pages && shmem->vmap_use_count == 1 && i < gem->size >> PAGE_SHIFT; i++)
		if (!page_folio(shmem->pages[i])->mapping)
			page_folio(shmem->pages[i])->mapping = gem->filp->f_mapping;
	drm_gem_shmem_object_vunmap(gem, map);
}

static inline struct drm_gem_object *edip_gem_create(struct drm_device *drm, size_t size)
{
	static const struct drm_gem_object_funcs funcs = {
		.free = drm_gem_shmem_object_free,
		.print_info = drm_gem_shmem_object_print_info,
		.pin = drm_gem_shmem_object_pin,
		.unpin = drm_gem_shmem_object_unpin,
		.get_sg_table = drm_gem_shmem_object_get_sg_table,
		.vmap = drm_gem_shmem_object_vmap,
		.vunmap = edip_gem_vunmap,
		.mmap = drm_gem_shmem_object_mmap,
		.vm_ops = &drm_gem_shmem_vm_ops,
	};
	struct drm_gem_shmem_object *shmem = kzalloc_obj(*shmem);

	if (!shmem)
		return ERR_PTR(-ENOMEM);
	shmem->base.funcs = &funcs;
	return &shmem->base;
}

#define EDIP_GEM_CREATE_OBJECT edip_gem_create
#else
#define EDIP_GEM_CREATE_OBJECT NULL
#endif

#endif /* _DRM_DEVICE_H_ */

#endif
