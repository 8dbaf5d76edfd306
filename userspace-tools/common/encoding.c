// SPDX-License-Identifier: GPL-2.0
/* Guesses how a text file is encoded. Old projects come from DOS, and newer ones from Windows. */
#include <ctype.h>
#include <string.h>

#include "encoding.h"

/* Letters or signs in code page 437 that are also letters in Windows-1252 */
enum { SHARP_S = 0xe1, MICRO = 0xe6, DEGREE = 0xf8 };

static bool starts_with(const uint8_t *text, size_t len, const char *mark, size_t mark_len)
{
	return len >= mark_len && !memcmp(text, mark, mark_len);
}

const char *evident_encoding(const uint8_t *text, size_t len)
{
	if (starts_with(text, len, "\xff\xfe\0\0", 4) || starts_with(text, len, "\0\0\xfe\xff", 4))
		return "UTF-32";
	if (starts_with(text, len, "\xff\xfe", 2) || starts_with(text, len, "\xfe\xff", 2))
		return "UTF-16";
	if (len >= 2 && !text[0] != !text[1])
		return text[0] ? "UTF-16LE" : "UTF-16BE";
	return starts_with(text, len, "\xef\xbb\xbf", 3) ? "UTF-8" : NULL;
}

static bool is_among(int byte, const char *these)
{
	return byte && strchr(these, byte);
}

/* In Windows-1252 these bytes are unused, or punctuation that does not stand inside a word. */
static bool shows_dos(int before, int byte, int after)
{
	if (is_among(byte, "\x81\x8d\x8f\x90\x9d"))
		return true;
	/* A line of box-drawing characters */
	if (is_among(byte, "\xc4\xcd") && before == byte && after == byte)
		return true;
	if (isalpha(before) && is_among(byte, "\x82\x84\x87\xa0\xa1\xa2\xa4"))
		return true;
	return (islower(after) || after == SHARP_S) && is_among(byte, "\x8e\x94\x99");
}

/* In code page 437 these bytes draw boxes or are Greek. */
static bool shows_windows(int before, int byte, int after)
{
	if (byte == SHARP_S || byte == MICRO || byte == DEGREE)
		return false;
	return byte >= 0xb0 && byte != before && byte != after;
}

/* As in "Stra?e", "wei?", "5 ?s" and "21 ?C" */
static bool suggests_dos(int earlier, int before, int byte, int after)
{
	if (byte == SHARP_S)
		return is_among(before, "aeo") || (earlier == 'e' && before == 'i') ||
		       (before == 'u' && !is_among(after, "lnt"));
	if (byte == MICRO || byte == DEGREE)
		return !isalpha(before) && (isdigit(before) || isdigit(earlier) || !islower(after));
	return false;
}

const char *legacy_encoding(const uint8_t *text, size_t len, bool *is_sure)
{
	size_t dos = 0, windows = 0, hints = 0;

	for (size_t i = 0; i < len; i++) {
		int earlier = i > 1 ? text[i - 2] : 0, before = i ? text[i - 1] : 0;
		int after = i + 1 < len ? text[i + 1] : 0;

		dos += shows_dos(before, text[i], after);
		windows += shows_windows(before, text[i], after);
		hints += suggests_dos(earlier, before, text[i], after);
	}
	*is_sure = !dos != !windows;
	return (dos || windows ? dos > windows : hints) ? "CP437" : "WINDOWS-1252";
}
