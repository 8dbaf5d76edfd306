// SPDX-License-Identifier: GPL-2.0
/* flash: checks a file, sends it, checks the module, and installs the driver's copy. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../edipctl.h"
#include "../project/project.h"

#define CHUNK		(16 * 255)
#define BAR_WIDTH	40
#define TRIES_A_BLOCK	16
#define COUNTDOWN	5
/* A file that we understand starts with four commands that keep macros from running. */
#define QUIETING_BYTES	20
#define INCOMPLETE \
	"\nedipctl: the flash is now incomplete, and so are its fonts and macros: flash it again\n"

struct upload {
	struct device device;
	const char *path;
	struct flash_file from;
	bool understood;
	int interruptions;
	double started, reported;
};

/* A terminal gets a bar, and a log a line now and then. */
static void show_progress(struct upload *u, size_t done)
{
	static const char bar[BAR_WIDTH + 1] = "########################################";
	size_t total = u->from.file.len;
	double now = seconds_now();
	long left = (long)((now - u->started) * (double)(total - done) / (double)done + 0.5);

	if (isatty(STDERR_FILENO)) {
		fprintf(stderr, "\r[%-*.*s] %3zu%%, %ld:%02ld left %s", BAR_WIDTH,
			(int)(done * BAR_WIDTH / total), bar, done * 100 / total, left / 60,
			left % 60, done == total ? "\n" : "");
	} else if (now - u->reported >= 10) {
		warnx("%zu%%, %ld:%02ld left", done * 100 / total, left / 60, left % 60);
		u->reported = now;
	}
}

static void check_file(struct upload *u)
{
	const struct edip_info *info = &u->device.info;
	const struct edip_flash *flash = &u->from.flash;
	const char *suffix = u->device.dialect.model->has_g16 ? ".df" : ".eep", *problem;
	/* The programming commands make a file somewhat larger than what it stores. */
	size_t limit = info->flash_kb * 2048UL;
	struct bytes file = read_file(u->path);
	bool recognised;

	/* The module would run any other file's bytes as commands. */
	if (!has_suffix(u->path, suffix))
		refuse("%s: the %s takes %s files", u->path, info->model, suffix);
	if (!file.len || file.len > limit)
		refuse("%s: has %zu bytes; the limit for this module is 1 to %zu", u->path,
		       file.len, limit);

	problem = flash_file_try(&u->from, file, &recognised);
	if (u->from.error == -EILSEQ && !options.force)
		refuse("%s: %s; nothing was sent, but --force sends it", u->path, problem);
	if (problem && recognised && u->from.error != -EILSEQ)
		refuse("%s: %s; nothing was sent", u->path, problem);
	if ((!problem || flash->model) && flash->model != u->device.dialect.model)
		refuse("%s: it is for %s%s, and this is an %s; nothing was sent", u->path,
		       flash->model ? "the " : "another model",
		       flash->model ? flash->model->name : "", info->model);
	flash_file_try(&u->from, keep_address(&u->device, &u->from), &recognised);
	u->understood = !problem;
	if (problem)
		warnx("%s: warning: its format is unknown, so it is sent unchecked", u->path);
	else if (flash->d_size + flash->x_size > info->flash_kb * 1024U ||
		 flash->x_size > flash_capacity(flash->model))
		refuse("%s: it is too large for the module's %u KiB", u->path, info->flash_kb);
}

/* The flash is NULL if the file's format is unknown. */
void warn_of_risks(const struct device *device, const struct edip_flash *flash)
{
	const char *failsafe = read_attribute(device_attribute(device, "failsafe_macro"));
	const char *outputs = device_sibling(device, "edip-gpio.*/outputs_on");
	const char *on = outputs ? read_attribute(outputs) : NULL;
	struct object_id macro = { KIND_MACRO };

	if (on && *on)
		warnx("warning: outputs are on: %s. %s %s", on,
		      "Those with a safe level take it first. No output can be switched while the",
		      "flash is programmed, and the closing reset drops them all for a moment");
	if (!flash || !failsafe || !isdigit((u8)*failsafe))
		return;
	macro.number = (int)strtol(failsafe, NULL, 10);
	if (!flash_object(flash, macro).len)
		warnx("warning: the file lacks the fail-safe macro %d, so there will be no %s",
		      macro.number, "fail-safe; 'learn' and 'tune' take its project as --base");
}

