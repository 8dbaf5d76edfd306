// SPDX-License-Identifier: GPL-2.0
/* What the parameters of setup must obey together, so that the driver finds its module. */
#include "setup.h"

/* As in the overlays */
#define OVERLAY_MODEL		EDIP_TFT43
#define OVERLAY_I2C_ADDRESS	0x6f
#define OVERLAY_I2C_HZ		80000
#define OVERLAY_DELAY_US	10
#define OVERLAY_SDA_PIN		2
#define OVERLAY_SCL_PIN		3

#define LAST_HEADER_PIN		27
#define FIRST_I2C_ADDRESS	0x08
#define LAST_I2C_ADDRESS	0x77
#define HALF_SECOND_US		500000L

static const struct edip_model *model_of(const struct parameters *p, const char *module)
{
	return &edip_models[number_or(p, "model", module, OVERLAY_MODEL)];
}

static bool has(const struct parameters *p, const char *name, const char *module)
{
	if (is_flag(name))
		return number_or(p, name, module, false);
	if (!strcmp(name, "keymap") && find_parameter(p, "key_a", module))
		return true;
	return find_parameter(p, name, module);
}

/* The driver would refuse half a property, or do nothing with it. */
static void check_companions(const struct parameters *p, const char *module)
{
	static const struct { const char *name, *needs; } rules[] = {
		{ "failsafe_macro", "failsafe_ms" }, { "failsafe_ms", "failsafe_macro" },
		{ "keymap", "keypad_columns" }, { "keypad_columns", "keymap" },
		{ "keypad_rows", "keypad_columns" },
		{ "key_release", "keypad_columns" }, { "autorepeat", "key_release" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (has(p, rules[i].name, module) && !has(p, rules[i].needs, module))
			refuse("%s%s needs %s%s too", rules[i].name, module, rules[i].needs,
			       module);
}

static void check_ports(const struct parameters *p, const char *module)
{
	static const char *const names[] = { "safe_outputs", "keypad_columns", "touch" };
	const struct edip_model *model = model_of(p, module);

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!model->has_pins && has(p, names[i], module))
			refuse("%s%s: the %s has no ports and no touch panel", names[i], module,
			       model->name);
	if (has(p, "output_timeout_ms", module) && !has(p, "safe_outputs", module) &&
	    !has(p, "safe_a", module))
		refuse("output_timeout_ms%s needs safe_outputs%s too", module, module);
}

static void check_baud(const struct parameters *p, const struct edip_model *model)
{
	static const long straps[] = {
		1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400,
	};
	long baud = number_or(p, "speed", "", model->default_baud);
	struct bytes rates = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(straps); i++) {
		if (straps[i] < model->min_baud || straps[i] > model->max_baud)
			continue;
		if (straps[i] == baud)
			return;
		append_text(&rates, " %ld", straps[i]);
	}
	refuse("the %s has no strap for %ld baud; it takes%s", model->name, baud, rates.data);
}

static void choose(struct parameters *p, const char *name, long value)
{
	if (!find_parameter(p, name, ""))
		add_parameter(p, format_text("%s=%ld", name, value));
}

/* The overlays' speeds are those of the TFTs. */
static void choose_label_speed(struct parameters *p, const struct edip_model *model)
{
	const struct edip_clocking *limits = &model->clocking[has(p, "turbo", "")];

	switch (p->bus->id) {
	case BUS_UART:
	case BUS_RS485:
		choose(p, "speed", model->default_baud);
		break;
	case BUS_SPI:
		choose(p, "speed", limits->spi_hz);
		break;
	case BUS_I2C:
		choose(p, "speed", min(limits->i2c_hz, (u32)OVERLAY_I2C_HZ));
		break;
	case BUS_I2C_GPIO:
		choose(p, "delay_us", max_t(long, DIV_ROUND_UP(HALF_SECOND_US, limits->i2c_hz),
					    OVERLAY_DELAY_US));
		break;
	}
}

