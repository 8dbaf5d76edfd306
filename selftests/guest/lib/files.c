// SPDX-License-Identifier: GPL-2.0
/* The panel's files in sysfs and /dev, by pattern. */
#include <glob.h>
#include <stdarg.h>

#include "panel.h"

const char *find_path(const char *format, ...)
{
	static char path[1024];
	char tail[512], pattern[1024];
	va_list args;
	glob_t found;

	va_start(args, format);
	vsnprintf(tail, sizeof(tail), format, args);
	va_end(args);
	snprintf(pattern, sizeof(pattern), "%s/%s", *tail == '/' ? "" : panel.dir, tail);
	if (glob(pattern, 0, NULL, &found))
		return NULL;
	snprintf(path, sizeof(path), "%s", found.gl_pathv[0]);
	globfree(&found);
	return path;
}

const char *read_text(const char *pattern)
{
	static char text[4096];
	int fd = open(find_path("%s", pattern) ?: "", O_RDONLY);
	ssize_t len = read(fd, text, sizeof(text) - 1);

	close(fd);
	text[len > 0 ? len - (text[len - 1] == '\n') : 0] = 0;
	return text;
}

int write_text(const char *pattern, const char *format, ...)
{
	int fd = open(find_path("%s", pattern) ?: "", O_WRONLY), ret;
	va_list args;

	va_start(args, format);
	ret = fd < 0 || vdprintf(fd, format, args) < 0 ? -errno : 0;
	va_end(args);
	close(fd);
	return ret;
}

int open_node(const char *pattern, const char *dev, int flags)
{
	char path[256];
	int fd;

	EVENTUALLY(find_path("%s", pattern));
	snprintf(path, sizeof(path), "%s/%s", dev, basename(find_path("%s", pattern)));
	EVENTUALLY((fd = open(path, flags)) >= 0);
	return fd;
}
