// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the trials of the shortcuts in order. One that gives no verdict costs only
 * what it was to prove. One that the module has choked on is not sent to it again.
 */
#include <linux/errno.h>
#include <linux/string.h>

#include "proof.h"

/* Returns 0 if the next trial may follow. After a timeout the link must connect first. */
static int note_failure(int error, bool *choked)
{
	if (error == -ETIMEDOUT)
		*choked = true;
	return error == -EILSEQ ? 0 : error;
}

static int try_chart(struct edip_proof *proof, struct edip_findings *found)
{
	int ret;

	if (found->choked.chart)
		return 0;
	ret = edip_prove_shortcuts(proof);
	if (ret < 0)
		return note_failure(ret, &found->choked.chart);
	found->can = ret;
	found->readable = true;
	return 0;
}

/* These take a third of a second, so once is enough for each firmware. */
static int try_long_copies(struct edip_proof *proof, struct edip_findings *found)
{
	int ret;

	if (found->long_copies_known || found->choked.long_copies)
		return 0;
	ret = edip_prove_long_copies(proof, found->can);
	if (ret < 0)
		return note_failure(ret, &found->choked.long_copies);
	found->have_seams = found->can & ~ret;
	found->long_copies_known = true;
	return 0;
}

static int try_poses(struct edip_proof *proof, int rotation, struct edip_findings *found)
{
	if (found->choked.poses)
		return 0;
	return note_failure(edip_prove_poses(proof, rotation, found->can, &found->poses),
			    &found->choked.poses);
}

/**
 * edip_prove_all - find out which shortcuts work, and how the module turns images
 * @proof: the way to the module
 * @rotation: of the panel
 * @version: the module's version string
 * @found: zeros at first, and then what the last call has left
 *
 * Return: 0, or an error of the link. Call it again once that has connected.
 */
int edip_prove_all(struct edip_proof *proof, int rotation, const char *version,
		   struct edip_findings *found)
{
	int ret;

	if (strcmp(found->version, version)) {
		*found = (struct edip_findings){ 0 };
		memcpy(found->version, version, strnlen(version, sizeof(found->version) - 1));
	}
	found->readable = false;
	found->can = 0;
	found->poses = (struct edip_poses){ 0 };

	ret = try_chart(proof, found);
	if (ret || !found->readable)
		return ret;
	ret = try_long_copies(proof, found);
	if (ret)
		return ret;
	found->can &= found->long_copies_known ? ~found->have_seams : ~EDIP_CAN_OVERLAP_ALL;
	return try_poses(proof, rotation, found);
}
