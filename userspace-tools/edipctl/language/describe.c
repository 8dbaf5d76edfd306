// SPDX-License-Identifier: GPL-2.0
/* Writes binary commands in the datasheets' notation. */
#include "language.h"

/* Quotes what is plain ASCII, and gives the numbers of the rest. */
void describe_text(struct bytes *out, struct bytes text)
{
	bool quoted = false;

	if (!text.len)
		append_text(out, "\"\"");
	for (size_t i = 0; i < text.len; i++) {
		bool plain = isascii(text.data[i]) && isprint(text.data[i]) && text.data[i] != '"';

		if (!quoted || !plain)
			append_text(out, "%s%s%s", quoted ? "\"" : "", i ? "," : "",
				    plain ? "\"" : "");
		append_text(out, plain ? "%c" : "%d", text.data[i]);
		quoted = plain;
	}
	if (quoted)
		append_text(out, "\"");
}

static const u8 *describe_numbers(struct bytes *out, const u8 *at, int count, bool wide)
{
	for (int i = 0; i < count; i++, at += 1 + wide)
		append_text(out, "%s%d", i ? "," : "", wide ? (s16)word_at(at) : *at);
	return at;
}

static void describe_image(struct bytes *out, struct bytes image, enum description style)
{
	const u8 *file = image.data - EDIP_G16_PREFIX;

	if (style == IN_BRIEF) {
		append_text(out, "<%dx%d pixels of %d bits, in %zu bytes>", word_at(file + 18),
			    word_at(file + 20), file[10], image.len);
		return;
	}
	append_text(out, "{");
	for (size_t i = 0; i < image.len; i++)
		append_text(out, "%02X", image.data[i]);
	append_text(out, "}");
}

/* The command is whole, and edip_scan_byte() has accepted it. */
void describe_command(struct bytes *out, const struct edip_dialect *dialect, struct bytes command,
		      enum description style)
{
	u8 first = command.data[1], second = first == 'X' ? 0 : command.data[2];
	const struct edip_syntax *syntax = edip_syntax_find(dialect, EDIP_OP(first, second));
	const u8 *at = command.data + 1 + strlen(syntax->name), *end = command.data + command.len;
	bool wide = dialect->model->wide_coordinates;

	append_text(out, "#%s", syntax->name);
	for (const char *kind = syntax->format; *kind; kind++) {
		append_text(out, kind == syntax->format ? " " : ",");
		switch (*kind) {
		case 's':
		case 'z':
			describe_text(out, (struct bytes){ (u8 *)at, end - at - 1 });
			break;
		case 'B':
			describe_text(out, (struct bytes){ (u8 *)at + 1, *at });
			break;
		case 'c':
			describe_text(out, (struct bytes){ (u8 *)at++, 1 });
			break;
		case 'X':
		case 'Y':
			describe_numbers(out, at + 1, *at, wide);
			break;
		case 'g':
			describe_image(out, (struct bytes){ (u8 *)at, end - at }, style);
			break;
		default:
			at = describe_numbers(out, at, *kind == 'r' ? 4 : 1,
					      *kind == 'w' || (wide && *kind != 'b'));
		}
	}
}

/* Writes a line for each. Returns false at the first byte that is no part of a command. */
bool describe_commands(struct bytes *out, const struct edip_dialect *dialect,
		       struct bytes commands, const char *indent)
{
	struct edip_scan scan = { .dialect = dialect };

	for (size_t i = 0, start = 0; i < commands.len; i++) {
		enum edip_scan_result result = edip_scan_byte(&scan, commands.data[i]);

		if (result == EDIP_SCAN_MORE)
			continue;
		if (result != EDIP_SCAN_END)
			return false;
		append_text(out, "%s", indent);
		describe_command(out, dialect,
				 (struct bytes){ commands.data + start, i + 1 - start }, AS_SOURCE);
		append_text(out, "\n");
		start = i + 1;
	}
	return edip_scan_idle(&scan);
}
