// SPDX-License-Identifier: GPL-2.0
/* Prints results, for people or as JSON. */
#include "edipctl.h"

static int fields;
static bool one_line;

/* For people, the fields that follow are "key=value" words. */
void report_on_one_line(void)
{
	one_line = true;
}

static void begin_field(const char *key)
{
	if (options.json)
		printf("%s\"%s\": ", fields ? ", " : "{", key);
	else if (one_line)
		printf("%s%s=", fields ? " " : "", key);
	else
		printf("%s%s: ", fields ? "\n" : "", key);
	fields++;
}

void report_text(const char *key, const char *value)
{
	bool quoted = options.json || (one_line && (!*value || strpbrk(value, " \"\\")));

	begin_field(key);
	if (quoted)
		putchar('"');
	for (const u8 *c = (const u8 *)value; *c; c++) {
		if (*c < ' ' || *c == 0x7f)
			printf("\\u%04x", *c);
		else
			printf("%s%c", quoted && (*c == '"' || *c == '\\') ? "\\" : "", *c);
	}
	if (quoted)
		putchar('"');
}

void report_number(const char *key, long value)
{
	begin_field(key);
	printf("%ld", value);
}

void report_crc(const char *key, u16 value)
{
	report_text(key, format_text("%04x", value));
}

void report_flag(const char *key, bool value)
{
	begin_field(key);
	fputs(options.json ? value ? "true" : "false" : value ? "yes" : "no", stdout);
}

void report_end(void)
{
	puts(options.json ? "}" : "");
	fflush(stdout);
	fields = 0;
}
