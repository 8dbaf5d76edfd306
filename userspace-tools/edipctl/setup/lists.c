// SPDX-License-Identifier: GPL-2.0
/*
 * The parameters of setup that are lists. An overlay's parameter holds two cells at most, so
 * a list goes into several, NAME_a to NAME_h, each a 64-bit number.
 */
#include "setup.h"

#define PARAMETERS	8
#define MOST_CELLS	(2 * PARAMETERS)
#define FIRST_INPUT	8
#define HIGHEST_KEY	0x2ff

static void put_cells(struct bytes *lines, const char *name, const char *module, const u32 *cells,
		      int count)
{
	for (int i = 0; i < count; i += 2)
		append_text(lines, "dtparam=%s_%c%s=0x%x%08x\n", name, 'a' + i / 2, module,
			    cells[i], cells[i + 1]);
}

/* Takes the next of the numbers that colons divide, or the last. */
static u32 take_number(char **item, bool last, const char *what, long highest)
{
	const char *number = last ? *item : strsep(item, ":");

	return (u32)parse_number(number ? number : "", what, 0, highest);
}

/* LINE:LEVEL,... The overlays have no shift registers, so the lines are OUT1 to OUT8. */
static void put_safe_outputs(struct bytes *lines, const char *module, char *list, long rows)
{
	u32 cells[MOST_CELLS], listed = 0;
	int count = 0;

	for (char *item; (item = strsep(&list, ","));) {
		u32 line = take_number(&item, false, "the line in LINE:LEVEL (0 is OUT1)",
				       FIRST_INPUT - 1);

		if (line >= FIRST_INPUT - rows)
			refuse("safe_outputs: line %u drives a row of the keypad", line);
		if (listed & BIT(line))
			refuse("safe_outputs: line %u is listed twice", line);
		listed |= BIT(line);
		cells[count++] = line;
		cells[count++] = take_number(&item, true, "the level in LINE:LEVEL", 1);
	}
	put_cells(lines, "safe", module, cells, count);
}

/* ROW:COLUMN:CODE,... */
static void put_keymap(struct bytes *lines, const char *module, char *list, long rows,
		       long columns)
{
	u32 cells[MOST_CELLS];
	int count = 0;

	for (char *item; (item = strsep(&list, ","));) {
		u32 row = take_number(&item, false, "the row in ROW:COLUMN:CODE",
				      max(rows - 1, 0L));
		u32 column = take_number(&item, false, "the column in ROW:COLUMN:CODE",
					 columns - 1);
		u32 code = take_number(&item, true, "the code in ROW:COLUMN:CODE", HIGHEST_KEY);

		if (count == MOST_CELLS)
			refuse("keymap: more than %d keys need an overlay of your own", MOST_CELLS);
		cells[count++] = row << 24 | column << 16 | code;
	}
	/* Naming the last key twice fills its parameter. */
	if (count % 2)
		cells[count] = cells[count - 1];
	put_cells(lines, "key", module, cells, count);
}

bool put_list(struct bytes *lines, const struct parameters *p, const struct parameter *list)
{
	long rows = number_or(p, "keypad_rows", list->module, 0);
	long columns = number_or(p, "keypad_columns", list->module, 0);
	char *items = format_text("%s", list->value);

	if (!strcmp(list->name, "safe_outputs"))
		put_safe_outputs(lines, list->module, items, rows);
	else if (!strcmp(list->name, "keymap"))
		put_keymap(lines, list->module, items, rows, columns);
	else
		return false;
	return true;
}
