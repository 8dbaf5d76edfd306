// SPDX-License-Identifier: GPL-2.0
/* Lets a program wait until the panel shows what has been drawn. */
#include <linux/fb.h>

#include <drm/drm_atomic.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_modeset_lock.h>

#include "display.h"

/* A commit that did not block may not have reached the frame yet. */
static int wait_for_commit(struct drm_crtc *crtc)
{
	struct drm_crtc_commit *commit;
	int ret = drm_modeset_lock_single_interruptible(&crtc->mutex);

	if (ret)
		return ret;
	commit = crtc->state->commit;
	if (commit)
		drm_crtc_commit_get(commit);
	drm_modeset_unlock(&crtc->mutex);
	if (!commit)
		return 0;
	ret = wait_for_completion_interruptible(&commit->hw_done);
	drm_crtc_commit_put(commit);
	return ret;
}

/* Returns 0 once the picture has arrived, -EAGAIN while it may yet, or why it will not. */
static int verdict(struct edip_display *display, int asked, const bool *abandon)
{
	struct edip_status status;

	if (READ_ONCE(display->syncs_done) - asked >= 0)
		return 0;
	if (READ_ONCE(*abandon) || READ_ONCE(display->leaving))
		return -ENODEV;
	edip_get_status(display->edip, &status);
	if (!status.up)
		return -ENOLINK;
	return status.native ? -EBUSY : -EAGAIN;
}

int edip_sync_wait(struct edip_picture *picture, unsigned int timeout_ms, const bool *abandon)
{
	struct edip_display *display = container_of(picture, struct edip_display, picture);
	long left = timeout_ms ? msecs_to_jiffies(timeout_ms) : MAX_SCHEDULE_TIMEOUT;
	int asked, ret;

	edip_fbdev_flush(&display->drm);
	ret = wait_for_commit(&display->crtc);
	if (ret)
		return ret;
	asked = atomic_inc_return(&display->syncs_asked);
	/* An ePaper need not wait for its frame to settle any longer. */
	mod_delayed_work(system_dfl_wq, &display->work, 0);

	left = wait_event_interruptible_timeout(display->edip->changed,
						(ret = verdict(display, asked, abandon)) != -EAGAIN,
						left);
	if (left < 0)
		return timeout_ms ? -EINTR : -ERESTARTSYS;
	return left ? ret : -ETIMEDOUT;
}

/* The panel shows the frame that was the newest when the count was @asked, or a later one. */
void edip_sync_done(struct edip_display *display, int asked)
{
	WRITE_ONCE(display->syncs_done, asked);
	wake_up_all(&display->edip->changed);
}
