// SPDX-License-Identifier: GPL-2.0
/* The commands that send a little and are done. */
#include <fcntl.h>

#include "../edipctl.h"
#include "../language/language.h"

#define MAX_NOTES 90

static struct compiled compile_all(const struct edip_dialect *dialect, int count, char **args)
{
	struct compiler *c = compiler_new((struct compiler_options){
		.dialect = *dialect, .encoding = options.encoding, .most_bytes = EDIP_MAX_WRITE });
	struct compiled result;

	if (options.file)
		compiler_read(c, read_file(options.file), options.file, options.file);
	for (int i = 0; i < count; i++)
		compiler_read(c, (struct bytes){ (u8 *)args[i], strlen(args[i]) },
			      format_text("argument %d", i + 1), NULL);
	result = compiler_finish(c);
	if (result.errors)
		exit(EXIT_INPUT);
	return result;
}

int run_send(int count, char **args)
{
	struct device device = { .dialect.model = options.model };
	struct edip_batch batch;
	struct compiled result;

	if (!count && !options.file)
		errx(EXIT_INPUT,
		     "send needs commands, in quotes so that the shell keeps the #, or --file");
	if (!options.model)
		device = device_open(options.device, O_WRONLY);
	result = compile_all(&device.dialect, count, args);
	batch = (struct edip_batch){ NULL, result.commands.data, result.commands.len,
				     result.commands.len };

	if (options.model) {
		for (size_t i = 0; i < batch.len; i++)
			printf("%02x%c", batch.buf[i], i + 1 < batch.len ? ' ' : '\n');
		return 0;
	}
	if (result.uses & EDIP_USES_SCREEN)
		device_write_on_screen(&device, &batch);
	else
		device_write(&device, &batch);
	return 0;
}

int run_text(int count, char **args)
{
	struct device device = device_open(options.device, O_WRONLY);
	struct edip_batch batch = device_batch(&device.dialect);
	char *text = decode_text((struct bytes){ (u8 *)args[2], strlen(args[2]) }, "the text",
				 options.encoding);

	/* Otherwise some byte might stand for an entry of the string table. */
	edip_batch_add(&batch, EDIP_OP_STRING_CODE, 0);
	edip_batch_add(&batch, EDIP_OP_TEXT,
		       (int)parse_number(args[0], "X", 0, device.info.width - 1),
		       (int)parse_number(args[1], "Y", 0, device.info.height - 1));
	for (const char *at = text; *at;) {
		int unicode = next_character(&at), code = to_module_character(unicode);

		if (code < 0)
			errx(EXIT_INPUT, "the module's fonts have no character U+%04X", unicode);
		if (code == '|' || code == '\\')
			edip_batch_put(&batch, "\\", 1);
		edip_batch_put(&batch, &(u8){ code == '\n' ? '|' : code }, 1);
	}
	edip_batch_put(&batch, "", 1);
	release(text);
	device_write_on_screen(&device, &batch);
	return 0;
}

int run_screen(int count, char **args)
{
	bool native = !strcmp(args[0], "native");
	struct device device;

	if (!native && strcmp(args[0], "linux") != 0)
		errx(EXIT_INPUT, "usage: edipctl screen linux|native");
	device = device_open(options.device, O_WRONLY);
	device_ioctl(&device, native ? EDIP_IOC_SHARE_SCREEN : EDIP_IOC_GIVE_SCREEN, NULL,
		     "hand the screen over");
	return 0;
}

int run_macro(int count, char **args)
{
	static const char *const kinds[] = {
		"Nnormal", "Ttouch", "Pport", "Bbit", "Xmatrix", "Cprocess", "Vanalog", "Mmenu",
	};
	struct edip_macro macro = { .number = parse_number(args[count - 1], "the macro", 0, 255) };
	struct device device;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(kinds[i] + 1, count == 2 ? args[0] : "normal"))
			macro.kind = kinds[i][0];
	if (!macro.kind)
		errx(EXIT_INPUT,
		     "the kinds are normal, touch, port, bit, matrix, process, analog and menu");
	device = device_open(options.device, O_WRONLY);
	device_ioctl(&device, EDIP_IOC_RUN_MACRO, &macro, "run the macro");
	return 0;
}

int run_beep(int count, char **args)
{
	long ms = count ? parse_number(args[0], "the time in milliseconds", 1, 25500) : 0;
	struct device device = device_open(options.device, O_WRONLY);
	struct edip_batch batch = device_batch(&device.dialect);

	/* The module counts tenths of a second, from 2. */
	edip_batch_add(&batch, EDIP_OP_BUZZER, (int)max((ms + 50) / 100, 2L));
	device_write(&device, &batch);
	return 0;
}

int run_play(int count, char **args)
{
	struct device device = device_open(options.device, O_WRONLY);
	struct edip_batch batch = device_batch(&device.dialect);
	bool notes = args[0][strspn(args[0], "0123456789")];

	edip_batch_add(&batch, notes ? EDIP_OP_PLAY_NOTES : EDIP_OP_PLAY_JINGLES);
	if (batch.error)
		errx(EXIT_INPUT, "the %s has no speaker; try 'edipctl beep'", device.info.model);
	if (notes && (count > 1 || strlen(args[0]) > MAX_NOTES ||
		      args[0][strspn(args[0], "CDEFGAHcdefgahP#12345678")]))
		errx(EXIT_INPUT,
		     "notes are one word of up to %d of CDEFGAH, cdefgah, #, P and 1 to 8",
		     MAX_NOTES);
	if (notes)
		edip_batch_put(&batch, args[0], strlen(args[0]));
	for (int i = 0; !notes && i < count; i++)
		edip_batch_put(&batch, &(u8){ parse_number(args[i], "a jingle", 1, 80) }, 1);
	edip_batch_put(&batch, "", 1);
	device_write(&device, &batch);
	return 0;
}

int run_calibrate(int count, char **args)
{
	bool touch = count == 1 && !strcmp(args[0], "touch");
	struct edip_batch batch;
	struct device device;

	if (!touch && (count != 3 || strcmp(args[0], "analog") != 0))
		errx(EXIT_INPUT, "usage: edipctl calibrate touch | analog INPUT MILLIVOLTS");
	device = device_open(options.device, O_WRONLY);
	batch = device_batch(&device.dialect);
	if (touch ? !(device.info.flags & EDIP_INFO_TOUCH) : !device.dialect.model->has_pins)
		errx(EXIT_INPUT, "this module has no %s input", args[0]);

	if (touch) {
		if (!(device.info.flags & EDIP_INFO_NATIVE))
			device_ioctl(&device, EDIP_IOC_TAKE_SCREEN, NULL, "take the screen");
		warnx("follow the instructions on the panel");
		edip_batch_add(&batch, EDIP_OP_TOUCH_ADJUST);
	} else {
		edip_batch_add(&batch, EDIP_OP_ANALOG_CALIBRATE,
			       (int)parse_number(args[1], "INPUT", 1, 2),
			       (int)parse_number(args[2], "MILLIVOLTS", 2000, 5000));
	}
	device_write(&device, &batch);
	return 0;
}
