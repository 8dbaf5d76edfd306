// SPDX-License-Identifier: GPL-2.0
/* Takes the serial console out of the kernel's command line, and puts it back. */
#include "setup.h"

#define BLANKS " \t\v\f"

static bool is_serial_console(const char *word)
{
	static const char *const ports[] = { "serial0", "ttyAMA0", "ttyS0" };

	for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
		char *start = format_text("console=%s", ports[i]);

		if (!strncmp(word, start, strlen(start)) && !isalnum((u8)word[strlen(start)]))
			return true;
	}
	return false;
}

/* As in the kernel, quotes keep a word together. */
static size_t word_length(const char *word)
{
	bool quoted = false;
	size_t len = 0;

	for (; !strchr("\r\n", word[len]) && (quoted || !strchr(BLANKS, word[len])); len++)
		quoted ^= word[len] == '"';
	return len;
}

/* Returns the words that are serial consoles, or all the others. */
static const char *pick_words(const char *line, bool consoles)
{
	struct bytes picked = { 0 };

	append(&picked, "", 0);
	for (size_t len; *line; line += len) {
		len = word_length(line);
		len = max(len + strspn(line + len, BLANKS), (size_t)1);
		if (is_serial_console(line) == consoles)
			append(&picked, line, len);
	}
	return (char *)picked.data;
}

void remove_consoles(struct change *cmdline)
{
	cmdline->after = pick_words(cmdline->before, false);
}

void restore_consoles(struct change *cmdline)
{
	const char *backup = read_backup(cmdline), *consoles;

	if (!backup || *pick_words(cmdline->before, true))
		return;
	consoles = pick_words(backup, true);
	if (!strcmp(pick_words(backup, false), cmdline->before))
		cmdline->after = backup;
	else if (*consoles)
		cmdline->after = format_text("%s%s%s", consoles,
					     has_suffix(consoles, " ") ? "" : " ", cmdline->before);
}
