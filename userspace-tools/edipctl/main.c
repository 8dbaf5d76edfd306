// SPDX-License-Identifier: GPL-2.0
/* edipctl: options and the table of commands. */
#include <getopt.h>
#include <limits.h>
#include <unistd.h>

#include "edipctl.h"

struct options options = { .ldisc = EDIP_LDISC, .timeout = 60, .firmware = "/lib/firmware" };
volatile sig_atomic_t stopping;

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
	{ "sync", "", "wait until Linux's picture is on the panel", 0, 0, run_sync },
	{ "screenshot", "FILE", "save the screen as PNG", 1, 1, run_screenshot },
	{ "show", "FILE", "show a PNG, JPEG, BMP, GIF, TGA or G16 image", 1, 1, run_show },
	{ "convert", "FROM TO", "convert an image to .g16 or .png", 2, 2, run_convert },
	{ "compile", "FILE.kmc [FILE.DF]", "build a flash file from a project", 1, 2, run_compile },
	{ "inspect", "FILE.DF", "list what a flash file holds", 1, 1, run_inspect },
	{ "unpack", "FILE.DF DIRECTORY", "turn a flash file into a project", 1, 2, run_unpack },
	{ "record", "[NAME]", "save the frames that programs draw", 0, 1, run_record },
	{ "learn", "-o FILE.DF FILE...", "make a dictionary from traces, pictures and fonts", 1,
	  INT_MAX, run_learn },
	{ "estimate", "TRACE [FILE.DF]", "say how long a trace's frames take, and why", 1, 2,
	  run_estimate },
	{ "tune", "[DIRECTORY]", "record, learn and flash in one go", 0, 1, run_tune },
	{ "flash", "FILE", "program a .DF or .EEP file", 1, 1, run_flash },
	{ "copy", "FILE.DF", "install the driver's copy, without a module", 1, 1, run_copy },
	{ "setup", "[BUS] [NAME=VALUE...]", "set a Raspberry Pi up for a module", 0, 128,
	  run_setup },
	{ "selftest", "", "check the driver's assumptions on a module", 0, 0, run_selftest },
	{ "trace", "", "watch what goes over the link", 0, 0, run_trace },
	{ "report", "[FILE]", "save what a bug report needs", 0, 1, run_report },
};

static const char option_help[] =
	"\nOptions:\n"
	"  -d, --device NAME     edip0, the name in 'info', or a path; needed with several\n"
	"  -j, --json            print JSON, one object to a line\n"
	"  -o, --output FILE     where the result goes\n"
	"  -f, --file FILE       send, trace: read from a file, or - for standard input\n"
	"      --encoding NAME   send, compile: the text's encoding, if the guess is wrong\n"
	"      --model NAME      compile, convert, estimate, learn, setup: the model;\n"
	"                        send: print the bytes for it instead of sending them\n"
	"      --unconfirmed     compile, --base: also build what rests on weak guesses\n"
	"      --count N         monitor, record, trace: stop after N responses, frames or lines\n"
	"      --seconds N       record, trace, tune: stop after N seconds\n"
	"      --fps N           estimate: the trace has every frame, N a second\n"
	"      --all             trace: show the polling too; list: names and devices too\n"
	"      --timeout N       sync: give up after N seconds (60); 0 for never\n"
	"      --picture N       show, convert: which picture of a G16 or GIF file, from 0\n"
	"      --fit[=WxH]       convert: shrink to fit the screen, or that size\n"
	"      --dither          show: dither on ePaper\n"
	"      --base FILE       learn, tune: add to this project, a .DF or .kmc file\n"
	"      --size BYTES      learn, tune: the most flash to use, such as 1.5M\n"
	"      --firmware DIR    copy, flash: where the driver's copy goes (/lib/firmware)\n"
	"      --if-different    flash: send nothing if the module holds the file already\n"
	"      --force           flash: send a file whose blocks are laid out in another way;\n"
	"                        show: refresh an ePaper that has the picture already\n"
	"      --baud RATE       attach: do not search for it;\n"
	"                        estimate, learn, setup, tune: the rate\n"
	"      --failsafe        estimate, learn, tune: count the bytes of a fail-safe\n"
	"      --rotation DEG    attach, estimate, learn, setup: 0, 90, 180 or 270\n"
	"      --native          attach: leave the screen to the module's macro project\n"
	"      --touch           attach: it has a touch panel, although it reports none\n"
	"      --ldisc N         attach: the line discipline's number, if not 29\n"
	"      --boot DIR        setup: the directory that has config.txt\n"
	"  -y, --yes             flash, setup, tune: do not ask or wait\n"
	"      --undo            setup: take the changes back\n\n"
	"Exit status: 1 the module failed, 2 bad input, 3 no module, 4 not allowed or busy.\n";

