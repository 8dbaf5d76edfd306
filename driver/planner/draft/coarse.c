// SPDX-License-Identifier: GPL-2.0
/* No draft of a photograph is both readable and cheap, so it first gets a zoomed thumbnail. */
#include "../changes.h"
#include "../colour.h"
#include "../images/images.h"
#include "../technique.h"

/* A photograph has at least so many noisy tiles. */
#define LEAST_NOISY	48
/* A photograph of up to so many tiles has the finer blocks. */
#define SMALL_PHOTO	128
#define FINE_ZOOM	4
#define COARSE_ZOOM	8
#define STILL		4

/**
 * struct edip_coarse - a thumbnail on its way
 * @tiles: those that are still to be drawn
 * @zoom: its block size
 * @blocks: the colours of those that are being sent
 */
struct edip_coarse {
	u64 tiles[TILE_ROWS];
	int zoom;
	u16 blocks[MAX_SIDE * TILE / (FINE_ZOOM * FINE_ZOOM)];
};

static struct edip_rect edip_tile_at(int tile, int band)
{
	return tiles_extent(BIT_ULL(tile), band * TILE, (band + 1) * TILE);
}

/* Judges by three rows, which have no runs or fine patterns. Text has plain rows between. */
static bool edip_is_noisy(const struct edip_canvas *c, struct edip_rect r)
{
	for (int y = r.y1 + 2; y < r.y2; y += 5) {
		const u16 *row = target_at(c, r.x1, y);
		int changes = 0;

		for (int i = 2; i < TILE; i++)
			changes += row[i] != row[i - 1] && row[i] != row[i - 2];
		if (changes < TILE / 4)
			return false;
	}
	return true;
}

/* Has a square of four by four pixels not changed? That is seldom by chance. */
static bool edip_has_still_part(const struct edip_canvas *c, struct edip_rect r)
{
	u64 rows[STILL] = { 0 };

	for (int y = r.y1; y < r.y2; y++) {
		u64 clean = ~bits_at(c->stale + y * c->pitch, r.x1) & strip_mask(r.x1, r.x2);

		clean &= clean >> 1;
		rows[y % STILL] = clean & (clean >> 2);
		if (rows[0] & rows[1] & rows[2] & rows[3])
			return true;
	}
	return false;
}

/* A reading or a logo that stands in a film must not turn into blocks. */
static bool edip_may_be_coarse(struct edip_canvas *c, struct edip_rect r)
{
	int flat = 0, steps = 0, still_steps = 0;

	if (edip_has_still_part(c, around(c, r, STILL, STILL)))
		return false;
	for (int y = r.y1; y < r.y2; y += 2) {
		const u16 *row = target_at(c, r.x1, y);

		for (int i = 1; i < TILE; i++) {
			if (row[i] == row[i - 1]) {
				flat++;
			} else if (edip_contrast(row[i], row[i - 1]) >= 2 * INK) {
				steps++;
				still_steps += !map_bit(c, c->stale, r.x1 + i, y);
			}
		}
	}
	return still_steps < 3 && (!steps || 4 * flat < rect_area(r));
}

static void edip_take_tile(struct edip_canvas *c, int tile, int band)
{
	struct edip_rect r = edip_tile_at(tile, band);

	edip_spend(c, TILE * TILE);
	if (!edip_map_any(c, c->stale, r) || !edip_may_be_coarse(c, r))
		return;
	c->photo[band] |= BIT_ULL(tile);
	c->unsieved[band] |= BIT_ULL(tile);
}

static void edip_find_photos(struct edip_canvas *c, struct edip_coarse *s, struct edip_rect area)
{
	u64 noisy[TILE_ROWS] = { 0 }, region[TILE_ROWS];
	struct edip_rect r;

	edip_spend(c, rect_area(area) / 2);
	for (int band = area.y1 / TILE; band * TILE < area.y2; band++)
		for (int tile = area.x1 / TILE; tile * TILE < area.x2; tile++)
			if (edip_is_noisy(c, edip_tile_at(tile, band)))
				noisy[band] |= BIT_ULL(tile);
	while (!rect_empty(r = edip_take_region(noisy, region))) {
		int count = count_tiles(region);

		if (count < LEAST_NOISY || 2 * count * TILE * TILE < rect_area(r))
			continue;
		for (int band = r.y1 / TILE; band * TILE < r.y2; band++)
			for (int tile = r.x1 / TILE; tile * TILE < r.x2; tile++)
				edip_take_tile(c, tile, band);
	}
	for (int band = 0; band < TILE_ROWS; band++) {
		s->tiles[band] = c->photo[band];
		for (u64 tiles = c->photo[band]; tiles;)
			edip_map_clear(c, c->stale, edip_tile_at((int)take_bit(&tiles), band));
	}
	s->zoom = count_tiles(s->tiles) > SMALL_PHOTO ? COARSE_ZOOM : FINE_ZOOM;
}

