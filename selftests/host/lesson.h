/* SPDX-License-Identifier: GPL-2.0 */
/* Made-up screens of text, and the dictionary that edipctl's learner makes of them. */
#ifndef HOST_LESSON_H
#define HOST_LESSON_H

#include "../../userspace-tools/edipctl/learn/learn.h"
#include "pictures.h"

enum script { CONSOLE_SCRIPT, SMOOTH_SCRIPT, SCRIPTS };

/* The seed chooses the words. The glyphs and the backdrop are always the same. */
void paint_page(struct picture *page, enum script script, int seed);
/* Learns from the pages of seeds 1 to 6. Returns the .DF file. */
struct bytes learn_pages(const struct edip_model *model, int rotation, enum script script);
/* Learns as edipctl does from a recording. Each picture needs a spare row behind it. */
struct bytes learn_frames(const struct edip_model *model, int rotation, const struct picture *pages,
			  int count);

/*
 * Valid but hostile: fonts of dotted characters that differ only in one late pixel, and a
 * page of the same dots, on which every place looks like the start of each.
 */
struct bytes dotted_dictionary(const struct edip_model *model, int side, int fonts);
void paint_dots(struct picture *page, int pitch);

#endif
