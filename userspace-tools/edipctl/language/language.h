/* SPDX-License-Identifier: GPL-2.0 */
/* The vendor's project language. One compiler reads both projects and lists of commands. */
#ifndef EDIPCTL_LANGUAGE_H
#define EDIPCTL_LANGUAGE_H

#include "../../../driver/commands/syntax.h"
#include "../project/project.h"

struct compiler;

struct compiler_options {
	struct edip_dialect dialect;	/* a project may leave the model to its first statement */
	const char *encoding;		/* NULL for Unicode or Windows-1252 */
	bool project;			/* commands go into macros, and objects are allowed */
	bool unconfirmed;		/* build what rests on weak guesses too */
	bool quiet;			/* print no notes or warnings */
	size_t most_bytes;		/* of commands, when there is no project */
};

struct compiled {
	int errors;			/* each has been printed */
	struct bytes commands;
	unsigned int uses;		/* their EDIP_USES_* */
	struct project *project;
	char *destination;		/* the file that the project names, or NULL */
};

/* compiler.c. A path of NULL means that the text is in no file. */
struct compiler *compiler_new(struct compiler_options options);
void compiler_read(struct compiler *c, struct bytes text, const char *name, const char *path);
struct compiled compiler_finish(struct compiler *c);

/* describe.c: the way back, from bytes to the notation */
enum description { AS_SOURCE, IN_BRIEF };

void describe_text(struct bytes *out, struct bytes text);
void describe_command(struct bytes *out, const struct edip_dialect *dialect, struct bytes command,
		      enum description style);
bool describe_commands(struct bytes *out, const struct edip_dialect *dialect,
		       struct bytes commands, const char *indent);

#endif
