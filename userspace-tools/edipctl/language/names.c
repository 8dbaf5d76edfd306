// SPDX-License-Identifier: GPL-2.0
/* Constants: the source's own, and those of the vendor's standard includes. */
#include <search.h>

#include "compiler.h"

/* Each list counts up from its first value. */
static const struct {
	int first;
	const char *names;
} standard[] = {
	{ 0, "TRANSPARENT BLACK BLUE RED GREEN MAGENTA CYAN YELLOW WHITE DARKGREY ORANGE PURPLE" },
	{ 12, "DEEPPINK MINT LAWNGREEN SKYBLUE GREY" },
	{ 255, "NOCHANGE" },
	{ 27, "ESC" },
	{ 10, "LF" },
	{ 12, "FF CR" },
	{ 0, "W0 W90 W180 W270" },
	{ 0, "NONE ONCE CYCLIC PINGPONG ONCEBACK CYCLICBACK PINGPONGBACK TOFRAME" },
	{ 255, "DEFAULTTIME" },
	{ 1, "P1_LO P2_LO P3_LO P4_LO P5_LO P6_LO P7_LO P8_LO" },
	{ 9, "P1_HI P2_HI P3_HI P4_HI P5_HI P6_HI P7_HI P8_HI" },
	{ 0, "AIN1_CHANGE AIN1_DEC AIN1_INC AIN1_LOWER1 AIN1_HIGHER1 AIN1_LOWER2 AIN1_HIGHER2" },
	{ 7, "AIN1_OUTWINDOW AIN1_INWINDOW AIN1_LOWER_AIN2" },
	{ 10, "AIN2_CHANGE AIN2_DEC AIN2_INC AIN2_LOWER1 AIN2_HIGHER1 AIN2_LOWER2 AIN2_HIGHER2" },
	{ 17, "AIN2_OUTWINDOW AIN2_INWINDOW AIN2_LOWER_AIN1" },
	{ 1, "FONT4X6 FONT6X8 FONT7X12 GENEVA10 CHICAGO14 SWISS30B BIGZIF50 BIGZIF100" },
};

/* Returns the name's place in the list, or -1. */
static int place_in(const char *list, const char *text)
{
	for (int place = 0; *list; place++) {
		size_t len = strcspn(list, " ");

		if (len == strlen(text) && !memcmp(list, text, len))
			return place;
		list += len + (list[len] == ' ');
	}
	return -1;
}

static int standard_value(const struct edip_model *model, const char *text)
{
	int size = place_in("XPIXEL YPIXEL XMAX YMAX", text);

	if (size >= 0 && model)
		return (size % 2 ? model->height : model->width) - size / 2;
	for (size_t i = 0; i < ARRAY_SIZE(standard); i++)
		if (place_in(standard[i].names, text) >= 0)
			return standard[i].first + place_in(standard[i].names, text);
	return -1;
}

/* A struct name starts with its text. */
static int compare(const void *a, const void *b)
{
	return strcmp(a, b);
}

struct name *define_name(struct compiler *c, const char *text)
{
	struct name **found = tfind(text, &c->names, compare), *name;

	if (found)
		return *found;
	name = allocate(sizeof(*name));
	snprintf(name->text, sizeof(name->text), "%s", text);
	if (!tsearch(name, &c->names, compare))
		errx(EXIT_MODULE, "out of memory");
	return name;
}

/* Returns NULL if there is no such name. */
struct name *find_name(struct compiler *c, const char *text)
{
	struct name **found = tfind(text, &c->names, compare), *name;
	int value;

	if (found)
		return *found;
	value = standard_value(c->options.dialect.model, text);
	if (value < 0)
		return NULL;
	name = define_name(c, text);
	name->value = value;
	return name;
}

static void release_name(void *name)
{
	release(((struct name *)name)->string.data);
	release(((struct name *)name)->spelling.letters);
	release(name);
}

void forget_names(struct compiler *c)
{
	tdestroy(c->names, release_name);
	c->names = NULL;
}
