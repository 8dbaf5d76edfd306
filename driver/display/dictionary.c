// SPDX-License-Identifier: GPL-2.0
/*
 * The copy of the module's flash that the planner draws from. The firmware loader
 * brings it, by the CRC and size that the module reports. It is used only if it is
 * whole, is that module's, and passes its trial. display.h draws the states.
 */
#include <linux/firmware.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "display.h"

/*
 * The root file system may be mounted after us, so a missing file is looked for again.
 * Debian's kernels log each failure, so that ends.
 */
#define FIRST_RETRY	(4UL * HZ)
#define LAST_RETRY	(64UL * HZ)
#define NOTHING_LOGGED	1

static bool dictionary = true;
module_param(dictionary, bool, 0644);
MODULE_PARM_DESC(dictionary, "Draw from the module's flash if its copy is installed (default: on)");

static const char *reason(int error)
{
	switch (error) {
	case -EPERM:
		return "it is switched off";
	case -ENOENT:
		return "there is no such firmware file";
	case -EFBIG:
		return "it is larger than the flash";
	case -ENOMEM:
		return "there is no memory for it";
	case -ENODATA:
		return "it is cut short";
	case -ENOKEY:
		return "it has no fonts to draw from";
	case -ENODEV:
		return "it is for another model";
	case -EIO:
		return "the module's flash is damaged";
	case -ESTALE:
		return "the module's flash holds something else";
	default:
		return "it is damaged";
	}
}

void edip_dictionary_free(struct edip_display *display)
{
	struct edip_flash_copy *copy = &display->dictionary;

	display->trials.fonts = NULL;
	kvfree(copy->index);
	kvfree(copy->flash.memory);
	copy->index = NULL;
	copy->flash = (struct edip_flash){ };
}

static int compare(struct edip_display *display, const struct edip_status *status)
{
	const struct edip_flash *flash = &display->dictionary.flash;

	if (flash->model != display->model)
		return -ENODEV;
	if (status->flash_crc != status->flash_crc_expected)
		return -EIO;
	if (flash->crc != status->flash_crc || !edip_flash_has_name(flash, status->project))
		return -ESTALE;
	return 0;
}

static int read_file(struct edip_display *display, const struct firmware *file,
		     const struct edip_status *status)
{
	struct edip_flash_copy *copy = &display->dictionary;
	int ret;

	if (file->size > 2048UL * status->flash_kb)
		return -EFBIG;
	copy->flash.memory = kvmalloc(edip_flash_memory(file->size), GFP_KERNEL | __GFP_NOWARN);
	copy->index = kvzalloc(sizeof(*copy->index), GFP_KERNEL | __GFP_NOWARN);
	if (!copy->flash.memory || !copy->index)
		return -ENOMEM;
	ret = edip_flash_read(&copy->flash, file->data, file->size);
	if (ret)
		return ret;

	edip_dictionary_begin(copy->index, &copy->flash, display->model, display->rotation);
	while (edip_dictionary_add_next(copy->index)) {
		if (READ_ONCE(display->stop))
			return -ECANCELED;
		cond_resched();
	}
	return copy->index->pieces ? 0 : -ENOKEY;
}

struct fetch {
	struct work_struct work;
	bool done;
	struct edip_display *display;
	const struct firmware *file;
};

static void fetch_file(struct work_struct *work)
{
	struct fetch *fetch = container_of(work, struct fetch, work);

	/* This way of asking never waits for a helper in user space. */
	request_firmware_direct(&fetch->file, fetch->display->dictionary.name,
				fetch->display->drm.dev);
	WRITE_ONCE(fetch->done, true);
	wake_up_all(&fetch->display->edip->changed);
}

/* The disk may sleep before our worker is stopped, so a work that is frozen first reads it. */
static int load(struct edip_display *display, const struct edip_status *status)
{
	struct fetch fetch = { .display = display };
	int ret = -ENOENT;

	INIT_WORK_ONSTACK(&fetch.work, fetch_file);
	queue_work(system_freezable_wq, &fetch.work);
	wait_event_idle(display->edip->changed, READ_ONCE(fetch.done) || READ_ONCE(display->stop));
	if (cancel_work_sync(&fetch.work))
		ret = -ECANCELED;
	destroy_work_on_stack(&fetch.work);
	if (fetch.file)
		ret = read_file(display, fetch.file, status);
	release_firmware(fetch.file);
	return ret;
}

