// SPDX-License-Identifier: GPL-2.0
/* Prints one of each command that a program may send to a model, with its length as a comment. */
#include <stdio.h>

#include "../../../driver/commands/syntax.h"

static int print_parameter(char kind, int coordinate)
{
	switch (kind) {
	case 'r':
		fputs("1,1,20,20", stdout);
		return 4 * coordinate;
	case 'c':
		fputs("N", stdout);
		return 1;
	case 's':
	case 'z':
	case 'B':
		fputs("\"CD\"", stdout);
		return 3;
	case 'X':
	case 'Y':
		fputs("2,5,6", stdout);
		return 1 + 2 * coordinate;
	case 'g':
		fputs("{473136010000000003000008000100080001001e000000aa}", stdout);
		return 24;
	default:
		fputs("1", stdout);
		return kind == 'b' ? 1 : kind == 'w' ? 2 : coordinate;
	}
}

int main(int argc, char **argv)
{
	struct edip_dialect dialect;

	if (argc != 2 || !edip_parse_version(argv[1], &dialect))
		return 2;
	for (const struct edip_syntax *s = edip_syntax_table; s->name[0]; s++) {
		int len = 1 + strlen(s->name);

		if (edip_syntax_find(&dialect, EDIP_OP(s->name[0], s->name[1])) != s ||
		    s->flags & EDIP_USES_LINK)
			continue;
		printf("#%s", s->name);
		for (const char *kind = s->format; *kind; kind++) {
			putchar(kind == s->format ? ' ' : ',');
			len += print_parameter(*kind, dialect.model->wide_coordinates ? 2 : 1);
		}
		printf(" ;%s %d\n", s->name, len);
	}
	return 0;
}
