// SPDX-License-Identifier: GPL-2.0
/* report: gathers into one text file what a bug report needs. */
#include <glob.h>
#include <sys/mman.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../edipctl.h"

#define TRACE_LINES	300
#define LEAST_SECONDS	2

static void heading(const char *title)
{
	printf("\n== %s ==\n", title);
}

/* As glob() with GLOB_BRACE, which musl lacks. Braces do not nest. */
static glob_t find_files(const char *pattern)
{
	const char **patterns = NULL;
	glob_t found = { 0 };
	size_t count = 0;

	PUSH(patterns, count) = pattern;
	for (size_t i = 0; i < count; i++) {
		const char *whole = patterns[i], *open = strchr(whole, '{'), *rest;
		char *choices;

		if (!open) {
			glob(whole, found.gl_pathc ? GLOB_APPEND : 0, NULL, &found);
			continue;
		}
		rest = strchr(open, '}') + 1;
		choices = duplicate(open + 1, rest - open - 2);
		while (choices)
			PUSH(patterns, count) = format_text("%.*s%s%s", (int)(open - whole), whole,
							    strsep(&choices, ","), rest);
	}
	return found;
}

static void print_files(const char *pattern)
{
	glob_t found = find_files(pattern);

	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *text = read_attribute(found.gl_pathv[i]);

		if (text)
			printf("%s:%c%s\n", found.gl_pathv[i], strchr(text, '\n') ? '\n' : ' ',
			       text);
	}
	globfree(&found);
}

/* A property is text, or big-endian cells. */
static void print_property(void *path)
{
	struct bytes value = read_file(path);
	bool text = value.len > 1 && isgraph(value.data[0]) && !value.data[value.len - 1];

	printf("%s:", (char *)path);
	for (size_t i = 0; text && i < value.len; i += strlen((char *)value.data + i) + 1)
		printf(" %s", value.data + i);
	for (size_t i = 0; !text && i + 4 <= value.len; i += 4)
		printf(" %u", __builtin_bswap32(long_at(value.data + i)));
	putchar('\n');
}

static void print_wiring(void)
{
	glob_t found = find_files("/sys/bus/{serial,spi,i2c}/drivers/edip*/*/of_node/{*,*/*}");

	print_files("/sys/bus/{serial,spi,i2c}/drivers/edip*/*/{modalias,firmware_node/path}");
	for (size_t i = 0; i < found.gl_pathc; i++)
		attempt(print_property, found.gl_pathv[i]);
	globfree(&found);
	print_files("/sys/module/edip_*/parameters/*");
}

/* It runs apart, since it exits on a failure. */
static void print_selftest(void)
{
	pid_t child;

	fflush(stdout);
	child = fork();
	if (!child) {
		dup2(STDOUT_FILENO, STDERR_FILENO);
		exit(run_selftest(0, NULL));
	}
	if (child < 0 || waitpid(child, NULL, 0) < 0)
		printf("not run: %s\n", strerror(errno));
}

static void print_trace(const char *instance)
{
	char *text, *line;

	write_attribute(format_text("%s/tracing_on", instance), "0");
	text = read_attribute(format_text("%s/trace", instance));
	options.count = TRACE_LINES;
	while (!stopping && (line = strsep(&text, "\n")))
		view_trace_line(line);
}

static void print_report(void)
{
	double start = seconds_now();
	const char *instance = trace_begin(), *no_trace = strerror(errno);
	struct utsname system;

	uname(&system);
	heading("Versions");
	printf("kernel: %s %s %s\n", system.release, system.version, system.machine);
	print_files("/{etc/debian_version,sys/firmware/devicetree/base/model}");
	print_files("/sys/module/edip_*/{version,srcversion}");
	print_files("/sys/class/edip/*/{model,firmware,project,address,link,screen,dictionary}");
	heading("Wiring");
	print_wiring();
	heading("Counters");
	print_files("/sys/kernel/debug/edip/*/{link,display}");
	heading("Log");
	fputs(kernel_log() ?: "not readable; try it as root\n", stdout);
	heading("Selftest");
	print_selftest();
	heading("Trace");
	while (instance && seconds_now() - start < LEAST_SECONDS)
		usleep(100000);
	if (instance)
		print_trace(instance);
	else
		printf("not available: %s\n", no_trace);
}

int run_report(int count, char **args)
{
	const char *path = count ? args[0] : options.output ?: "edip-report.txt";
	int fd = memfd_create("report", MFD_CLOEXEC), terminal = dup(STDOUT_FILENO);

	if (fd < 0 || terminal < 0 || dup2(fd, STDOUT_FILENO) < 0)
		err(EXIT_INPUT, "%s", path);
	options.json = false;
	print_report();
	if (fflush(stdout) || ferror(stdout) || dup2(terminal, STDOUT_FILENO) < 0)
		err(EXIT_INPUT, "%s", path);
	write_file(path, read_file(format_text("/proc/self/fd/%d", fd)));
	printf("%s contains:\n", path);
	puts("  the versions of the kernel, the driver and the module, and its project's name\n"
	     "  the wiring properties, the module parameters and the counters\n"
	     "  the kernel's log lines about the driver\n"
	     "  the selftest's results\n"
	     "  a short trace of the link, which may show touches, keys and text of that moment\n"
	     "Read it before you share it.");
	return 0;
}
