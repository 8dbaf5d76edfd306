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
