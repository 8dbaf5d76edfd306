// SPDX-License-Identifier: GPL-2.0
/*
 * The copy of the module's flash that the planner draws from. The firmware loader
 * brings it, by the CRC and size that the module reports. It is used only if it is
 * whole, is that module's, and some of its characters read back right.
 */
#include <linux/firmware.h>
#include <linux/moduleparam.h>
#include <linux/slab.h>

#include "display.h"

/*
 * The root file system may be mounted after us, so a missing file is looked for again.
 * Debian's kernels log each failure, so that ends.
 */
#define FIRST_RETRY	(4UL * HZ)
#define LAST_RETRY	(64UL * HZ)
#define AFTER_RESUME	(10 * HZ)

static bool dictionary = true;
module_param(dictionary, bool, 0644);
MODULE_PARM_DESC(dictionary, "Draw from the module's flash if its copy is installed (default: on)");

static const char missing[] = "there is no such firmware file";

static void retry_timer(struct work_struct *work)
{
	edip_wake_worker(container_of(work, struct edip_display, store.timer.work));
}

void edip_store_init(struct edip_display *display)
{
	INIT_DELAYED_WORK(&display->store.timer, retry_timer);
}

void edip_store_free(struct edip_display *display)
{
	struct edip_store *store = &display->store;

	kvfree(store->dictionary);
	kvfree(store->flash.memory);
	store->dictionary = NULL;
	store->flash = (struct edip_flash){ };
}

/* These return why the dictionary cannot be used, or NULL. */
static const char *compare(struct edip_display *display, const struct edip_status *status)
{
	const struct edip_flash *flash = &display->store.flash;

	if (flash->model != display->model)
		return "it is for another model";
	if (status->flash_crc != status->flash_crc_expected)
		return "the module's flash is damaged";
	if (flash->crc != status->flash_crc || !edip_flash_has_name(flash, status->project))
		return "the module's flash holds something else";
	return NULL;
}

static const char *read_file(struct edip_display *display, const struct firmware *file,
			     const struct edip_status *status)
{
	struct edip_store *store = &display->store;

	if (file->size > 2048UL * status->flash_kb)
		return "it is larger than the flash";
	store->flash.memory = kvmalloc(edip_flash_memory(file->size), GFP_KERNEL | __GFP_NOWARN);
	store->dictionary = kvzalloc(sizeof(*store->dictionary), GFP_KERNEL | __GFP_NOWARN);
	if (!store->flash.memory || !store->dictionary)
		return "there is no memory for it";

	switch (edip_flash_read(&store->flash, file->data, file->size)) {
	case 0:
		break;
	case -ENODATA:
		return "it is cut short";
	default:
		return "it is damaged";
	}
	edip_dictionary_build(store->dictionary, &store->flash, display->model, display->rotation);
	return store->dictionary->pieces ? NULL : "it has no fonts to draw from";
}

static const char *load(struct edip_display *display, const struct edip_status *status)
{
	const struct firmware *file;
	const char *why;

	/* This way of asking never waits for a helper in user space. */
	if (request_firmware_direct(&file, display->store.name, display->drm.dev))
		return missing;
	why = read_file(display, file, status);
	release_firmware(file);
	return why;
}

static void enter(struct edip_display *display, enum edip_store_state state)
{
	struct edip_store *store = &display->store;

	store->state = state;
	/* The planner must let go of the dictionary before that is freed. */
	edip_flush_configure(display);
	mutex_lock(&display->frame_lock);
	strscpy(store->in_use, state == EDIP_STORE_IN_USE ? store->name : "none",
		sizeof(store->in_use));
	mutex_unlock(&display->frame_lock);
}

static void do_without(struct edip_display *display, const char *why)
{
	struct edip_store *store = &display->store;
	bool again = why == missing && store->retry_delay <= LAST_RETRY;

	enter(display, again ? EDIP_STORE_MISSING : EDIP_STORE_REFUSED);
	edip_store_free(display);
	store->retry_at = jiffies + (again ? store->retry_delay : 0);
	if (again)
		store->retry_delay *= 4;
	if (store->said != why)
		dev_info(display->edip->dev, "drawing without the dictionary %s: %s\n", store->name,
			 why);
	store->said = why;
}

/* Forgets what belonged to another flash. */
static void choose_name(struct edip_display *display, const struct edip_status *status)
{
	struct edip_store *store = &display->store;
	char name[sizeof(store->name)];
	bool reload = xchg(&store->reload, 0);

	snprintf(name, sizeof(name), EDIP_FLASH_COPY, status->flash_crc_expected,
		 status->flash_used);
	if (!reload && !strcmp(name, store->name))
		return;
	edip_store_free(display);
	strscpy(store->name, name, sizeof(store->name));
	store->said = NULL;
	store->retry_delay = FIRST_RETRY;
	store->retry_at = jiffies;
}

/* Returns 0, with the outcome in the state, or an error of the link. */
static int check(struct edip_display *display)
{
	static const char in_use[] = "";
	struct edip_proof *proof = &display->trials.proof;
	struct edip_store *store = &display->store;
	struct edip_status status;
	const char *why = NULL;
	int ret;

	edip_get_status(display->edip, &status);
	choose_name(display, &status);
	if (!READ_ONCE(dictionary)) {
		why = "it is switched off";
	} else if (!store->dictionary && store->said && time_before(jiffies, store->retry_at)) {
		enter(display, EDIP_STORE_MISSING);
		return 0;
	} else if (!store->dictionary) {
		why = load(display, &status);
	}
	if (!why)
		why = compare(display, &status);
	if (why) {
		do_without(display, why);
		return 0;
	}

	WRITE_ONCE(display->edip->fonts_used, true);
	edip_plan_forget(display->planner);
	ret = edip_prove_dictionary(proof, store->dictionary);
	if (ret == -ENOMSG || ret == -EILSEQ || ret == -ETIMEDOUT) {
		do_without(display, "its characters do not read back right");
		return ret == -ETIMEDOUT ? ret : 0;
	}
	if (!ret)
		ret = edip_measure_text(proof, store->dictionary, &display->pace);
	if (ret)
		return ret;

	enter(display, EDIP_STORE_IN_USE);
	if (store->said != in_use)
		dev_info(display->edip->dev, "drawing from the dictionary %s, with %u pieces\n",
			 store->name, store->dictionary->pieces);
	store->said = in_use;
	return 0;
}

/* Returns false if the check must be made again. */
bool edip_store_update(struct edip_display *display)
{
	struct edip_store *store = &display->store;

	if (xchg(&store->recheck, 0) ||
	    (store->state == EDIP_STORE_MISSING && time_after_eq(jiffies, store->retry_at)))
		enter(display, EDIP_STORE_UNCHECKED);
	if (store->state == EDIP_STORE_UNCHECKED && check(display))
		return false;
	if (store->state == EDIP_STORE_MISSING)
		mod_delayed_work(system_dfl_wq, &store->timer,
				 max_t(long, store->retry_at - jiffies, 0) + 1);
	return true;
}

/* While the system resumes, its file systems may not answer yet. */
void edip_store_postpone(struct edip_display *display)
{
	display->store.retry_at = jiffies + AFTER_RESUME;
}

void edip_store_name(struct edip_picture *picture, char *name, size_t size)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);

	mutex_lock(&display->frame_lock);
	strscpy(name, *display->store.in_use ? display->store.in_use : "none", size);
	mutex_unlock(&display->frame_lock);
}

void edip_store_reload(struct edip_picture *picture)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);

	WRITE_ONCE(display->store.reload, 1);
	xchg(&display->store.recheck, 1);
	edip_wake_worker(display);
}
