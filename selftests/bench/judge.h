/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_JUDGE_H
#define BENCH_JUDGE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static inline int ascending(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

/* Sorts the samples. */
static inline double percentile(double *samples, int count, int percent)
{
	qsort(samples, count, sizeof(*samples), ascending);
	return samples[(count * percent + 99) / 100 - 1];
}

/* Prints a figure beside its target. Returns 1 if it misses that, or else 0. */
static inline int judge(const char *what, double value, const char *unit, bool at_least,
			double limit)
{
	bool met = at_least ? value >= limit : value <= limit;

	printf("%-56s %8.*f %-2s (at %s %g) %s\n", what, value < 10 ? 3 : 1, value, unit,
	       at_least ? "least" : "most", limit, met ? "ok" : "MISSED");
	fflush(stdout);
	return !met;
}

#endif
