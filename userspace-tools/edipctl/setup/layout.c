// SPDX-License-Identifier: GPL-2.0
/*
 * Reads config.txt as a Raspberry Pi's firmware does, to find the command line and the
 * overlays, and whatever stands in the way of ours.
 */
#include <unistd.h>

#include "setup.h"

#define MOST_INCLUDES 8

/* Whether the lines of a section count at an ordinary boot */
enum section { ALWAYS, ON_SOME_BOARDS, NEVER };

struct reader {
	struct layout layout;
	enum section section;
	/* What is left of each file that is being read */
	char *rest[MOST_INCLUDES];
	int depth;
};

/* Returns what follows the key, or NULL if the line has another. */
static const char *value_of(const char *line, const char *key)
{
	size_t len = strlen(key);

	if (strncmp(line, key, len) != 0 || !line[len] || !strchr("= \t", line[len]))
		return NULL;
	return line + len + strspn(line + len, "= \t");
}

static void enter_section(struct reader *r, const char *line)
{
	if (!strncasecmp(line, "[all]", strlen("[all]")))
		r->section = ALWAYS;
	else if (!strncasecmp(line, "[none]", strlen("[none]")) ||
		 !strncasecmp(line, "[tryboot]", strlen("[tryboot]")))
		r->section = NEVER;
	else if (r->section == ALWAYS)
		r->section = ON_SOME_BOARDS;
}

static void take_path(struct reader *r, const char *line, const char *key, const char **path)
{
	const char *value = value_of(line, key);

	if (!value)
		return;
	if (r->section == ALWAYS)
		*path = value;
	else if (strcmp(value, *path) != 0)
		r->layout.doubtful = line;
}

/* The firmware passes over a file that is missing. */
static void include(struct reader *r, const char *name)
{
	char *path = format_text("%s/%s", r->layout.boot, name);

	if (r->depth == MOST_INCLUDES)
		refuse("%s: the includes nest too deeply", path);
	if (!access(path, F_OK))
		r->rest[r->depth++] = format_text("%s", read_text(path));
}

static void read_line(struct reader *r, char *line)
{
	struct layout *layout = &r->layout;

	line += has_at((struct bytes){ (u8 *)line, strlen(line) }, 0, "\xef\xbb\xbf") ? 3 : 0;
	line += strspn(line, " \t");
	for (size_t len = strlen(line); len && isspace((u8)line[len - 1]);)
		line[--len] = 0;
	if (*line == '[')
		enter_section(r, line);
	if (r->section == NEVER)
		return;

	take_path(r, line, "os_prefix", &layout->os_prefix);
	take_path(r, line, "overlay_prefix", &layout->overlay_prefix);
	take_path(r, line, "cmdline", &layout->cmdline);
	if (value_of(line, "upstream_kernel"))
		layout->upstream_kernel = *value_of(line, "upstream_kernel") == '1';
	if (value_of(line, "dtoverlay"))
		PUSH(layout->overlays, layout->overlay_count) = value_of(line, "dtoverlay");
	if (value_of(line, "include"))
		include(r, value_of(line, "include"));
}

struct layout read_layout(const char *boot, const char *config)
{
	struct reader r = {
		{ boot, "", "overlays/", "cmdline.txt" }, ALWAYS, { format_text("%s", config) }, 1,
	};

	while (r.depth) {
		char *line = strsep(&r.rest[r.depth - 1], "\n");

		if (line)
			read_line(&r, line);
		else
			r.depth--;
	}
	return r.layout;
}

/* A name that starts with a slash goes without the prefix. */
static char *below_prefix(const struct layout *layout, const char *name)
{
	const char *prefix = *name == '/' ? "" : layout->os_prefix;
	const char *path = format_text("%s%s", prefix, name);

	return format_text("%s/%s", layout->boot, path + strspn(path, "/"));
}

char *cmdline_path(const struct layout *layout)
{
	return below_prefix(layout, layout->cmdline);
}

/* The overlays are below os_prefix only if they have a README there. */
char *overlay_path(const struct layout *layout, const char *name)
{
	const char *file = format_text("%s%s.dtbo", layout->overlay_prefix, name);

	if (!access(below_prefix(layout, format_text("%sREADME", layout->overlay_prefix)), F_OK))
		return below_prefix(layout, file);
	return below_prefix(layout, format_text("/%s", file));
}

static bool says_it_is_generated(const char *config)
{
	return (strcasestr(config, "do not modify") || strcasestr(config, "do not edit")) &&
	       strcasestr(config, "generated");
}

/* Displays that take SPI0 CE0 unless a parameter moves them, by the start of their names */
static bool is_spi_display(const char *overlay)
{
	static const char *const names[] = {
		"adafruit18", "edip-rpi-spi", "hy28", "mhs", "mipi-dbi-spi", "mz61581", "piscreen",
		"pitft", "rpi-display", "sainsmart18", "sh1106-spi", "ssd1306-spi", "ssd1331-spi",
		"ssd1351-spi", "tft35a", "tinylcd35", "waveshare32", "waveshare35",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strncmp(overlay, names[i], strlen(names[i])))
			return true;
	return false;
}

/* An overlay that can use CE0 has to switch its spidev off. */
static bool names_spidev0(const struct layout *layout, const char *name)
{
	const char *path = overlay_path(layout, name);
	struct bytes file = access(path, R_OK) ? (struct bytes){ 0 } : read_file(path);

	return file.len && memmem(file.data, file.len, "spidev0", sizeof("spidev0"));
}

static void check_chip_select(const struct layout *layout, const char *overlay)
{
	const char *name = duplicate(overlay, strcspn(overlay, ",:"));
	const char *choice = strstr(overlay + strlen(name), "spi");
	bool chooses = choice && isdigit((u8)choice[3]) && choice[4] == '-';

	if (chooses ? !strncmp(choice, "spi0-0", strlen("spi0-0")) : is_spi_display(name))
		refuse("dtoverlay=%s has SPI0 CE0, which our overlay needs; %s", overlay,
		       "take that line out of config.txt first");
	if (!chooses && names_spidev0(layout, name))
		warnx("warning: dtoverlay=%s may use SPI0 CE0, which our overlay needs", overlay);
}

static void check_uart(const char *overlay)
{
	if (!strncmp(overlay, "edip-rpi-uart", strlen("edip-rpi-uart")) ||
	    !strncmp(overlay, "edip-rpi-rs485", strlen("edip-rpi-rs485")))
		refuse("dtoverlay=%s has the UART already; take that line out of config.txt first",
		       overlay);
}

void check_layout(const struct layout *layout, const char *config, const struct bus *bus)
{
	if (says_it_is_generated(config))
		refuse("%s/config.txt says that it is generated, so a change would be lost; %s",
		       layout->boot, "add our node to the board's device tree instead");
	if (layout->upstream_kernel)
		refuse("with upstream_kernel=1 the device tree lacks our overlays' labels; %s",
		       "add our node to it instead");
	if (layout->doubtful)
		refuse("'%s' holds only on some boards, so it is unknown which files to change; %s",
		       layout->doubtful, "put it below [all]");
	for (size_t i = 0; i < layout->overlay_count; i++) {
		if (bus->id == BUS_SPI)
			check_chip_select(layout, layout->overlays[i]);
		if (is_serial(bus))
			check_uart(layout->overlays[i]);
	}
	if (*layout->os_prefix)
		warnx("note: a system update may replace %s; run setup again after one",
		      layout->os_prefix);
}
