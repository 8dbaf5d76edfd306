// SPDX-License-Identifier: GPL-2.0
#include <kselftest.h>
#include <setjmp.h>
#include <stdbool.h>

#include "check.h"

enum { PASSED, FAILED, SKIPPED };

static jmp_buf escape;
static bool in_case;
static const char *skip_reason;

void note(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	ksft_print_msg("%s\n", text);
}

void check_that(long long actual, const char *relation, long long expected, const char *text,
		int line)
{
	if (actual == expected || (*relation == '<' && actual < expected) ||
	    (*relation == '>' && actual > expected))
		return;
	note("line %d: %s is %lld, expected %s %lld", line, text, actual, relation, expected);
	if (!in_case)
		ksft_exit_fail_msg("cannot set the tests up\n");
	longjmp(escape, FAILED);
}

void skip(const char *why)
{
	skip_reason = why;
	longjmp(escape, SKIPPED);
}

static void run_case(const struct test_case *c)
{
	switch (setjmp(escape)) {
	case PASSED:
		c->run();
		ksft_test_result_pass("%s\n", c->name);
		break;
	case FAILED:
		ksft_test_result_fail("%s\n", c->name);
		break;
	default:
		ksft_test_result_skip("%s: %s\n", c->name, skip_reason);
	}
}

int run_cases(const struct test_case *cases, int argc, char **argv)
{
	int count = 0;

	for (const struct test_case *c = cases; c->name; c++)
		count += !c->only_by_name;
	in_case = true;
	ksft_print_header();
	ksft_set_plan(argc > 1 ? argc - 1 : count);
	for (const struct test_case *c = cases; argc == 1 && c->name; c++)
		if (!c->only_by_name)
			run_case(c);
	for (int arg = 1; arg < argc; arg++) {
		const struct test_case *c = cases;

		while (c->name && strcmp(c->name, argv[arg]) != 0)
			c++;
		if (c->name)
			run_case(c);
		else
			ksft_test_result_fail("%s: no such test\n", argv[arg]);
	}
	ksft_finished();
}
