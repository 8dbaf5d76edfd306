// SPDX-License-Identifier: GPL-2.0
/* Errors in the input. A compiler catches them, so that it can go on and list them all. */
#include "base.h"

static struct catcher *innermost;
static char message[1024];

void refuse(const char *format, ...)
{
	char text[sizeof(message)];
	va_list args;

	/* An argument may be the last message. */
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* A file's name or text must not steer the user's terminal. */
	for (size_t i = 0; i <= strlen(text); i++)
		message[i] = (char)(text[i] && iscntrl((u8)text[i]) ? '?' : text[i]);
	if (!innermost)
		errx(EXIT_INPUT, "%s", message);
	longjmp(innermost->jump, 1);
}

const char *attempt(void (*step)(void *data), void *data)
{
	struct catcher catcher = { .outer = innermost };

	innermost = &catcher;
	if (setjmp(catcher.jump)) {
		innermost = catcher.outer;
		return message;
	}
	step(data);
	innermost = catcher.outer;
	return NULL;
}
