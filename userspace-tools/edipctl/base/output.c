// SPDX-License-Identifier: GPL-2.0
/* Writes files without losing the user's work. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base.h"

#define HEAD_BYTES	16
#define MAX_INPUTS	4096

static const struct kind {
	const char *name, *suffix, *mark;
} kinds[] = {
	{ "a flash file", ".df", "#MS0;" },
	{ "a PNG image", ".png", "\x89PNG" },
	{ "a module's image", ".g16", "\033UL" },
	{ "a report", NULL, "\n== Versions" },
};

/* Beyond this many, the oldest are forgotten. The kinds still guard those. */
static struct {
	dev_t device;
	ino_t inode;
} inputs[MAX_INPUTS];
static size_t input_count;

static bool is_input(const struct stat *status)
{
	for (size_t i = 0; i < min_t(size_t, input_count, MAX_INPUTS); i++)
		if (inputs[i].device == status->st_dev && inputs[i].inode == status->st_ino)
			return true;
	return false;
}

void note_input(FILE *file)
{
	struct stat status;

	if (fstat(fileno(file), &status) || is_input(&status))
		return;
	inputs[input_count % MAX_INPUTS].device = status.st_dev;
	inputs[input_count++ % MAX_INPUTS].inode = status.st_ino;
}

static const struct kind *kind_of(struct bytes head)
{
	for (const struct kind *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++)
		if (has_at(head, 0, kind->mark))
			return kind;
	return NULL;
}

static const struct kind *kind_of_file(const char *path)
{
	FILE *file = fopen(path, "rbe");
	u8 head[HEAD_BYTES];
	size_t len;

	if (!file)
		refuse("%s: %s", path, strerror(errno));
	len = fread(head, 1, sizeof(head), file);
	fclose(file);
	return kind_of((struct bytes){ head, len });
}

/* A damaged file counts as what its name says. */
static void check_kind(const char *path, const struct kind *wanted)
{
	const struct kind *found = kind_of_file(path);

	if (found == wanted || (!found && wanted->suffix && has_suffix(path, wanted->suffix)))
		return;
	refuse("%s: it exists and is not %s, so it stays; name another file, or remove it", path,
	       wanted->name);
}

static bool write_all(FILE *file, struct bytes bytes)
{
	return file && (!bytes.len || fwrite(bytes.data, bytes.len, 1, file)) && !fflush(file);
}

static void write_in_place(const char *path, struct bytes bytes)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "wbe") : stdout;

	if (!write_all(file, bytes) || (file != stdout && fclose(file)))
		refuse("%s: %s", path, strerror(errno));
}

/* Returns 0 or an errno. The old file stays until the new one is complete. */
static int write_and_rename(const char *path, struct bytes bytes, const struct stat *old)
{
	char *partial = format_text("%s.%d.part", path, getpid());
	FILE *file = fopen(partial, "wbxe");
	int error = file ? 0 : errno;

	if (file && old)
		fchmod(fileno(file), old->st_mode & 0777);
	if (file && (!write_all(file, bytes) || fsync(fileno(file)) || rename(partial, path))) {
		error = errno;
		unlink(partial);
	}
	if (file)
		fclose(file);
	release(partial);
	return error;
}

static bool is_stream(const char *path)
{
	return !strcmp(path, "-") || !strcmp(path, "/dev/stdout") || !strncmp(path, "/dev/fd/", 8);
}

void replace_file(const char *path, struct bytes bytes)
{
	struct stat status;
	bool exists = !stat(path, &status);
	bool dangles = !exists && !lstat(path, &status);
	sigset_t all, before;
	char *target;
	int error;

	if (exists && S_ISBLK(status.st_mode))
		refuse("%s: it is a disk", path);
	if (is_stream(path) || dangles || (exists && !S_ISREG(status.st_mode))) {
		write_in_place(path, bytes);
		return;
	}
	/* A link goes on pointing at its file, and Ctrl-C leaves no half file behind. */
	target = realpath(path, NULL);
	signal(SIGXFSZ, SIG_IGN);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	error = write_and_rename(target ?: path, bytes, exists ? &status : NULL);
	sigprocmask(SIG_SETMASK, &before, NULL);
	free(target);
	if (error)
		refuse("%s: %s", path, strerror(error));
}

void write_file(const char *path, struct bytes bytes)
{
	struct stat status;

	if (!is_stream(path) && !stat(path, &status) && S_ISREG(status.st_mode)) {
		if (is_input(&status))
			refuse("%s: the result would replace one of the inputs; name another file",
			       path);
		if (status.st_size && kind_of(bytes))
			check_kind(path, kind_of(bytes));
	}
	replace_file(path, bytes);
}
