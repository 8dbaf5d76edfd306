/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of "edipctl setup". */
#ifndef EDIPCTL_SETUP_H
#define EDIPCTL_SETUP_H

#include "../edipctl.h"

#define BACKUP ".edip-backup"

struct bus {
	enum { BUS_UART, BUS_RS485, BUS_SPI, BUS_I2C, BUS_I2C_GPIO } id;
	const char *name;
	/* Of its overlay, each between blanks. Those of the module's ports come on top. */
	const char *parameters;
	/* The GPIOs that it takes, unless parameters choose them */
	u64 pins;
};

static inline bool is_serial(const struct bus *bus)
{
	return bus->id == BUS_UART || bus->id == BUS_RS485;
}

/* changes.c: a text file, and what is to become of it */
struct change {
	char *path;
	const char *before, *after;
};

const char *read_text(const char *path);
struct change begin_change(char *path);
const char *read_backup(const struct change *change);
void confirm_changes(const struct change *changes, int count);
void apply_change(const struct change *change);

/* console.c: the serial console in the kernel's command line */
void remove_consoles(struct change *cmdline);
void restore_consoles(struct change *cmdline);

/* layout.c: what the firmware makes of config.txt */
struct layout {
	const char *boot, *os_prefix, *overlay_prefix, *cmdline;
	bool upstream_kernel;
	/* A line that moves those files only on some boards, or NULL */
	const char *doubtful;
	/* What follows each dtoverlay= */
	const char **overlays;
	size_t overlay_count;
};

struct layout read_layout(const char *boot, const char *config);
char *cmdline_path(const struct layout *layout);
char *overlay_path(const struct layout *layout, const char *name);
void check_layout(const struct layout *layout, const char *config, const struct bus *bus);

/* parameters.c */
struct parameter {
	/* The module is its digit on an RS-485 line, and otherwise empty. A flag's value may be. */
	const char *name, *module, *value;
	long number;
};

struct parameters {
	const struct bus *bus;
	struct parameter *all;
	size_t count;
};

bool is_flag(const char *name);
void add_parameter(struct parameters *p, const char *text);
const struct parameter *find_parameter(const struct parameters *p, const char *name,
				       const char *module);
long number_or(const struct parameters *p, const char *name, const char *module, long otherwise);
void put_parameters(struct bytes *lines, const struct parameters *p);

/* rules.c: refuses parameters that cannot work together, and adds the speed that a model needs */
void complete_parameters(struct parameters *p);

/* lists.c: returns false if the parameter is no list */
bool put_list(struct bytes *lines, const struct parameters *p, const struct parameter *list);

#endif
