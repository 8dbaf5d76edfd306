// SPDX-License-Identifier: GPL-2.0
/* /dev/edipN, with its errors put into words. */
#include <fcntl.h>
#include <glob.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "edipctl.h"

static const struct reason {
	int error, status;
	const char *text;
} reasons[] = {
	{ ECONNRESET, EXIT_MODULE, "the module has reset" },
	{ EIO, EXIT_MODULE, "a fault on the line left it unknown how much has run" },
	{ ENOBUFS, EXIT_MODULE, "the module has refused data for a minute" },
	{ ETIMEDOUT, EXIT_MODULE, "the module has stopped running commands" },
	{ ENODEV, EXIT_NO_DEVICE, "the module has been removed" },
	{ EBUSY, EXIT_REFUSED,
	  "another program, or the GPIO, keypad, ADC or backlight driver, is using that" },
	{ EACCES, EXIT_REFUSED, "another program has the screen" },
	{ EPERM, EXIT_REFUSED, "writing the flash or EEPROM needs CAP_SYS_RAWIO" },
	{ EPROTO, EXIT_REFUSED, "that would break the link to the module" },
	{ EOPNOTSUPP, EXIT_INPUT, "this model or firmware cannot do that" },
};

/* The words of the attribute edip_trouble */
static const char *const troubles[][2] = {
	{ "silent", "the module does not answer; check its supply, the wires and the speed" },
	{ "hum", "the line hums, and no answer comes; check the cable and the module's supply" },
	{ "garbled", "the answers are garbled; check the speed, the ground and the addresses" },
	{ "clipped", "the answers lose their first byte; the host turns the line round too late" },
	{ "late", "the answers come too late; the adapter or the line delays them" },
	{ "busy", "the module answers but runs no commands; a stored macro may be running" },
	{ "other-model", "a module of another model answers; dmesg names it" },
};

/* Returns NULL if nothing is known to be wrong. */
const char *explain_trouble(const char *word)
{
	for (size_t i = 0; word && i < ARRAY_SIZE(troubles); i++)
		if (!strcmp(word, troubles[i][0]))
			return troubles[i][1];
	return NULL;
}

static const char *why_the_link_is_down(const struct device *device)
{
	const char *word = read_attribute(device_attribute(device, "device/../edip_trouble"));

	return explain_trouble(word) ?: "the link to the module was down";
}

void device_fail(const struct device *device, const char *action)
{
	if (errno == ENOLINK)
		errx(EXIT_MODULE, "%s: cannot %s: %s", device->path, action,
		     why_the_link_is_down(device));
	for (size_t i = 0; i < ARRAY_SIZE(reasons); i++)
		if (reasons[i].error == errno)
			errx(reasons[i].status, "%s: cannot %s: %s", device->path, action,
			     reasons[i].text);
	err(EXIT_MODULE, "%s: cannot %s", device->path, action);
}

void device_ioctl(const struct device *device, unsigned long request, void *data,
		  const char *action)
{
	if (ioctl(device->fd, request, data))
		device_fail(device, action);
}

static void choose_only_device(char *path, size_t size)
{
	glob_t found;

	if (glob("/dev/edip[0-9]*", 0, NULL, &found))
		errx(EXIT_NO_DEVICE, "there is no module: 'edipctl selftest' looks for the cause");
	if (found.gl_pathc > 1)
		errx(EXIT_INPUT, "there are several modules: choose one of 'edipctl list' with -d");
	snprintf(path, size, "%s", found.gl_pathv[0]);
	globfree(&found);
}

/* Takes a path, a name such as edip0, or a panel's lasting name. */
static const char *path_of(const char *name)
{
	const char *path = NULL;
	glob_t found;

	if (strchr(name, '/'))
		return name;
	glob("/sys/class/edip/*", 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *class = found.gl_pathv[i];
		const char *lasting = read_attribute(format_text("%s/device/../edip_name", class));

		if (!lasting || strcmp(lasting, name) != 0)
			continue;
		if (path)
			errx(EXIT_INPUT, "several modules are named %s: use edip0 and so on", name);
		path = format_text("/dev/%s", last_part(class));
	}
	globfree(&found);
	return path ?: format_text("/dev/%s", name);
}

bool device_exists(const char *name)
{
	glob_t found;
	bool exists;

	if (name)
		return !access(path_of(name), F_OK);
	exists = !glob("/dev/edip[0-9]*", 0, NULL, &found);
	globfree(&found);
	return exists;
}

struct device device_open(const char *name, int flags)
{
	struct device device = { 0 };

