// SPDX-License-Identifier: GPL-2.0
/* Identification, pause and power commands. */
#include <string.h>

#include "commands.h"

static void send_bytes(struct sim_module *m, const struct parser *p)
{
	for (int i = 1; i < p->count; i++)
		queue_put_byte(&m->to_send, p->arg[i]);
}

static bool shows_touch(const struct sim_module *m)
{
	return m->opt.touch && !m->opt.unmarked_touch;
}

static void send_version(struct sim_module *m, const struct parser *p)
{
	const char *touch = m->model->id == LABEL ? "" : shows_touch(m) ? " TP+" : " TP-";
	char text[64];
	int len = snprintf(text, sizeof(text), "EA %s-A V%d.%d Rev.A%s",
			   m->opt.odd_version ? "display" : m->model->name,
			   m->opt.version / 10, m->opt.version % 10, touch);

	if (m->opt.monochrome)
		len = snprintf(text, sizeof(text), "EA eDIP%d-8 V1.0 Rev.A%s", m->opt.monochrome,
			       touch);
	module_respond(m, 'V', text, len);
}

void project_name(const struct sim_module *m, char name[PROJECT_NAME + 1])
{
	snprintf(name, PROJECT_NAME + 1, m->opt.project ? "project %d" : "init / delivery state",
		 m->opt.project);
	for (int i = 0; m->flash.bytes && i < PROJECT_NAME; i++)
		name[i] = (char)flash_read(m, 0x10 + i, 1);
}

static void send_project(struct sim_module *m, const struct parser *p)
{
	char name[PROJECT_NAME + 1] = "";

	project_name(m, name);
	module_respond(m, 'J', name, (int)strlen(name));
}

static void send_info(struct sim_module *m, const struct parser *p)
{
	int touch = shows_touch(m) ? '+' : '-', used = flash_used(m), kb = m->model->flash_kb;
	int crc = flash_crc(m) ^ m->opt.bad_flash,
	    stated = m->flash.bytes ? flash_read(m, 0, 2) : 0;
	uint8_t info[21 + 8] = {
		m->width, m->width >> 8, m->height, m->height >> 8, m->opt.version, 'A',
		touch, touch, 0x34, 0x12, 0x34, 0x12, kb, kb >> 8, crc, crc >> 8,
		stated, stated >> 8, used, used >> 8, used >> 16,
	};

	module_respond(m, 'I', info, 21 + m->opt.info_extra);
	m->busy_until += m->opt.info_ms * 1000LL;
	if (m->opt.info_ms)
		m->reply_held_until = m->busy_until;
}

static void pause_commands(struct sim_module *m, const struct parser *p)
{
	m->busy_until += p->arg[0] * 100000LL;
}

static void set_address(struct sim_module *m, const struct parser *p)
{
	if (m->bus == BUS_UART && !m->opt.address)
		m->s.address = p->arg[0];
}

static void power_down(struct sim_module *m, const struct parser *p)
{
	if (m->refresh_ends)
		module_error(m, "ESC %s during a refresh", p->name);
	m->s.asleep = p->arg[0];
}

const struct command system_commands[] = {
	{ "SB", "*b", ALL, send_bytes },
	{ "SV", "", ALL, send_version },
	{ "SJ", "", ALL, send_project },
	{ "SI", "", ALL, send_info },
	{ "X", "b", ALL, pause_commands },
	{ "KA", "b", ALL, set_address },
	{ "PD", "[1-2]", LABEL, power_down },
	{ "PM", "[1-2]bb", LABEL, power_down },
	{ "PZ", "bbb", LABEL },
	{ 0 }
};
