// SPDX-License-Identifier: GPL-2.0
/*
 * setup: prepares a Raspberry Pi's boot partition. Our lines in config.txt stand between
 * two marks, so that they can be replaced or taken back whatever else has changed.
 */
#include <libgen.h>
#include <unistd.h>

#include "../edipctl.h"

#define BEGIN	"# edipctl setup: begin\n"
#define END	"# edipctl setup: end\n"
#define BACKUP	".edip-backup"

/* Every module has these, on an RS-485 line with its digit behind the name. */
#define PORT_PARAMETERS " safe_outputs failsafe_macro failsafe_ms keypad_rows keypad_columns " \
			"keymap key_release autorepeat touch "
/* The overlays hold the two lists in these. */
#define LIST_PARTS	" safe_a safe_b safe_c safe_d safe_e safe_f safe_g safe_h " \
			"key_a key_b key_c key_d key_e key_f key_g key_h "

static const struct bus {
	const char *name, *lines, *parameters;
	bool serial;
} buses[] = {
	{ "uart", "enable_uart=1\ndtoverlay=disable-bt\n",
	  " model rotation speed sbuf_pin reset_pin ", true },
	{ "rs485", "enable_uart=1\ndtoverlay=disable-bt\n",
	  " speed model1 addr1 rotation1 model2 addr2 rotation2 model3 addr3 rotation3 ", true },
	{ "spi", "", " model rotation speed turbo sbuf_pin reset_pin " },
	{ "i2c", "", " model rotation speed turbo addr sbuf_pin reset_pin " },
	{ "i2c-gpio", "",
	  " model rotation delay_us turbo addr sda_pin scl_pin sbuf_pin reset_pin " },
};

struct change {
	char *path;
	const char *before, *after;
};

static const char *boot_directory(void)
{
	if (options.boot)
		return options.boot;
	if (!access("/boot/firmware/config.txt", F_OK))
		return "/boot/firmware";
	if (!access("/boot/config.txt", F_OK))
		return "/boot";
	refuse("there is no config.txt in /boot/firmware or /boot; is this a Raspberry Pi?");
}

static const char *read_text(const char *path)
{
	struct bytes file = read_file(path);

	if (strlen((char *)file.data) != file.len)
		refuse("%s: a NUL byte; this is not a text file", path);
	return (char *)file.data;
}

static struct change begin_change(const char *name)
{
	char *path = format_text("%s/%s", boot_directory(), name);
	const char *text = read_text(path);

	return (struct change){ path, text, text };
}

static const char *read_backup(const struct change *change)
{
	char *path = format_text("%s" BACKUP, change->path);

	return access(path, F_OK) ? NULL : read_text(path);
}

/* An editor on Windows may have changed the line ends. */
static const char *find_mark(const char *text, const char *mark)
{
	return memmem(text, strlen(text), mark, strlen(mark) - 1);
}

static const char *without_our_lines(const struct change *config)
{
	const char *text = config->before, *begin = find_mark(text, BEGIN), *end;

	if (!begin)
		return text;
	end = find_mark(begin, END);
	if (!end)
		refuse("%s: the line '# edipctl setup: end' is missing", config->path);
	end += strcspn(end, "\n");
	return format_text("%.*s%s", (int)(begin - text), text, end + !!*end);
}

static bool is_serial_console(const char *word)
{
	static const char *const ports[] = { "serial0", "ttyAMA0", "ttyS0" };

	for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
		char *start = format_text("console=%s", ports[i]);

		if (!strncmp(word, start, strlen(start)) && !isalnum((u8)word[strlen(start)]))
			return true;
	}
	return false;
}

/* Returns the words that are serial consoles, or all the others. */
static const char *pick_words(const char *line, bool consoles)
{
	struct bytes picked = { 0 };

	append(&picked, "", 0);
	for (size_t len; *line; line += len) {
		len = strcspn(line, " \r\n");
		len = max(len + strspn(line + len, " "), (size_t)1);
		if (is_serial_console(line) == consoles)
			append(&picked, line, len);
	}
	return (char *)picked.data;
}

static bool is_among(const char *name, const char *names)
{
	return *name && !strchr(name, ' ') && strstr(names, format_text(" %s ", name));
}

static bool is_shared(const struct bus *bus)
{
	return !strcmp(bus->name, "rs485");
}

