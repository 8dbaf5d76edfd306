// SPDX-License-Identifier: GPL-2.0
/* Shows the changes to some text files, asks, and makes them with a backup. */
#include <unistd.h>

#include "setup.h"

const char *read_text(const char *path)
{
	struct bytes file = read_file(path);

	if (strlen((char *)file.data) != file.len)
		refuse("%s: a NUL byte; this is not a text file", path);
	return (char *)file.data;
}

struct change begin_change(char *path)
{
	const char *text = read_text(path);

	return (struct change){ path, text, text };
}

const char *read_backup(const struct change *change)
{
	char *path = format_text("%s" BACKUP, change->path);

	return access(path, F_OK) ? NULL : read_text(path);
}

static void print_lines(char sign, const char *text, size_t len)
{
	for (const char *end = text + len; text < end; text += strcspn(text, "\n") + 1)
		printf("  %c %.*s\n", sign, (int)strcspn(text, "\r\n"), text);
}

static bool starts_line(const char *text, size_t at)
{
	return !at || text[at - 1] == '\n';
}

static void show_change(const struct change *change)
{
	const char *before = change->before, *after = change->after;
	size_t same = 0, old = strlen(before), new = strlen(after), tail = 0;

	if (!strcmp(before, after))
		return;
	for (size_t i = 0; i <= old && i <= new && (!i || before[i - 1] == after[i - 1]); i++)
		same = starts_line(before, i) ? i : same;
	for (size_t i = 1; i <= min(old, new) - same && before[old - i] == after[new - i]; i++)
		tail = starts_line(before, old - i) && starts_line(after, new - i) ? i : tail;
	printf("%s:\n", change->path);
	print_lines('-', before + same, old - same - tail);
	print_lines('+', after + same, new - same - tail);
}

void confirm_changes(const struct change *changes, int count)
{
	char answer[16];

	for (int i = 0; i < count; i++)
		show_change(&changes[i]);
	if (options.yes)
		return;
	printf("Make these changes? [y/N] ");
	fflush(stdout);
	if (!fgets(answer, sizeof(answer), stdin) || tolower((u8)*answer) != 'y')
		errx(EXIT_REFUSED, "nothing was changed");
}

static struct bytes as_bytes(const char *text)
{
	return (struct bytes){ (u8 *)text, strlen(text) };
}

/* The first backup is the one that stays. */
void apply_change(const struct change *change)
{
	if (!strcmp(change->before, change->after))
		return;
	if (!options.undo && !read_backup(change))
		replace_file(format_text("%s" BACKUP, change->path), as_bytes(change->before));
	replace_file(change->path, as_bytes(change->after));
}
