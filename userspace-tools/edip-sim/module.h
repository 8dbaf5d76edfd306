/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One simulated module. It is written from the datasheets and shares no code
 * with the driver, so that a mistake there is not mirrored in its judge.
 * Times are in microseconds and come from the caller.
 */
#ifndef SIM_MODULE_H
#define SIM_MODULE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

enum { ACK = 0x06, DC1 = 0x11, DC2 = 0x12, NAK = 0x15, ESC = 0x1b };

enum {
	M32 = 1, M43 = 2, M57 = 4, M70 = 8, LABEL = 16,
	BIG = M57 | M70,
	TFT = M32 | M43 | BIG,
	ALL = TFT | LABEL,
};

enum sim_bus { BUS_UART, BUS_SPI, BUS_I2C };

struct sim_model {
	const char *key;
	const char *name;
	int id;
	int width, height;
	int version;
	int flash_kb;
};

/* A growing first-in, first-out byte queue. */
struct queue {
	uint8_t *data;
	size_t head, tail, size;
};

struct box {
	int x1, y1, x2, y2;
};

enum work { WORK_FILL, WORK_COPY, WORK_IMAGE, WORK_TEXT, WORK_KINDS };

/* A command that the firmware gets wrong: always, or only with one option */
struct quirk {
	char name[3], option[10];
};

/* Straps, and each side of what the datasheets leave open. */
struct sim_options {
	int address, version, touch, turbo, spi_mode, lsb_first;
	int receive_size, send_size, reply_split;
	int idle_byte, ack_delay, boot_ms, refresh_blocks;
	int pixel_ns[WORK_KINDS];
	int strict, write_protect, copy_chunk, largest_copy, even_copies, no_angle;
	int broken_overlap, invert_mono, swap_16, no_transparency, no_zoom, no_layer;
	int hardcopy_depth, clockwise, select_deselects, bad_flash;
	int first_picture, no_uploads, no_rle, no_depth_8, largest_image, colour_rounding;
	int odd_hardcopy, swap_hardcopy, drop_replies, bare_empty_reply;
	int longest_string, lowest_code, largest_character, swap_fonts;
	int info_ms, info_extra, odd_version, unmarked_touch, monochrome, no_stretch;
	int timeout_step, fixed_settings, parser_timeout_ms, zeros_print, nul_ignored;
	int whole_reads, silent_deselect, no_sbuf, sleep_forgets, endless_zt;
	int no_numbered_macros, requests_cancel, keys_cancel, input_ms, preview;
	struct quirk crash, ignore, swallow;
	int quirk_pixels, quirk_times;
	int nak_run, plugged, hung, project;
};

struct sim_stats {
	int errors, data_bytes, payload_bytes, request_bytes, packets, naks;
	int padding, timeouts, commands, resets, beeps, eeprom_writes, refreshes;
	int output_changes, macros_run, lost_events, flash_bytes, printed, ignored, crashes, quirks;
	/* Automatic macros that have fallen due, and the silence on the line before the last */
	int timed_macros, silence_ms;
	int unsimulated;
};

enum area_kind { AREA_KEY, AREA_SWITCH, AREA_MENU, AREA_DRAW, AREA_FREE, AREA_GAUGE, AREA_EDIT,
		 AREA_KEYBOARD };

struct touch_area {
	enum area_kind kind;
	struct box box;
	int down, up, code, group, items;
	bool on;
};

struct text_style {
	int font, fg, bg, zoom_x, zoom_y, margin_x, margin_y, space, angle;
};

/* A number that is shown in the user's own units */
struct user_value {
	char format[40];
	int x, y, width;
	struct text_style style;
};

/* A bargraph (1 to 20) or an instrument (21 to 24). */
struct gauge {
	bool defined;
	char direction;
	struct box box;
	int start, end, value, picture;
	/* As they were when it was defined */
	int type, colours[3], pattern, border, line_width;
	struct user_value user;
};

struct edit_box {
	bool defined;
	struct box box;
	int limit;
	char text[128], initial[128];
};

enum { BARS = 20, INSTRUMENTS = 4, MAX_AREAS = 100, EDIT_BOXES = 15, MACRO_KINDS = 8 };

struct border_style {
	int number, colours[3];
};

enum { MAX_COLUMNS = 100, MAX_LINES = 60 };

/* Places count characters, from 0. */
struct terminal {
	int fg, bg, cell_height;
	struct box window;
	int column, line, saved_column, saved_line;
	/* For the models whose terminal is a layer: a character plus 1, or 0 */
	uint16_t cells[MAX_LINES][MAX_COLUMNS];
};

enum { PROCESSES = 4 };

/* The last three are numbered as ESC MD takes them. */
enum sequence_mode { SEQUENCE_OFF, SEQUENCE_ONCE, SEQUENCE_CYCLE, SEQUENCE_PING_PONG };

