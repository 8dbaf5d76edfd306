/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_YARDSTICK_H
#define BENCH_YARDSTICK_H

#include "../host/trace.h"

/* Wire bytes for each frame's box of changed pixels, in simpler encodings. */
struct yardsticks {
	long raw, rle, lz4, zlib;
};

struct yardsticks measure_yardsticks(const struct trace *trace);

#endif
