// SPDX-License-Identifier: GPL-2.0
/* Text encodings. The modules' fonts follow code page 437, but have the euro sign at 0x80. */
#include <iconv.h>

#include "edipctl.h"

#define EURO		0x20ac
#define BETA		0x03b2
#define MODULE_EURO	0x80
#define MODULE_SHARP_S	0xe1

/* Returns the bytes written, and leaves in *len those that could not be converted. */
static size_t recode(const char *to, const char *from, const void *in, size_t *len, void *out,
		     size_t size)
{
	iconv_t converter = iconv_open(to, from);
	char *source = (char *)in, *target = out;

	if ((intptr_t)converter == -1)
		errx(EXIT_INPUT, "cannot convert text from %s to %s", from, to);
	iconv(converter, &source, len, &target, &size);
	iconv_close(converter);
	return target - (char *)out;
}

static const char *guess_encoding(struct bytes bytes)
{
	const u8 *b = bytes.data;

	if (bytes.len >= 4 && (!memcmp(b, "\xff\xfe\0\0", 4) || !memcmp(b, "\0\0\xfe\xff", 4)))
		return "UTF-32";
	if (bytes.len >= 2 && (!memcmp(b, "\xff\xfe", 2) || !memcmp(b, "\xfe\xff", 2)))
		return "UTF-16";
	if (bytes.len >= 2 && !b[0] != !b[1])
		return b[0] ? "UTF-16LE" : "UTF-16BE";
	return options.encoding ?: "UTF-8";
}

/* Returns UTF-8 whose lines end in LF. */
char *decode_text(struct bytes bytes, const char *name)
{
	const char *encoding = guess_encoding(bytes);
	size_t size = 4 * bytes.len, left = bytes.len, len, kept = 0, line = 1;
	char *text = allocate(size + 2);

	len = recode("UTF-8", encoding, bytes.data, &left, text, size);
	for (size_t i = strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3; i < len; i++) {
		if (!text[i])
			errx(EXIT_INPUT, "%s:%zu: a NUL byte; this is not a text file", name, line);
		if (text[i] == '\r' && text[i + 1] == '\n')
			continue;
		text[kept] = (char)(text[i] == '\r' ? '\n' : text[i]);
		line += text[kept++] == '\n';
	}
	if (left)
		errx(EXIT_INPUT,
		     "%s:%zu: byte 0x%02x is not %s; name the encoding, as in --encoding windows-1252",
		     name, line, bytes.data[bytes.len - left], encoding);
	/* DOS editors end a file with Ctrl-Z. */
	text[kept - (kept && text[kept - 1] == 0x1a)] = 0;
	return text;
}

/* Takes a character from valid UTF-8. */
int next_character(const char **text)
{
	int unicode = (u8)*(*text)++;

	if (unicode < 0x80)
		return unicode;
	unicode &= unicode < 0xe0 ? 0x1f : unicode < 0xf0 ? 0x0f : 0x07;
	while ((**text & 0xc0) == 0x80)
		unicode = unicode << 6 | (*(*text)++ & 0x3f);
	return unicode;
}

/* Returns -1 if the module has no such character. */
int to_module_character(int unicode)
{
	wchar_t wide = unicode;
	size_t len = sizeof(wide);
	u8 code;

	if (unicode < 0x80)
		return unicode;
	if (unicode == EURO || unicode == BETA)
		return unicode == EURO ? MODULE_EURO : MODULE_SHARP_S;
	return recode("CP437", "WCHAR_T", &wide, &len, &code, 1) && code > MODULE_EURO ? code : -1;
}

void from_module_text(const u8 *data, size_t len, char *utf8, size_t size)
{
	size_t at = 0;

	for (size_t i = 0; i < len && data[i]; i++)
		at += recode("UTF-8", data[i] == MODULE_EURO ? "CP1252" : "CP437", data + i,
			      &(size_t){ 1 }, utf8 + at, size - at - 1);
	utf8[at] = 0;
}
