// SPDX-License-Identifier: GPL-2.0
/* screenshot, show and convert */
#include <fcntl.h>

#include "../../driver/planner/colour.h"
#include "edipctl.h"

int run_screenshot(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);
	struct bytes reply = device_hardcopy(&device, device.info.width, device.info.height);
	struct image image;

	if (device.dialect.model->paper) {
		warnx("the eLABEL's image format is unpublished: saving its reply as it is");
		write_file(args[0], reply);
	} else {
		image = image_from_g16(reply, "the module's hardcopy");
		image_save_png(&image, args[0]);
		free(image.pixels);
	}
	free(reply.data);
	return 0;
}

int run_convert(int count, char **args)
{
	const char *suffix = strrchr(args[1], '.') ?: "";
	struct image image;
	struct bytes g16;

	if (strcasecmp(suffix, ".g16") != 0 && strcasecmp(suffix, ".png") != 0)
		errx(EXIT_INPUT, "%s: the name must end in .g16 or .png", args[1]);
	image = image_load(args[0]);
	if (!strcasecmp(suffix, ".png")) {
		image_save_png(&image, args[1]);
	} else {
		g16 = image_to_g16(&image);
		write_file(args[1], g16);
		free(g16.data);
	}
	free(image.pixels);
	return 0;
}

static u32 blend(u32 pixel, u32 background)
{
	u32 alpha = pixel >> 24, result = 0;

	for (int shift = 0; shift < 24; shift += 8)
		result |= ((pixel >> shift & 0xff) * alpha +
			   (background >> shift & 0xff) * (255 - alpha)) /
				  255
			  << shift;
	return result;
}

/* The image goes in the middle, on black, or on white paper. */
static u16 *compose(const struct image *image, const struct edip_model *model)
{
	int left = (model->width - image->width) / 2, top = (model->height - image->height) / 2;
	u16 *frame = allocate(sizeof(u16) * model->width * model->height), *to = frame;

	for (int y = -top; y < model->height - top; y++) {
		for (int x = -left; x < model->width - left; x++) {
			bool inside = x >= 0 && x < image->width && y >= 0 && y < image->height;
			u32 pixel = blend(inside ? image->pixels[y * image->width + x] : 0,
					  model->paper ? 0xffffff : 0);

			*to++ = model->paper ? edip_to_grey(pixel, x, y, options.dither) :
					       edip_narrow(pixel);
		}
	}
	return frame;
}

static void draw(const struct device *device, const u16 *frame)
{
	const struct edip_model *model = device->dialect.model;
	struct edip_planner *planner =
		edip_plan_init(allocate(edip_plan_size(model)), &device->dialect);
	struct edip_plan_options plan = { .packet_size = device->info.packet_size,
					  .preview = true };
	static struct edip_slice slice;

	if (!model->paper)
		plan.can = max(device_prove(device, &device->dialect), 0) & ~EDIP_CAN_LAYER;
	edip_plan_configure(planner, &plan);
	edip_plan_update(planner, frame, edip_rect(0, 0, model->width, model->height));
	while (edip_plan_slice(planner, &slice, false))
		device_write(device, &(struct edip_batch){ NULL, slice.buf, slice.len, slice.len });
	free(planner);
}

int run_show(int count, char **args)
{
	struct image image = image_load(args[0]);
	struct device device = device_open(options.device, O_RDWR | O_NONBLOCK);
	const struct edip_model *model = device.dialect.model;
	struct edip_batch batch = device_batch(&device.dialect);
	u16 *frame;

	if (image.width > model->width || image.height > model->height)
		errx(EXIT_INPUT, "%s: %dx%d pixels do not fit on the %dx%d screen", args[0],
		     image.width, image.height, model->width, model->height);
	frame = compose(&image, model);
	device_share_screen(&device);
	edip_batch_add(&batch, EDIP_OP_TERMINAL_OFF);
	edip_batch_add(&batch, EDIP_OP_PAPER_AUTO, 0, 0);
	edip_batch_add(&batch, EDIP_OP_DOT_SIZE, 1, 1);
	device_write(&device, &batch);
	draw(&device, frame);

	batch = device_batch(&device.dialect);
	edip_batch_add(&batch, EDIP_OP_PAPER_REFRESH);
	edip_batch_native_defaults(&batch);
	device_write(&device, &batch);
	free(frame);
	free(image.pixels);
	return 0;
}
