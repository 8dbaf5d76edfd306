// SPDX-License-Identifier: GPL-2.0
/* estimate: how long the frames of a trace take on the line, and where the bytes go. */
#include "../edipctl.h"
#include "../learn/learn.h"

#define DEFAULT_BAUD	230400
#define SLOWEST_LISTED	3
/* A packet has up to 255 bytes of commands. Its framing and its ACK add 4. */
#define PACKET		255
#define PACKET_EXTRA	4

struct cost {
	long frame, bytes;
};

static long milliseconds(long bytes)
{
	long long on_line = bytes + DIV_ROUND_UP(bytes, PACKET) * PACKET_EXTRA;

	return (long)DIV_ROUND_UP(on_line * 10 * 1000, options.baud ?: DEFAULT_BAUD);
}

static int costliest_first(const void *a, const void *b)
{
	const struct cost *first = a, *second = b;

	return (int)(second->bytes - first->bytes ?: first->frame - second->frame);
}

static void report_times(struct cost *costs, size_t count)
{
	struct bytes slowest = { 0 };

	qsort(costs, count, sizeof(*costs), costliest_first);
	for (size_t i = 0; i < min_t(size_t, count, SLOWEST_LISTED); i++)
		append_text(&slowest, "%sframe %ld in %ld ms", i ? ", " : "", costs[i].frame,
			    milliseconds(costs[i].bytes));
	report_number("median_ms", milliseconds(costs[count / 2].bytes));
	report_number("95th_percentile_ms", milliseconds(costs[count / 20].bytes));
	report_number("slowest_ms", milliseconds(costs->bytes));
	report_text("slowest", (char *)slowest.data);
}

static char *picture_name(const char *trace)
{
	const char *name = strrchr(trace, '/') ? strrchr(trace, '/') + 1 : trace;

	return format_text("%.*s-bytes.png", (int)strcspn(name, "."), name);
}

int run_estimate(int count, char **args)
{
	const char *dictionary = count > 1 ? args[1] : options.base;
	const struct edip_flash *flash = dictionary ? &flash_file_load(dictionary)->flash : NULL;
	const struct edip_model *model = flash ? flash->model : options.model;
	struct learner l = learner_for(choose_model(model_of_trace(args[0], model)),
				       (int)options.rotation);
	const char *picture = options.output ?: picture_name(args[0]);
	struct estimate *estimate = estimate_new(&l, flash);
	struct player *player = player_open(&l, args[0]);
	const struct frame *frame = player_next(player);
	long first = estimate_frame(estimate, frame), total = first;
	struct cost *costs = NULL;
	struct image image;
	size_t changes = 0;

	for (long number = 2; (frame = player_next(player)); number++) {
		struct cost cost = { number, estimate_frame(estimate, frame) };

		total += cost.bytes;
		if (cost.bytes)
			PUSH(costs, changes) = cost;
	}
	player_close(player);
	image = estimate_picture(estimate);
	image_save_png(&image, picture);

	report_number("baud", options.baud ?: DEFAULT_BAUD);
	report_number("bytes", total);
	report_number("first_frame_ms", milliseconds(first));
	report_number("changes", (long)changes);
	if (changes)
		report_times(costs, changes);
	report_text("picture", picture);
	report_end();
	return 0;
}
