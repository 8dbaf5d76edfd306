// SPDX-License-Identifier: GPL-2.0
/*
 * ESC FP takes eight bits for each channel, and nothing says how the module makes five
 * or six of them. An upload states its colours exactly, so the two are compared.
 */
#include "trial.h"

/* Dark, middle and bright in each channel */
static const u16 samples[] = { 0x0fde, 0xf02f, 0x7c01, 0xad55, 0x5aaa, 0xdee4 };

int edip_try_colours(struct edip_trials *t, int way)
{
	struct edip_rect r = edip_rect(0, 0, ARRAY_SIZE(samples), 1);
	struct edip_g16_image image = { r, 4, false, -1, ARRAY_SIZE(samples), samples };
	struct edip_batch *b = edip_trial_begin(t);
	/* This leaves the upload's hardcopy alone, since the fills' is no longer. */
	u8 *uploaded = t->reply + sizeof(t->reply) / 2;
	size_t len;
	int ret;

	for (int x = 0; x < r.x2; x++)
		t->pixels[x] = x;
	edip_g16_put_header(b, &image, t->found.numbering);
	edip_g16_put_row(b, &image, t->pixels);
	ret = edip_trial_hardcopy(t, r);
	if (ret)
		return ret;
	len = t->reply_len;
	if (len > sizeof(t->reply) / 2)
		return -ENOMSG;
	memcpy(uploaded, t->reply, len);

	edip_trial_begin(t);
	for (int x = 0; x < r.x2; x++) {
		edip_batch_define_colour(b, SPARE_SLOT, samples[x], way);
		edip_trial_fill(t, edip_rect(x, 0, x + 1, 1), SPARE_SLOT);
	}
	ret = edip_trial_hardcopy(t, r);
	if (ret)
		return ret;
	if (t->reply_len != len || memcmp(t->reply, uploaded, len) != 0)
		return -ENOMSG;
	t->found.colour_form = way;
	return 0;
}