/* From every other pixel, each way */
static u16 edip_average(const struct edip_canvas *c, int left, int top, int side)
{
	int red = 0, green = 0, blue = 0, count = side * side / 4;

	for (int y = top; y < top + side; y += 2) {
		for (int x = left; x < left + side; x += 2) {
			red += *target_at(c, x, y) >> 11;
			green += *target_at(c, x, y) >> 5 & 63;
			blue += *target_at(c, x, y) & 31;
		}
	}
	return red / count << 11 | green / count << 5 | blue / count;
}

/* The module's own turning is not proven with zoom, so the blocks are turned here. */
static bool edip_draw_blocks(struct edip_canvas *c, struct edip_coarse *s, struct edip_rect r)
{
	int zoom = s->zoom, across = rect_w(r) / zoom, down = rect_h(r) / zoom;
	struct edip_upload band = { r, c->images->command, .blocks = s->blocks, .zoom = zoom };
	struct edip_walk walk = edip_walk(c->rotation, edip_rect(0, 0, across, down), across);
	struct edip_rect place = on_panel(c, band.rect);
	struct edip_g16_image image = {
		rect_move(edip_rect(0, 0, walk.width, walk.height), place.x1, place.y1), 16,
		.key = -1,
	};
	struct edip_batch out = EDIP_BATCH(c->dialect, c->images->command);

	if (!has_room(c, 2 * across * down + COST_IMAGE + COST_SMALL_OP))
		return false;
	for (int i = 0; i < across * down; i++) {
		int x = r.x1 + i % across * zoom, y = r.y1 + i / across * zoom;

		s->blocks[i] = edip_average(c, x, y, zoom);
	}
	edip_g16_put_header(&out, &image, c->options.found.numbering);
	for (int y = 0; y < walk.height; y++) {
		for (int x = 0; x < walk.width; x++)
			c->images->row[x] = s->blocks[walk.start + y * walk.down + x * walk.right];
		edip_g16_put_row(&out, &image, c->images->row);
	}
	band.len = (int)out.len;
	return edip_emit_upload(c, &band);
}

static enum edip_outcome edip_coarse_run(struct edip_canvas *c, void *state, struct edip_job *job,
					 struct edip_queue *queue)
{
	struct edip_coarse *s = state;
	int most;

	if (rect_area(job->rect) < LEAST_NOISY * TILE * TILE && !job->next_row)
		return EDIP_PASS_ON;
	if (!job->next_row)
		edip_find_photos(c, s, job->rect);
	job->next_row = 1;
	most = (edip_longest_image(c) - COST_IMAGE) / (2 * TILE * TILE / (s->zoom * s->zoom));
	for (int band = 0; band < TILE_ROWS; band++) {
		while (s->tiles[band]) {
			int first = (int)__ffs64(s->tiles[band]);
			int count = min_t(int, __ffs64(~(s->tiles[band] >> first)), most);
			int in_time = edip_rows_in_time(c, EDIP_WORK_IMAGE, TILE) / TILE;
			u64 run = (BIT_ULL(clamp(in_time, 1, count)) - 1) << first;
			struct edip_rect r = tiles_extent(run, band * TILE, (band + 1) * TILE);

			if (!edip_draw_blocks(c, s, r))
				return EDIP_SLICE_FULL;
			s->tiles[band] &= ~run;
		}
	}
	return EDIP_PASS_ON;
}

const struct edip_technique edip_coarse = {
	.needs = EDIP_CAN_UPLOAD | EDIP_CAN_ZOOM | EDIP_CAN_DIRECT | EDIP_CAN_LARGE,
	.state_size = sizeof(struct edip_coarse), .run = edip_coarse_run,
};
