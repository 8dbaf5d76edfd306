/* SPDX-License-Identifier: GPL-2.0 */
/* What goes into a module's flash. Documentation/flash-format.rst has the layout. */
#ifndef EDIPCTL_PROJECT_H
#define EDIPCTL_PROJECT_H

#include "../../../driver/commands/flash.h"
#include "../images/images.h"

/* The slots of the directory */
enum object_kind {
	KIND_FONT, KIND_PATTERN, KIND_BORDER, KIND_BUTTON, KIND_PICTURE, KIND_ANIMATION,
	KIND_INSTRUMENT, KIND_MACRO, KIND_TOUCH_MACRO, KIND_PORT_MACRO, KIND_BIT_MACRO,
	KIND_MATRIX_MACRO, KIND_ANALOG_MACRO, KIND_PROCESS_MACRO, KIND_MENU_MACRO, KIND_STRING,
};

/* How sure we are of where and how a kind is stored */
enum grade { SEEN_IN_FILES, STRONG_GUESS, WEAK_GUESS };

struct kind_facts {
	const char *name;
	enum grade grade;
};

extern const struct kind_facts kinds[EDIP_FLASH_KINDS];

#define START_MACROS		4
#define START_MACRO_ENTRY	6
extern const char *const start_macro_names[START_MACROS];

#define CHECK_TEXT	"macros work"
#define CHECK_MACRO	"\033SB\013" CHECK_TEXT

struct object_id {
	enum object_kind kind;
	int page, number;
};

struct object {
	struct object_id place;
	struct bytes data;
};

/* A file that has been read and checked */
struct flash_file {
	struct bytes file;
	struct edip_flash flash;
	int error;		/* from edip_flash_read() */
};

struct project {
	const struct edip_model *model;
	char name[EDIP_FLASH_NAME_LEN + 1];
	/* Optional. All of it stays where it is, and the objects that differ are added. */
	const struct flash_file *base;
	struct bytes start_macros[START_MACROS];
	struct object *objects;		/* in the order of the source */
	size_t count, bytes;
	u32 position[EDIP_FLASH_KINDS][EDIP_FLASH_PAGES][256];	/* in objects, from 1 */
};

/* These kinds live in part D, and their tables state a length. */
static inline bool kind_has_length(enum object_kind kind)
{
	return kind >= KIND_MACRO;
}

/* project.c */
size_t flash_capacity(const struct edip_model *model);
struct project *project_new(const struct edip_model *model);
struct object *project_find(const struct project *project, struct object_id place);
void project_add(struct project *project, struct object_id place, struct bytes data);

/* layout.c: returns the .DF file */
struct bytes project_build(struct project *project);

/* stream.c */
const char *flash_file_try(struct flash_file *to, struct bytes file, bool *recognised);
struct flash_file *flash_file_load(const char *path);
struct bytes flash_file_write(const struct edip_flash *flash, const struct flash_file *base);

/* contents.c. The data points into the file's memory, and reaches up to the next object. */
struct object *flash_objects(const struct edip_flash *flash, size_t *count);
struct bytes flash_object(const struct edip_flash *flash, struct object_id place);
int flash_check_macro(const struct edip_flash *flash);
struct bytes flash_start_macro(const struct edip_flash *flash, int index);

/* artwork.c */
#define PATTERN_SIDE	8
#define BORDER_SIDE	24

struct bytes pattern_from_image(const struct image *image);
struct bytes border_from_images(const struct image *images, int count);
int artwork_to_images(const struct object *object, struct image images[2]);
struct bytes instrument_from_series(struct album *album);
struct bytes instrument_from_file(struct bytes file, const char *name);

#endif
