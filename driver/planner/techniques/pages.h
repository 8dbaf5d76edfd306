/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIP_PAGES_H
#define EDIP_PAGES_H

#include "../canvas/canvas.h"

/* For moves.c, which knows a new page from one that has scrolled */
bool edip_swap_pages(struct edip_canvas *c);

#endif
