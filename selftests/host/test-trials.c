// SPDX-License-Identifier: GPL-2.0
/* What becomes of the shortcuts when one of their trials gives no verdict. */
#include "check.h"
#include "rig.h"

#define WORKING (EDIP_CAN_ALL & ~EDIP_CAN_LAYER)

static struct rig *rig;
static int (*real_run)(struct edip_proof *proof);
/* Transfers are counted from 0. The spoilt one ends in the error; -EILSEQ empties its hardcopy. */
static int transfers, spoilt, error;
static int first_long_copy, first_pose, all_transfers;

static int run_or_spoil(struct edip_proof *proof)
{
	int ret = real_run(proof);

	if (transfers++ != spoilt)
		return ret;
	proof->reply_len = 0;
	return error == -EILSEQ ? ret : error;
}

static int prove(struct edip_findings *found, const char *version, int transfer, int with_error)
{
	transfers = 0;
	spoilt = transfer;
	error = with_error;
	return edip_prove_all(&rig->proof, 0, version, found);
}

/* Returns the number of transfers. */
static int prove_unspoilt(struct edip_findings *found, const char *version)
{
	CHECK_EQ(prove(found, version, -1, 0), 0);
	return transfers;
}

static void start(void)
{
	struct edip_findings found = { 0 };

	if (rig)
		rig_close(rig);
	rig = rig_open("ediptft32", BUS_UART);
	real_run = rig->proof.run;
	rig->proof.run = run_or_spoil;

	spoilt = -1;
	transfers = 0;
	CHECK_EQ(edip_prove_shortcuts(&rig->proof), WORKING);
	first_long_copy = transfers;
	CHECK_EQ(edip_prove_long_copies(&rig->proof, WORKING), WORKING);
	first_pose = transfers;
	all_transfers = prove_unspoilt(&found, "1.0");
	CHECK(first_long_copy < first_pose && first_pose < all_transfers);
}

static void check_whole(const struct edip_findings *found)
{
	CHECK_EQ(found->can, WORKING);
	CHECK(found->poses.quarter.angle);
}

static void check_only_its_own_is_lost(const struct edip_findings *found, int transfer)
{
	CHECK_EQ(found->readable, transfer >= first_long_copy);
	if (transfer < first_long_copy) {
		CHECK_EQ(found->can, 0);
		CHECK_EQ(found->poses.quarter.angle, 0);
	} else if (transfer < first_pose) {
		CHECK_EQ(found->can, WORKING & ~EDIP_CAN_OVERLAP_ALL);
		CHECK(found->poses.quarter.angle);
	} else {
		CHECK_EQ(found->can, WORKING);
		CHECK_EQ(found->poses.quarter.angle, 0);
	}
}

static void a_useless_hardcopy_costs_one_trial_until_the_next_connection(void)
{
	start();
	for (int transfer = 0; transfer < all_transfers; transfer++) {
		struct edip_findings found = { 0 };

		CHECK_EQ(prove(&found, "1.0", transfer, -EILSEQ), 0);
		check_only_its_own_is_lost(&found, transfer);
		prove_unspoilt(&found, "1.0");
		check_whole(&found);
	}
}

static void a_trial_that_timed_out_is_spared_to_that_firmware(void)
{
	start();
	for (int transfer = 0; transfer < all_transfers; transfer++) {
		struct edip_findings found = { 0 };

		CHECK_EQ(prove(&found, "1.0", transfer, -ETIMEDOUT), -ETIMEDOUT);
		prove_unspoilt(&found, "1.0");
		check_only_its_own_is_lost(&found, transfer);
		prove_unspoilt(&found, "1.1");
		check_whole(&found);
	}
}

static void a_lost_link_costs_nothing(void)
{
	start();
	for (int transfer = 0; transfer < all_transfers; transfer++) {
		struct edip_findings found = { 0 };

		CHECK_EQ(prove(&found, "1.0", transfer, -ENOLINK), -ENOLINK);
		prove_unspoilt(&found, "1.0");
		check_whole(&found);
	}
}

static void long_copies_are_tried_once_per_firmware(void)
{
	struct edip_findings found = { 0 };

	start();
	prove_unspoilt(&found, "1.0");
	CHECK_EQ(prove_unspoilt(&found, "1.0"), all_transfers - (first_pose - first_long_copy));
	check_whole(&found);
	CHECK_EQ(prove_unspoilt(&found, "1.1"), all_transfers);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_useless_hardcopy_costs_one_trial_until_the_next_connection),
		CASE(a_trial_that_timed_out_is_spared_to_that_firmware),
		CASE(a_lost_link_costs_nothing),
		CASE(long_copies_are_tried_once_per_firmware),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