static void check_i2c(const struct parameters *p, const struct edip_model *model)
{
	long most = model->clocking[has(p, "turbo", "")].i2c_paused_hz;
	long address = number_or(p, "addr", "", OVERLAY_I2C_ADDRESS);
	long hz = number_or(p, "speed", "", OVERLAY_I2C_HZ);

	if (p->bus->id == BUS_I2C_GPIO)
		hz = HALF_SECOND_US / number_or(p, "delay_us", "", OVERLAY_DELAY_US);
	if (hz > most)
		refuse("the bus would run at %ld Hz, and the %s takes %ld", hz, model->name, most);
	if (address > LAST_I2C_ADDRESS && address / 2 <= LAST_I2C_ADDRESS)
		refuse("addr has 7 bits here: the datasheet's 0x%lx is addr=0x%lx", address,
		       address / 2);
	if (address < FIRST_I2C_ADDRESS || address > LAST_I2C_ADDRESS)
		refuse("addr must be from 0x%02x to 0x%x", FIRST_I2C_ADDRESS, LAST_I2C_ADDRESS);
}

/* On SPI the driver keeps to the module's limit by itself. */
static void check_module(const struct parameters *p, const char *module)
{
	check_companions(p, module);
	check_ports(p, module);
	if (is_serial(p->bus))
		check_baud(p, model_of(p, module));
	else if (p->bus->id != BUS_SPI)
		check_i2c(p, model_of(p, module));
}

static void take_pin(const struct parameters *p, const char *name, long otherwise, u64 *taken)
{
	long pin = number_or(p, name, "", otherwise);

	if (pin < 0)
		return;
	if (*taken & 1ULL << pin)
		refuse("%s: GPIO %ld is taken, by the bus or by another parameter", name, pin);
	if (pin > LAST_HEADER_PIN)
		warnx("warning: %s: the header has no GPIO %ld; pins go by their GPIO numbers",
		      name, pin);
	*taken |= 1ULL << pin;
}

static void check_pins(const struct parameters *p)
{
	u64 taken = p->bus->pins;

	if (p->bus->id == BUS_I2C_GPIO) {
		take_pin(p, "sda_pin", OVERLAY_SDA_PIN, &taken);
		take_pin(p, "scl_pin", OVERLAY_SCL_PIN, &taken);
	}
	take_pin(p, "sbuf_pin", -1, &taken);
	take_pin(p, "reset_pin", -1, &taken);
}

/* On a shared line, naming its model is what switches a second or third module on. */
static int list_modules(const struct parameters *p, const char **modules)
{
	int count = 0;

	modules[count++] = p->bus->id == BUS_RS485 ? "1" : "";
	if (has(p, "model", "2"))
		modules[count++] = "2";
	if (has(p, "model", "3"))
		modules[count++] = "3";
	return count;
}

static void check_line(const struct parameters *p, const char **modules, int count)
{
	const char *owners[256] = { NULL };

	for (size_t i = 0; i < p->count; i++) {
		const struct parameter *each = &p->all[i];

		if (*each->module <= '1')
			continue;
		check_companions(p, each->module);
		if (!has(p, "model", each->module))
			warnx("warning: %s%s does nothing without model%s", each->name,
			      each->module, each->module);
	}
	for (int i = 0; i < count; i++) {
		long address = number_or(p, "addr", modules[i], *modules[i] - '0');

		if (owners[address])
			refuse("modules %s and %s both have address %ld", owners[address],
			       modules[i], address);
		owners[address] = modules[i];
	}
}

void complete_parameters(struct parameters *p)
{
	const char *modules[3];
	int count = list_modules(p, modules);

	for (int i = 0; i < count; i++)
		if (model_of(p, modules[i])->id == EDIP_LABEL20)
			choose_label_speed(p, model_of(p, modules[i]));
	for (int i = 0; i < count; i++)
		check_module(p, modules[i]);
	if (p->bus->id == BUS_RS485)
		check_line(p, modules, count);
	check_pins(p);
}
