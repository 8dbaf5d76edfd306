// SPDX-License-Identifier: GPL-2.0
/* edip-bench: what the driver's planner and link make of recorded screens. */
#include "bench.h"

static const char usage[] =
	"usage: edip-bench [--times | --pages TRACE | --dictionary FILE.DF] TRACE...\n"
	"       edip-bench --learned TRACE_DIRECTORY DICTIONARY_DIRECTORY\n"
	"A trace is named NAME.WIDTHxHEIGHT.rgb565[.xz]. EDIP_FRAMES=1 prints each frame's bytes.";

int main(int argc, char **argv)
{
	if (argc > 1 && argv[1][0] != '-')
		return bench_bytes(argc - 1, argv + 1) + bench_scaling() > 0;
	if (argc > 3 && !strcmp(argv[1], "--pages"))
		return bench_bytes(argc - 3, argv + 3) + bench_pages(argv[2]) + bench_scaling() > 0;
	if (argc > 2 && !strcmp(argv[1], "--times"))
		return bench_times(argc - 2, argv + 2) + bench_scrolling() > 0;
	if (argc > 3 && !strcmp(argv[1], "--dictionary"))
		return bench_one_dictionary(argv[2], argc - 3, argv + 3);
	if (argc == 4 && !strcmp(argv[1], "--learned"))
		return bench_dictionaries(argv[2], argv[3]) > 0;
	errx(2, "%s", usage);
}
