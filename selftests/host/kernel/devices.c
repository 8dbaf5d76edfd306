// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdio.h>

#include "devices.h"

#define MOST_OBJECTS	64
#define LOG_BYTES	(1 << 20)
#define LINE_BYTES	512
/* Each message begins with this and its time. */
#define TIME_MARK	'\1'

struct resource {
	struct resource *older;
	void (*action)(void *data);
	void *data;
};

struct firmware kernel_firmware;
bool kernel_hides_gpio_errors;
void (*kernel_interrupt)(unsigned int line);
void (*kernel_reset_line)(int level);

static struct {
	const char *name;
	const void *object;
} registered[MOST_OBJECTS];
static char log_text[LOG_BYTES];
static size_t log_len;

static void *zeroed(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		err(1, "calloc");
	return memory;
}

/* Returns what follows the name, or NULL. */
static const char *find_property(const struct device *dev, const char *name)
{
	size_t len = strlen(name);

	for (const char *at = dev->properties ?: ""; *at; at += strspn(at, " ")) {
		if (!strncmp(at, name, len) && strchr("= ", at[len]))
			return at + len;
		at += strcspn(at, " ");
	}
	return NULL;
}

bool device_property_read_bool(const struct device *dev, const char *name)
{
	return find_property(dev, name);
}

int device_property_read_u32_array(const struct device *dev, const char *name, u32 *values,
				   size_t count)
{
	char *rest = (char *)find_property(dev, name);
	size_t cells = 0;

	if (!rest || *rest != '=')
		return -EINVAL;
	for (; *rest == '=' || *rest == ':'; cells++) {
		u32 value = strtoul(rest + 1, &rest, 0);

		if (cells < count)
			values[cells] = value;
	}
	if (!values)
		return (int)cells;
	return cells < count ? -EOVERFLOW : 0;
}

int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data)
{
	struct resource *resource = zeroed(sizeof(*resource));

	*resource = (struct resource){ dev->resources, action, data };
	dev->resources = resource;
	return 0;
}

void *devm_kzalloc(struct device *dev, size_t size, int flags)
{
	void *memory = zeroed(size);

	devm_add_action_or_reset(dev, free, memory);
	return memory;
}

void device_release_resources(struct device *dev)
{
	while (dev->resources) {
		struct resource *newest = dev->resources;

		dev->resources = newest->older;
		newest->action(newest->data);
		free(newest);
	}
}

void kernel_register(const char *name, const void *object)
{
	static size_t count;

	if (count == MOST_OBJECTS)
		errx(1, "there is no room to register %s", name);
	registered[count].name = name;
	registered[count++].object = object;
}

void *kernel_find(const char *name)
{
	for (size_t i = 0; i < MOST_OBJECTS && registered[i].name; i++)
		if (!strcmp(registered[i].name, name))
			return (void *)registered[i].object;
	return NULL;
}

int mfd_add_cell(struct device *parent, const struct mfd_cell *cell)
{
	const struct platform_driver *driver = kernel_find(cell->name);
	struct platform_device *child;

	if (!driver)
		return 0;
	child = zeroed(sizeof(*child));
	child->dev = (struct device){ cell->name, .parent = parent, .sibling = parent->children };
	parent->children = &child->dev;
	if (driver->probe(child)) {
		device_release_resources(&child->dev);
		child->dev.driver_data = NULL;
	}
	return 0;
}

void mfd_remove_devices(struct device *parent)
{
	while (parent->children) {
		struct device *child = parent->children;

		device_release_resources(child);
		parent->children = child->sibling;
		free(child);
	}
}

struct device *device_find_child_by_name(struct device *parent, const char *name)
{
	struct device *child = parent->children;

	while (child && strcmp(child->name, name) != 0)
		child = child->sibling;
	return child;
}

void kernel_log(const char *format, ...)
{
	va_list args;

	if (log_len > LOG_BYTES - 2 * LINE_BYTES)
		kernel_log_clear();
	log_len += sprintf(log_text + log_len, "%c%lld ", TIME_MARK, (long long)ktime_get());
	va_start(args, format);
	vsnprintf(log_text + log_len, LINE_BYTES, format, args);
	va_end(args);
	if (getenv("EDIP_LOG"))
		printf("# [%.3f] %s", (double)ktime_get() / NSEC_PER_SEC, log_text + log_len);
	log_len += strlen(log_text + log_len);
}

int kernel_log_count(const char *text)
{
	int count = 0;

	for (const char *at = log_text; (at = strstr(at, text)); at++)
		count++;
	return count;
}

ktime_t kernel_log_time(const char *text)
{
	const char *at = strstr(log_text, text);

	if (!at)
		return KTIME_MAX;
	while (*at != TIME_MARK)
		at--;
	return strtoll(at + 1, NULL, 10);
}

void kernel_log_clear(void)
{
	log_len = 0;
	*log_text = 0;
}
