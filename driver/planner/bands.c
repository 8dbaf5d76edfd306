// SPDX-License-Identifier: GPL-2.0
/*
 * Bands whose rows repeat, such as a gradient from left to right, dithered or not. Only
 * the first rows go as an image, and each copy then doubles what there is. Text that
 * stands on the band is drawn afterwards.
 *
 *	abcd	image
 *	abcd	first copy
 *	abcd	second copy
 *	abcd
 */
#include <linux/kernel.h>
#include <linux/log2.h>

#include "planner.h"

/* A search starts from this many pixels of a row, with this many changes of colour. */
#define WINDOW		16
#define MIN_EDGES	9
/* An ordered dither repeats after at most this many rows. */
#define MAX_PERIOD	8
/* Gradients have few colours, so their edges are cheaper than those of text. */
#define BAND_EDGE_WORTH	8

static bool is_busy(const struct edip_planner *p, int x, int y)
{
	const u16 *row = wanted_at(p, x, y);
	int edges = 0;

	for (int i = 1; i < WINDOW; i++)
		edges += row[i] != row[i - 1] &&
			 (is_dirty(p, x + i, y) || is_dirty(p, x + i - 1, y));
	return edges >= MIN_EDGES;
}

/* The bytes that it saves, after its copies and the headers of two more images */
static int worth(const struct edip_fit *band)
{
	int copies;

	if (rect_empty(band->rect))
		return 0;
	copies = ilog2(DIV_ROUND_UP(rect_h(band->rect), band->period)) + 1;
	return band->gain / GAIN_OF_BYTE - copies * COST_COPY - 2 * COST_IMAGE;
}

/* Fits the rows below the first "period" of "start", from as many columns as that has. */
static struct edip_fit fit_band(struct edip_planner *p, struct edip_rect start, int period,
				struct edip_rect limit)
{
	struct edip_fit band = {
		.kind = FIT_BAND,
		.rect = edip_rect(start.x1, start.y1 + period, start.x2, start.y1 + period),
		.top = start.y1,
		.period = period,
		.edge_worth = BAND_EDGE_WORTH,
		.price = fit_price(p, EDIP_WORK_COPY),
	};

	limit.y1 = band.rect.y1;
	edip_fit_grow(p, &band, limit);
	return band;
}

static struct edip_fit best_period(struct edip_planner *p, struct edip_rect area, int x, int y,
				   int *budget)
{
	struct edip_fit best = { .kind = FIT_BAND };

	for (int period = 1; period <= MAX_PERIOD && y + 2 * period < area.y2; period *= 2) {
		const u16 *below = wanted_at(p, x, y + period);
		struct edip_fit band;

		if (memcmp(wanted_at(p, x, y), below, WINDOW * sizeof(u16)) != 0)
			continue;
		band = fit_band(p, edip_rect(x, y, x + WINDOW, y), period, area);
		*budget -= band.work;
		if (worth(&band) > worth(&best))
			best = band;
	}
	return best;
}

/**
 * edip_find_band - look for the next band in a job
 * @p: the planner
 * @job: the job, whose row moves on
 * @found: receives a job for edip_repeat_band(), whose first rows must be drawn before
 *
 * Return: whether there is one.
 */
bool edip_find_band(struct edip_planner *p, struct edip_job *job, struct edip_job *found)
{
	struct edip_rect area = job->rect;
	/* Keeps the time linear in the area, whatever the picture. */
	int budget = 8 * rect_area(area);

	for (int y = max(area.y1, job->row); y < area.y2 && budget > 0; y++) {
		for (int x = next_bit(dirty_row(p, y), area.x1, area.x2);
		     x + WINDOW <= area.x2 && budget > 0;
		     x = next_bit(dirty_row(p, y), x + WINDOW, area.x2)) {
			struct edip_fit band;

			if (!is_busy(p, x, y))
				continue;
			band = best_period(p, area, x, y, &budget);
			if (!worth(&band))
				continue;
			/* A row gets one more look, for a second band. */
			job->row = (s16)(y + (y == job->row));
			*found = (struct edip_job){
				.rect = edip_rect(band.rect.x1, y, band.rect.x2, band.rect.y2),
				.stage = STAGE_REPEAT,
				.period = band.period,
				.row = band.rect.y1,
			};
			return true;
		}
	}
	return false;
}

/* Copies the job's first rows down over the others, from job->row on. */
bool edip_repeat_band(struct edip_planner *p, struct edip_job *job)
{
	struct edip_rect r = job->rect;

	/* A newer frame may have come since the band was found. */
	if (job->row == r.y1 + job->period && fit_band(p, r, job->period, r).gain <= 0)
		return true;

	while (job->row < r.y2) {
		int done = job->row - r.y1, distance = done - done % job->period;
		int rows = min(distance, edip_rows_in_time(p, EDIP_WORK_COPY, rect_w(r)));
		struct edip_move move = {
			edip_rect(r.x1, job->row, r.x2, min_t(int, job->row + rows, r.y2)),
			{ 0, (s16)-distance },
		};

		if (!edip_emit_copy(p, move))
			return false;
		job->row = move.rect.y2;
	}
	return true;
}