static void usage(FILE *to)
{
	fputs("Usage: edipctl [OPTION...] COMMAND [ARGUMENT...]\n\nCommands:\n", to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-10s %-24s %s\n", commands[i].name, commands[i].arguments,
			commands[i].summary);
	fputs(option_help, to);
}

static void note_stop(int signal)
{
	stopping = true;
}

/* A call that is waiting returns with EINTR. */
void stop_gently(void)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGPIPE };

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &(struct sigaction){ .sa_handler = note_stop }, NULL);
	alarm(options.seconds);
}

/* As 300000, 200K, 1.5M, 1 MB or 1MiB. K and M count in 1024s. */
static long parse_size(const char *text)
{
	static const char *const endings[] = { "", "B", "iB" };
	char *number = duplicate(text, strlen(text)), *unit;
	double size;

	if (strchr(number, ',') && strspn(strchr(number, ',') + 1, "0123456789") < 3)
		*strchr(number, ',') = '.';
	size = strtod(number, &unit);
	unit += *unit == ' ';
	if (*unit && strchr("kKmM", *unit))
		size *= tolower(*unit++) == 'k' ? 1 << 10 : 1 << 20;
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++)
		if (!strcasecmp(unit, endings[i]) && size >= 1 && size <= 1 << 30)
			return (long)size;
	refuse("--size must be a size such as 200K or 1.5M, up to 1024M, not '%s'", text);
}

static bool is_size(const char *text)
{
	size_t across = strspn(text, "0123456789");

	return across && text[across] == 'x' && isdigit((u8)text[across + 1]) &&
	       !text[across + 1 + strspn(text + across + 1, "0123456789")];
}

/* The size may be left out, or stand as the next word. */
static void parse_fit(const char *text, const char *next_word)
{
	options.fit = true;
	if (!text && next_word && is_size(next_word)) {
		text = next_word;
		optind++;
	}
	if (!text)
		return;
	if (!is_size(text))
		refuse("--fit takes a size such as 480x272, not '%s'", text);
	options.fit_width = (int)parse_number(duplicate(text, strcspn(text, "x")), "the width", 1,
					      EDIP_G16_MAX_SIDE);
	options.fit_height = (int)parse_number(strchr(text, 'x') + 1, "the height", 1,
					       EDIP_G16_MAX_SIDE);
}