static void enter(struct edip_display *display, enum edip_dictionary_state state)
{
	struct edip_flash_copy *copy = &display->dictionary;

	copy->state = state;
	/* The planner must let go of the dictionary before that is freed. */
	edip_flush_configure(display);
	mutex_lock(&display->frame_lock);
	strscpy(copy->in_use, state == EDIP_DICTIONARY_IN_USE ? copy->name : "none",
		sizeof(copy->in_use));
	mutex_unlock(&display->frame_lock);
}

static void do_without(struct edip_display *display, int error)
{
	struct edip_flash_copy *copy = &display->dictionary;
	bool again = error == -ENOENT && copy->retry_delay <= LAST_RETRY;

	edip_dictionary_free(display);
	if (error == -ECANCELED)
		return;
	enter(display, again ? EDIP_DICTIONARY_MISSING : EDIP_DICTIONARY_REFUSED);
	if (again) {
		copy->retry_at = jiffies + copy->retry_delay;
		copy->retry_delay *= 4;
	}
	if (copy->logged != error)
		dev_info(display->edip->dev, "drawing without the dictionary %s: %s\n", copy->name,
			 reason(error));
	copy->logged = error;
}

/* Forgets what belonged to another flash. */
static void choose_name(struct edip_display *display, const struct edip_status *status, bool reload)
{
	struct edip_flash_copy *copy = &display->dictionary;
	char name[sizeof(copy->name)];

	snprintf(name, sizeof(name), EDIP_FLASH_COPY, status->flash_crc_expected,
		 status->flash_used);
	if (!reload && !strcmp(name, copy->name))
		return;
	edip_dictionary_free(display);
	edip_trials_use_fonts(&display->trials, NULL);
	strscpy(copy->name, name, sizeof(copy->name));
	copy->logged = NOTHING_LOGGED;
	copy->retry_delay = FIRST_RETRY;
	copy->retry_at = jiffies;
}

static void look_for_file(struct edip_display *display, bool reload)
{
	struct edip_flash_copy *copy = &display->dictionary;
	struct edip_status status;
	int ret = 0;

	enter(display, EDIP_DICTIONARY_DUE);
	edip_get_status(display->edip, &status);
	choose_name(display, &status, reload);

	if (!READ_ONCE(dictionary)) {
		ret = -EPERM;
	} else if (!copy->index && time_before(jiffies, copy->retry_at)) {
		enter(display, EDIP_DICTIONARY_MISSING);
		return;
	} else if (!copy->index) {
		ret = load(display, &status);
	}
	if (!ret)
		ret = compare(display, &status);
	if (ret) {
		do_without(display, ret);
		return;
	}
	WRITE_ONCE(display->edip->fonts_used, true);
	edip_trials_use_fonts(&display->trials, &copy->index->fonts);
	enter(display, EDIP_DICTIONARY_ON_TRIAL);
}

/* Looks for the file if that is due, and makes its trial due. */
void edip_dictionary_find(struct edip_display *display)
{
	struct edip_flash_copy *copy = &display->dictionary;
	bool reload = xchg(&copy->reload, 0);

	if (copy->state == EDIP_DICTIONARY_MISSING && time_after_eq(jiffies, copy->retry_at))
		copy->state = EDIP_DICTIONARY_DUE;
	if (reload || copy->state == EDIP_DICTIONARY_DUE)
		look_for_file(display, reload);
	if (copy->state == EDIP_DICTIONARY_MISSING)
		mod_delayed_work(system_freezable_wq, &copy->timer,
				 max_t(long, copy->retry_at - jiffies, 0) + 1);
}

/* The trials have run, and have logged it if this one has failed. */
void edip_dictionary_take_verdict(struct edip_display *display)
{
	struct edip_flash_copy *copy = &display->dictionary;
	bool passed = display->found.can & EDIP_CAN_DICTIONARY;

	if (!passed && display->trials.fonts) {
		enter(display, EDIP_DICTIONARY_REFUSED);
		edip_dictionary_free(display);
		copy->logged = NOTHING_LOGGED;
	}
	if (copy->state != EDIP_DICTIONARY_ON_TRIAL)
		return;
	enter(display, EDIP_DICTIONARY_IN_USE);
	if (copy->logged)
		dev_info(display->edip->dev, "drawing from the dictionary %s, with %u pieces\n",
			 copy->name, copy->index->pieces);
	copy->logged = 0;
}
