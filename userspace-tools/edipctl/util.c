// SPDX-License-Identifier: GPL-2.0
/* Memory, numbers and whole files. */
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "edipctl.h"

void *allocate(size_t size)
{
	void *memory = calloc(1, size ?: 1);

	if (!memory)
		errx(EXIT_MODULE, "out of memory");
	return memory;
}

long parse_number(const char *text, const char *what, long low, long high)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (end == text || *end || value < low || value > high)
		errx(EXIT_INPUT, "%s must be a number from %ld to %ld, not '%s'", what, low, high,
		     text);
	return value;
}

/* The data is followed by a NUL. */
struct bytes read_file(const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;
	struct bytes bytes = { allocate(MAX_FILE_BYTES + 2) };

	if (file)
		bytes.len = fread(bytes.data, 1, MAX_FILE_BYTES + 1, file);
	if (!file || ferror(file))
		err(EXIT_INPUT, "%s", path);
	if (bytes.len > MAX_FILE_BYTES)
		errx(EXIT_INPUT, "%s: larger than the limit of %d MiB", path, MAX_FILE_BYTES >> 20);
	fclose(file);
	return bytes;
}

/* A plain file is replaced only once the new one is complete. */
void write_file(const char *path, struct bytes bytes)
{
	struct stat status = { .st_mode = S_IFREG | 0666 };
	bool exists = !lstat(path, &status), direct = !S_ISREG(status.st_mode);
	char *partial = allocate(strlen(path) + 32);
	FILE *file;

	snprintf(partial, strlen(path) + 32, "%s.%d.part", path, getpid());
	file = !strcmp(path, "-") ? stdout : direct ? fopen(path, "wbe") : fopen(partial, "wbxe");
	direct |= file == stdout;
	if (!file)
		err(EXIT_INPUT, "%s", path);
	if (exists && !direct)
		fchmod(fileno(file), status.st_mode & 0777);
	if (fwrite(bytes.data, 1, bytes.len, file) != bytes.len || fflush(file) ||
	    (!direct && rename(partial, path))) {
		warn("%s", path);
		unlink(partial);
		exit(EXIT_INPUT);
	}
	if (file != stdout)
		fclose(file);
	free(partial);
}

double seconds_now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}