/* Returns the name without its module's digit, or "" if it lacks one that it needs. */
static const char *port_parameter(const struct bus *bus, const char *name)
{
	size_t len = strlen(name);

	if (!is_shared(bus))
		return name;
	return len && strchr("123", name[len - 1]) ? duplicate(name, len - 1) : "";
}

static void add_parameter(struct bytes *lines, const struct bus *bus, const char *text)
{
	size_t len = strcspn(text, "=");
	const char *value = text + len + !!text[len], *name = duplicate(text, len);
	const char *port = port_parameter(bus, name);

	if (!is_among(name, bus->parameters) && !is_among(port, PORT_PARAMETERS LIST_PARTS))
		refuse("'%s' is none of this overlay's parameters:%s%s%s", text, bus->parameters,
		       is_shared(bus) ? "and, with a module's digit, " : "", &PORT_PARAMETERS[1]);
	if (setup_put_list(lines, port, name + strlen(port), value))
		return;
	if (!strcmp(port, "failsafe_macro"))
		parse_number(value, name, 0, 255);
	if (!strcmp(port, "failsafe_ms"))
		parse_number(value, name, 500, 25500);
	if (strlen(value) > 16 || value[strspn(value, "abcdefghijklmnopqrstuvwxyz0123456789")])
		refuse("'%s': a value is a number, or a model in small letters", text);
	append_text(lines, "dtparam=%s\n", text);
}

static bool has_parameter(const struct bytes *lines, const char *name, const char *module)
{
	const char *text = (char *)lines->data;

	if (!strcmp(name, "keymap"))
		name = "key_a";
	return strstr(text, format_text("dtparam=%s%s=", name, module)) ||
	       strstr(text, format_text("dtparam=%s%s\n", name, module));
}

