// SPDX-License-Identifier: GPL-2.0
/* The table of models. */
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/string.h>

#include "model.h"

#define EDIP_TFT_COMMON							\
	.default_baud = 115200, .min_baud = 2400, .max_baud = 230400,	\
	.clocking = { { 200000, 3000000, 100000, 400000, 6, 10 },	\
		      { 200000, 3000000, 100000, 400000, 6, 10 } },	\
	.wide_coordinates = true, .has_g16 = true, .has_pins = true

const struct edip_model edip_models[EDIP_MODELS] = {
	[EDIP_TFT32] = {
		.id = EDIP_TFT32, .name = "eDIPTFT32", .compatible = "displayvisions,ediptft32",
		.width = 320, .height = 240, .width_mm = 65, .height_mm = 49,
		EDIP_TFT_COMMON,
	},
	[EDIP_TFT43] = {
		.id = EDIP_TFT43, .name = "eDIPTFT43", .compatible = "displayvisions,ediptft43",
		.width = 480, .height = 272, .width_mm = 95, .height_mm = 54,
		EDIP_TFT_COMMON,
	},
	[EDIP_TFT57] = {
		.id = EDIP_TFT57, .name = "eDIPTFT57", .compatible = "displayvisions,ediptft57",
		.width = 640, .height = 480, .width_mm = 115, .height_mm = 86,
		.has_layer = true, EDIP_TFT_COMMON,
	},
	[EDIP_TFT70] = {
		.id = EDIP_TFT70, .name = "eDIPTFT70", .compatible = "displayvisions,ediptft70",
		.width = 800, .height = 480, .width_mm = 152, .height_mm = 91,
		EDIP_TFT_COMMON,
	},
	[EDIP_LABEL20] = {
		.id = EDIP_LABEL20, .name = "eLABEL20", .compatible = "displayvisions,elabel20",
		.width = 172, .height = 72,
		.default_baud = 38400, .min_baud = 1200, .max_baud = 115200,
		.clocking = { { 38000, 38000, 38000, 38000, 80, 80 },
			      { 100000, 100000, 100000, 100000, 10, 10 } },
		.four_greys = true, .refreshes = true, .powers_down = true,
	},
};
EXPORT_SYMBOL_GPL(edip_models);

/* The eDIP128, 160, 240 and 320 have the same packets as our models, but other commands. */
bool edip_is_monochrome(const char *version)
{
	const char *name = strstr(version, "eDIP");

	return name && isdigit(name[strlen("eDIP")]);
}

/**
 * edip_parse_version - read a version string
 * @text: such as "EA eDIPTFT43-A V1.0 Rev.A TP+"
 * @dialect: receives the model and the version; 1.0 if the string has none
 *
 * Return: whether the string names a model that we know.
 */
bool edip_parse_version(const char *text, struct edip_dialect *dialect)
{
	const char *v = strstr(text, " V");

	dialect->version = 10;
	if (v && isdigit(v[2]) && v[3] == '.' && isdigit(v[4]))
		dialect->version = (v[2] - '0') * 10 + v[4] - '0';

	for (unsigned int i = 0; i < EDIP_MODELS; i++) {
		if (strstr(text, edip_models[i].name)) {
			dialect->model = &edip_models[i];
			return true;
		}
	}
	return false;
}
