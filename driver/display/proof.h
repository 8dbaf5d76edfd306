/* SPDX-License-Identifier: GPL-2.0 */
/* A tiny drawing that shows, by its hardcopy, which shortcuts a module has. */
#ifndef EDIP_PROOF_H
#define EDIP_PROOF_H

#include "plan.h"

#define EDIP_PROOF_WIDTH	36
#define EDIP_PROOF_HEIGHT	5
#define EDIP_PROOF_BYTES	768
#define EDIP_PROOF_REPLY	1024

/**
 * struct edip_proof - working space
 * @commands: the drawing and the request for its hardcopy
 * @reply: for the caller to receive the hardcopy in
 * @pixels: the hardcopy, decoded
 * @sink: for decoding it
 */
struct edip_proof {
	u8 commands[EDIP_PROOF_BYTES];
	u8 reply[EDIP_PROOF_REPLY];
	u16 pixels[EDIP_PROOF_WIDTH * EDIP_PROOF_HEIGHT];
	struct edip_g16_sink sink;
};

/**
 * struct edip_shortcut - a name for some EDIP_CAN_* bits
 * @name: as users write it
 * @bits: the bits
 */
struct edip_shortcut {
	const char *name;
	u32 bits;
};

/* Ends with an entry that has no name. */
extern const struct edip_shortcut edip_shortcuts[];

size_t edip_proof_draw(struct edip_proof *proof, const struct edip_dialect *dialect);
int edip_proof_judge(struct edip_proof *proof, size_t reply_len);

#endif
