// SPDX-License-Identifier: GPL-2.0
/* Text encodings. The modules' fonts follow code page 437, with the exceptions below. */
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

#include "../../common/encoding.h"
#include "base.h"

#define NO_BREAK_SPACE	0x00a0
#define BETA		0x03b2
#define SHARP_S		0x00df

/* A negative character stands for a shape that Unicode lacks. */
static const struct {
	int code, unicode;
} exceptions[] = { { 0x80, 0x20ac }, { 0xfe, 0x00b3 }, { 0xff, -1 } };

/* Returns UTF-8 whose lines end in LF. With no encoding named, it guesses. */
char *decode_text(struct bytes bytes, const char *name, const char *encoding)
{
	size_t size = 4 * bytes.len, left = bytes.len, len, kept = 0, line = 1;
	char *text = allocate(size + 4);

	encoding = evident_encoding(bytes.data, bytes.len) ?: encoding;
	len = recode("UTF-8", encoding ?: "UTF-8", bytes.data, &left, text, size);
	if (left && !encoding) {
		bool is_sure;

		encoding = legacy_encoding(bytes.data, bytes.len, &is_sure);
		if (!is_sure)
			warnx("%s: note: reading it as %s; --encoding names another", name,
			      encoding);
		left = bytes.len;
		len = recode("UTF-8", encoding, bytes.data, &left, text, size);
	}
	text[len] = 0;

	for (size_t i = strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3; i < len; i++) {
		if (!text[i])
			refuse("%s:%zu: a NUL byte; this is not a text file", name, line);
		if (text[i] == '\r' && text[i + 1] == '\n')
			continue;
		text[kept] = (char)(text[i] == '\r' ? '\n' : text[i]);
		line += text[kept++] == '\n';
	}
	if (left)
		refuse("%s:%zu: byte 0x%02x is not %s; name the encoding with --encoding", name,
		       line, bytes.data[bytes.len - left], encoding);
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
		unicode = (unicode & 0xffffff) << 6 | (*(*text)++ & 0x3f);
	return unicode;
}

/* Without such a locale, only ASCII has letters. */
static locale_t unicode_locale(void)
{
	static locale_t locale;

	if (!locale)
		locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	if (!locale)
		locale = newlocale(LC_CTYPE_MASK, "C", NULL);
	return locale;
}

bool starts_with_letter(const char *text)
{
	return iswalpha_l(next_character(&text), unicode_locale());
}

/* Takes a character, and gives its capital. */
int next_capital(const char **text)
{
	return (int)towupper_l(next_character(text), unicode_locale());
}

bool same_in_any_case(const char *a, const char *b)
{
	while (*a && *b)
		if (next_capital(&a) != next_capital(&b))
			return false;
	return *a == *b;
}

/* These four return -1 if there is no such character. */
int from_code_page(const char *code_page, int code)
{
	wchar_t wide;

	if (code < 0x80)
		return code;
	if (!recode("WCHAR_T", code_page, &(u8){ code }, &(size_t){ 1 }, &wide, sizeof(wide)))
		return -1;
	return wide;
}

int to_code_page(const char *code_page, int unicode)
{
	u8 code;

	if (unicode < 0x80)
		return unicode;
	if (!recode(code_page, "WCHAR_T", &(wchar_t){ unicode }, &(size_t){ sizeof(wchar_t) },
		    &code, 1))
		return -1;
	return code;
}

int from_module_character(int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++)
		if (exceptions[i].code == code)
			return exceptions[i].unicode;
	return from_code_page("CP437", code);
}

int to_module_character(int unicode)
{
	int code;

	if (unicode == NO_BREAK_SPACE)
		return ' ';
	code = to_code_page("CP437", unicode == BETA ? SHARP_S : unicode);
	for (size_t i = 0; i < ARRAY_SIZE(exceptions); i++) {
		if (exceptions[i].unicode == unicode)
			return exceptions[i].code;
		if (exceptions[i].code == code)
			code = -1;
	}
	return code;
}

/* A negative character becomes a question mark. */
void append_character(struct bytes *utf8, int unicode)
{
	char text[8];

	append(utf8, text, recode("UTF-8", "WCHAR_T", &(wchar_t){ unicode < 0 ? '?' : unicode },
				  &(size_t){ sizeof(wchar_t) }, text, sizeof(text)));
}

void from_module_text(const u8 *data, size_t len, char *utf8, size_t size)
{
	struct bytes text = { 0 };

	append(&text, "", 0);
	for (size_t i = 0; i < len && data[i]; i++)
		append_character(&text, from_module_character(data[i]));
	snprintf(utf8, size, "%s", text.data);
	release(text.data);
}
