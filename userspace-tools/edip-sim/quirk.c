// SPDX-License-Identifier: GPL-2.0
/* Firmware that crashes on a command, ignores it, or takes what follows it for more of it. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { WATCHDOG_US = 500000, SWALLOWED_BYTES = 300 };

/* The text is "none", NAME or NAME:OPTION. */
bool quirk_parse(struct quirk *quirk, const char *text)
{
	size_t len = strcspn(text, ":");
	const char *option = text + len + !!text[len];

	*quirk = (struct quirk){ 0 };
	if (!strcmp(text, "none"))
		return true;
	if (!len || len >= sizeof(quirk->name) || strlen(option) >= sizeof(quirk->option))
		return false;
	memcpy(quirk->name, text, len);
	memcpy(quirk->option, option, strlen(option));
	return true;
}

static bool overlaps(const struct parser *p)
{
	const int *a = p->arg;

	return abs(a[4] - a[0]) <= a[2] - a[0] && abs(a[5] - a[1]) <= a[3] - a[1];
}

/* A number stands for an upload's depth, and for any other command's first parameter. */
static bool has_option(const struct parser *p, const char *option)
{
	bool image = strchr(p->command->format, 'g');
	int number;

	if (!*option)
		return true;
	if (parse_integer(option, &number))
		return number == (image ? p->image.depth : p->arg[0]);
	if (!strcmp(option, "rle"))
		return image && p->image.rle;
	if (!strcmp(option, "key"))
		return image && p->image.key >= 0;
	if (!strcmp(option, "overlap"))
		return p->count == 6 && overlaps(p);
	return !strcmp(option, "set") && p->count && p->arg[0] > (p->name[1] == 'Z');
}

static bool strikes(struct sim_module *m, const struct quirk *quirk, const struct parser *p)
{
	if (strcmp(quirk->name, p->name) != 0 || !has_option(p, quirk->option))
		return false;
	if (m->opt.quirk_pixels && p->image.width * p->image.height < m->opt.quirk_pixels)
		return false;
	if (!m->opt.quirk_times)
		return false;
	m->opt.quirk_times -= m->opt.quirk_times > 0;
	m->stats.quirks++;
	return true;
}

bool quirk_spares(struct sim_module *m, const struct parser *p)
{
	if (strikes(m, &m->opt.crash, p)) {
		m->stats.crashes++;
		m->watchdog_at = m->now + WATCHDOG_US;
		return false;
	}
	if (strikes(m, &m->opt.swallow, p)) {
		m->to_swallow = SWALLOWED_BYTES;
		module_excuse(m, 60000000);
		return false;
	}
	return !strikes(m, &m->opt.ignore, p);
}
