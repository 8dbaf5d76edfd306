// SPDX-License-Identifier: GPL-2.0
/* edip-bench: what the driver makes of recorded screens. */
#include "bench.h"

static const char usage[] =
	"usage: edip-bench [--times | --pages TRACE | --dictionary FILE.DF] TRACE...\n"
	"       edip-bench --learned TRACE_DIRECTORY DICTIONARY_DIRECTORY\n"
	"These count instructions under callgrind, in the directory that EDIP_COUNTS names:\n"
	"       edip-bench --board BAUD TRACE [FILE.DF]\n"
	"       edip-bench --animation ALL_FRAMES RESTS [FILE.DF]\n"
	"       edip-bench --limits TRACE FULL.DF\n"
	"A trace is named NAME.WIDTHxHEIGHT.rgb565[.xz]. EDIP_FRAMES=1 prints each frame's bytes,\n"
	"or each transition's figures.";

int main(int argc, char **argv)
{
	const char *mode = argc > 2 ? argv[1] : "";

	if (argc > 1 && argv[1][0] != '-')
		return bench_bytes(argc - 1, argv + 1) > 0;
	if (argc > 3 && !strcmp(mode, "--pages"))
		return bench_bytes(argc - 3, argv + 3) + bench_pages(argv[2]) > 0;
	if (!strcmp(mode, "--times"))
		return bench_times(argc - 2, argv + 2) + bench_scrolling() > 0;
	if (argc > 3 && !strcmp(mode, "--dictionary"))
		return bench_one_dictionary(argv[2], argc - 3, argv + 3);
	if (argc == 4 && !strcmp(mode, "--learned"))
		return bench_dictionaries(argv[2], argv[3]) > 0;
	if (argc > 3 && !strcmp(mode, "--board")) {
		run_under_callgrind(argv);
		return bench_board(atoi(argv[2]), argv[3], argv[4]);
	}
	if (argc > 3 && !strcmp(mode, "--animation")) {
		run_under_callgrind(argv);
		return bench_animation(argv[2], argv[3], argv[4]);
	}
	if (argc == 4 && !strcmp(mode, "--limits")) {
		run_under_callgrind(argv);
		return bench_limits(argv[2], argv[3]) > 0;
	}
	errx(2, "%s", usage);
}
