// SPDX-License-Identifier: GPL-2.0
/* Reading whole files, numbers on the command line, and the time. */
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base.h"

long parse_number(const char *text, const char *what, long low, long high)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (end == text || *end || value < low || value > high)
		refuse("%s must be a number from %ld to %ld, not '%s'", what, low, high, text);
	return value;
}

bool has_suffix(const char *name, const char *suffix)
{
	return strlen(name) >= strlen(suffix) &&
	       !strcasecmp(name + strlen(name) - strlen(suffix), suffix);
}

/* What follows a path's last slash. The C libraries disagree about basename(). */
const char *last_part(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

/* The data is followed by a NUL. The path - is standard input. */
struct bytes read_file_up_to(const char *path, size_t limit)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;
	struct bytes bytes = { 0 };
	u8 part[16384];
	int error;

	if (!file)
		refuse("%s: %s", path, strerror(errno));
	note_input(file);
	do
		append(&bytes, part, fread(part, 1, sizeof(part), file));
	while (!feof(file) && !ferror(file) && bytes.len <= limit);
	error = ferror(file) ? errno : 0;
	fclose(file);

	if (error || bytes.len > limit)
		release(bytes.data);
	if (error)
		refuse("%s: %s", path, strerror(error));
	if (bytes.len > limit)
		refuse("%s: larger than the limit of %zu MiB", path, limit >> 20);
	return bytes;
}

struct bytes read_file(const char *path)
{
	return read_file_up_to(path, MAX_FILE_BYTES);
}

/* The directory may exist. */
void make_directory(const char *path)
{
	if (mkdir(path, 0755) && errno != EEXIST)
		refuse("%s: %s", path, strerror(errno));
}

double seconds_now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}
