// SPDX-License-Identifier: GPL-2.0
/* monitor */
#include <fcntl.h>
#include <unistd.h>

#include "../edipctl.h"

/* A letter per field: a a touch action, b a byte, w a word, n a count, t text, h hex. */
static const struct decoding {
	u8 type;
	const char *event, *layout, *fields[3];
} decodings[] = {
	{ EDIP_REC_TOUCH_KEY, "touch-key", "b", { "code" } },
	{ EDIP_REC_BARGRAPH, "bargraph", "bb", { "number", "value" } },
	{ EDIP_REC_ANALOG, "analog", "bw", { "input", "millivolts" } },
	{ EDIP_REC_EDIT_BOX, "edit-box", "bt", { "number", "text" } },
	{ EDIP_REC_INSTRUMENT, "instrument", "bb", { "number", "value" } },
	{ EDIP_REC_RADIO_GROUP, "radio-group", "bb", { "number", "code" } },
	{ EDIP_REC_TOUCH, "touch", "aww", { "action", "x", "y" } },
	{ EDIP_REC_INFO, "info", "h", { "data" } },
	{ EDIP_REC_PROJECT, "project", "t", { "text" } },
	{ EDIP_REC_KEYBOARD, "keyboard", "b", { "code" } },
	{ EDIP_REC_KEYPAD, "keypad", "b", { "key" } },
	{ EDIP_REC_MENU, "menu", "b", { "code" } },
	{ EDIP_REC_PORT_CHANGE, "port-change", "b", { "value" } },
	{ EDIP_REC_MENU_REQUEST, "menu-request", "" },
	{ EDIP_REC_HARDCOPY, "hardcopy", "h", { "data" } },
	{ EDIP_REC_VERSION, "version", "t", { "text" } },
	{ EDIP_REC_ANALOG_TEXT, "analog-text", "bt", { "input", "text" } },
	{ EDIP_REC_SWITCH, "switch", "bb", { "code", "value" } },
	{ EDIP_REC_PORT, "port", "bb", { "number", "value" } },
	{ EDIP_RECORD_OVERFLOW, "overflow", "n", { "lost" } },
	{ EDIP_RECORD_RAW, "raw", "h", { "data" } },
};

/* Returns the bytes that the field takes. The buffer goes on past "end". */
static size_t report_field(const char *key, char kind, const u8 *data, const u8 *end)
{
	static const char *const actions[] = { "up", "down", "drag" };
	char text[4 * 255 + 1] = "";
	u32 number;

	switch (kind) {
	case 'a':
		report_text(key, actions[*data % ARRAY_SIZE(actions)]);
		return 1;
	case 'b':
		report_number(key, *data);
		return 1;
	case 'w':
		report_number(key, data[0] | data[1] << 8);
		return 2;
	case 'n':
		memcpy(&number, data, sizeof(number));
		report_number(key, number);
		return sizeof(number);
	case 't':
		from_module_text(data, data < end ? end - data : 0, text, sizeof(text));
		break;
	default:
		for (long i = 0; data + i < end; i++)
			snprintf(text + 2 * i, 3, "%02x", data[i]);
	}
	report_text(key, text);
	return 0;
}

static void report_record(const u8 *record)
{
	const u8 *data = record + sizeof(struct edip_record_header), *end = data + record[1];
	const struct decoding *d = decodings;

	while (d->type != record[0] && d->type != EDIP_RECORD_RAW)
		d++;
	report_text("event", d->event);
	for (int i = 0; d->layout[i]; i++)
		data += report_field(d->fields[i], d->layout[i], data, end);
	report_end();
}

int run_monitor(int count, char **args)
{
	struct device device = device_open(options.device, O_RDONLY);
	static u8 records[4096 + 8];

	report_on_one_line();
	for (long seen = 0;;) {
		ssize_t len = read(device.fd, records, sizeof(records) - 8);

		if (len < 0)
			device_fail(&device, "read");
		for (const u8 *r = records; r < records + len; r += 2 + r[1]) {
			report_record(r);
			if (++seen == options.count)
				return 0;
		}
	}
}
