// SPDX-License-Identifier: GPL-2.0
/* Draws on a module's /dev/fbN, as any program would. */
#include <fcntl.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../../driver/planner/colour.h"
#include "edipctl.h"

/* Keeps what it shows, for framebuffer_close(). Returns false, with errno, if there is none. */
bool framebuffer_open(struct framebuffer *fb, const struct device *device)
{
	const char *found = device_sibling(device, "edip-drm.*/graphics/fb*");
	const char *node = found ? format_text("/dev%s", strrchr(found, '/')) : NULL;
	struct fb_var_screeninfo var;
	struct fb_fix_screeninfo fix;

	errno = ENOENT;
	fb->fd = node ? open(node, O_RDWR | O_CLOEXEC) : -1;
	if (fb->fd < 0 || ioctl(fb->fd, FBIOGET_VSCREENINFO, &var) ||
	    ioctl(fb->fd, FBIOGET_FSCREENINFO, &fix))
		return false;
	/* Without a console, nobody may have set the mode yet. A DRM client keeps its own. */
	var.activate = FB_ACTIVATE_NOW | FB_ACTIVATE_FORCE;
	ioctl(fb->fd, FBIOPUT_VSCREENINFO, &var);

	fb->width = (int)var.xres;
	fb->height = (int)var.yres;
	fb->pixel_bytes = var.bits_per_pixel / 8;
	fb->pitch = fix.line_length;
	fb->start = (off_t)var.yoffset * fix.line_length;
	fb->before = (struct bytes){ allocate(fb->pitch * fb->height), fb->pitch * fb->height };
	return pread(fb->fd, fb->before.data, fb->before.len, fb->start) == (ssize_t)fb->before.len;
}

static void write_page(const struct framebuffer *fb, const u8 *page)
{
	if (pwrite(fb->fd, page, fb->before.len, fb->start) != (ssize_t)fb->before.len)
		err(EXIT_MODULE, "cannot write to the framebuffer");
}

void framebuffer_draw(const struct framebuffer *fb, const u16 *pixels)
{
	u8 *page = allocate(fb->before.len);

	for (size_t y = 0; y < (size_t)fb->height; y++) {
		for (size_t x = 0; x < (size_t)fb->width; x++, pixels++) {
			u32 value = htole32(fb->pixel_bytes == 2 ? *pixels : edip_widen(*pixels));

			memcpy(page + y * fb->pitch + x * fb->pixel_bytes, &value, fb->pixel_bytes);
		}
	}
	write_page(fb, page);
	release(page);
}

void framebuffer_close(const struct framebuffer *fb)
{
	write_page(fb, fb->before.data);
	close(fb->fd);
}
