// SPDX-License-Identifier: GPL-2.0
#include <poll.h>
#include <sys/mman.h>

#include "card.h"

struct card card_open(void)
{
	struct card card = { open_node("edip-drm.*/drm/card*", "/dev/dri", O_RDWR) };
	drmModeRes *resources = drmModeGetResources(card.fd);

	CHECK(resources && resources->count_crtcs == 1 && resources->count_connectors == 1);
	card.crtc = resources->crtcs[0];
	card.connector = drmModeGetConnector(card.fd, resources->connectors[0]);
	CHECK(card.connector && card.connector->count_modes == 1);
	return card;
}

struct buffer dumb_buffer(int fd, uint32_t format, int width, int height)
{
	struct buffer buffer = { .format = format };
	int bits = format == DRM_FORMAT_RGB565 ? 16 : 32;
	uint64_t size, offset;

	CHECK(!drmModeCreateDumbBuffer(fd, width, height, bits, 0, &buffer.handle, &buffer.pitch,
				       &size));
	CHECK_EQ(drmModeMapDumbBuffer(fd, buffer.handle, &offset), 0);
	buffer.map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
	CHECK(buffer.map != MAP_FAILED);
	return buffer;
}

void card_add(const struct card *card, struct buffer *buffer, int width, int height)
{
	uint32_t handles[4] = { buffer->handle }, pitches[4] = { buffer->pitch }, zeros[4] = { 0 };

	CHECK(!drmModeAddFB2(card->fd, width, height, buffer->format, handles, pitches, zeros,
			     &buffer->id, 0));
}

struct buffer card_buffer(const struct card *card, uint32_t format, int width, int height)
{
	struct buffer buffer = dumb_buffer(card->fd, format, width, height);

	card_add(card, &buffer, width, height);
	return buffer;
}

void buffer_fill(const struct buffer *buffer, const struct picture *picture, int x, int y)
{
	for (int row = 0; row < picture->height; row++) {
		const uint16_t *from = picture->pixels + row * picture->width;
		uint8_t *to = buffer->map + (y + row) * buffer->pitch;

		if (buffer->format == DRM_FORMAT_RGB565) {
			memcpy(to + 2 * x, from, 2 * picture->width);
			continue;
		}
		/* The ePaper's greys come out as 0x00, 0x55, 0xaa and 0xff. */
		for (int i = 0; i < picture->width; i++)
			((uint32_t *)to)[x + i] = panel.paper ? (from[i] >> 14) * 0x555555 :
				0xa5070307 | (from[i] >> 11) << 19 | (from[i] >> 5 & 63) << 10 |
				(from[i] & 31) << 3;
	}
}

void card_set(const struct card *card, const struct buffer *buffer, int x, int y)
{
	CHECK_EQ(drmModeSetCrtc(card->fd, card->crtc, buffer->id, x, y,
				&card->connector->connector_id, 1, card->connector->modes),
		 0);
}

void card_flip(const struct card *card, const struct buffer *buffer)
{
	struct drm_event_vblank event;

	CHECK_EQ(drmModePageFlip(card->fd, card->crtc, buffer->id, DRM_MODE_PAGE_FLIP_EVENT, NULL),
		 0);
	CHECK_EQ(poll(&(struct pollfd){ card->fd, POLLIN }, 1, patience_ms()), 1);
	CHECK_EQ(read(card->fd, &event, sizeof(event)), sizeof(event));
	CHECK_EQ(event.base.type, DRM_EVENT_FLIP_COMPLETE);
}
