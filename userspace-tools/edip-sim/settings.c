// SPDX-License-Identifier: GPL-2.0
/* The named numbers that follow a model's name, and the control channel's get and set. */
#include <stdlib.h>
#include <string.h>

#include "module.h"

struct setting {
	const char *key;
	size_t offset;
	int min, max;
};

#define OPTION(name, min, max)	{ #name, offsetof(struct sim_module, opt.name), min, max }
#define SPEED(key, work)	{ key, offsetof(struct sim_module, opt.pixel_ns[work]), 0, 1000000 }
#define COUNTER(name)		{ #name, offsetof(struct sim_module, stats.name), 0, 0 }
#define STATE(name)		{ #name, offsetof(struct sim_module, s.name), 1, 0 }

static const struct setting settings[] = {
	OPTION(address, 0, 255), OPTION(version, 10, 99), OPTION(touch, 0, 1),
	OPTION(turbo, 0, 1), OPTION(spi_mode, 0, 3), OPTION(lsb_first, 0, 1),
	OPTION(receive_size, 64, 65536), OPTION(send_size, 64, 65536),
	OPTION(reply_split, 1, 128), OPTION(idle_byte, 0, 255), OPTION(ack_delay, 0, 1000),
	OPTION(boot_ms, 0, 600000), OPTION(refresh_blocks, 0, 1), OPTION(broken_overlap, 0, 511),
	OPTION(invert_mono, 0, 1), OPTION(swap_16, 0, 1), OPTION(no_transparency, 0, 1),
	OPTION(no_zoom, 0, 1), OPTION(no_layer, 0, 1), OPTION(hardcopy_depth, 8, 16),
	OPTION(clockwise, 0, 1), OPTION(select_deselects, 0, 1), OPTION(bad_flash, 0, 1),
	OPTION(nak_run, 0, 1000000), OPTION(plugged, 0, 1), OPTION(hung, 0, 1),
	OPTION(project, 0, 255), OPTION(strict, 0, 1), OPTION(write_protect, 0, 1),
	OPTION(copy_chunk, 0, 1000000), OPTION(no_angle, 0, 1),
	OPTION(largest_copy, 0, 1000000), OPTION(even_copies, 0, 1),
	OPTION(first_picture, 0, 1), OPTION(no_uploads, 0, 1), OPTION(no_rle, 0, 1),
	OPTION(no_depth_8, 0, 1), OPTION(largest_image, 0, 1024), OPTION(colour_rounding, 0, 3),
	OPTION(odd_hardcopy, 0, 1), OPTION(swap_hardcopy, 0, 1), OPTION(drop_replies, 0, 1),
	OPTION(bare_empty_reply, 0, 1), OPTION(longest_string, 0, 511), OPTION(lowest_code, 0, 255),
	OPTION(largest_character, 0, 1024), OPTION(swap_fonts, 0, 1), OPTION(info_ms, 0, 600000),
	OPTION(info_extra, -8, 8), OPTION(odd_version, 0, 1), OPTION(unmarked_touch, 0, 1),
	OPTION(timeout_step, 0, 100), OPTION(fixed_settings, 0, 1),
	OPTION(parser_timeout_ms, 0, 600000), OPTION(zeros_print, 0, 1), OPTION(nul_ignored, 0, 1),
	OPTION(whole_reads, 0, 1), OPTION(silent_deselect, 0, 1), OPTION(no_sbuf, 0, 1),
	OPTION(sleep_forgets, 0, 1), OPTION(endless_zt, 0, 1), OPTION(no_numbered_macros, 0, 1),
	OPTION(preview, 0, 1), OPTION(quirk_pixels, 0, 1000000), OPTION(quirk_times, -1, 1000000),
	OPTION(keys_cancel, 0, 1), OPTION(input_ms, 0, 10000),
	OPTION(requests_cancel, 0, 1), OPTION(monochrome, 0, 320), OPTION(no_stretch, 0, 1),
	SPEED("fill_ns", WORK_FILL), SPEED("copy_ns", WORK_COPY), SPEED("image_ns", WORK_IMAGE),
	SPEED("text_ns", WORK_TEXT), SPEED("pixel_ns", WORK_FILL),
	{ "analog1", offsetof(struct sim_module, analog[0]), 0, 5000 },
	{ "analog2", offsetof(struct sim_module, analog[1]), 0, 5000 },
	{ "saved_brightness", offsetof(struct sim_module, saved_brightness), 0, 100 },

	COUNTER(errors), COUNTER(data_bytes), COUNTER(payload_bytes), COUNTER(request_bytes),
	COUNTER(packets), COUNTER(naks), COUNTER(padding), COUNTER(timeouts), COUNTER(commands),
	COUNTER(resets), COUNTER(beeps), COUNTER(eeprom_writes), COUNTER(refreshes),
	COUNTER(output_changes), COUNTER(macros_run), COUNTER(lost_events), COUNTER(flash_bytes),
	COUNTER(printed), COUNTER(ignored), COUNTER(crashes), COUNTER(quirks),
	COUNTER(timed_macros), COUNTER(silence_ms), COUNTER(unsimulated),

	STATE(asleep), STATE(terminal), STATE(brightness), STATE(light), STATE(fade),
	STATE(buzzer), STATE(outputs), STATE(key_inputs), STATE(key_outputs), STATE(debounce),
	STATE(area_count), STATE(macro_page), STATE(processes), STATE(timeout),
	STATE(angle),
};

static const struct setting *find_setting(const char *key)
{
	for (size_t i = 0; i < COUNT_OF(settings); i++)
		if (!strcmp(settings[i].key, key))
			return &settings[i];
	return NULL;
}

/* In C's notation, and up to 32 bits with or without a sign, so that any seed fits. */
bool parse_integer(const char *text, int *number)
{
	char *end;
	long long value = strtoll(text, &end, 0);

	*number = (int)value;
	return end != text && !*end && value >= INT32_MIN && value <= UINT32_MAX;
}

bool module_set(struct sim_module *m, const char *key, const char *value)
{
	const struct setting *setting = find_setting(key);
	int number;

	if (!strcmp(key, "macros"))
		return macros_load(m, value);
	if (!strcmp(key, "flash"))
		return flash_use_file(m, value);
	if (!strcmp(key, "df"))
		return flash_program_file(m, value);
	if (!strcmp(key, "crash"))
		return quirk_parse(&m->opt.crash, value);
	if (!strcmp(key, "ignore"))
		return quirk_parse(&m->opt.ignore, value);
	if (!strcmp(key, "swallow"))
		return quirk_parse(&m->opt.swallow, value);
	if (!strcmp(key, "log")) {
		if (m->log)
			fclose(m->log);
		m->log = fopen(value, "we");
		return m->log;
	}
	if (!setting || !parse_integer(value, &number) || number < setting->min ||
	    number > setting->max)
		return false;
	*(int *)((char *)m + setting->offset) = number;
	for (int work = 0; !strcmp(key, "pixel_ns") && work < WORK_KINDS; work++)
		m->opt.pixel_ns[work] = number;
	return true;
}

bool module_get(const struct sim_module *m, const char *key, int *value)
{
	const struct setting *setting = find_setting(key);

	if (!strcmp(key, "locked_macros")) {
		*value = 0;
		for (int i = 0; i < MACRO_KINDS * 256; i++)
			*value += m->s.macro_off[i / 256][i % 256];
		return true;
	}
	if (setting)
		*value = *(const int *)((const char *)m + setting->offset);
	return setting;
}
