// SPDX-License-Identifier: GPL-2.0
/* Terminal, identification and power commands. */
#include <string.h>

#include "commands.h"

static void terminal(struct sim_module *m, const struct parser *p)
{
	if (p->name[1] == 'C')
		m->s.cursor = p->arg[0];
	else
		m->s.terminal = p->name[1] == 'E';
}

static void send_bytes(struct sim_module *m, const struct parser *p)
{
	for (int i = 1; i < p->count; i++)
		queue_put_byte(&m->to_send, p->arg[i]);
}

static void send_version(struct sim_module *m, const struct parser *p)
{
	const char *touch = m->model->id == LABEL ? "" : m->opt.touch ? " TP+" : " TP-";
	char text[64];
	int len = snprintf(text, sizeof(text), "EA %s-A V%d.%d Rev.A%s", m->model->name,
			   m->opt.version / 10, m->opt.version % 10, touch);

	module_respond(m, 'V', text, len);
}

static void send_project(struct sim_module *m, const struct parser *p)
{
	char name[32] = "init / delivery state";

	if (m->opt.project)
		snprintf(name, sizeof(name), "project %d", m->opt.project);
	module_respond(m, 'J', name, (int)strlen(name));
}

static void send_info(struct sim_module *m, const struct parser *p)
{
	int touch = m->opt.touch ? '+' : '-', used = m->stats.flash_bytes;
	int crc = m->stats.flash_sum, kb = m->model->flash_kb;
	uint8_t info[21] = {
		m->width, m->width >> 8, m->height, m->height >> 8, m->opt.version, 'A',
		touch, touch, 0x34, 0x12, 0x34, 0x12, kb, kb >> 8, crc, crc >> 8,
		crc ^ m->opt.bad_flash, crc >> 8, used, used >> 8, used >> 16,
	};

	module_respond(m, 'I', info, sizeof(info));
}

static void pause_commands(struct sim_module *m, const struct parser *p)
{
	m->busy_until = m->now + p->arg[0] * 100000LL;
}

static void set_address(struct sim_module *m, const struct parser *p)
{
	if (m->bus == BUS_UART && !m->opt.address)
		m->s.address = p->arg[0];
}

static void power_down(struct sim_module *m, const struct parser *p)
{
	m->s.asleep = p->arg[0];
}

const struct command system_commands[] = {
	{ "SB", "*b", ALL, send_bytes },
	{ "SV", "", ALL, send_version },
	{ "SJ", "", ALL, send_project },
	{ "SI", "", ALL, send_info },
	{ "ST", "b", TFT, NULL, 15, 12 },
	{ "X", "b", ALL, pause_commands },
	{ "KA", "b", ALL, set_address },
	{ "PD", "[1-2]", LABEL, power_down },
	{ "PM", "[1-2]bb", LABEL, power_down },
	{ "PZ", "bbb", LABEL },

	{ "FT", "cc", TFT },
	{ "TW", "[1-2]bbbb", TFT },
	{ "TP", "bb", ALL },
	{ "TC", "[0-1]", TFT, terminal },
	{ "TS", "", ALL },
	{ "TR", "", ALL },
	{ "TA", "", ALL, terminal },
	{ "TE", "", ALL, terminal },
	{ "TV", "", ALL },
	{ "TJ", "", ALL },
	{ "TQ", "", TFT },
	{ "TI", "", ALL },
	{ 0 }
};
