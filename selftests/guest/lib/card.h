/* SPDX-License-Identifier: GPL-2.0 */
/* The panel's DRM device, through libdrm. */
#ifndef GUEST_CARD_H
#define GUEST_CARD_H

#include <drm_fourcc.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "panel.h"

struct card {
	int fd;
	uint32_t crtc;
	drmModeConnector *connector;
};

struct buffer {
	uint32_t id, handle, format, pitch;
	uint8_t *map;
};

struct card card_open(void);
struct buffer dumb_buffer(int fd, uint32_t format, int width, int height);
void card_add(const struct card *card, struct buffer *buffer, int width, int height);
struct buffer card_buffer(const struct card *card, uint32_t format, int width, int height);
void buffer_fill(const struct buffer *buffer, const struct picture *picture, int x, int y);
void card_set(const struct card *card, const struct buffer *buffer, int x, int y);
/* Returns when the flip has completed. */
void card_flip(const struct card *card, const struct buffer *buffer);

#endif