/* The driver would refuse half a property, or do nothing with it. */
static void check_companions(const struct bytes *lines, const char *module)
{
	static const struct { const char *name, *needs; } rules[] = {
		{ "failsafe_macro", "failsafe_ms" }, { "failsafe_ms", "failsafe_macro" },
		{ "keymap", "keypad_columns" }, { "keypad_columns", "keymap" },
		{ "keypad_rows", "keypad_columns" },
		{ "key_release", "keypad_columns" }, { "autorepeat", "key_release" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (has_parameter(lines, rules[i].name, module) &&
		    !has_parameter(lines, rules[i].needs, module))
			refuse("%s%s needs %s%s too", rules[i].name, module, rules[i].needs,
			       module);
}

static const char *our_lines(const struct bus *bus, int count, char **parameters)
{
	const char *first = is_shared(bus) ? "1" : "";
	struct bytes lines = { 0 };

	append_text(&lines, BEGIN "[all]\n%sdtoverlay=edip-rpi-%s\n", bus->lines, bus->name);
	if (options.model)
		add_parameter(&lines, bus, format_text("model%s=%s", first,
						       strchr(options.model->compatible, ',') + 1));
	if (options.rotation)
		add_parameter(&lines, bus, format_text("rotation%s=%ld", first, options.rotation));
	if (options.baud)
		add_parameter(&lines, bus, format_text("speed=%ld", options.baud));
	for (int i = 0; i < count; i++)
		add_parameter(&lines, bus, parameters[i]);
	check_companions(&lines, first);
	check_companions(&lines, "2");
	check_companions(&lines, "3");
	/* This ends the overlay, so that later parameters are not taken for its own. */
	append_text(&lines, "dtoverlay=\n" END);
	return (char *)lines.data;
}

/* It is installed beside the program's own directory, or built next to the program. */
static struct bytes read_overlay(const struct bus *bus)
{
	char *program = realpath("/proc/self/exe", NULL);
	char *directory = format_text("%s", program ? dirname(program) : ".");
	char *path = format_text("%s/overlays/edip-rpi-%s.dtbo", directory, bus->name);

	free(program);
	if (access(path, F_OK))
		path = format_text("%s/../share/edip/overlays/edip-rpi-%s.dtbo", directory,
				   bus->name);
	return read_file(path);
}

static char *overlay_path(const struct bus *bus)
{
	return format_text("%s/overlays/edip-rpi-%s.dtbo", boot_directory(), bus->name);
}

static void print_lines(char sign, const char *text, size_t len)
{
	for (const char *end = text + len; text < end; text += strcspn(text, "\n") + 1)
		printf("  %c %.*s\n", sign, (int)strcspn(text, "\r\n"), text);
}

static bool starts_line(const char *text, size_t at)
{
	return !at || text[at - 1] == '\n';
}

static void show_change(const struct change *change)
{
	const char *before = change->before, *after = change->after;
	size_t same = 0, old = strlen(before), new = strlen(after), tail = 0;

	if (!strcmp(before, after))
		return;
	for (size_t i = 0; i <= old && i <= new && (!i || before[i - 1] == after[i - 1]); i++)
		same = starts_line(before, i) ? i : same;
	for (size_t i = 1; i <= min(old, new) - same && before[old - i] == after[new - i]; i++)
		tail = starts_line(before, old - i) && starts_line(after, new - i) ? i : tail;
	printf("%s:\n", change->path);
	print_lines('-', before + same, old - same - tail);
	print_lines('+', after + same, new - same - tail);
}

static void confirm(const struct change *config, const struct change *cmdline)
{
	char answer[16];

	show_change(config);
	show_change(cmdline);
	if (options.yes)
		return;
	printf("Make these changes? [y/N] ");
	fflush(stdout);
	if (!fgets(answer, sizeof(answer), stdin) || tolower((u8)*answer) != 'y')
		errx(EXIT_REFUSED, "nothing was changed");
}

static struct bytes as_bytes(const char *text)
{
	return (struct bytes){ (u8 *)text, strlen(text) };
}

/* The first backup is the one that stays. */
static void apply(const struct change *change)
{
	if (!strcmp(change->before, change->after))
		return;
	if (!options.undo && !read_backup(change))
		replace_file(format_text("%s" BACKUP, change->path), as_bytes(change->before));
	replace_file(change->path, as_bytes(change->after));
}

static const char *with_line_end(const char *text)
{
	return !*text || has_suffix(text, "\n") ? text : format_text("%s\n", text);
}

static void restore_consoles(struct change *cmdline)
{
	const char *backup = read_backup(cmdline), *consoles;

	if (!backup || *pick_words(cmdline->before, true))
		return;
	consoles = pick_words(backup, true);
	if (!strcmp(pick_words(backup, false), cmdline->before))
		cmdline->after = backup;
	else if (*consoles)
		cmdline->after = format_text("%s%s%s", consoles,
					     has_suffix(consoles, " ") ? "" : " ", cmdline->before);
}

static int undo(struct change *config, struct change *cmdline)
{
	const char *backup = read_backup(config);

	config->after = without_our_lines(config);
	if (backup && !strcmp(with_line_end(backup), config->after))
		config->after = backup;
	restore_consoles(cmdline);
	if (config->after == config->before && cmdline->after == cmdline->before)
		refuse("%s: has no changes of ours", config->path);
	confirm(config, cmdline);
	apply(config);
	apply(cmdline);

	for (const struct bus *bus = buses; bus < buses + ARRAY_SIZE(buses); bus++)
		if (!strstr(config->after, format_text("edip-rpi-%s", bus->name)))
			unlink(overlay_path(bus));
	unlink(format_text("%s" BACKUP, config->path));
	unlink(format_text("%s" BACKUP, cmdline->path));
	puts("Undone. It takes effect at the next boot.");
	return 0;
}

static const struct bus *choose_bus(const char *name)
{
	for (const struct bus *bus = buses; bus < buses + ARRAY_SIZE(buses); bus++)
		if (!strcmp(bus->name, name))
			return bus;
	refuse("the bus is uart, rs485, spi, i2c or i2c-gpio, not '%s'", name);
}

int run_setup(int count, char **args)
{
	struct change config = begin_change("config.txt"), cmdline = begin_change("cmdline.txt");
	bool named = count && !strchr(args[0], '=');
	const struct bus *bus = choose_bus(named ? args[0] : "uart");
	struct bytes overlay;

	if (options.undo)
		return undo(&config, &cmdline);
	config.after = format_text("%s%s", with_line_end(without_our_lines(&config)),
				   our_lines(bus, count - named, args + named));
	if (bus->serial)
		cmdline.after = pick_words(cmdline.before, false);
	else
		restore_consoles(&cmdline);
	overlay = read_overlay(bus);
	printf("%s: our overlay\n", overlay_path(bus));
	confirm(&config, &cmdline);

	make_directory(format_text("%s/overlays", boot_directory()));
	replace_file(overlay_path(bus), overlay);
	apply(&cmdline);
	apply(&config);
	puts("Done. The old files are kept as *" BACKUP ", and 'edipctl setup --undo' goes back.\n"
	     "Reboot, and then run 'edipctl selftest'.");
	return 0;
}
