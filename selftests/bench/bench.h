/* SPDX-License-Identifier: GPL-2.0 */
/* edip-bench's parts. Each returns the number of targets that it has missed. */
#ifndef BENCH_H
#define BENCH_H

#include <math.h>

#include "../../userspace-tools/edipctl/base/base.h"
#include "../host/pictures.h"
#include "../host/rig.h"
#include "../host/trace.h"
#include "judge.h"

#define BYTES_PER_SECOND	(WIRE_BAUD / 10.0)
#define MAX_FRAMES		4096
#define PLAUSIBLE		"fill_ns=40,copy_ns=120,image_ns=300,text_ns=300"

/* A trace played from its first frame, which is not counted, to its last */
struct run {
	const char *speeds; /* the simulator's options, or NULL for a module that draws at once */
	const char *habits;	/* of the line, or NULL */
	struct bytes dictionary;
	bool preview, turned, failsafe;
	bool on_board;		/* planning takes a nanosecond for each instruction */
	int fault_seed;
	int baud;		/* or 0 for WIRE_BAUD */

	long bytes, payload;
	double plan_s, elapsed_s;	/* the first counts the first frame too */
	double frame_bytes[MAX_FRAMES], frame_ms[MAX_FRAMES];	/* until each is exact */
	double readable_ms[MAX_FRAMES];	/* only on the board */
};

/* play.c */
struct rig *open_panel(int width, int height, const struct run *run);
void play(const struct trace *trace, struct run *run);
bool is_page_change(const struct trace *trace, int frame);

/* instructions.c */
int64_t count_instructions(bool counting);
/* From now on, planning takes a nanosecond for each instruction, or no time. */
void charge_for_planning(bool on);
int64_t planning_ns(void);
void run_under_callgrind(char **argv);

int bench_bytes(int count, char **paths);
int bench_board(int baud, const char *path, const char *dictionary);
int bench_animation(const char *all, const char *rests, const char *dictionary);
int bench_limits(const char *path, const char *full_dictionary);
int bench_pages(const char *path);
int bench_times(int count, char **paths);
int bench_scrolling(void);
int bench_dictionaries(const char *traces, const char *dictionaries);
int bench_one_dictionary(const char *dictionary, int count, char **paths);

#endif
