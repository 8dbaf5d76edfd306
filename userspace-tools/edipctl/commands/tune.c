// SPDX-License-Identifier: GPL-2.0
/*
 * tune: record, learn and flash in one go. Its directory keeps every recording, the base
 * project if there is one, and the last dictionary, so each run adds to the earlier ones.
 */
#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include "../base/frames.h"
#include "../edipctl.h"
#include "../learn/learn.h"

#define HOME		"/var/lib/edip"
#define CELL		8
/* What is new is measured over about this many of the latest frames. */
#define LATEST		10
#define SECONDS_A_MB	50

struct tuning {
	struct watcher watcher;
	struct learner learner;
	const char *directory;
	/* What the name of a recording ends in, unless it is packed */
	char *suffix;
	char **recordings;
	size_t count;
	/* The cells that have been seen, the frame before, and how much of late was new */
	struct table *seen;
	u16 *before;
	double changed, fresh;
};

static void count_cells(struct tuning *t, const u16 *pixels, bool is_first)
{
	const struct frame f = { t->learner.width, t->learner.height, pixels, t->before };

	t->changed *= 1 - 1.0 / LATEST;
	t->fresh *= 1 - 1.0 / LATEST;
	for (int y = 0; y + CELL <= f.height; y += CELL) {
		for (int x = 0; x + CELL <= f.width; x += CELL) {
			long *times;

			if (!is_first && !has_changed(&f, edip_rect(x, y, x + CELL, y + CELL)))
				continue;
			times = table_at(t->seen,
					 hash_pixels(frame_at(&f, x, y), f.width, CELL, CELL));
			t->changed++;
			t->fresh += !(*times)++;
		}
	}
	memcpy(t->before, pixels, sizeof(u16) * f.width * f.height);
}

static int percent_new(const struct tuning *t)
{
	return t->changed > 0 ? (int)(100 * t->fresh / t->changed + 0.5) : 0;
}

static void show_what_is_new(struct watcher *watcher, const u16 *pixels, long count)
{
	struct tuning *t = container_of(watcher, struct tuning, watcher);

	count_cells(t, pixels, count == 1);
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "\r%ld frames; %3d%% of the latest changes are new ", count,
			percent_new(t));
}

struct reading {
	struct tuning *tuning;
	const char *path;
	struct frames *copy;
	long frames;
};

static void read_recording(void *data)
{
	struct reading *r = data;
	struct player *player = player_open(&r->tuning->learner, r->path);
	const struct frame *f;

	for (r->frames = 0; (f = player_next(player)); r->frames++) {
		count_cells(r->tuning, f->pixels, !f->before);
		if (r->copy)
			frames_write(r->copy, f->pixels);
	}
	player_close(player);
}

/* A recording that was killed has no end. Its frames go to a new file, and it stays as .cut. */
static void mend(struct reading *r)
{
	char *whole = format_text("%s/.mended%s%s", r->tuning->directory, r->tuning->suffix,
				  has_suffix(r->path, ".xz") ? ".xz" : "");
	long frames = r->frames;
	const char *problem;

	unlink(whole);
	r->copy = frames_create(whole);
	problem = attempt(read_recording, r);
	if (r->frames != frames)
		refuse("%s: cannot copy its frames: %s", r->path, problem ?: "it has changed");
	frames_finish(r->copy);
	if (rename(r->path, format_text("%s.cut", r->path)) ||
	    (frames ? rename(whole, r->path) : unlink(whole)))
		refuse("%s: %s", r->path, strerror(errno));
	warnx("%s was cut short; its %ld frames are kept", r->path, frames);
}

static bool is_recording(const struct tuning *t, const char *name)
{
	return *name != '.' &&
	       (has_suffix(name, t->suffix) || has_suffix(name, format_text("%s.xz", t->suffix)));
}

static void read_earlier_recordings(struct tuning *t)
{
	struct dirent **entries;
	int count = scandir(t->directory, &entries, NULL, versionsort);

	if (count < 0)
		refuse("%s: %s", t->directory, strerror(errno));
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		char *path = format_text("%s/%s", t->directory, name);
		struct reading r = { t, path };

		if (is_recording(t, name) && attempt(read_recording, &r))
			mend(&r);
		if (r.frames)
			PUSH(t->recordings, t->count) = path;
		free(entries[i]);
	}
	free(entries);
	t->changed = 0;
	t->fresh = 0;
}

static void record_more(struct tuning *t, const struct device *device)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
	long frames, number = 0;
	char *path;

	do
		path = format_text("%s/run-%ld%s%s", t->directory, ++number, t->suffix,
				   packed_suffix);
	while (!access(path, F_OK) || !access(format_text("%s.cut", path), F_OK));
	warnx("recording: go through your program's pages until little is new, then press Ctrl-C");
	frames = record_trace(device, path, &t->watcher);
	PUSH(t->recordings, t->count) = path;
	/* From here on, Ctrl-C ends the program. */
	alarm(0);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		signal(signals[i], SIG_DFL);

	report_text("recording", path);
	report_number("frames", frames);
	report_number("still_new_percent", percent_new(t));
	report_number("recordings", (long)t->count);
	report_end();
	fflush(stdout);
}

/* A base that has been given once holds for later runs too. */
static void remember_base(const struct tuning *t)
{
	char *copy = format_text("%s/base.DF", t->directory);

	if (options.base)
		replace_file(copy, load_base()->file);
	options.base = access(copy, F_OK) ? NULL : copy;
}

static bool user_agrees(const struct device *device, const char *path)
{
	const struct flash_file *file = flash_file_load(path);
	char answer[16];

	fflush(stdout);
	warnx("flashing takes about %zu s, and replaces the project \"%s\" for good",
	      1 + (file->file.len * SECONDS_A_MB >> 20), device->info.project);
	if (options.yes)
		return true;
	warn_of_risks(device, &file->flash);
	fputs("Flash the module now? [y/N] ", stderr);
	return fgets(answer, sizeof(answer), stdin) && tolower((u8)*answer) == 'y';
}

int run_tune(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);
	const struct edip_model *model = device.dialect.model;
	struct tuning t = { { show_what_is_new }, .seen = table_new() };
	struct edip_frame frame = { 0 };
	char *dictionary;

	if (!model->has_g16)
		refuse("the %s is not supported: its .EEP files are unknown", model->name);
	device_ioctl(&device, EDIP_IOC_GET_FRAME, &frame, "read Linux's picture");
	t.learner = learner_for(model, frame.rotation);
	t.before = allocate(frame.size);
	t.suffix = format_text(".%dx%d.rgb565", frame.width, frame.height);
	t.directory = count ? args[0] : format_text(HOME "/%s-%d", model->name, frame.rotation);
	if (!count)
		make_directory(HOME);
	make_directory(t.directory);
	remember_base(&t);
	read_earlier_recordings(&t);
	record_more(&t, &device);

	dictionary = format_text("%s/dictionary.DF", t.directory);
	options.output = dictionary;
	options.model = model;
	options.rotation = frame.rotation;
	run_learn((int)t.count, t.recordings);
	if (!user_agrees(&device, dictionary)) {
		warnx("nothing was flashed; 'edipctl flash %s' does it later", dictionary);
		return 0;
	}
	options.yes = true;
	return run_flash(1, &dictionary);
}