	if (name)
		snprintf(device.path, sizeof(device.path), "%s", path_of(name));
	else
		choose_only_device(device.path, sizeof(device.path));
	device.fd = open(device.path, flags | O_CLOEXEC | O_NOCTTY);
	if (device.fd < 0)
		err(errno == EACCES ? EXIT_REFUSED : EXIT_NO_DEVICE, "%s", device.path);
	if (ioctl(device.fd, EDIP_IOC_INFO, &device.info) ||
	    !edip_parse_version(device.info.model, &device.dialect))
		errx(EXIT_NO_DEVICE, "%s is not an eDIP module", device.path);
	device.dialect.version = device.info.firmware;
	return device;
}

/* What edipctl draws must outlast it. */
void device_share_screen(const struct device *device)
{
	device_ioctl(device, EDIP_IOC_SHARE_SCREEN, NULL, "take the screen");
	if (!(device->info.flags & EDIP_INFO_NATIVE) && isatty(STDERR_FILENO))
		warnx("took the screen; 'edipctl screen linux' gives it back");
}

/* Returns 0 if the native picture has no tag, or the driver knows of none. */
u64 device_tag(const struct device *device)
{
	u64 tag;

	return ioctl(device->fd, EDIP_IOC_GET_TAG, &tag) ? 0 : tag;
}

/* There is one buffer, so there is one batch at a time. */
struct edip_batch device_batch(const struct edip_dialect *dialect)
{
	static u8 buffer[EDIP_MAX_WRITE];

	return (struct edip_batch){ dialect, buffer, 0, sizeof(buffer) };
}

void device_write(const struct device *device, const struct edip_batch *batch)
{
	if (batch->len > batch->size)
		errx(EXIT_INPUT, "%zu bytes are more than the limit of %zu", batch->len,
		     batch->size);
	if (batch->len && write(device->fd, batch->buf, batch->len) < 0)
		device_fail(device, "send");
}

/* If the commands are refused, the screen goes back to Linux as edipctl exits. */
void device_write_on_screen(const struct device *device, const struct edip_batch *batch)
{
	if (!(device->info.flags & EDIP_INFO_NATIVE))
		device_ioctl(device, EDIP_IOC_TAKE_SCREEN, NULL, "take the screen");
	device_write(device, batch);
	device_share_screen(device);
}

/* Returns the data of the waiting records of one type. The device must be non-blocking. */
struct bytes device_replies(const struct device *device, u8 type)
{
	struct bytes bytes = { allocate(EDIP_MAX_WRITE) };
	u8 records[4096];
	ssize_t len;

	while ((len = read(device->fd, records, sizeof(records))) > 0) {
		for (const u8 *r = records; r < records + len; r += 2 + r[1]) {
			if (r[0] != type || bytes.len + r[1] > EDIP_MAX_WRITE)
				continue;
			memcpy(bytes.data + bytes.len, r + 2, r[1]);
			bytes.len += r[1];
		}
	}
	return bytes;
}

struct bytes device_hardcopy(const struct device *device, struct edip_rect area)
{
	struct edip_hardcopy request = {
		.x = area.x1, .y = area.y1, .width = rect_w(area), .height = rect_h(area),
		.size = 3 * rect_area(area) + 1024,
	};
	u8 *data = allocate(request.size);

	request.data = (uintptr_t)data;
	device_ioctl(device, EDIP_IOC_HARDCOPY, &request, "read the screen");
	return (struct bytes){ data, request.size };
}

/* Returns the path of one of the device's files in sysfs. */
char *device_attribute(const struct device *device, const char *name)
{
	struct stat status;

	if (fstat(device->fd, &status))
		err(EXIT_MODULE, "%s: cannot find its sysfs directory", device->path);
	return format_text("/sys/dev/char/%u:%u/%s", major(status.st_rdev), minor(status.st_rdev),
			   name);
}

/* A driver that lacks the attribute counts as upright. */
int device_rotation(const struct device *device)
{
	const char *text = read_attribute(device_attribute(device, "rotation"));

	return text ? (int)parse_number(text, "the panel's rotation", 0, 270) : 0;
}

/* Finds a file of one of the module's other devices in sysfs. Returns NULL if there is none. */
char *device_sibling(const struct device *device, const char *pattern)
{
	char *path = NULL;
	glob_t found;

	if (!glob(device_attribute(device, format_text("device/../%s", pattern)), 0, NULL, &found))
		path = format_text("%s", found.gl_pathv[0]);
	globfree(&found);
	return path;
}
