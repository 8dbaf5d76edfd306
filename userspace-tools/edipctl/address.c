// SPDX-License-Identifier: GPL-2.0
/*
 * A module whose address straps are all 0 can take its RS-485 address from #KA in its start
 * macros. New contents without that command would leave it at an address that no node has.
 */
#include <unistd.h>

#include "edipctl.h"
#include "project/project.h"

#define HIGHEST_STRAP 7

/* Returns the address that the macro sets, or -1. */
static int address_in(const struct edip_flash *flash, int index)
{
	struct edip_scan scan = { .dialect = &(struct edip_dialect){ flash->model, 99 } };
	struct bytes macro = flash_start_macro(flash, index);
	int address = -1;

	for (size_t i = 0; i < macro.len; i++) {
		if (edip_scan_idle(&scan) && has_at(macro, i, "\033KA") && i + 3 < macro.len)
			address = macro.data[i + 3];
		edip_scan_byte(&scan, macro.data[i]);
	}
	return address;
}

/* Only the driver's copy can tell what the module holds now. */
static bool copy_sets_address(const struct device *device)
{
	char *path = flash_copy_for(device->info.flash_crc_expected, device->info.flash_used,
				    (struct bytes){ 0 }).path;
	struct flash_file copy;
	bool recognised;

	return !access(path, R_OK) && !flash_file_try(&copy, read_file(path), &recognised) &&
	       copy.flash.model && address_in(&copy.flash, 0) >= 0;
}

static struct bytes with_address(const struct flash_file *file, int address)
{
	struct project *project = project_new(file->flash.model);

	project->base = file;
	memcpy(project->name, file->flash.name, sizeof(project->name));
	for (int i = 0; i < START_MACROS; i++) {
		struct bytes old = flash_start_macro(&file->flash, i);

		if (address_in(&file->flash, i) >= 0)
			continue;
		append_text(&project->start_macros[i], "\033KA%c", address);
		append(&project->start_macros[i], old.data, old.len);
	}
	return project_build(project);
}

struct bytes keep_address(const struct device *device, const struct flash_file *file)
{
	const char *text = read_attribute(device_attribute(device, "address"));
	int address = text ? (int)strtol(text, NULL, 10) : 0;
	int wanted = file->error ? -1 : address_in(&file->flash, 0);

	if (address && wanted >= 0 && wanted != address)
		warnx("warning: the file moves the module from address %d to %d; change 'reg' too",
		      address, wanted);
	if (!address || wanted >= 0)
		return file->file;
	if (address <= HIGHEST_STRAP && !copy_sets_address(device)) {
		warnx("note: if address %d comes from #KA rather than straps, the file must set it",
		      address);
		return file->file;
	}
	if (!file->error) {
		warnx("adding '#KA %d' to the start macros, so that the module keeps its address",
		      address);
		return with_address(file, address);
	}
	if (!options.force)
		refuse("this file may lose the module's address %d; --force sends it anyway",
		       address);
	return file->file;
}
