// SPDX-License-Identifier: GPL-2.0
/* The statements that start with a keyword. */
#include "compiler.h"

struct directive {
	const char *name;
	void (*take)(struct compiler *c, const struct directive *d);
	enum { ANYWHERE, IN_PROJECT } allowed;
	int value;	/* a kind, an index, or the offset of a setting */
	int most;
};

struct project *the_project(struct compiler *c, const char *where)
{
	const struct edip_model *model = c->options.dialect.model;

	if (!c->options.project)
		fail(c, where,
		     "expected a command; this belongs in a project, for 'edipctl compile'");
	if (c->result.project)
		return c->result.project;

	c->given_up = !model || !model->has_g16;
	if (!model)
		fail(c, where,
		     "the project must start with its model, as in eDIPTFT43-A \"title\"");
	if (!model->has_g16)
		fail(c, where, "the %s is not supported: its .EEP files are unknown", model->name);
	if (model->id != EDIP_TFT43)
		tell(c, where, "note: that the %s has the 43's flash layout is a strong guess",
		     model->name);
	c->result.project = project_new(model);
	return c->result.project;
}

static void take_title(struct compiler *c, struct project *project)
{
	const char *start = c->source->at;
	char *title = take_quoted(c);
	size_t len = 0;

	memset(project->name, 0, sizeof(project->name));
	for (const char *at = title; *at && len < EDIP_FLASH_NAME_LEN;) {
		int unicode = next_character(&at), code = to_code_page("WINDOWS-1252", unicode);

		if (code < ' ')
			fail(c, start, "a title cannot hold the character U+%04X", unicode);
		project->name[len++] = (char)code;
	}
	release(title);
}

/* eDIPTFT43-A "title" */
static void take_target(struct compiler *c, const char *name, const char *where)
{
	const struct edip_model *model = NULL, **chosen = &c->options.dialect.model;

	for (const struct edip_model *m = edip_models; m < edip_models + EDIP_MODELS; m++)
		if (!strcasecmp(m->name, name))
			model = m;
	c->given_up = !model || (*chosen && *chosen != model);
	if (!model)
		fail(c, where, "that model is not supported; the eDIPTFT32, 43, 57 and 70 are");
	if (*chosen && *chosen != model)
		fail(c, where, "this is for the %s, not the %s", model->name, (*chosen)->name);
	*chosen = model;

	while (isalnum((u8)*c->source->at) || *c->source->at == '-')
		c->source->at++;
	take(c, ":");
	skip_blanks(c);
	if (c->options.project)
		the_project(c, where);
	if (at_end(c))
		return;
	if (c->options.project)
		take_title(c, c->result.project);
	else
		release(take_quoted(c));
}

static void take_include(struct compiler *c, const struct directive *d)
{
	char *name = take_file_name(c), *path = find_path(c->source->directory, name);
	const char *base = name + strlen(name);

	while (base > name && !strchr("\\/", base[-1]))
		base--;
	if (!path && c->source->path)
		path = find_path(c->source->path, name);
	if (path)
		include_file(c, path);
	else if (strncasecmp(base, "default_", 8) != 0)
		refuse("%s: no such file in %s", name, c->source->directory);
	else if (c->options.project && strncasecmp(base, "default_constant", 16) != 0)
		refuse("%s: no such file; it loads the vendor's artwork, which edipctl lacks",
		       name);
	release(name);
}

/* A directory that is missing is an error only once a file is looked for in it. */
static void take_path(struct compiler *c, const struct directive *d)
{
	char *name = take_file_name(c);
	const char *directory = c->source->directory;

	c->source->path = find_path(directory, name);
	/* Another computer's directory most likely held the project. */
	if (!c->source->path)
		c->source->path = name[1] == ':' ? directory :
						   format_text("%s/%s", directory, name);
	release(name);
}

/* A project from elsewhere cannot choose the directory, or a file of another type. */
static void take_destination(struct compiler *c, const struct directive *d)
{
	char *name = take_file_name(c), *base = name + strlen(name);

	while (base > name && !strchr("\\/:", base[-1]))
		base--;
	c->result.destination = format_text("%s%s", base, has_suffix(base, ".df") ? "" : ".DF");
	release(name);
}

static void take_base(struct compiler *c, const struct directive *d)
{
	struct project *project = c->result.project;
	const struct flash_file *base = flash_file_load(take_file(c));

	if (base->flash.model != project->model)
		refuse("that file is for the %s", base->flash.model->name);
	count_work(c, base->file.len);
	project->base = base;
	if (!*project->name)
		memcpy(project->name, base->flash.name, sizeof(project->name));
}

static void take_code_table(struct compiler *c, const struct directive *d)
{
	c->table = (int)take_in_range(c, NO_TRANSLATION, 255);
}