/* An option stores its text, sets its flag, or stores a number from low to high. */
static const struct setting {
	const char *name;
	char letter;
	const char **text;
	bool *flag;
	long *number, low, high;
} settings[] = {
	{ "device", 'd', .text = &options.device },
	{ "file", 'f', .text = &options.file },
	{ "output", 'o', .text = &options.output },
	{ "encoding", .text = &options.encoding },
	{ "base", .text = &options.base },
	{ "boot", .text = &options.boot },
	{ "firmware", .text = &options.firmware },
	{ "json", 'j', .flag = &options.json },
	{ "yes", 'y', .flag = &options.yes },
	{ "failsafe", .flag = &options.failsafe },
	{ "dither", .flag = &options.dither },
	{ "native", .flag = &options.native },
	{ "touch", .flag = &options.touch },
	{ "unconfirmed", .flag = &options.unconfirmed },
	{ "all", .flag = &options.all },
	{ "undo", .flag = &options.undo },
	{ "force", .flag = &options.force },
	{ "if-different", .flag = &options.if_different },
	{ "count", .number = &options.count, 1, LONG_MAX },
	{ "picture", .number = &options.picture, 0, 255 },
	{ "baud", .number = &options.baud, 1200, 230400 },
	{ "rotation", .number = &options.rotation, 0, 270 },
	{ "ldisc", .number = &options.ldisc, 1, 255 },
	{ "seconds", .number = &options.seconds, 1, 1000000 },
	{ "fps", .number = &options.fps, 1, 1000 },
	{ "timeout", .number = &options.timeout, 0, 1000000 },
	/* These abbreviations were once unambiguous. */
	{ "f", .text = &options.file },
	{ "fi", .text = &options.file },
	{ "t", .number = &options.timeout, 0, 1000000 },
	{ "b", .number = &options.baud, 1200, 230400 },
	{ "ba", .number = &options.baud, 1200, 230400 },
};

enum { NO_OPTION = 1, OPTION_MODEL = 256, OPTION_SIZE, OPTION_FIT, FIRST_SETTING };

static void apply_setting(const struct setting *s)
{
	if (s->text)
		*s->text = optarg;
	else if (s->flag)
		*s->flag = true;
	else
		*s->number = parse_number(optarg, format_text("--%s", s->name), s->low, s->high);
}

static void parse_option(int option, const char *next_word)
{
	for (int i = 0; i < (int)ARRAY_SIZE(settings); i++) {
		if (option == FIRST_SETTING + i || option == settings[i].letter) {
			apply_setting(&settings[i]);
			return;
		}
	}
	switch (option) {
	case OPTION_MODEL:
		options.model = parse_model(optarg);
		break;
	case OPTION_SIZE:
		options.size = parse_size(optarg);
		break;
	case OPTION_FIT:
		parse_fit(optarg, next_word);
		break;
	case 'h':
		usage(stdout);
		exit(0);
	default:
		refuse("try 'edipctl --help'");
	}
}

static int run_command(const char *name, int count, char **args)
{
	for (const struct command *c = commands; c < commands + ARRAY_SIZE(commands); c++) {
		int status;

		if (strcmp(c->name, name) != 0)
			continue;
		if (options.rotation % 90)
			refuse("--rotation is 0, 90, 180 or 270");
		if (count < c->least || count > c->most)
			errx(EXIT_INPUT, "usage: edipctl %s %s", c->name, c->arguments);
		status = c->run(count, args);
		if (fflush(stdout))
			err(EXIT_INPUT, "standard output");
		return status;
	}
	errx(EXIT_INPUT, "unknown command '%s'; try 'edipctl --help'", name);
}

int main(int argc, char **argv)
{
	struct option names[ARRAY_SIZE(settings) + 5] = {
		{ "model", required_argument, NULL, OPTION_MODEL },
		{ "size", required_argument, NULL, OPTION_SIZE },
		{ "fit", optional_argument, NULL, OPTION_FIT },
		{ "help", no_argument, NULL, 'h' },
	};
	char **words = allocate(sizeof(*words) * argc);
	int option, count = 0;

	for (int i = 0; i < (int)ARRAY_SIZE(settings); i++)
		names[4 + i] = (struct option){ settings[i].name, !settings[i].flag, NULL,
						FIRST_SETTING + i };
	/* The hyphen keeps the words in their order, so that --fit can look at the next. */
	while ((option = getopt_long(argc, argv, "-d:jf:o:yh", names, NULL)) != -1) {
		if (option == NO_OPTION)
			words[count++] = optarg;
		else
			parse_option(option, argv[optind]);
	}
	while (optind < argc)
		words[count++] = argv[optind++];
	if (!count) {
		usage(stderr);
		return EXIT_INPUT;
	}
	return run_command(words[0], count - 1, words + 1);
}
