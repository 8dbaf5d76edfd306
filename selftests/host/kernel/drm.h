/* SPDX-License-Identifier: GPL-2.0 */
/* DRM, for the host. There is no mode setting, and a commit has one clip of damage. */
#ifndef HOST_KERNEL_DRM_H
#define HOST_KERNEL_DRM_H

#include "devices.h"

enum { DRIVER_MODESET = 1, DRIVER_GEM, DRIVER_ATOMIC };

struct drm_driver {
	int driver_features, major, gem, fbdev;
	const void *fops, *gem_create_object;
	const char *name, *desc;
};

struct drm_device {
	struct device *dev;
};

#define DEFINE_DRM_GEM_FOPS(name)	static const int name
#define DRM_GEM_SHMEM_DRIVER_OPS	.gem = 0
#define DRM_FBDEV_SHMEM_DRIVER_OPS	.fbdev = 0
#define devm_drm_dev_alloc(parent, driver, type, member) ({		\
	type *made = devm_kzalloc(parent, sizeof(type), !!(driver)->name);	\
									\
	made->member.dev = (parent);					\
	made;								\
})
#define dma_coerce_mask_and_coherent(dev, mask)
#define drmm_mutex_init(drm, lock)		(mutex_init(lock), 0)
#define drm_dev_register(drm, flags)		0
#define drm_dev_unplug(drm)
#define drm_atomic_helper_shutdown(drm)
#define drm_mode_config_helper_suspend(drm)	0
#define drm_mode_config_helper_resume(drm)	0

struct drm_action {
	void (*run)(struct drm_device *drm, void *data);
	struct drm_device *drm;
	void *data;
};

static inline void drm_run_action(void *data)
{
	struct drm_action *action = data;

	action->run(action->drm, action->data);
}

static inline int drmm_add_action_or_reset(struct drm_device *drm,
					   void (*run)(struct drm_device *, void *), void *data)
{
	struct drm_action *action = devm_kzalloc(drm->dev, sizeof(*action), 0);

	*action = (struct drm_action){ run, drm, data };
	return devm_add_action_or_reset(drm->dev, drm_run_action, action);
}

struct drm_crtc_commit {
	struct completion hw_done;
};

struct drm_crtc_state {
	struct drm_crtc_commit *commit;
};

struct drm_crtc {
	struct drm_crtc_state state[1];	/* stands in for a pointer */
	int mutex;
};

#define drm_modeset_lock_single_interruptible(lock) 0
#define drm_modeset_unlock(lock)
#define drm_crtc_commit_get(commit) ((void)(commit))
#define drm_crtc_commit_put(commit)

struct drm_plane { };
struct drm_encoder { };
struct drm_connector { };
struct hrtimer { };

struct drm_display_mode {
	int hdisplay, vdisplay;
};

struct drm_rect {
	int x1, y1, x2, y2;
};

struct drm_framebuffer {
	struct {
		u8 cpp[4];
	} format[1];
	unsigned int pitches[4];
};

struct iosys_map {
	const void *address;
};

struct drm_plane_state {
	const struct drm_framebuffer *fb;
	struct iosys_map data[1];
	struct drm_rect damage, src, dst;
};

struct drm_atomic_helper_damage_iter {
	const struct drm_rect *next;
};

#define drm_rect_width(r)			((r)->x2 - (r)->x1)
#define drm_rect_height(r)			((r)->y2 - (r)->y1)
#define to_drm_shadow_plane_state(state)	(state)
#define iosys_map_memcpy_from(to, map, at, len)	memcpy(to, (const u8 *)(map)->address + (at), len)
#define drm_atomic_helper_damage_merged(old, state, box)	(*(box) = (state)->damage, true)
#define drm_atomic_helper_damage_iter_init(iter, old, state)	((iter)->next = &(state)->damage)
#define drm_atomic_for_each_plane_damage(iter, clip) \
	for (*(clip) = *(iter)->next; (iter)->next; (iter)->next = NULL)

#endif
