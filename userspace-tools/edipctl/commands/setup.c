// SPDX-License-Identifier: GPL-2.0
/*
 * setup: prepares a Raspberry Pi's boot partition. Our lines in config.txt stand between
 * two marks, so that they can be replaced or taken back whatever else has changed.
 */
#include <libgen.h>
#include <unistd.h>

#include "../setup/setup.h"

#define BEGIN	"# edipctl setup: begin\n"
#define END	"# edipctl setup: end\n"
/* On these boards Bluetooth has the UART. A Pi 5 has another for it. */
#define FREE_THE_UART \
	"enable_uart=1\n" \
	"[pi0w]\ndtoverlay=disable-bt\n[pi3]\ndtoverlay=disable-bt\n[pi4]\ndtoverlay=disable-bt\n" \
	"[all]\n"

static const struct bus buses[] = {
	{ BUS_UART, "uart", " model rotation speed sbuf_pin reset_pin ", GENMASK(15, 14) },
	{ BUS_RS485, "rs485",
	  " speed model1 addr1 rotation1 model2 addr2 rotation2 model3 addr3 rotation3 ",
	  GENMASK(15, 14) },
	{ BUS_SPI, "spi", " model rotation speed turbo sbuf_pin reset_pin ", GENMASK(11, 7) },
	{ BUS_I2C, "i2c", " model rotation speed turbo addr sbuf_pin reset_pin ", GENMASK(3, 2) },
	{ BUS_I2C_GPIO, "i2c-gpio",
	  " model rotation delay_us turbo addr sda_pin scl_pin sbuf_pin reset_pin " },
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

static const char *our_lines(const struct bus *bus, int count, char **words)
{
	const char *first = bus->id == BUS_RS485 ? "1" : "";
	struct parameters p = { bus };
	struct bytes lines = { 0 };

	if (options.model)
		add_parameter(&p, format_text("model%s=%s", first, options.model->name));
	if (options.rotation)
		add_parameter(&p, format_text("rotation%s=%ld", first, options.rotation));
	if (options.baud)
		add_parameter(&p, format_text("speed=%ld", options.baud));
	for (int i = 0; i < count; i++)
		add_parameter(&p, words[i]);
	complete_parameters(&p);

	append_text(&lines, BEGIN "[all]\n%sdtoverlay=edip-rpi-%s\n",
		    is_serial(bus) ? FREE_THE_UART : "", bus->name);
	put_parameters(&lines, &p);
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

static char *our_overlay(const struct layout *layout, const struct bus *bus)
{
	return overlay_path(layout, format_text("edip-rpi-%s", bus->name));
}

static const char *with_line_end(const char *text)
{
	return !*text || has_suffix(text, "\n") ? text : format_text("%s\n", text);
}

/* The files that setup changes. The command lines are those that exist. */
struct files {
	struct layout layout;
	struct change changes[3];
	int count;
};

static void add_command_line(struct files *f, const struct layout *layout)
{
	char *path = cmdline_path(layout);

	if (!access(path, F_OK) && strcmp(path, f->changes[f->count - 1].path) != 0)
		f->changes[f->count++] = begin_change(path);
}

/* config.txt goes last, so that it never names what is not ready. */
static void apply_changes(const struct files *f)
{
	for (int i = f->count; i--;)
		apply_change(&f->changes[i]);
}

/* Setup may have run before config.txt moved the other files, so this tries both places. */
static int undo(struct files *f)
{
	struct layout plain = read_layout(f->layout.boot, "");
	struct change *config = &f->changes[0];
	const char *backup = read_backup(config);
	bool changed = false;

	add_command_line(f, &plain);
	if (backup && !strcmp(with_line_end(backup), config->after))
		config->after = backup;
	for (int i = 1; i < f->count; i++)
		restore_consoles(&f->changes[i]);
	for (int i = 0; i < f->count; i++)
		changed |= strcmp(f->changes[i].after, f->changes[i].before) != 0;
	if (!changed)
		refuse("%s: has no changes of ours", config->path);
	confirm_changes(f->changes, f->count);
	apply_changes(f);

	for (const struct bus *bus = buses; bus < buses + ARRAY_SIZE(buses); bus++) {
		if (strstr(config->after, format_text("edip-rpi-%s", bus->name)))
			continue;
		unlink(our_overlay(&f->layout, bus));
		unlink(our_overlay(&plain, bus));
	}
	for (int i = 0; i < f->count; i++)
		unlink(format_text("%s" BACKUP, f->changes[i].path));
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

static int set_up(struct files *f, const struct bus *bus, const char *lines)
{
	struct change *config = &f->changes[0], *cmdline = &f->changes[1];
	const char *path = our_overlay(&f->layout, bus);
	struct bytes overlay = read_overlay(bus);

	check_layout(&f->layout, config->after, bus);
	config->after = format_text("%s%s", with_line_end(config->after), lines);
	if (is_serial(bus) && !cmdline->path)
		refuse("%s is missing, so the UART cannot be freed of the console",
		       cmdline_path(&f->layout));
	if (is_serial(bus))
		remove_consoles(cmdline);
	else if (cmdline->path)
		restore_consoles(cmdline);
	printf("%s: our overlay\n", path);
	confirm_changes(f->changes, f->count);

	make_directory(duplicate(path, last_part(path) - path));
	replace_file(path, overlay);
	apply_changes(f);
	puts("Done. The old files are kept as *" BACKUP ", and 'edipctl setup --undo' goes back.\n"
	     "Reboot, and then run 'edipctl selftest'.");
	return 0;
}

int run_setup(int count, char **args)
{
	const char *boot = boot_directory();
	struct change config = begin_change(format_text("%s/config.txt", boot));
	bool named = count && !strchr(args[0], '=') && !is_flag(args[0]);
	const struct bus *bus = choose_bus(named ? args[0] : "uart");
	struct files f = { 0 };

	config.after = without_our_lines(&config);
	f.layout = read_layout(boot, config.after);
	f.changes[f.count++] = config;
	add_command_line(&f, &f.layout);
	if (options.undo)
		return undo(&f);
	return set_up(&f, bus, our_lines(bus, count - named, args + named));
}
