// SPDX-License-Identifier: GPL-2.0
/*
 * Converts between Unicode and the two code pages that edipctl recognises by itself. A board's
 * iconv will not do: glibc's needs modules that small images leave out, and musl's takes 145 KB
 * and turns a character that it cannot convert into an asterisk.
 */
#include "../base/base.h"

#define FIRST_HIGH	0xd800
#define FIRST_LOW	0xdc00
#define AFTER_LOW	0xe000
#define LAST_UNICODE	0x10ffff
#define SWAPPED_MARK	0xfffe

/* The characters of the codes from 128, or 0 for none */
static const u16 dos[128] = {
	0x00c7, 0x00fc, 0x00e9, 0x00e2, 0x00e4, 0x00e0, 0x00e5, 0x00e7,
	0x00ea, 0x00eb, 0x00e8, 0x00ef, 0x00ee, 0x00ec, 0x00c4, 0x00c5,
	0x00c9, 0x00e6, 0x00c6, 0x00f4, 0x00f6, 0x00f2, 0x00fb, 0x00f9,
	0x00ff, 0x00d6, 0x00dc, 0x00a2, 0x00a3, 0x00a5, 0x20a7, 0x0192,
	0x00e1, 0x00ed, 0x00f3, 0x00fa, 0x00f1, 0x00d1, 0x00aa, 0x00ba,
	0x00bf, 0x2310, 0x00ac, 0x00bd, 0x00bc, 0x00a1, 0x00ab, 0x00bb,
	0x2591, 0x2592, 0x2593, 0x2502, 0x2524, 0x2561, 0x2562, 0x2556,
	0x2555, 0x2563, 0x2551, 0x2557, 0x255d, 0x255c, 0x255b, 0x2510,
	0x2514, 0x2534, 0x252c, 0x251c, 0x2500, 0x253c, 0x255e, 0x255f,
	0x255a, 0x2554, 0x2569, 0x2566, 0x2560, 0x2550, 0x256c, 0x2567,
	0x2568, 0x2564, 0x2565, 0x2559, 0x2558, 0x2552, 0x2553, 0x256b,
	0x256a, 0x2518, 0x250c, 0x2588, 0x2584, 0x258c, 0x2590, 0x2580,
	0x03b1, 0x00df, 0x0393, 0x03c0, 0x03a3, 0x03c3, 0x00b5, 0x03c4,
	0x03a6, 0x0398, 0x03a9, 0x03b4, 0x221e, 0x03c6, 0x03b5, 0x2229,
	0x2261, 0x00b1, 0x2265, 0x2264, 0x2320, 0x2321, 0x00f7, 0x2248,
	0x00b0, 0x2219, 0x00b7, 0x221a, 0x207f, 0x00b2, 0x25a0, 0x00a0,
};

static const u16 windows[128] = {
	0x20ac, 0x0000, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
	0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0x0000, 0x017d, 0x0000,
	0x0000, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
	0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x0000, 0x017e, 0x0178,
	0x00a0, 0x00a1, 0x00a2, 0x00a3, 0x00a4, 0x00a5, 0x00a6, 0x00a7,
	0x00a8, 0x00a9, 0x00aa, 0x00ab, 0x00ac, 0x00ad, 0x00ae, 0x00af,
	0x00b0, 0x00b1, 0x00b2, 0x00b3, 0x00b4, 0x00b5, 0x00b6, 0x00b7,
	0x00b8, 0x00b9, 0x00ba, 0x00bb, 0x00bc, 0x00bd, 0x00be, 0x00bf,
	0x00c0, 0x00c1, 0x00c2, 0x00c3, 0x00c4, 0x00c5, 0x00c6, 0x00c7,
	0x00c8, 0x00c9, 0x00ca, 0x00cb, 0x00cc, 0x00cd, 0x00ce, 0x00cf,
	0x00d0, 0x00d1, 0x00d2, 0x00d3, 0x00d4, 0x00d5, 0x00d6, 0x00d7,
	0x00d8, 0x00d9, 0x00da, 0x00db, 0x00dc, 0x00dd, 0x00de, 0x00df,
	0x00e0, 0x00e1, 0x00e2, 0x00e3, 0x00e4, 0x00e5, 0x00e6, 0x00e7,
	0x00e8, 0x00e9, 0x00ea, 0x00eb, 0x00ec, 0x00ed, 0x00ee, 0x00ef,
	0x00f0, 0x00f1, 0x00f2, 0x00f3, 0x00f4, 0x00f5, 0x00f6, 0x00f7,
	0x00f8, 0x00f9, 0x00fa, 0x00fb, 0x00fc, 0x00fd, 0x00fe, 0x00ff,
};

