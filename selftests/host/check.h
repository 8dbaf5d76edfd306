/* SPDX-License-Identifier: GPL-2.0 */
/* Test cases over the kernel's kselftest.h. A failed check ends its case. */
#ifndef HOST_CHECK_H
#define HOST_CHECK_H

#include <stdbool.h>

struct test_case {
	const char *name;
	void (*run)(void);
	bool only_by_name;
};

#define CASE(function)		{ #function, function }
#define CASE_BY_NAME(function)	{ #function, function, true }

/* A string literal that may hold NULs */
struct literal {
	const char *data;
	unsigned int len;
};

#define BYTES(text)	((struct literal){ text, sizeof(text) - 1 })

#define CHECK(condition)	check_that(!!(condition), "==", 1, #condition, __LINE__)
#define CHECK_EQ(actual, expected)	check_that(actual, "==", expected, #actual, __LINE__)
#define CHECK_LE(actual, limit)		check_that(actual, "<=", limit, #actual, __LINE__)
#define CHECK_GE(actual, limit)		check_that(actual, ">=", limit, #actual, __LINE__)

void check_that(long long actual, const char *relation, long long expected, const char *text,
		int line);
void note(const char *format, ...) __attribute__((__format__(printf, 1, 2)));
void skip(const char *why) __attribute__((__noreturn__));

/* Runs the usual cases up to one without a name; or, given arguments, those named. */
int run_cases(const struct test_case *cases, int argc, char **argv);

#endif