/* Macros that run one after the other, by themselves */
struct sequence {
	enum sequence_mode mode;
	int first, last, next, step, tenths;
	int64_t due;
};

enum { ANALOG_CHANNELS = 2, ANALOG_FUNCTIONS = 10, KEYS = 66 };

/* An analogue input as it was last scanned, and its limits, in millivolts */
struct analog_input {
	int level, lower, upper, hysteresis;
	bool is_below, is_above, is_less;
};

/* Everything that a reset puts back. */
struct sim_state {
	int packet_size, timeout, selected, address, asleep;
	int terminal, cursor, orientation;
	uint16_t palette[33];
	int display_fg, display_bg, image_fg, image_bg, line_fg;
	int pattern_fg, pattern_bg, string_code, button;
	struct text_style text, label, bar_text, instrument_text;
	struct user_value analog_values[2];
	int bar_colours[3], bar_pattern, bar_border, bar_line_width;
	struct border_style border, key_border;
	struct terminal screen_text;
	int zoom_x, zoom_y, angle, mirror, transparency, dot_x, dot_y, pen_x, pen_y;
	int hardcopy_rle, clip_update, clip_key;
	struct box clip;
	int brightness, light, fade, buzzer;
	int outputs, port_scan, port_invert, analog_scan;
	int key_inputs, key_outputs, debounce;
	struct analog_input analog_inputs[ANALOG_CHANNELS];
	/* The macro's number for each analogue function, each key, and each edge of an input */
	uint8_t analog_macros[ANALOG_CHANNELS * ANALOG_FUNCTIONS], key_macros[KEYS], bit_macros[16];
	int touch_on, touch_beep, touch_sound, gauge_reports, radio_group, menu_auto;
	int area_count, held, menu_items, menu_item, active_edit, keyboard_edit;
	struct touch_area areas[MAX_AREAS];
	struct gauge gauges[BARS + INSTRUMENTS + 1];
	struct edit_box edits[EDIT_BOXES + 1];
	char keyboards[5][128];
	struct box keyboard_box;
	bool macro_off[MACRO_KINDS][256];
	int macro_page, saved_page, processes;
	struct sequence automatic, process[PROCESSES];
	int auto_delay, auto_force;
};

/* A G16 image that is being received. */
struct incoming_image {
	uint8_t head[22 + 512 + 8];
	int have, need;
	int x, y, width, height, depth, colours, key;
	bool rle, in_pixels, to_layer, unseen;
	int row, column, run, unit, unit_bytes;
	bool repeat;
	int first;
};

struct command;

/* A command that is being received, from the wire or from a macro. */
struct parser {
	enum { P_IDLE, P_NAME, P_ARGUMENTS, P_IMAGE } step;
	bool ascii, digits, high, hexadecimal;
	char name[3];
	const struct command *command;
	const char *format;
	int value, count, length, remaining;
	int arg[272];
	char text[512];
	int text_len;
	bool bad;
	struct incoming_image image;
};

/* Part D and then part X of a .DF file, at their addresses */
struct flash {
	uint8_t *bytes;		/* NULL until something is stored */
	int size;
	int address, remaining;	/* of the block that is being received */
	char *path;
	bool unsaved;
};

/* Pixels from the flash: RGB565, or one of the first three values. */
enum { PIXEL_CLEAR = -1, PIXEL_INK = -2, PIXEL_PAPER = -3 };

struct picture_in_flash {
	int x, y, width, height;
	int *pixels;
};

enum stored_kind {
	STORED_FONT, STORED_PATTERN, STORED_BORDER, STORED_BUTTON, STORED_PICTURE,
	STORED_ANIMATION, STORED_INSTRUMENT, STORED_MACROS,
};

struct macro {
	struct macro *next;
	int kind, number, page;
	struct queue body;
};

/* What is to happen to the cable when a turn on the RS-485 line next begins */
enum cable_move { CABLE_STAYS, CABLE_PULL, CABLE_PLUG };

struct sim_module {
	const struct sim_model *model;
	enum sim_bus bus;
	struct sim_options opt;
	struct sim_stats stats;
	struct sim_state s;
	char last_error[200];
	enum cable_move cable;
	bool quiet;
	FILE *log;
	/* What a preview has left out, a line for each */
	char left_out[4096];

	int64_t now, ready_at, busy_until, first_byte, last_byte, excused_until;
	int64_t watchdog_at, last_parsed, reply_held_until;
	int64_t buzzer_off, light_off, first_change, last_change, refresh_ends;
	int width, height;
	uint16_t *pixels, *layer, *paper, *next_paper, *view;
	struct flash flash;
	int inputs, analog[2], analog_gain[2], saved_brightness, saved_fade, in_reset;
	/* The inputs that differ from the last scan, and when that found a change */
	int unscanned_inputs;
	int64_t inputs_changed;
	/* A 74HC4094 has no reset. */
	uint8_t extended[256];
	struct macro *macros;
	int macro_depth, nested_runs, to_swallow;
	bool needs_blanking, was_read;

