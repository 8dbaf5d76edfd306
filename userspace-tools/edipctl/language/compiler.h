/* SPDX-License-Identifier: GPL-2.0 */
/* The compiler's state, and what its files offer each other. An error ends the statement. */
#ifndef EDIPCTL_COMPILER_H
#define EDIPCTL_COMPILER_H

#include <sys/types.h>

#include "language.h"

#define MAX_NAME	60
#define MAX_STRING	65536

struct source {
	const char *name;
	const char *directory;		/* of the file */
	const char *path;		/* from a Path directive, or NULL */
	const char *at, *line_start;
	int line;
	dev_t device;
	ino_t inode;
	struct source *includer;
};

/* The bytes of a string that stand for characters beyond ASCII, which fonts place differently */
struct spelling {
	struct letter {
		size_t at;
		int unicode;
	} *letters;
	size_t count;
};

struct name {
	char text[MAX_NAME + 2];	/* in capitals; that of a string starts with ! */
	long value;
	struct bytes string;
	struct spelling spelling;
};

/* How images become objects */
struct conversion {
	int width, height;		/* 0 for the screen's */
	int proportional, depth, dithering, transparent_spot, remove_border, alpha_threshold, rle;
};

enum { MODULE_CODES = -1, NO_TRANSLATION = 0 };

struct code_table {
	struct {
		int unicode;
		u8 code;
	} entry[256];
	int count;
};

#define UNKNOWN_FONT (-1)

enum macro_state { NO_MACRO, START_MACRO, NUMBERED_MACRO, REFUSED_MACRO };

struct compiler {
	struct compiler_options options;
	struct compiled result;

	struct source *source;
	const char *blame;		/* the place in its line that an error points at */
	char command[3];		/* being read, or empty */
	int depth;			/* of the expression */
	size_t work;			/* bytes read and made so far */
	bool given_up;

	void *names;
	int table;			/* the code table in use, or one of the two above */
	struct code_table *tables[256];
	unsigned int seed;
	long last_random;

	struct conversion conversion;
	unsigned int noted;		/* a bit for each kind whose guess has been noted */
	enum macro_state macro;
	struct object_id macro_place;	/* a start macro has only a number */
	struct bytes body;

	/* The Unicode character at each code of a WinFont; NULL for other fonts */
	int *font_characters[256];
	int text_font, label_font;	/* as the commands so far have set them, or UNKNOWN_FONT */
	int font;			/* of the command that is being read */
	struct spelling spelling;	/* of the statement's text */
	struct use *uses;
	size_t use_count;
};

/* scanner.c */
void fail(struct compiler *c, const char *where, const char *format, ...) NO_RETURN PRINTS(3, 4);
void tell(struct compiler *c, const char *where, const char *format, ...) PRINTS(3, 4);
char *place_of(const struct compiler *c, const char *where);
void count_work(struct compiler *c, size_t bytes);
void skip_blanks(struct compiler *c);
bool at_end(const struct compiler *c);
bool take(struct compiler *c, const char *token);
void expect(struct compiler *c, const char *token);
void need_more(struct compiler *c);
void end_parameter(struct compiler *c);
bool at_letter(const struct compiler *c);
bool take_name(struct compiler *c, char name[MAX_NAME + 2]);
bool at_quote(const struct compiler *c);
char *take_quoted(struct compiler *c);

/* names.c */
struct name *find_name(struct compiler *c, const char *text);
struct name *define_name(struct compiler *c, const char *text);
void forget_names(struct compiler *c);

/* expression.c */
long take_operand(struct compiler *c);
long take_expression(struct compiler *c);
long take_in_range(struct compiler *c, long low, long high);
long take_parameter(struct compiler *c, long low, long high);
bool at_assignment(const struct compiler *c);
void take_assignment(struct compiler *c, const char *name, const char *where);

/* functions.c: the opening parenthesis has been taken */
long take_function(struct compiler *c, const char *name, const char *where);

/* strings.c */
int translate(struct compiler *c, int unicode, const char *where);
void take_hex(struct compiler *c, struct bytes *out);
void take_string_name(struct compiler *c, struct bytes *out);
void take_bare_text(struct compiler *c, struct bytes *out);
void take_pieces(struct compiler *c, struct bytes *out);
void take_string_definition(struct compiler *c);
void take_code_table_line(struct compiler *c);

/* command.c */
void take_command(struct compiler *c);

/* uses.c */
void forget_fonts(struct compiler *c);
int font_of_command(const struct compiler *c, const char *name);
void note_uses(struct compiler *c, const struct edip_syntax *syntax, struct bytes command,
	       const char *where);
void check_uses(struct compiler *c);

/* paths.c */
char *take_file_name(struct compiler *c);
char *find_path(const char *directory, const char *name);
char *find_file(struct compiler *c, const char *name);
char *take_file(struct compiler *c);

/* directives.c */
bool take_directive(struct compiler *c, const char *name, const char *where);
struct project *the_project(struct compiler *c, const char *where);

/* macros.c */
struct object_id take_place(struct compiler *c, enum object_kind kind);
void check_guess(struct compiler *c, struct object_id place, const char *where);
void begin_macro(struct compiler *c, enum object_kind kind);
void begin_start_macro(struct compiler *c, int index);
void add_command(struct compiler *c, struct bytes command, const char *where);
void end_macro(struct compiler *c);

/* objects.c and winfont.c */
void store_object(struct compiler *c, struct object_id place, struct bytes data, const char *where);
void take_object(struct compiler *c, enum object_kind kind);
void take_winfont(struct compiler *c);

/* convert.c */
void make_transparent(const struct compiler *c, struct image *image, int spot);
struct bytes convert_album(const struct compiler *c, struct album *album);

/* compiler.c */
void include_file(struct compiler *c, const char *path);

#endif
