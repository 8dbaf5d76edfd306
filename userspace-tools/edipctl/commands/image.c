// SPDX-License-Identifier: GPL-2.0
/* screenshot, show and convert */
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "../edipctl.h"
#include "../images/images.h"

int run_screenshot(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);
	struct bytes reply =
		device_hardcopy(&device, edip_rect(0, 0, device.info.width, device.info.height));
	struct image image;

	if (device.dialect.model->refreshes) {
		warnx("the eLABEL's image format is unpublished: saving its reply as it is");
		write_file(args[0], reply);
	} else {
		image = image_from_g16(reply, "the module's hardcopy", 0);
		image_save_png(&image, args[0]);
		release(image.pixels);
	}
	release(reply.data);
	return 0;
}

static struct image_request size_to_fit(void)
{
	const struct edip_model *model = options.model;

	if (!options.fit || options.fit_width)
		return (struct image_request){ options.picture, options.fit_width,
					       options.fit_height };
	if (!model && (options.device || device_exists(NULL)))
		model = device_open(options.device, O_RDONLY).dialect.model;
	if (!model) {
		model = &edip_models[EDIP_TFT43];
		warnx("fitting the %s; --model or --fit=WxH chooses another size", model->name);
	}
	return (struct image_request){ options.picture, model->width, model->height };
}

int run_convert(int count, char **args)
{
	struct image image;

	if (!has_suffix(args[1], ".g16") && !has_suffix(args[1], ".png"))
		refuse("%s: the name must end in .g16 or .png", args[1]);
	image = image_load(args[0], size_to_fit());
	if (has_suffix(args[1], ".png"))
		image_save_png(&image, args[1]);
	else
		write_file(args[1], image_to_g16(&image));
	return 0;
}

/* The whole screen, as its viewer sees it */
struct page {
	int rotation, width, height;
	u16 *pixels;
};

static struct page load_page(const struct device *device, const char *path)
{
	const struct edip_model *model = device->dialect.model;
	struct page page = { device_rotation(device), model->width, model->height };
	struct image image;

	if (page.rotation % 180)
		swap(page.width, page.height);
	image = image_load(path,
			   (struct image_request){ options.picture, page.width, page.height });
	page.pixels =
		image_centred(&image, page.width, page.height, model->four_greys, options.dither);
	image_release(&image);
	return page;
}

static void draw(const struct device *device, const struct page *page)
{
	const struct edip_model *model = device->dialect.model;
	struct edip_planner *planner =
		edip_plan_init(allocate(edip_plan_size(model)), &device->dialect, page->rotation);
	struct edip_plan_options plan = {
		.limits = edip_image_limits((int)device->info.packet_size), .preview = true,
	};
	static struct edip_slice slice;

	if (model->has_g16)
		plan.found = device_trials(device, &device->dialect,
					   EDIP_CAN_LAYER | EDIP_CAN_TURN | EDIP_CAN_BE_TIMED)
				     ->found;
	edip_plan_configure(planner, &plan);
	edip_plan_update(planner, page->pixels, edip_rect(0, 0, page->width, page->height));
	while (edip_plan_slice(planner, &slice, false))
		device_write(device, &(struct edip_batch){ NULL, slice.buf, slice.len, slice.len });
	release(planner);
}

/* FNV-1a, and never 0 */
static u64 tag_of(const struct page *page)
{
	u64 hash = 0xcbf29ce484222325;

	for (int i = 0; i < page->width * page->height; i++)
		hash = (hash ^ page->pixels[i]) * 0x100000001b3;
	return hash ?: 1;
}

int run_show(int count, char **args)
{
	struct device device = device_open(options.device, O_RDWR | O_NONBLOCK);
	struct page page = load_page(&device, args[0]);
	struct edip_batch batch = device_batch(&device.dialect);
	bool is_paper = device.dialect.model->refreshes;
	u64 tag = tag_of(&page);

	/* Two at once would leave a mixture, under the tag of one. */
	flock(device.fd, LOCK_EX);
	device_share_screen(&device);
	if (is_paper && !options.force && device_tag(&device) == tag)
		return 0;
	edip_batch_add(&batch, EDIP_OP_TERMINAL_OFF);
	edip_batch_add(&batch, EDIP_OP_PAPER_AUTO, 0, 0);
	edip_batch_add(&batch, EDIP_OP_DOT_SIZE, 1, 1);
	device_write(&device, &batch);
	draw(&device, &page);

	batch = device_batch(&device.dialect);
	edip_batch_add(&batch, EDIP_OP_PAPER_REFRESH);
	edip_batch_native_defaults(&batch);
	device_write(&device, &batch);
	if (is_paper)
		ioctl(device.fd, EDIP_IOC_SET_TAG, &tag);
	return 0;
}