/* A question would stop the scripts that run on a terminal, so this only waits. */
static void announce(const struct upload *u)
{
	warnx("this replaces the module's project \"%s\" (%u bytes), which cannot be read back",
	      u->device.info.project, u->device.info.flash_used);
	warn_of_risks(&u->device, u->understood ? &u->from.flash : NULL);
	if (options.yes || !isatty(STDERR_FILENO))
		return;
	for (int left = COUNTDOWN; left; left--) {
		fprintf(stderr, "\rStarting in %d s; Ctrl-C keeps the module as it is ", left);
		sleep(1);
	}
	fputc('\n', stderr);
}

/* Returns false after a fault on the line, which the driver has cleared up. */
static bool send_bytes(struct upload *u, const u8 *data, size_t len)
{
	for (size_t part; len; data += part, len -= part) {
		part = min_t(size_t, len, EDIP_MAX_WRITE);
		if (write(u->device.fd, data, part) >= 0)
			continue;
		if (!u->understood || (errno != EIO && errno != ECONNRESET))
			device_fail(&u->device, "program the flash");
		return false;
	}
	return true;
}

static bool send_part(struct upload *u, size_t at, size_t len)
{
	return send_bytes(u, u->from.file.data + at, len);
}

/* A command goes in a packet of its own, so that a fault cannot cut it in two. */
static bool send_commands(struct upload *u, struct bytes commands)
{
	const u8 *text = commands.data;

	for (size_t at = 0, end; at < commands.len; at = end) {
		end = at + 1;
		while (end < commands.len && (text[end] != '#' || text[end - 1] == '#'))
			end++;
		if (!send_bytes(u, text + at, end - at))
			return false;
	}
	return true;
}

static void begin(struct upload *u)
{
	device_ioctl(&u->device, EDIP_IOC_FLASH_BEGIN, NULL, "start programming");
}

static void end(struct upload *u)
{
	/* This repeats the error of a write, which send_bytes() has dealt with. */
	if (ioctl(u->device.fd, EDIP_IOC_FLASH_END) && errno != EIO && errno != ECONNRESET)
		device_fail(&u->device, "find the module after programming");
	device_ioctl(&u->device, EDIP_IOC_INFO, &u->device.info, "check the flash");
}

static void start_afresh(struct upload *u)
{
	u->interruptions++;
	end(u);
	begin(u);
}

/* Only the start of the opening is needed, so a noisy line goes without the screen. */
static void open_upload(struct upload *u)
{
	if (send_commands(u, tidy_opening(&u->from, device_rotation(&u->device))))
		return;
	for (int try = 0; try < TRIES_A_BLOCK; try++) {
		start_afresh(u);
		if (send_part(u, 0, QUIETING_BYTES))
			return;
	}
	errx(EXIT_MODULE, "%s: the line has too many faults", u->device.path);
}

/* Each block names its address, so sending one again does no harm. */
static void send_block(struct upload *u, size_t at, size_t len)
{
	for (int try = 0; try < TRIES_A_BLOCK; try++) {
		if (send_part(u, at, len))
			return;
		start_afresh(u);
		open_upload(u);
	}
	errx(EXIT_MODULE, "%s: the line has too many faults", u->device.path);
}

static void send_file(struct upload *u)
{
	struct bytes file = u->from.file;
	size_t at = u->understood ? u->from.flash.opening : 0, len;

	u->started = seconds_now();
	u->reported = u->started;
	begin(u);
	set_last_words(INCOMPLETE);
	if (u->understood)
		open_upload(u);
	for (; u->understood && (len = edip_flash_block_len(file.data + at, file.len - at));
	     at += len) {
		send_block(u, at, len);
		show_progress(u, at + len);
	}
	/* The closing restart may swallow its own ACK. */
	for (; at < file.len; at += len) {
		len = min_t(size_t, file.len - at, CHUNK);
		send_part(u, at, len);
		show_progress(u, at + len);
	}
	take_last_words_back();
	end(u);
}

