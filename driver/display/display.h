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
#include "../planner/dictionary/dictionary.h"
#include "../planner/pace.h"
#include "../trials/trials.h"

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
 * struct edip_vblank - a timer in place of the interrupt that the modules lack
 * @timer: the timer
 * @on: it is to go on ticking
 */
struct edip_vblank {
	struct hrtimer timer;
	bool on;
};

/*
 * The dictionary. Any state goes to DUE when the module has been connected.
 *
 *	      the file is the module's           it passes
 *	DUE -------------------------> ON_TRIAL ----------> IN_USE
 *	 | ^ \                             |
 *	 | |  +-------------------------> REFUSED
 *	 v | after a while    anything else
 *	MISSING
 */
enum edip_dictionary_state {
	EDIP_DICTIONARY_DUE,
	EDIP_DICTIONARY_MISSING,
	EDIP_DICTIONARY_ON_TRIAL,
	EDIP_DICTIONARY_REFUSED,
	EDIP_DICTIONARY_IN_USE,
};

/**
 * struct edip_flash_copy - the copy of the module's flash, which is the dictionary
 * @state: its state
 * @reload: the file is to be read again; may be set at any time
 * @name: of the file that the module's flash would have
 * @in_use: that name, or "none"; protected by &edip_display.frame_lock
 * @logged: the outcome that the log has for that name: 0, an error, or 1 for none yet
 * @retry_at: jiffies before which the file is not looked for
 * @timer: starts the worker then
 * @retry_delay: the jiffies from then to the time after
 * @flash: the file's contents
 * @index: their index, or NULL
 */
struct edip_flash_copy {
	enum edip_dictionary_state state;
	int reload;
	char name[32], in_use[32];
	int logged;
	unsigned long retry_at;
	struct delayed_work timer;
	unsigned long retry_delay;
	struct edip_flash flash;
	struct edip_dictionary *index;
};

/**
 * struct edip_repair - when the picture is sent again, in case of faults
 * @timer: starts the worker once the link has been idle
 * @due: it has run out
 * @faults: the link's count when the last refresh began
 * @fault_at: jiffies when the count last rose, or 0
 * @drawn: something has been drawn since the last refresh began
 * @running: a refresh is in progress
 * @done: how far it has got
 * @ended_at: jiffies when the last one ended, or at the probe
 * @rest: the jiffies after that which @timer has been set for
 * @count: refreshes so far
 */
struct edip_repair {
	struct delayed_work timer;
	bool due;
	u32 faults;
	unsigned long fault_at;
	bool drawn, running;
	int done;
	unsigned long ended_at, rest;
	u32 count;
};

/**
 * struct edip_twin - a display's offer of its trials' results; twins.c has the lock
 * @node: in the list of offers, or empty
 * @kind: what must be the same for another display to take them
 * @is_ready: the trials have ended
 * @results: theirs
 */
struct edip_twin {
	struct list_head node;
	struct edip_twin_kind {
		const void *line;
		char version[64];
		struct edip_image_limits limits;
		int rotation;
		u32 skip;
		bool unchecked;
	} kind;
	bool is_ready;
	struct edip_trial_results results;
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
 * @edip: the module; use it only in the worker or inside drm_dev_enter()
 * @model: its model
 * @rotation: degrees
 * @dither: use dithering on ePaper
 * @pass_damage_on: the fbdev emulation's own work, which ours precedes
 * @listener: for the core's events
 * @picture: our services to the other children
 * @frame_lock: protects the next six
 * @frame: the newest picture, in the panel's colours
 * @damage: what the worker has not seen of it
 * @line: one row of a client's buffer
 * @commits: those so far
 * @committed_at: the time of the last, in nanoseconds; 0 on ePaper, which has its own way to wait
 * @converted: their pixels
 * @leaving: the driver is being unbound, so nobody is to wait for it
 * @syncs_asked: counts the callers that want to know when the picture has arrived
 * @syncs_done: that count when the worker took the frame that last arrived
 * @work: the worker, which has the rest to itself
 * @stop: it is to return; may be set at any time
 * @epoch: of the planner's shadow
 * @connection: the one that the trials are for
 * @resets: the module's count of them at that connection
 * @planner: the planner
 * @found: the findings in use
 * @pace: the module's speed
 * @slices: one on the wire, and the next
 * @messages: theirs
 * @sent: slices so far
 * @lost: those that did not arrive whole
 * @trials: what the module can do
 * @twin: their results, for others on its RS-485 line
 * @has_patterns: theirs may be on the panel, and so its light is off
 * @dictionary: the copy of its flash
 * @repair: for faults that no checksum shows
 * @paper: the ePaper's state
 */
struct edip_display {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;
	struct edip_vblank vblank;

