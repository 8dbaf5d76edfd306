/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIP_DISPLAY_H
#define EDIP_DISPLAY_H

#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_plane.h>

#include "../edip.h"
#include "proof.h"

#include "../compat.h"

#define EDIP_REFRESH_HZ 60

/**
 * struct edip_paper - when the ePaper was refreshed, and with what
 * @shown: hashes of the picture that it shows and of the one before
 * @known: it is certain to show the first
 * @wanted: a client has committed a frame
 * @first_commit: jiffies at the first commit since the worker ran, or 0;
 *	protected by &edip_display.frame_lock
 * @refreshed_at: jiffies
 * @repeats: refreshes in a row that only went back to the picture before
 */
struct edip_paper {
	u32 shown[2];
	bool known;
	bool wanted;
	unsigned long first_commit;
	u64 refreshed_at;
	unsigned int repeats;
};

/**
 * struct edip_display - the DRM device
 * @drm: the device
 * @plane: its one plane
 * @crtc: its one CRTC
 * @encoder: its one encoder
 * @connector: its one connector
 * @mode: its one mode, after rotation
 * @vblank: stands in for the interrupt, whatever the link does
 * @vblank_on: it is to go on ticking
 * @edip: the module; use it only in the worker or inside drm_dev_enter()
 * @model: its model
 * @rotation: degrees
 * @dither: use dithering on ePaper
 * @listener: for the core's events
 * @frame_lock: protects the next three
 * @frame: the newest picture, in the panel's orientation and colours
 * @damage: what the worker has not seen of it
 * @line: one row of a client's buffer
 * @work: the worker, which has the rest to itself
 * @stop: it is to return
 * @unproven: it is to check the shortcuts; may be set at any time
 * @epoch: of the planner's mirror
 * @planner: the planner
 * @proven: EDIP_CAN_*, as last checked, or the check's error
 * @can: those in use
 * @slices: one on the wire, and the next
 * @messages: theirs
 * @sent: slices so far
 * @lost: those that did not arrive whole
 * @proof: working space
 * @paper: the ePaper's state
 */
struct edip_display {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;
	struct hrtimer vblank;
	bool vblank_on;

	struct edip *edip;
	const struct edip_model *model;
	unsigned int rotation;
	bool dither;
	struct edip_listener listener;

	struct mutex frame_lock;	/* see above */
	u16 *frame;
	struct edip_rect damage;
	void *line;

	struct delayed_work work;
	bool stop;
	bool unproven;
	u32 epoch;
	struct edip_planner *planner;
	int proven;
	u32 can;
	struct edip_slice slices[2];
	struct edip_message messages[2];
	u32 sent, lost;
	struct edip_proof proof;
	struct edip_paper paper;
};

static inline struct edip_display *to_display(struct drm_device *drm)
{
	return container_of(drm, struct edip_display, drm);
}

/* kms.c */
int edip_kms_init(struct edip_display *display);

/* frame.c */
struct iosys_map;
struct drm_rect;
void edip_frame_copy(struct edip_display *display, const struct drm_plane_state *state,
		     const struct iosys_map *pixels, const struct drm_rect *clip);

/* flush.c */
void edip_flush_work(struct work_struct *work);
bool edip_flush_begin(struct edip_display *display);
void edip_flush_take_frame(struct edip_display *display);
bool edip_flush_send(struct edip_display *display, bool follow);

/* shortcuts.c */
bool edip_shortcuts_update(struct edip_display *display);
void edip_shortcuts_name(u32 can, char *text, size_t size);
#define EDIP_SHORTCUTS_TEXT 128

/* paper.c */
void edip_paper_work(struct work_struct *work);
void edip_paper_schedule(struct edip_display *display);
void edip_paper_finish(struct edip_display *display);

#endif