static void take_stored(struct compiler *c, const struct directive *d)
{
	if (d->value >= KIND_MACRO && d->value != KIND_STRING)
		begin_macro(c, d->value);
	else
		take_object(c, d->value);
}

static void take_rendered(struct compiler *c, const struct directive *d)
{
	take_winfont(c);
}

static void take_start_macro(struct compiler *c, const struct directive *d)
{
	begin_start_macro(c, d->value);
}

static void take_setting(struct compiler *c, const struct directive *d)
{
	*(int *)((char *)&c->conversion + d->value) = (int)take_in_range(c, 0, d->most);
}

static void take_size(struct compiler *c, const struct directive *d)
{
	c->conversion.width = (int)take_parameter(c, 1, EDIP_G16_MAX_SIDE);
	c->conversion.height = (int)take_parameter(c, 1, EDIP_G16_MAX_SIDE);
	c->conversion.proportional = at_end(c) || take_in_range(c, 0, 1);
}

static void take_depth(struct compiler *c, const struct directive *d)
{
	const char *start = c->source->at;
	long depth = take_expression(c);

	if (depth != 1 && depth != 4 && depth != 8 && depth != 16)
		fail(c, start, "the depth is 1, 4, 8 or 16, not %ld", depth);
	c->conversion.depth = (int)depth;
}

static void take_only_off(struct compiler *c, const struct directive *d)
{
	const char *start = c->source->at;

	if (take_in_range(c, 0, 1))
		fail(c, start, "%s: 1 is not supported", d->name);
}

static void take_ignored(struct compiler *c, const struct directive *d)
{
	c->source->at += strcspn(c->source->at, "\n");
}

static void take_side_output(struct compiler *c, const struct directive *d)
{
	const char *start = c->source->at;

	if (take_expression(c))
		tell(c, start, "note: %s is not supported; see 'edipctl unpack'", d->name);
	take_ignored(c, d);
}

#define SETTING(name, member, most) \
	{ name, take_setting, ANYWHERE, offsetof(struct conversion, member), most }

static const struct directive directives[] = {
	{ "Include", take_include },
	{ "Path", take_path },
	{ "CodeTable", take_code_table },
	{ "Destination", take_destination, IN_PROJECT },
	{ "Base", take_base, IN_PROJECT },
	{ "WinFont", take_rendered, IN_PROJECT },
	{ "AnalogeMacro", take_stored, IN_PROJECT, KIND_ANALOG_MACRO },

	{ "MaxSize", take_size },
	{ "MaxColorDepth", take_depth },
	SETTING("Dithering", dithering, 3),
	SETTING("MakeTransparent", transparent_spot, 9),
	SETTING("RemoveBorder", remove_border, 4),
	SETTING("AlphaThreshold", alpha_threshold, 255),
	SETTING("DoRLE", rle, RLE_IF_SMALLER),
	{ "DoGamma", take_only_off },
	{ "Compress", take_only_off },

	{ "LogFontWidth", take_side_output },
	{ "ExportOverview", take_side_output },
	{ "ExportWinFont", take_side_output },
	{ "ExportMacro", take_side_output },
	/* These steer the vendor's uploader. */
	{ "AutoScan", take_ignored },
	{ "COM", take_ignored },
	{ "USB", take_ignored },
	{ "RS485Adr", take_ignored },
	{ "Verify", take_ignored },
};

/* Returns one with no name if there is none. */
static struct directive find_directive(const char *name)
{
	for (int kind = 0; kind < EDIP_FLASH_KINDS; kind++)
		if (!strcasecmp(name, kinds[kind].name))
			return (struct directive){ name, take_stored, IN_PROJECT, kind };
	for (int i = 0; i < START_MACROS; i++)
		if (!strcasecmp(name, start_macro_names[i]))
			return (struct directive){ name, take_start_macro, IN_PROJECT, i };
	for (size_t i = 0; i < ARRAY_SIZE(directives); i++)
		if (!strcasecmp(name, directives[i].name))
			return directives[i];
	return (struct directive){ 0 };
}

/* Returns false if the name is no keyword. */
bool take_directive(struct compiler *c, const char *name, const char *where)
{
	char keyword[MAX_NAME + 2];
	struct directive d;

	if (!strncmp(name, "EDIP", 4) || !strncmp(name, "ELABEL", 6)) {
		take_target(c, name, where);
		return true;
	}
	snprintf(keyword, sizeof(keyword), "%s", name);
	if (has_suffix(keyword, "MAKRO"))
		keyword[strlen(keyword) - 3] = 'C';
	if (!strncmp(keyword, "COM", 3) && isdigit((u8)keyword[3]))
		keyword[3] = 0;
	d = find_directive(keyword);
	if (!d.name)
		return false;

	if (d.allowed == IN_PROJECT)
		the_project(c, where);
	take(c, ":");
	skip_blanks(c);
	d.take(c, &d);
	return true;
}
