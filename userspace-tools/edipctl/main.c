// SPDX-License-Identifier: GPL-2.0
/* edipctl: options and the table of commands. */
#include <getopt.h>
#include <limits.h>

#include "edipctl.h"

struct options options = { .ldisc = EDIP_LDISC };

static const struct command {
	const char *name, *arguments, *summary;
	int least, most;
	int (*run)(int count, char **args);
} commands[] = {
	{ "list", "", "list the modules", 0, 0, run_list },
	{ "info", "", "describe a module", 0, 0, run_info },
	{ "attach", "TTY", "drive a module on a USB adapter or another tty", 1, 1, run_attach },
	{ "screen", "linux|native", "choose who has the screen", 1, 1, run_screen },
	{ "send", "[COMMAND...]", "send commands such as '#GD 0,0,479,271'", 0, INT_MAX, run_send },
	{ "text", "X Y TEXT", "draw text in the module's current font", 3, 3, run_text },
	{ "macro", "[KIND] NUMBER", "run a stored macro", 1, 2, run_macro },
	{ "monitor", "", "print the module's responses", 0, 0, run_monitor },
	{ "beep", "[MILLISECONDS]", "sound the buzzer", 0, 1, run_beep },
	{ "play", "NOTES | JINGLE...", "play notes or jingles on the speaker", 1, 90, run_play },
	{ "calibrate", "touch | analog INPUT MV", "calibrate, and store the result", 1, 3,
	  run_calibrate },
	{ "screenshot", "FILE", "save the screen as PNG", 1, 1, run_screenshot },
	{ "show", "FILE", "show a PNG, JPEG, BMP or G16 image", 1, 1, run_show },
	{ "convert", "FROM TO", "convert an image to .g16 or .png", 2, 2, run_convert },
	{ "flash", "FILE", "program a .DF or .EEP file", 1, 1, run_flash },
	{ "selftest", "", "check the driver's assumptions on a module", 0, 0, run_selftest },
};

static const char option_help[] =
	"\nOptions:\n"
	"  -d, --device NAME     edip0, or a path; needed if there are several\n"
	"  -j, --json            print JSON, one object to a line\n"
	"  -f, --file FILE       send: read the commands from a file, or - for standard input\n"
	"      --encoding NAME   send: the file's encoding, if it is not Unicode\n"
	"      --model NAME      send: print the bytes for this model instead of sending them\n"
	"      --count N         monitor: stop after N responses\n"
	"      --picture N       show, convert: which picture of a G16 file, from 0\n"
	"      --dither          show: dither on ePaper\n"
	"      --baud RATE       attach: do not search for the rate\n"
	"      --rotation DEG    attach: 0, 90, 180 or 270\n"
	"      --native          attach: leave the screen to the module's macro project\n"
	"      --ldisc N         attach: the line discipline's number, if not 29\n\n"
	"Exit status: 1 the module failed, 2 bad input, 3 no module, 4 not allowed or busy.\n";

static void usage(FILE *to)
{
	fputs("Usage: edipctl [OPTION...] COMMAND [ARGUMENT...]\n\nCommands:\n", to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-10s %-24s %s\n", commands[i].name, commands[i].arguments,
			commands[i].summary);
	fputs(option_help, to);
}

static void parse_option(int option)
{
	switch (option) {
	case 'd':
		options.device = optarg;
		break;
	case 'j':
		options.json = true;
		break;
	case 'f':
		options.file = optarg;
		break;
	case 'e':
		options.encoding = optarg;
		break;
	case 'm':
		options.model = optarg;
		break;
	case 'c':
		options.count = parse_number(optarg, "--count", 1, LONG_MAX);
		break;
	case 'p':
		options.picture = parse_number(optarg, "--picture", 0, 255);
		break;
	case 'D':
		options.dither = true;
		break;
	case 'b':
		options.baud = parse_number(optarg, "--baud", 1200, 230400);
		break;
	case 'r':
		options.rotation = parse_number(optarg, "--rotation", 0, 270);
		break;
	case 'n':
		options.native = true;
		break;
	case 'l':
		options.ldisc = parse_number(optarg, "--ldisc", 1, 255);
		break;
	case 'h':
		usage(stdout);
		exit(0);
	default:
		errx(EXIT_INPUT, "try 'edipctl --help'");
	}
}

int main(int argc, char **argv)
{
	static const struct option names[] = {
		{ "device", 1, NULL, 'd' }, { "json", 0, NULL, 'j' }, { "file", 1, NULL, 'f' },
		{ "encoding", 1, NULL, 'e' }, { "model", 1, NULL, 'm' }, { "count", 1, NULL, 'c' },
		{ "picture", 1, NULL, 'p' }, { "dither", 0, NULL, 'D' }, { "baud", 1, NULL, 'b' },
		{ "rotation", 1, NULL, 'r' }, { "native", 0, NULL, 'n' }, { "ldisc", 1, NULL, 'l' },
		{ "help", 0, NULL, 'h' }, { 0 }
	};
	int option;

	while ((option = getopt_long(argc, argv, "d:jf:h", names, NULL)) != -1)
		parse_option(option);
	if (optind == argc) {
		usage(stderr);
		return EXIT_INPUT;
	}

	for (const struct command *c = commands; c < commands + ARRAY_SIZE(commands); c++) {
		int count = argc - optind - 1, status;

		if (strcmp(c->name, argv[optind]) != 0)
			continue;
		if (count < c->least || count > c->most)
			errx(EXIT_INPUT, "usage: edipctl %s %s", c->name, c->arguments);
		status = c->run(count, argv + optind + 1);
		if (fflush(stdout))
			err(EXIT_INPUT, "standard output");
		return status;
	}
	errx(EXIT_INPUT, "unknown command '%s'; try 'edipctl --help'", argv[optind]);
}
