// SPDX-License-Identifier: GPL-2.0
/*
 * Counts instructions, which are the same on every run. The benchmark runs under callgrind
 * for this, asks it for a report after each call of the planner, and reads that back.
 */
#include <err.h>
#include <stdlib.h>
#include <unistd.h>
#include <valgrind/callgrind.h>

#include "bench.h"

/* Starts counting, or ends it and returns the count. */
int64_t count_instructions(bool counting)
{
	static const char *directory;
	static int reports;
	const char *total;
	struct bytes report;
	char path[4096];
	int64_t count;

	CALLGRIND_TOGGLE_COLLECT;
	if (counting)
		return 0;

	CALLGRIND_DUMP_STATS;
	directory = directory ?: getenv("EDIP_COUNTS");
	snprintf(path, sizeof(path), "%s/%d.%d", directory, getpid(), ++reports);
	report = read_file(path);
	unlink(path);
	total = strstr((char *)report.data, "\ntotals: ");
	if (!total)
		errx(1, "%s: callgrind has given no total", path);
	count = atoll(total + strlen("\ntotals: "));
	release(report.data);
	return count;
}

static bool is_charging;
static int64_t charged_ns;

void charge_for_planning(bool on)
{
	is_charging = on;
	charged_ns = 0;
}

int64_t planning_ns(void)
{
	return charged_ns;
}

static void begin_planning(void)
{
	if (is_charging)
		count_instructions(true);
}

/* The worker is held up, while the link's thread goes on, as its priority lets it. */
static void end_planning(void)
{
	int64_t ns;

	if (!is_charging)
		return;
	ns = count_instructions(false);
	charged_ns += ns;
	task_sleep_ns(ns);
}

/* The linker leads the worker's calls of the planner through here. */
typeof(edip_plan_update) __real_edip_plan_update, __wrap_edip_plan_update;
typeof(edip_plan_slice) __real_edip_plan_slice, __wrap_edip_plan_slice;

void __wrap_edip_plan_update(struct edip_planner *p, const u16 *frame, struct edip_rect damage)
{
	begin_planning();
	__real_edip_plan_update(p, frame, damage);
	end_planning();
}

bool __wrap_edip_plan_slice(struct edip_planner *p, struct edip_slice *slice, bool ahead)
{
	bool more;

	begin_planning();
	more = __real_edip_plan_slice(p, slice, ahead);
	end_planning();
	return more;
}

/* Does not return unless this process runs under callgrind already. */
void run_under_callgrind(char **argv)
{
	char **words = NULL;
	size_t count = 0;

	if (RUNNING_ON_VALGRIND)
		return;
	if (!getenv("EDIP_COUNTS"))
		errx(2, "EDIP_COUNTS must name a directory for callgrind's reports");
	PUSH(words, count) = "valgrind";
	PUSH(words, count) = "-q";
	PUSH(words, count) = "--tool=callgrind";
	PUSH(words, count) = "--collect-atstart=no";
	PUSH(words, count) = format_text("--callgrind-out-file=%s/%%p", getenv("EDIP_COUNTS"));
	do
		PUSH(words, count) = *argv;
	while (*argv++);
	execvp(words[0], words);
	err(2, "valgrind");
}