	uint8_t packet[258];
	int packet_len, dummy;
	uint8_t last_reply[258];
	int last_reply_len;
	struct queue wire_out, unacknowledged, received, to_send;
	struct parser parser;
};

/* queue.c */
void *must_alloc(void *old, size_t size);
void queue_put(struct queue *q, const void *data, size_t len);
void queue_put_byte(struct queue *q, int byte);
int queue_get(struct queue *q);
size_t queue_len(const struct queue *q);
void queue_clear(struct queue *q);

/* module.c */
struct sim_module *module_new(const char *spec, enum sim_bus bus);
void module_free(struct sim_module *m);
enum { PROJECT_NAME = 32 };
void project_name(const struct sim_module *m, char name[PROJECT_NAME + 1]);
void module_reset(struct sim_module *m);
void module_advance(struct sim_module *m, int64_t now);
bool module_sbuf(const struct sim_module *m);
void module_respond(struct sim_module *m, int type, const void *data, int len);
void module_event(struct sim_module *m, int type, const void *data, int len);
void module_excuse(struct sim_module *m, int64_t us);
void module_error(struct sim_module *m, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));
void module_frown(struct sim_module *m, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));
bool module_leave_out(struct sim_module *m, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));
void module_cannot_simulate(struct sim_module *m, const char *command);

/* flash.c */
bool flash_use_file(struct sim_module *m, const char *path);
bool flash_program_file(struct sim_module *m, const char *path);
void flash_save(struct sim_module *m);
void flash_take_byte(struct sim_module *m, int byte);
int flash_read(const struct sim_module *m, long address, int bytes);
long flash_find(const struct sim_module *m, int kind, int number, int *length);
long flash_need(struct sim_module *m, int kind, int number);
int flash_crc(const struct sim_module *m);
int flash_used(const struct sim_module *m);

/* stored.c. The caller frees the pixels. */
bool stored_picture(const struct sim_module *m, long object, int number,
		    struct picture_in_flash *picture);

/* terminal.c */
void terminal_reset(struct sim_module *m);
void terminal_print(struct sim_module *m, int byte);
void terminal_overlay(struct sim_module *m);

/* settings.c */
bool parse_integer(const char *text, int *number);
bool module_set(struct sim_module *m, const char *key, const char *value);
bool module_get(const struct sim_module *m, const char *key, int *value);

/* protocol.c */
bool protocol_listens(const struct sim_module *m);
void protocol_receive(struct sim_module *m, int byte);
int protocol_transmit(struct sim_module *m);
void protocol_abandon_answer(struct sim_module *m);
void protocol_wake(struct sim_module *m);

/* parser.c */
void parser_feed(struct sim_module *m, struct parser *p, int byte);

/* quirk.c. The second returns whether the command is to run. */
bool quirk_parse(struct quirk *quirk, const char *text);
bool quirk_spares(struct sim_module *m, const struct parser *p);

/* image.c */
void image_begin(struct incoming_image *image, int x, int y, bool to_layer);
int image_feed(struct sim_module *m, struct incoming_image *image, int byte);

/* screen.c */
void screen_reset(struct sim_module *m);
void screen_fill(struct sim_module *m, struct box b, int colour);
uint16_t *screen_at(struct sim_module *m, uint16_t *surface, int x, int y);
bool screen_clip(const struct sim_module *m, struct box *b);
void screen_plot(struct sim_module *m, int x, int y, int rgb);
void screen_touched(struct sim_module *m, struct box b, enum work work);
void screen_refresh_paper(struct sim_module *m);
const uint16_t *screen_view(struct sim_module *m);
uint32_t screen_sum(struct sim_module *m);

/* touch.c */
enum { TOUCH_UP, TOUCH_DOWN, TOUCH_DRAG };
void touch_input(struct sim_module *m, int type, int x, int y);

/* pins.c */
void pins_reset(struct sim_module *m);
void pins_scan(struct sim_module *m);
void pins_set_inputs(struct sim_module *m, int value);
bool pins_press_key(struct sim_module *m, int key);
void pins_release_key(struct sim_module *m);

/* analog.c. The channels are 1 and 2. */
int analog_millivolts(const struct sim_module *m, int channel);
void analog_reset(struct sim_module *m);
void analog_scan(struct sim_module *m);

/* macro-file.c */
bool macros_load(struct sim_module *m, const char *path);

/* macro.c. The kinds are the letters of ESC M, and 'O' for the power-on macro. */
#define MACRO_LETTERS "NTPBXCVMO"
bool macro_run(struct sim_module *m, int kind, int number);

/* timed.c */
void timed_run(struct sim_module *m);

#endif
