// SPDX-License-Identifier: GPL-2.0
/* The kernel's small text files, and its log. */
#include <fcntl.h>
#include <sys/klog.h>
#include <unistd.h>

#include "edipctl.h"

enum { SYSLOG_READ_ALL = 3, SYSLOG_SIZE = 10 };

/* The line end is dropped, and the NULs between a property's strings become spaces. */
char *read_attribute(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct bytes text = { 0 };
	char part[4096];
	ssize_t len;

	if (fd < 0)
		return NULL;
	append(&text, "", 0);
	while ((len = read(fd, part, sizeof(part))) > 0 && text.len < MAX_FILE_BYTES)
		append(&text, part, len);
	close(fd);
	while (text.len && (!text.data[text.len - 1] || text.data[text.len - 1] == '\n'))
		text.data[--text.len] = 0;
	for (size_t i = 0; i < text.len; i++)
		text.data[i] = text.data[i] ?: ' ';
	return len < 0 && !text.len ? NULL : (char *)text.data;
}

bool write_attribute(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), error;
	bool written = fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text);

	error = errno;
	if (fd >= 0)
		close(fd);
	errno = error;
	return written;
}

/* Returns the lines that concern the driver. */
char *kernel_log(void)
{
	int size = klogctl(SYSLOG_SIZE, NULL, 0);
	char *all = allocate(max(size, 0) + 1), *line;
	struct bytes ours = { 0 };

	if (size < 0 || klogctl(SYSLOG_READ_ALL, all, size) < 0)
		return NULL;
	append(&ours, "", 0);
	while ((line = strsep(&all, "\n")))
		if (strcasestr(line, "edip") && !strcasestr(line, "command line"))
			append_text(&ours, "%s\n",
				    *line == '<' && line[1] && line[2] ? line + 3 : line);
	return (char *)ours.data;
}
