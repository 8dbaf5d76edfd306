// SPDX-License-Identifier: GPL-2.0
/* File names as Windows has them: with backslashes, in any case, perhaps with a drive. */
#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "compiler.h"

/* Takes <name>, and lets later errors point at it. */
char *take_file_name(struct compiler *c)
{
	const char *start = c->source->at;
	size_t len = strcspn(start, ">\n");
	char *name;

	need_more(c);
	if (*start != '<' || start[len] != '>' || len < 2)
		fail(c, start, "expected a file's name, as <name>");
	name = duplicate(start + 1, len - 1);
	c->source->at += len + 1;
	end_parameter(c);
	c->blame = start;
	return name;
}

static char *joined(const char *directory, const char *name)
{
	return strcmp(directory, ".") ? format_text("%s/%s", directory, name) :
					format_text("%s", name);
}

/* Returns NULL if the directory has no such entry, in any case. */
static char *find_entry(const char *directory, const char *name)
{
	char *path = joined(directory, name);
	struct dirent **entries;
	int count;

	if (!access(path, F_OK))
		return path;
	release(path);
	path = NULL;
	count = scandir(*directory ? directory : "/", &entries, NULL, alphasort);
	for (int i = 0; i < count; i++) {
		if (!path && same_in_any_case(entries[i]->d_name, name))
			path = joined(directory, entries[i]->d_name);
		free(entries[i]);
	}
	if (count >= 0)
		free(entries);
	return path;
}

static char *follow(const char *directory, const char *name)
{
	char *copy = format_text("%s", name), *rest = copy, *part;
	char *path = format_text("%s", *name == '/' ? "" : directory);

	while (path && (part = strsep(&rest, "/\\"))) {
		char *parent = path;

		if (!*part)
			continue;
		path = find_entry(parent, part);
		release(parent);
	}
	release(copy);
	return path;
}

/*
 * Returns the path of a file or directory that exists, or NULL. Of a name with a drive,
 * the longest tail that exists in the directory counts.
 */
char *find_path(const char *directory, const char *name)
{
	char *path = strchr(name, '\\') && *name != '/' ? find_entry(directory, name) : NULL;

	path = path ?: follow(directory, name);
	if (!isalpha((u8)name[0]) || name[1] != ':')
		return path;
	while (!path && (name = strpbrk(name, "\\/")) && *++name)
		path = *name == '/' ? NULL : follow(directory, name);
	return path;
}

char *find_file(struct compiler *c, const char *name)
{
	const struct source *source = c->source;
	char *path = NULL;
	struct stat status;

	/* A list of commands takes its images from the current directory first. */
	if (!c->options.project && !source->path)
		path = find_path(".", name);
	if (!path)
		path = find_path(source->path ?: source->directory, name);
	if (!path)
		refuse("%s: no such file in %s", name, source->path ?: source->directory);
	if (stat(path, &status) || (c->options.project && !S_ISREG(status.st_mode)))
		refuse("%s: not a plain file", path);
	count_work(c, status.st_size / 16);
	return path;
}

char *take_file(struct compiler *c)
{
	char *name = take_file_name(c), *path = find_file(c, name);

	release(name);
	return path;
}
