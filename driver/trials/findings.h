/* SPDX-License-Identifier: GPL-2.0 */
/* What the trials have found out about a module. This is all that the planner knows of them. */
#ifndef EDIP_FINDINGS_H
#define EDIP_FINDINGS_H

#include <linux/bits.h>
#include <linux/math64.h>

#include "../commands/g16-write.h"

/* The shortcuts, which no datasheet promises. Users may name them in a module parameter. */
#define EDIP_CAN_OVERLAP(dx, dy) \
	BIT(3 * (edip_sign(dy) + 1) + edip_sign(dx) + 1)
#define EDIP_CAN_OVERLAP_ALL	0x1ef
#define EDIP_CAN_MONO		BIT(9)
#define EDIP_CAN_DIRECT		BIT(10)
#define EDIP_CAN_CLEAR		BIT(11)
#define EDIP_CAN_ZOOM		BIT(12)
#define EDIP_CAN_LAYER		BIT(13)
#define EDIP_CAN_TURN		BIT(14)
#define EDIP_SHORTCUTS		(EDIP_CAN_OVERLAP_ALL | GENMASK(14, 9))

/* Plain uploads: small raw ones at depth 4, and what goes beyond that */
#define EDIP_CAN_UPLOAD		BIT(15)
#define EDIP_CAN_DEPTH_8	BIT(16)
#define EDIP_CAN_LARGE		BIT(17)
#define EDIP_CAN_RLE		BIT(18)
#define EDIP_PLAIN_UPLOADS	GENMASK(18, 15)
/* Without EDIP_CAN_LARGE, no side of an image is longer than this. */
#define EDIP_SMALL_SIDE		16

#define EDIP_CAN_FILL		BIT(19)
#define EDIP_CAN_COPY		BIT(20)
#define EDIP_CAN_POINTS		BIT(21)
/* Hardcopies of different pictures differ, and we can also read their pixels. */
#define EDIP_CAN_COMPARE	BIT(22)
#define EDIP_CAN_DECODE		BIT(23)
#define EDIP_CAN_EXACT_COLOURS	BIT(24)
#define EDIP_CAN_BE_TIMED	BIT(25)
#define EDIP_CAN_DICTIONARY	BIT(26)
#define EDIP_CAN_ALL		(EDIP_CAN_OVERLAP_ALL | GENMASK(26, 9))

#define EDIP_MAX_STRING		60

static inline int edip_sign(int value)
{
	return (value > 0) - (value < 0);
}

enum edip_work { EDIP_WORK_FILL, EDIP_WORK_COPY, EDIP_WORK_IMAGE, EDIP_WORK_TEXT, EDIP_WORKS };

/**
 * struct edip_speeds - how long things take; all zero for a module that draws at once
 * @pixel_ns: drawing a pixel, by &enum edip_work
 * @byte_ns: sending a byte
 * @echo_ns: an echo alone, there and back
 */
struct edip_speeds {
	u32 pixel_ns[EDIP_WORKS];
	u32 byte_ns, echo_ns;
};

/* The time for a pixel, if drawing so many took this long until the echo behind them */
static inline u32 edip_pixel_ns(const struct edip_speeds *speeds, u32 pixels, size_t bytes,
				s64 elapsed)
{
	enum { PACKET_BYTES = 255, SLOWEST_NS = 100000 };
	/* The module starts after the first packet, and draws while the others arrive. */
	s64 wire = (s64)min_t(size_t, bytes, PACKET_BYTES) * speeds->byte_ns;
	s64 drawing = max_t(s64, elapsed - speeds->echo_ns - wire, 0);

	return min_t(u64, div_u64(drawing, pixels), SLOWEST_NS);
}

/**
 * struct edip_angle - a setting with which the module itself turns an image
 * @setting: the parameter of ESC UW, or 0 if there is none
 * @from_right: the image's place is that of its right edge
 * @from_bottom: the image's place is that of its bottom edge
 */
struct edip_angle {
	u8 setting;
	bool from_right, from_bottom;
};

/* Where to send an image of that size, so that it covers a place on the panel */
static inline struct edip_rect edip_angle_place(struct edip_angle angle, struct edip_rect place,
						int width, int height)
{
	return rect_move(edip_rect(0, 0, width, height), angle.from_right ? place.x2 - 1 : place.x1,
			 angle.from_bottom ? place.y2 - 1 : place.y1);
}

/**
 * struct edip_findings - what a module can do, and how
 * @can: EDIP_CAN_*, with directions as on the panel
 * @numbering: what an upload's header must say
 * @colour_form: how ESC FP is given a colour
 * @own_angle: turns images to suit the panel's rotation
 * @quarter_angle: turns them as for a rotation of 90, if the panel's is 0 or 180
 * @longest_string: in characters of the dictionary
 * @speeds: of the module and the link
 */
struct edip_findings {
	u32 can;
	struct edip_g16_numbering numbering;
	enum edip_colour_form colour_form;
	struct edip_angle own_angle, quarter_angle;
	u8 longest_string;
	struct edip_speeds speeds;
};

#endif
