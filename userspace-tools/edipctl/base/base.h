/* SPDX-License-Identifier: GPL-2.0 */
/* What every part of edipctl uses. These functions do not return on failure. */
#ifndef EDIPCTL_BASE_H
#define EDIPCTL_BASE_H

#include <err.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <linux/types.h>

#define NO_RETURN		__attribute__((__noreturn__))
#define PRINTS(format, first)	__attribute__((__format__(printf, format, first)))

enum { EXIT_MODULE = 1, EXIT_INPUT, EXIT_NO_DEVICE, EXIT_REFUSED };

/* refuse.c */
struct catcher {
	jmp_buf jump;
	struct catcher *outer;
};

/* Bad input. Ends the program, unless attempt() is running. */
void refuse(const char *format, ...) NO_RETURN PRINTS(1, 2);
/* Returns NULL, or the message of the refusal that ended the step. */
const char *attempt(void (*step)(void *data), void *data);

/* memory.c. Memory starts as zeros. */
struct bytes {
	u8 *data;
	size_t len;
};

void *allocate(size_t size);
void release(void *memory);
void release_all(void);
/* Makes room for at least that many items. The array may be NULL. */
void *make_room(void *array, size_t items, size_t item_size);
void *duplicate(const void *data, size_t len);
char *format_text(const char *format, ...) PRINTS(1, 2);
/* What these build is always followed by a NUL. */
void append(struct bytes *to, const void *data, size_t len);
void append_number(struct bytes *to, long value, int size);
void append_text(struct bytes *to, const char *format, ...) PRINTS(2, 3);

/* Stands for a new last item of an array that grows. */
#define PUSH(array, count) (*({						\
	__auto_type array_ = &(array);					\
	__auto_type count_ = &(count);					\
									\
	*array_ = make_room(*array_, *count_ + 1, sizeof(**array_));	\
	*array_ + (*count_)++;						\
}))

static inline int word_at(const u8 *p)
{
	return p[0] | p[1] << 8;
}

static inline u32 long_at(const u8 *p)
{
	return word_at(p) | (u32)word_at(p + 2) << 16;
}

static inline bool same_bytes(struct bytes a, struct bytes b)
{
	return a.len == b.len && (!a.len || !memcmp(a.data, b.data, a.len));
}

static inline bool has_at(struct bytes bytes, size_t offset, const char *text)
{
	return bytes.len >= offset + strlen(text) &&
	       !memcmp(bytes.data + offset, text, strlen(text));
}

/* files.c */
#define MAX_FILE_BYTES	(16 << 20)

long parse_number(const char *text, const char *what, long low, long high);
bool has_suffix(const char *name, const char *suffix);
const char *last_part(const char *path);
struct bytes read_file_up_to(const char *path, size_t limit);
struct bytes read_file(const char *path);
void make_directory(const char *path);
double seconds_now(void);

/* output.c */
void note_input(FILE *file);
/* Refuses to replace an input, or a file of another kind. */
void write_file(const char *path, struct bytes bytes);
/* For a file that is edited on purpose */
void replace_file(const char *path, struct bytes bytes);

/* recode.c. Returns the bytes written, and leaves in *len those that could not be converted. */
size_t recode(const char *to, const char *from, const void *in, size_t *len, void *out,
	      size_t size);

/* charset.c */
char *decode_text(struct bytes bytes, const char *name, const char *encoding);
int next_character(const char **text);
int next_capital(const char **text);
bool starts_with_letter(const char *text);
bool same_in_any_case(const char *a, const char *b);
int from_code_page(const char *code_page, int code);
int to_code_page(const char *code_page, int unicode);
int from_module_character(int code);
int to_module_character(int unicode);
void append_character(struct bytes *utf8, int unicode);
void from_module_text(const u8 *data, size_t len, char *utf8, size_t size);

#endif
