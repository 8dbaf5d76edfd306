// SPDX-License-Identifier: GPL-2.0
/* Estimates, on the high side, the pixels that a command draws and the bytes that it returns. */
#include "control.h"

#define LINE_PIXELS		4096
#define CHARACTER_PIXELS	2048
#define OBJECT_PIXELS		16384
#define TEXT_REPLY_BYTES	64
#define NUMBER_REPLY_BYTES	6

/* The part on the screen of a TFT's four coordinates, which may be in either order */
struct edip_rect edip_corners(const struct edip_model *model, const u8 *bytes)
{
	int x1 = (s16)get_unaligned_le16(bytes), y1 = (s16)get_unaligned_le16(bytes + 2);
	int x2 = (s16)get_unaligned_le16(bytes + 4), y2 = (s16)get_unaligned_le16(bytes + 6);

	return edip_rect(max(min(x1, x2), 0), max(min(y1, y2), 0),
			 min_t(int, max(x1, x2) + 1, model->width),
			 min_t(int, max(y1, y2) + 1, model->height));
}

/* A control character may clear or scroll the terminal. */
unsigned int edip_terminal_effort(const struct edip_model *model, u8 character)
{
	return character < ' ' && character != '\r' ? model->width * model->height :
						      CHARACTER_PIXELS;
}

unsigned int edip_command_effort(const struct edip_scan *scan, const u8 *bytes, size_t len)
{
	const struct edip_model *model = scan->dialect->model;
	const char *format = scan->command->format;
	bool has_place = strpbrk(format, "rxX");
	char group = scan->command->name[0];

	if (!(scan->command->flags & EDIP_USES_SCREEN))
		return 0;
	/* These set colours, fonts, patterns and the like. */
	if (strchr("FGUZ", group) && !has_place)
		return 0;
	if (group == 'G')
		return LINE_PIXELS * (1 + len / 16);
	if (group == 'Z')
		return OBJECT_PIXELS + CHARACTER_PIXELS * len;
	if (*format == 'r' && model->wide_coordinates) {
		struct edip_rect area = edip_corners(model, bytes + 3);

		return rect_empty(area) ? 0 : rect_area(area);
	}
	return strchr("AE", group) ? OBJECT_PIXELS : model->width * model->height;
}

/* An image is not counted, since it ends its part anyway. */
unsigned int edip_command_reply(const struct edip_scan *scan, size_t len)
{
	const char *name = scan->command->name;

	if (scan->op == EDIP_OP_ECHO)
		return len;
	if (!name[1])
		return 0;
	if (strstr("SV SJ SI VS EG", name))
		return TEXT_REPLY_BYTES;
	return strstr("YR VD BS IS AX AG NS", name) ? NUMBER_REPLY_BYTES : 0;
}