	struct edip *edip;
	const struct edip_model *model;
	unsigned int rotation;
	bool dither;
	work_func_t pass_damage_on;
	struct edip_listener listener;
	struct edip_picture picture;

	struct mutex frame_lock;	/* see above */
	u16 *frame;
	struct edip_rect damage;
	void *line;
	u32 commits;
	s64 committed_at;
	u64 converted;

	bool leaving;
	atomic_t syncs_asked;
	int syncs_done;

	struct delayed_work work;
	bool stop;
	u32 epoch, connection, resets;
	struct edip_planner *planner;
	struct edip_findings found;
	struct edip_pace pace;
	struct edip_slice slices[2];
	struct edip_message messages[2];
	u32 sent, lost;
	struct edip_trials trials;
	struct edip_twin twin;
	bool has_patterns;
	struct edip_flash_copy dictionary;
	struct edip_repair repair;
	struct edip_paper paper;
};

static inline void edip_wake_worker(struct edip_display *display)
{
	queue_delayed_work(system_dfl_wq, &display->work, 0);
}

static inline struct edip_display *to_display(struct drm_device *drm)
{
	return container_of(drm, struct edip_display, drm);
}

/* kms.c */
int edip_kms_init(struct edip_display *display);

/* vblank.c */
int edip_vblank_init(struct edip_display *display);
void edip_vblank_stop(struct edip_display *display);
int edip_vblank_enable(struct drm_crtc *crtc);
void edip_vblank_disable(struct drm_crtc *crtc);
bool edip_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq);

/* fbdev.c */
int devm_edip_fbdev_setup(struct device *dev, struct edip_display *display);
void edip_fbdev_flush(struct drm_device *drm);

/* frame.c */
void edip_frame_update(struct edip_display *display, const struct drm_plane_state *old,
		       struct drm_plane_state *state);
u32 edip_frame_read(struct edip_picture *picture, u16 *pixels);

/* flush.c */
bool edip_flush_begin(struct edip_display *display);
void edip_flush_configure(struct edip_display *display);
void edip_flush_take_frame(struct edip_display *display);
int edip_flush_send(struct edip_display *display, bool follow);
int edip_flush_one(struct edip_display *display);
int edip_flush_run(struct edip_display *display, struct edip_xfer *xfer);

/* twins.c */
int edip_twins_consult(struct edip_display *display);
void edip_twins_publish(struct edip_display *display);
void edip_twins_withdraw(struct edip_display *display);

/* trials.c */
void edip_display_trials_init(struct edip_display *display);
int edip_display_trials_run(struct edip_display *display);
void edip_shortcuts_name(u32 can, char *text, size_t size);
#define EDIP_SHORTCUTS_TEXT 160

/* dictionary.c */
#if IS_ENABLED(CONFIG_EDIP_DICTIONARY)
void edip_dictionary_find(struct edip_display *display);
void edip_dictionary_take_verdict(struct edip_display *display);
void edip_dictionary_free(struct edip_display *display);
#else
static inline void edip_dictionary_find(struct edip_display *display) { }
static inline void edip_dictionary_take_verdict(struct edip_display *display) { }
static inline void edip_dictionary_free(struct edip_display *display) { }
#endif

/* repair.c */
void edip_repair_init(struct edip_display *display);
bool edip_repair_step(struct edip_display *display);

/* sync.c */
int edip_sync_wait(struct edip_picture *picture, unsigned int timeout_ms, const bool *abandon);
void edip_sync_done(struct edip_display *display, int asked);

/* worker.c */
void edip_tft_work(struct work_struct *work);

/* paper.c */
void edip_paper_work(struct work_struct *work);
void edip_paper_schedule(struct edip_display *display);
void edip_paper_finish(struct edip_display *display);

#endif
