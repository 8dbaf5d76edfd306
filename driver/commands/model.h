/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EDIP_MODEL_H
#define EDIP_MODEL_H

#include <linux/bits.h>
#include <linux/types.h>

enum edip_model_id {
	EDIP_TFT32,
	EDIP_TFT43,
	EDIP_TFT57,
	EDIP_TFT70,
	EDIP_LABEL20,
	EDIP_MODELS
};

#define EDIP_BYTE_PAUSE_US 100

/**
 * struct edip_clocking - what a module's SPI and I2C interfaces can take
 * @spi_hz: fastest SPI clock without pauses
 * @spi_paused_hz: fastest SPI clock with EDIP_BYTE_PAUSE_US between bytes
 * @i2c_hz: fastest I2C clock without pauses
 * @i2c_paused_hz: fastest I2C clock with that pause
 * @read_pause_us: the datasheet's pause before each byte that is read
 * @ack_pause_us: the pause that we make where we can, since real modules need it for their ACK
 */
struct edip_clocking {
	u32 spi_hz;
	u32 spi_paused_hz;
	u32 i2c_hz;
	u32 i2c_paused_hz;
	u32 read_pause_us;
	u32 ack_pause_us;
};

/**
 * struct edip_model - everything that differs between models
 * @id: index in edip_models[], and the model's bit in the command table
 * @name: as it appears in the module's version string
 * @compatible: device-tree name
 * @width: in pixels
 * @height: in pixels
 * @width_mm: of the active area, or 0 if unknown
 * @height_mm: of the active area, or 0 if unknown
 * @default_baud: with the strap pins open
 * @min_baud: slowest strap setting
 * @max_baud: fastest strap setting
 * @clocking: limits without and with the turbo strap
 * @wide_coordinates: they take two bytes, and not one
 * @has_g16: takes G16 images, and keeps fonts in a .DF file
 * @four_greys: has those, and no colours
 * @refreshes: an ePaper, which shows nothing new until a slow refresh, and keeps it without power
 * @powers_down: has ESC PD, and may need waking
 * @has_pins: has ports, analogue inputs and a backlight, and may have touch
 * @has_layer: may have an off-screen layer
 */
struct edip_model {
	enum edip_model_id id;
	const char *name;
	const char *compatible;
	u16 width, height;
	u16 width_mm, height_mm;
	u32 default_baud, min_baud, max_baud;
	struct edip_clocking clocking[2];
	bool wide_coordinates, has_g16, four_greys, refreshes, powers_down, has_pins, has_layer;
};

extern const struct edip_model edip_models[EDIP_MODELS];

#define EDIP_MAX_AVOIDED 8

/**
 * struct edip_dialect - decides which commands a module knows
 * @model: the model
 * @version: firmware version times ten
 * @avoided: commands that the user has ruled out, which count as unknown; 0 for none
 */
struct edip_dialect {
	const struct edip_model *model;
	unsigned int version;
	u16 avoided[EDIP_MAX_AVOIDED];
};

bool edip_is_monochrome(const char *version);
bool edip_parse_version(const char *text, struct edip_dialect *dialect);

#endif
