// SPDX-License-Identifier: GPL-2.0
/* Ports, keypad, backlight and sound. */
#include "commands.h"

static int switched(int level, int action)
{
	return action == 2 ? !level : action;
}

static void write_port(struct sim_module *m, const struct parser *p)
{
	int port = p->arg[0], before = m->s.outputs;

	if (!port) {
		m->s.outputs = p->arg[1];
	} else if (p->arg[1] > 2 || port > 8 - m->s.key_outputs) {
		module_frown(m, "ESC YW %d %d: bad level, or the keypad's output", port, p->arg[1]);
	} else {
		m->s.outputs &= ~(1 << (port - 1));
		m->s.outputs |= switched(before >> (port - 1) & 1, p->arg[1]) << (port - 1);
	}
	m->stats.output_changes += m->s.outputs != before;
}

static void write_extended(struct sim_module *m, const struct parser *p)
{
	if (p->arg[0] > p->arg[1])
		module_frown(m, "ESC YE: the ports are in the wrong order");
	for (int i = p->arg[0]; i <= p->arg[1]; i++)
		m->extended[i] = (uint8_t)switched(m->extended[i], p->arg[2]);
}

static int input_levels(const struct sim_module *m)
{
	return m->inputs ^ (m->s.port_invert ? 0xff : 0);
}

static void read_port(struct sim_module *m, const struct parser *p)
{
	int port = p->arg[0], levels = input_levels(m);

	module_respond(m, 'Y', (uint8_t[]){ port, port ? levels >> (port - 1) & 1 : levels }, 2);
}

void pins_reset(struct sim_module *m)
{
	for (size_t key = 0; key < COUNT_OF(m->s.key_macros); key++)
		m->s.key_macros[key] = (uint8_t)key;
	for (size_t edge = 0; edge < COUNT_OF(m->s.bit_macros); edge++)
		m->s.bit_macros[edge] = (uint8_t)(edge + 1);
}

/* For input_ms after a change the inputs are not looked at, so a short pulse may be missed. */
void pins_scan(struct sim_module *m)
{
	int changed = m->unscanned_inputs & 0xff >> m->s.key_inputs, levels;
	bool swallowed = false;

	if (!m->unscanned_inputs ||
	    (m->inputs_changed && m->now < m->inputs_changed + m->opt.input_ms * 1000LL))
		return;
	m->unscanned_inputs = 0;
	m->inputs_changed = m->now;
	if (!changed || !m->s.port_scan)
		return;
	levels = input_levels(m);
	for (int bit = 0; bit < 8; bit++) {
		int edge = bit + 8 * (levels >> bit & 1);

		if (changed >> bit & 1)
			swallowed |= macro_run(m, 'B', m->s.bit_macros[edge]);
	}
	if (!macro_run(m, 'P', levels) && !swallowed)
		module_event(m, 'P', (uint8_t[]){ levels }, 1);
}

void pins_set_inputs(struct sim_module *m, int value)
{
	m->unscanned_inputs ^= m->inputs ^ value;
	m->inputs = value;
	pins_scan(m);
}

static void assign_bit_macro(struct sim_module *m, const struct parser *p)
{
	m->s.bit_macros[p->arg[0] - 1 + 8 * p->arg[1]] = (uint8_t)p->arg[2];
}

static void assign_key_macro(struct sim_module *m, const struct parser *p)
{
	m->s.key_macros[p->arg[0]] = (uint8_t)p->arg[1];
}

bool pins_press_key(struct sim_module *m, int key)
{
	if (key < 1 || key > m->s.key_inputs * (m->s.key_outputs ? m->s.key_outputs : 1))
		return false;
	if (!macro_run(m, 'X', m->s.key_macros[key]))
		module_event(m, 'M', (uint8_t[]){ key }, 1);
	return true;
}

/* The module sends nothing by itself. */
void pins_release_key(struct sim_module *m)
{
	size_t before = queue_len(&m->to_send);

	macro_run(m, 'X', m->s.key_macros[0]);
	/* What the macro sends cannot wait for room either. */
	if (queue_len(&m->to_send) > before && queue_len(&m->to_send) > (size_t)m->opt.send_size) {
		m->to_send.tail = m->to_send.head + before;
		m->stats.lost_events++;
	}
}

static void port_option(struct sim_module *m, const struct parser *p)
{
	*(p->name[1] == 'A' ? &m->s.port_scan : &m->s.port_invert) = p->arg[0];
}

static void define_keypad(struct sim_module *m, const struct parser *p)
{
	m->s.key_inputs = p->arg[0];
	m->s.key_outputs = p->arg[1];
	m->s.debounce = p->arg[2];
}

static void backlight(struct sim_module *m, const struct parser *p)
{
	struct sim_state *s = &m->s;

	switch (p->name[1]) {
	case 'H':
		s->brightness = p->arg[0];
		break;
	case 'N':
		s->brightness += s->brightness < 100;
		break;
	case 'P':
		s->brightness -= s->brightness > 0;
		break;
	case 'Z':
		s->fade = p->arg[0];
		break;
	case 'L':
		s->light = !!p->arg[0];
		m->light_off = p->arg[0] > 1 ? m->now + p->arg[0] * 100000LL : 0;
		break;
	default:
		m->saved_brightness = s->brightness;
		m->saved_fade = s->fade;
		m->stats.eeprom_writes++;
	}
}

static void buzzer(struct sim_module *m, const struct parser *p)
{
	m->s.buzzer = !!p->arg[0];
	m->buzzer_off = p->arg[0] > 1 ? m->now + p->arg[0] * 100000LL : 0;
	m->stats.beeps += m->s.buzzer;
}

static void play(struct sim_module *m, const struct parser *p)
{
	m->stats.beeps += p->count || p->text_len;
}

const struct command pin_commands[] = {
	{ "YW", "[0-8]b", TFT, write_port },
	{ "YR", "[0-8]", TFT, read_port },
	{ "YA", "[0-1]", TFT, port_option },
	{ "YI", "[0-1]", TFT, port_option },
	{ "YM", "[0-8][0-8][0-7]", TFT, define_keypad },
	{ "YD", "[1-8][0-1]b", TFT, assign_bit_macro, 11 },
	{ "YX", "[0-65]b", TFT, assign_key_macro, 11 },
	{ "YE", "bb[0-2]", TFT, write_extended, 14 },

	{ "YH", "[0-100]", TFT, backlight },
	{ "YN", "", TFT, backlight },
	{ "YP", "", TFT, backlight },
	{ "YZ", "[0-31]", TFT, backlight },
	{ "YL", "b", TFT, backlight },
	{ "Y@", "", TFT, backlight },
	{ "YB", "[0-20]", TFT },
	{ "Y+", "[0-4]", TFT, NULL, 14 },

	{ "YS", "b", ALL, buzzer },
	{ "YV", "[0-7][0-127][0-15][0-2]", BIG },
	{ "YQ", "z", BIG, play },
	{ "YT", "s", BIG, play },
	{ "Y-", "[1-80][0-7]", BIG, play },
	{ 0 }
};
