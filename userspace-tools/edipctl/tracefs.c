// SPDX-License-Identifier: GPL-2.0
/* trace, and the buffer of our own that it reads, which leaves other tracers alone. */
#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "edipctl.h"

#define TRACEFS "/sys/kernel/tracing"

static char *instance;
static pid_t owner;
static FILE *events;

static void trace_end(void)
{
	if (getpid() != owner)
		return;
	if (events)
		fclose(events);
	rmdir(instance);
}

/* Returns NULL, with the cause in errno. */
char *trace_begin(void)
{
	owner = getpid();
	instance = format_text(TRACEFS "/instances/edipctl-%d", owner);
	if (access(TRACEFS "/instances", F_OK) && errno == ENOENT)
		mount("tracefs", TRACEFS, "tracefs", MS_NOSUID | MS_NODEV | MS_NOEXEC, NULL);
	if (mkdir(instance, 0700))
		return NULL;
	atexit(trace_end);
	return write_attribute(format_text("%s/events/edip/enable", instance), "1") ? instance :
										      NULL;
}

static FILE *open_events(void)
{
	if (options.file)
		return strcmp(options.file, "-") ? fopen(options.file, "re") : stdin;
	if (trace_begin())
		return fopen(format_text("%s/trace_pipe", instance), "re");
	if (errno == ENOENT)
		errx(EXIT_NO_DEVICE,
		     "no trace events: is the driver loaded, and has the kernel FTRACE?");
	err(EXIT_REFUSED, "tracing needs root: " TRACEFS);
}

int run_trace(int count, char **args)
{
	char line[2048];

	stop_gently();
	events = open_events();
	if (!events)
		err(EXIT_INPUT, "%s", options.file ?: instance);
	while (!stopping && fgets(line, sizeof(line), events))
		view_trace_line(line);
	return 0;
}
