// SPDX-License-Identifier: GPL-2.0
#include <linux/math64.h>
#include <linux/string.h>

#include "pace.h"

/* The drawing that the module may have before it when the next slice is planned */
#define AHEAD_NS	30000000
/* A slice is timed after this much drawing, where a pixel counts at least LEAST_NS. */
#define TIMING_EVERY_NS	1000000000ULL
#define RARELY		8
#define LEAST_NS	1000
/* Less than both of these drowns in the noise. */
#define TIMED_PIXELS	16000
#define TIMED_NS	15000000
#define PACKET_BYTES	255

static s64 draw_time(const struct edip_pace *pace, const struct edip_slice *slice)
{
	s64 ns = 0;

	for (int work = 0; work < EDIP_WORKS; work++)
		ns += (s64)slice->pixels[work] * pace->speeds.pixel_ns[work];
	return ns;
}

static s64 wire_time(const struct edip_pace *pace, size_t bytes)
{
	return (s64)bytes * pace->speeds.byte_ns;
}

void edip_pace_init(struct edip_pace *pace, const struct edip_speeds *speeds)
{
	*pace = (struct edip_pace){ .speeds = *speeds };
	for (int work = 0; work < EDIP_WORKS; work++)
		for (int i = 0; i < EDIP_PACE_SAMPLES; i++)
			pace->samples[work][i] = speeds->pixel_ns[work];
}

/* The time is from sending the commands to an idle module until the echo behind them. */
static void take_sample(struct edip_pace *pace, enum edip_work work, u32 pixels, size_t bytes,
			s64 elapsed)
{
	u32 ns = edip_pixel_ns(&pace->speeds, pixels, bytes, elapsed);
	u32 *samples = pace->samples[work], *speed = &pace->speeds.pixel_ns[work];

	/* If the line was the limit, this says only that drawing takes no longer. */
	if (bytes > PACKET_BYTES && elapsed < 2 * wire_time(pace, bytes) && ns >= *speed)
		return;
	memmove(samples + 1, samples, (EDIP_PACE_SAMPLES - 1) * sizeof(*samples));
	samples[0] = ns;
	*speed = ns;
	for (int i = 1; i < EDIP_PACE_SAMPLES; i++)
		*speed = min(*speed, samples[i]);

	/* A surprise is checked again with the next slice. */
	if (ns > *speed + *speed / 4 + LEAST_NS / 4)
		pace->unchecked[work] = TIMING_EVERY_NS;
}

/* How long to wait before planning the next slice */
s64 edip_pace_delay(const struct edip_pace *pace, s64 now)
{
	return max_t(s64, pace->idle_at - now - AHEAD_NS, 0);
}

/* Will the module be ready for a second slice as soon as this one has been sent? */
bool edip_pace_allows_ahead(const struct edip_pace *pace, const struct edip_slice *on_wire, s64 now)
{
	return !on_wire->wait && max_t(s64, pace->idle_at - now, 0) + draw_time(pace, on_wire) <=
				 wire_time(pace, on_wire->len) + AHEAD_NS;
}

/* Returns the kind of work that has two thirds of the slice's pixels, or -1. */
static int main_work(const struct edip_slice *slice)
{
	u32 all = 0;

	for (int work = 0; work < EDIP_WORKS; work++)
		all += slice->pixels[work];
	for (int work = 0; work < EDIP_WORKS; work++)
		if (3 * slice->pixels[work] > 2 * all)
			return work;
	return -1;
}

/* If so, the caller lets the module become idle, and sends the slice with @wait set. */
bool edip_pace_wants_timing(const struct edip_pace *pace, const struct edip_slice *slice)
{
	int work = main_work(slice);

	if (work < 0 || pace->unchecked[work] < TIMING_EVERY_NS)
		return false;
	/* A long slice that the line holds up tells nothing, and timing it would stall the line. */
	if (slice->len > PACKET_BYTES && draw_time(pace, slice) < wire_time(pace, slice->len) &&
	    pace->unchecked[work] < RARELY * TIMING_EVERY_NS)
		return false;
	return slice->pixels[work] >= TIMED_PIXELS || draw_time(pace, slice) >= TIMED_NS;
}

/**
 * edip_pace_sent - account for a slice
 * @pace: the state
 * @slice: the slice
 * @started: when the link began with it
 * @ended: when its last packet was acknowledged; with @slice->wait, its echo
 */
void edip_pace_sent(struct edip_pace *pace, const struct edip_slice *slice, s64 started, s64 ended)
{
	int timed = slice->wait && edip_pace_wants_timing(pace, slice) ? main_work(slice) : -1;
	s64 others = draw_time(pace, slice);

	for (int work = 0; work < EDIP_WORKS; work++)
		pace->unchecked[work] += (u64)slice->pixels[work] *
					 max_t(u32, pace->speeds.pixel_ns[work], LEAST_NS);
	pace->idle_at = slice->wait ? ended : max(max(pace->idle_at, started) + others, ended);
	if (timed < 0)
		return;

	others -= (s64)slice->pixels[timed] * pace->speeds.pixel_ns[timed];
	pace->unchecked[timed] = 0;
	take_sample(pace, timed, slice->pixels[timed], slice->len, ended - started - others);
}
