/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Trials that show what a module does where the datasheets are silent. Each draws
 * on the panel, reads a little of it back, and leaves the rest to be repainted.
 * They need the settings of edip_batch_drawing_defaults().
 */
#ifndef EDIP_PROOF_H
#define EDIP_PROOF_H

#include "dictionary.h"
#include "pace.h"

#define EDIP_PROOF_PIXELS	800
#define EDIP_PROOF_BYTES	1024
#define EDIP_PROOF_REPLY	(3 * EDIP_PROOF_PIXELS + 600)

/**
 * struct edip_proof - a way to run trials, and their working space
 * @dialect: of a TFT module
 * @run: sends @batch, and waits until it has run. Sets @reply and @reply_len to the
 *	hardcopy, and @elapsed to the nanoseconds it took. Returns 0 or an error.
 * @batch: the commands
 * @commands: its buffer
 * @reply: the hardcopy
 * @reply_len: its length, which may be more than fits
 * @elapsed: see @run
 * @pixels: the hardcopy, decoded
 * @sink: for decoding it
 */
struct edip_proof {
	const struct edip_dialect *dialect;
	int (*run)(struct edip_proof *proof);
	struct edip_batch batch;
	u8 commands[EDIP_PROOF_BYTES];
	u8 reply[EDIP_PROOF_REPLY];
	size_t reply_len;
	s64 elapsed;
	u16 pixels[EDIP_PROOF_PIXELS];
	struct edip_g16_sink sink;
};

/**
 * struct edip_findings - what the trials have shown of one firmware
 * @version: its version string
 * @readable: the first trial's hardcopy made sense; otherwise nothing is proven
 * @can: the EDIP_CAN_* that work
 * @poses: how it turns images
 * @long_copies_known: they have been tried to the end
 * @have_seams: the overlaps that failed only then
 * @choked: the trials that have timed out
 * @choked.chart: that of edip_prove_shortcuts()
 * @choked.long_copies: that of edip_prove_long_copies()
 * @choked.poses: that of edip_prove_poses()
 */
struct edip_findings {
	char version[64];
	bool readable;
	u32 can;
	struct edip_poses poses;
	bool long_copies_known;
	u32 have_seams;
	struct {
		bool chart, long_copies, poses;
	} choked;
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

/* readback.c */
struct edip_batch *edip_proof_begin(struct edip_proof *proof);
u16 edip_chart_colour(unsigned int index);
void edip_put_chart_header(struct edip_batch *b, struct edip_rect r, u8 depth, bool keyed);
int edip_read_back(struct edip_proof *proof, struct edip_rect r);
bool edip_read_back_is(const struct edip_proof *proof, int index, u16 colour);

/* proof-all.c */
int edip_prove_all(struct edip_proof *proof, int rotation, const char *version,
		   struct edip_findings *found);

/* The trials. Those with no other result return 0 or an error; -EILSEQ is a useless hardcopy. */
int edip_prove_shortcuts(struct edip_proof *proof);
int edip_prove_long_copies(struct edip_proof *proof, u32 can);
int edip_prove_poses(struct edip_proof *proof, int rotation, u32 can, struct edip_poses *poses);
int edip_prove_dictionary(struct edip_proof *proof, const struct edip_dictionary *d);
int edip_measure_speeds(struct edip_proof *proof, struct edip_pace *pace);
int edip_measure_text(struct edip_proof *proof, const struct edip_dictionary *d,
		      struct edip_pace *pace);

#endif