/* Returns NULL if the module holds the file, as far as anyone can tell. */
static const char *judge(const struct upload *u, const struct edip_info *before)
{
	const struct edip_info *now = &u->device.info;
	const struct edip_flash *flash = &u->from.flash;
	bool unchanged = now->flash_crc == before->flash_crc &&
			 now->flash_used == before->flash_used &&
			 !strcmp(now->project, before->project);
	bool named = u->understood && edip_flash_has_name(flash, now->project);
	bool same_crc = u->understood && now->flash_crc == flash->crc;

	if (u->understood && unchanged && !(named && same_crc))
		return "the module has stored nothing: is its write-protect pin (WP) grounded?";
	if (now->flash_crc != now->flash_crc_expected)
		return format_text("the flash has CRC %04x instead of %04x: %s", now->flash_crc,
				   now->flash_crc_expected, "check pin WP, and try again");
	if (u->understood && !named)
		return format_text("the module holds the project \"%s\", not the file's",
				   now->project);

	if (!u->understood && unchanged)
		warnx("warning: nothing has changed; is the write-protect pin (WP) grounded?");
	/* How the module counts these two is a guess. */
	if (u->understood && (!same_crc || now->flash_used != flash->d_size + flash->x_size))
		warnx("warning: the module reports CRC %04x and %u bytes, the file %04x and %u",
		      now->flash_crc, now->flash_used, flash->crc, flash->d_size + flash->x_size);
	return NULL;
}

/* Returns whether the driver has a new copy to read. */
static bool install_copy(struct upload *u)
{
	struct flash_copy copy = flash_copy_for(u->device.info.flash_crc_expected,
						u->device.info.flash_used, u->from.file);
	const char *problem = attempt(flash_copy_write, &copy);

	if (problem)
		warnx("warning: %s; to draw from the flash, the driver needs the file as %s",
		      problem, copy.path);
	else
		report_text("copy", copy.path);
	return copy.is_new;
}

/* Where numbered macros are stored is a weak guess, which the file's own macro can settle. */
static void check_numbered_macros(const struct upload *u)
{
	int number = flash_check_macro(&u->from.flash);
	struct edip_macro macro = { .kind = 'N', .number = number };
	struct device reader;
	struct bytes reply;
	bool found;

	if (number < 0)
		return;
	reader = device_open(u->device.path, O_RDWR | O_NONBLOCK);
	/* A wrong guess may also stall or reset the module. */
	ioctl(reader.fd, EDIP_IOC_RUN_MACRO, &macro);
	reply = device_replies(&reader, EDIP_RECORD_RAW);
	found = memmem(reply.data, reply.len, CHECK_TEXT, strlen(CHECK_TEXT));
	report_flag("numbered_macros", found);
	if (found)
		warnx("this module finds numbered macros where we guessed; please send us %s",
		      "this line and the file that 'edipctl report' writes");
	else
		warnx("warning: this module does not find numbered macros; please send us %s",
		      "'edipctl report', and any .DF file of the vendor's compiler that has some");
}

/* If the module counts in another way than we guess, the answer is always no. */
static bool module_holds_file(const struct upload *u)
{
	const struct edip_info *info = &u->device.info;
	const struct edip_flash *flash = &u->from.flash;

	if (!u->understood || !(info->flags & EDIP_INFO_LINK_UP))
		return false;
	return info->flash_crc == flash->crc && info->flash_crc_expected == flash->crc &&
	       info->flash_used == flash->d_size + flash->x_size &&
	       edip_flash_has_name(flash, info->project);
}

/* Returns NULL, or what has gone wrong. */
static const char *program(struct upload *u)
{
	struct edip_info before = u->device.info;
	const char *problem;

	announce(u);
	send_file(u);
	problem = judge(u, &before);
	/* A fault that the checksum has missed leaves a wrong CRC too. */
	if (!u->understood || !problem || u->device.info.flash_crc == before.flash_crc)
		return problem;
	warnx("the flash does not check out; starting again");
	send_file(u);
	return judge(u, &before);
}

int run_flash(int count, char **args)
{
	struct upload u = { device_open(options.device, O_WRONLY), args[0] };
	const char *problem = NULL;
	bool is_due;

	check_file(&u);
	is_due = !options.if_different || !module_holds_file(&u);
	if (is_due)
		problem = program(&u);

	report_number("sent", is_due ? (long)u.from.file.len : 0);
	report_text("project", u.device.info.project);
	report_flag("flash_valid", !problem);
	if (u.interruptions)
		report_number("blocks_repeated", u.interruptions);
	/* Reading the copy again costs a trial, and so a dark moment. */
	if (u.understood && !problem && (install_copy(&u) || is_due))
		write_attribute(device_attribute(&u.device, "dictionary"), "reload");
	if (u.understood && !problem && is_due)
		check_numbered_macros(&u);
	report_end();
	if (problem)
		errx(EXIT_MODULE, "%s", problem);
	return 0;
}