static const struct encoding {
	const char *name;
	size_t unit;
	const u16 *page;
	bool big_endian, has_mark;
} encodings[] = {
	{ "UTF-8", 1 }, { "UTF8", 1 },
	{ "CP437", 1, dos }, { "IBM437", 1, dos },
	{ "WINDOWS-1252", 1, windows }, { "CP1252", 1, windows },
	{ "UTF-16", 2, .has_mark = true }, { "UTF-32", 4, .has_mark = true },
	{ "UTF-16LE", 2 }, { "UTF-16BE", 2, .big_endian = true },
	{ "WCHAR_T", 4, .big_endian = CONFIG_CPU_BIG_ENDIAN },
};

static struct encoding find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++)
		if (!strcasecmp(name, encodings[i].name))
			return encodings[i];
	refuse("this minimal edipctl lacks iconv, for the encoding %s; use UTF-8", name);
}

static u32 unit_at(const struct encoding *e, const u8 *at)
{
	u32 value = 0;

	for (size_t i = 0; i < e->unit; i++)
		value = value << 8 | at[e->big_endian ? i : e->unit - 1 - i];
	return value;
}

/* These return the bytes that the character takes, or 0 if it cannot be converted. */
static size_t read_utf8(const u8 *at, size_t left, u32 *unicode)
{
	static const u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	size_t len = 2 + (*at >= 0xe0) + (*at >= 0xf0);

	if (*at < 0xc0 || *at >= 0xf8 || len > left)
		return 0;
	*unicode = *at & 0x7f >> len;
	for (size_t i = 1; i < len; i++) {
		if ((at[i] & 0xc0) != 0x80)
			return 0;
		*unicode = *unicode << 6 | (at[i] & 0x3f);
	}
	return *unicode >= least[len] ? len : 0;
}

static size_t read_character(const struct encoding *e, const u8 *at, size_t left, u32 *unicode)
{
	u32 low;

	if (left < e->unit)
		return 0;
	*unicode = unit_at(e, at);
	if (*unicode < 0x80)
		return e->unit;
	if (e->page) {
		*unicode = e->page[*unicode - 0x80];
		return *unicode ? 1 : 0;
	}
	if (e->unit == 1)
		return read_utf8(at, left, unicode);
	if (e->unit == 4 || *unicode < FIRST_HIGH || *unicode >= FIRST_LOW)
		return e->unit;

	low = left >= 4 ? unit_at(e, at + 2) : 0;
	*unicode = 0x10000 + ((*unicode - FIRST_HIGH) << 10) + low - FIRST_LOW;
	return low >= FIRST_LOW && low < AFTER_LOW ? 4 : 0;
}

/* Nothing is written in UTF-16. */
static size_t write_character(const struct encoding *e, u32 unicode, u8 to[4])
{
	size_t len = 2 + (unicode >= 0x800) + (unicode >= 0x10000);

	if (unicode > LAST_UNICODE || (unicode >= FIRST_HIGH && unicode < AFTER_LOW))
		return 0;
	if (e->unit == 4) {
		memcpy(to, &unicode, 4);
		return 4;
	}
	if (unicode < 0x80) {
		*to = unicode;
		return 1;
	}
	if (e->page) {
		for (*to = 0x80; *to; ++*to)
			if (e->page[*to - 0x80] == unicode)
				return 1;
		return 0;
	}
	for (size_t i = len - 1; i; i--, unicode >>= 6)
		to[i] = 0x80 | (unicode & 0x3f);
	*to = 0xff00 >> len | unicode;
	return len;
}

size_t recode(const char *to, const char *from, const void *in, size_t *len, void *out,
	      size_t size)
{
	struct encoding source = find(from), target = find(to);
	const u8 *at = in;
	size_t done = 0;

	if (source.has_mark && *len >= source.unit)
		source.big_endian = word_at(at + source.unit - 2) == SWAPPED_MARK;
	for (;;) {
		u8 character[4];
		u32 unicode = 0;
		size_t taken = read_character(&source, at, *len, &unicode);
		size_t made = taken ? write_character(&target, unicode, character) : 0;

		if (!made || made > size - done)
			return done;
		memcpy((u8 *)out + done, character, made);
		done += made;
		at += taken;
		*len -= taken;
	}
}
