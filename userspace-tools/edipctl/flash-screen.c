// SPDX-License-Identifier: GPL-2.0
/*
 * What the panel shows while it is flashed: a white bar in the middle of a black screen. A file's
 * own opening would put text and a red bar over whatever is there, and never turns them.
 */
#include "../../driver/commands/turn.h"
#include "edipctl.h"
#include "project/project.h"

#define BAR_THICKNESS 20

/* The file's blocks move bar 1, up to the value that its definition names. */
static void put_bar(struct bytes *out, const struct edip_model *model, int rotation, int full)
{
	int width = rotation % 180 ? model->height : model->width;
	int height = rotation % 180 ? model->width : model->height;
	int top = (height - BAR_THICKNESS) / 2;
	struct edip_rect bar = edip_rect(width / 6, top, width - width / 6, top + BAR_THICKNESS);

	bar = edip_turn_rect(rotation, bar, width, height);
	append_text(out, "#FB8,1,8;#B%c1,%d,%d,%d,%d,0,%d,1;", "RULO"[rotation / 90], bar.x1,
		    bar.y1, bar.x2 - 1, bar.y2 - 1, full);
}

/* Whatever else the opening holds stays, since nobody knows what a module needs of it. */
struct bytes tidy_opening(const struct flash_file *file, int rotation)
{
	struct bytes opening = { file->file.data, file->flash.opening }, out = { 0 };

	for (size_t at = 0; at < opening.len;) {
		const char *text = duplicate(opening.data + at, opening.len - at);
		size_t len = 1 + strcspn(text + 1, "#");
		int full;

		/* The terminal's window and text stand between these two. */
		if (has_at(opening, at, "#TE") && strstr(text, "#TP")) {
			append_text(&out, "#TA#DF1;");
			len = strstr(text, "#TP") - text;
		} else if (sscanf(text, "#BR1,%*d,%*d,%*d,%*d,0,%3d", &full) == 1) {
			put_bar(&out, file->flash.model, rotation, full);
		} else if (!has_at(opening, at, "#BR2,") && !has_at(opening, at, "#FB")) {
			append(&out, opening.data + at, len);
		}
		at += len;
	}
	return out;
}
