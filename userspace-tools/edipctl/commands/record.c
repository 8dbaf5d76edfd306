// SPDX-License-Identifier: GPL-2.0
/* record and sync: the two commands that watch Linux's picture */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../base/frames.h"
#include "../edipctl.h"

#define POLL_US		20000
/* A frame has settled once nothing has been committed for this long. */
#define SETTLED		0.15
/* A picture that never settles is taken this often. */
#define RESTLESS	1.0

struct recording {
	struct device device;
	struct edip_frame frame;
	struct frames *trace;
	u16 *newest, *saved;
	struct watcher *watcher;
};

int run_sync(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);
	struct edip_sync request = { options.timeout * 1000 };

	if (!ioctl(device.fd, EDIP_IOC_SYNC, &request))
		return 0;
	if (errno == ETIMEDOUT)
		errx(EXIT_MODULE, "%s: the picture has not arrived in %ld s", device.path,
		     options.timeout);
	if (errno != EBUSY)
		device_fail(&device, "wait for the picture");
	/* "show" tags its picture once the refresh has ended. */
	if (device.dialect.model->refreshes && device_tag(&device))
		return 0;
	errx(EXIT_REFUSED, "%s: Linux's picture is not on the screen; %s", device.path,
	     "'edipctl screen linux' brings it back");
}

/* With no buffer this only updates the size and the sequence number. */
static void fetch(struct recording *r, u16 *pixels)
{
	r->frame.data = (uintptr_t)pixels;
	device_ioctl(&r->device, EDIP_IOC_GET_FRAME, &r->frame, "read Linux's picture");
}

static void save_if_new(struct recording *r)
{
	fetch(r, r->newest);
	if (r->trace->count && !memcmp(r->newest, r->saved, r->frame.size))
		return;
	frames_write(r->trace, r->newest);
	swap(r->newest, r->saved);
	r->watcher->see(r->watcher, r->saved, r->trace->count);
}

static void show_count(struct watcher *watcher, const u16 *pixels, long count)
{
	if (isatty(STDERR_FILENO))
		fprintf(stderr, "\r%ld frames; Ctrl-C ends the recording ", count);
}

/* The name of a trace states its size. */
static const char *trace_name(const char *name, const struct edip_frame *frame)
{
	const char *ending = packed_suffix;
	size_t len = strlen(name);
	int width, height;

	if (frames_size_in_name(name, &width, &height)) {
		if (width != frame->width || height != frame->height)
			refuse("%s: the picture has %dx%d pixels", name, frame->width,
			       frame->height);
		return name;
	}
	if (has_suffix(name, ".rgb565") || has_suffix(name, ".rgb565.xz")) {
		ending = has_suffix(name, ".xz") ? ".xz" : "";
		len -= strlen(".rgb565") + strlen(ending);
	}
	return format_text("%.*s.%dx%d.rgb565%s", (int)len, name, frame->width, frame->height,
			   ending);
}

static void record(struct recording *r)
{
	double changed = seconds_now(), saved = changed;
	bool pending = true;

	while (!stopping && (!options.count || r->trace->count < options.count)) {
		u32 sequence = r->frame.sequence;
		double now;

		usleep(POLL_US);
		fetch(r, NULL);
		now = seconds_now();
		if (r->frame.sequence != sequence) {
			changed = now;
			saved = pending ? saved : now;
			pending = true;
		}
		if (!pending || (now - changed < SETTLED && now - saved < RESTLESS))
			continue;
		sequence = r->frame.sequence;
		save_if_new(r);
		saved = now;
		pending = r->frame.sequence != sequence;
	}
	if (pending && stopping)
		save_if_new(r);
}

/* What has been recorded stays readable if the module goes away. */
static struct frames *unfinished;

static void finish(void)
{
	struct frames *trace = unfinished;

	unfinished = NULL;
	if (trace && !trace->broken)
		frames_finish(trace);
}

long record_trace(const struct device *device, const char *path, struct watcher *watcher)
{
	struct recording r = { *device, .watcher = watcher };
	long frames;

	fetch(&r, NULL);
	r.newest = allocate(r.frame.size);
	r.saved = allocate(r.frame.size);
	stop_gently();
	r.trace = frames_create(path);
	unfinished = r.trace;
	atexit(finish);
	record(&r);
	frames = r.trace->count;
	finish();
	if (isatty(STDERR_FILENO))
		fputc('\n', stderr);
	return frames;
}

int run_record(int count, char **args)
{
	struct recording r = { device_open(options.device, O_RDONLY) };
	const char *path;
	long frames;

	fetch(&r, NULL);
	path = trace_name(count ? args[0] : options.output ?: "recording", &r.frame);
	frames = record_trace(&r.device, path, &(struct watcher){ show_count });
	report_text("file", path);
	report_number("frames", frames);
	report_number("rotation", r.frame.rotation);
	report_end();
	return 0;
}
