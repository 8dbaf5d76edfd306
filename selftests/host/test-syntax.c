// SPDX-License-Identifier: GPL-2.0
/* The driver's command table against the simulator's, for every name, model and firmware. */
#include "check.h"
#include "pictures.h"
#include "rig.h"

static void agree(const struct sim_module *m, const u8 *name, bool driver, bool simulator)
{
	if (driver != simulator)
		note("%s with firmware %d: ESC %.2s", m->model->name, m->opt.version, name + 1);
	CHECK_EQ(driver, simulator);
}

/* Feeds a command with 1 for every number to both. */
static void compare(struct sim_module *m, const struct edip_dialect *dialect, int first, int second)
{
	struct edip_scan scan = { .dialect = dialect };
	enum edip_scan_result result = EDIP_SCAN_MORE;
	u8 name[] = { ESC, first, second };
	bool known = true;

	m->parser.step = P_IDLE;
	for (int i = 0; result == EDIP_SCAN_MORE; i++) {
		u8 byte = i < 3 ? name[i] : scan.index & 1 || i > 40 ? 0 : 1;

		/* Images have tests of their own. */
		if (scan.command && *scan.format == 'g')
			return;
		if (scan.command && *scan.format == 'c')
			byte = 'N';
		result = edip_scan_byte(&scan, byte);
		parser_feed(m, &m->parser, byte);
		/* Later complaints are about the parameters, or the module's state. */
		if (i == 2)
			known = m->parser.command && !m->parser.bad;
		if (result != EDIP_SCAN_UNKNOWN)
			agree(m, name, result == EDIP_SCAN_END, m->parser.step == P_IDLE);
	}
	/* The driver cannot know the length of the eLABEL's images. */
	if (dialect->model->has_g16 || first != 'U' || second != 'L')
		agree(m, name, result != EDIP_SCAN_UNKNOWN, known);
}

static void both_know_the_same_commands_with_the_same_lengths(void)
{
	for (const struct edip_model *model = edip_models; model < edip_models + EDIP_MODELS;
	     model++) {
		struct sim_module *m = module_new(strchr(model->compatible, ',') + 1, BUS_UART);

		m->quiet = true;
		for (m->opt.version = 10; m->opt.version <= 17; m->opt.version++) {
			struct edip_dialect dialect = { model, m->opt.version };

			for (int first = 'A'; first <= 'Z'; first++) {
				module_reset(m);
				for (int second = '!'; second <= 'Z'; second++)
					compare(m, &dialect, first, second);
			}
		}
		CHECK_GE(m->stats.commands, 8 * 50);
		module_free(m);
	}
}

static void the_32s_first_firmware_has_ye_zb_and_vm(void)
{
	struct edip_dialect dialect = { &edip_models[EDIP_TFT32], 10 };

	CHECK(edip_syntax_find(&dialect, EDIP_OP('Y', 'E')));
	CHECK(edip_syntax_find(&dialect, EDIP_OP('Z', 'B')));
	CHECK(edip_syntax_find(&dialect, EDIP_OP('V', 'M')));
}

/* Mostly what is near an edge or has a meaning of its own */
static u8 random_byte(void)
{
	static const u8 telling[] = { 0,   0,	1,   1,	   2,	 3,    10,  13,
				      ESC, '#', 'N', 0xe0, 0x7f, 0x80, 0xff };

	return random_below(3) ? telling[random_below(sizeof(telling))] : random_below(256);
}

/* What the driver lets through, the simulator takes as one command, without an error. */
static bool both_take(struct sim_module *m, const struct edip_dialect *dialect,
		      const struct edip_syntax *syntax)
{
	struct edip_scan scan = { .dialect = dialect };
	enum edip_scan_result result = EDIP_SCAN_MORE;
	size_t len = 0, letters = strlen(syntax->name);
	u8 bytes[1200];

	for (; result == EDIP_SCAN_MORE; len++) {
		bytes[len] = !len ? ESC : len <= letters ? syntax->name[len - 1] :
			     len > 600 ? 0 : random_byte();
		result = edip_scan_byte(&scan, bytes[len]);
	}
	/* Beyond unknown commands, the driver refuses only those whose length is in doubt. */
	if (result != EDIP_SCAN_END && result != EDIP_SCAN_UNKNOWN) {
		CHECK(strpbrk(syntax->format, "BXYzg"));
		return false;
	}
	m->parser.step = P_IDLE;
	m->stats.errors = 0;
	for (size_t i = 0; i < len; i++)
		parser_feed(m, &m->parser, bytes[i]);
	agree(m, bytes, result == EDIP_SCAN_END, !m->stats.errors && m->parser.step == P_IDLE);
	return result == EDIP_SCAN_END;
}

static void both_agree_on_which_random_commands_are_valid(void)
{
	random_seed(1);
	for (const struct edip_model *model = edip_models; model < edip_models + EDIP_MODELS;
	     model++) {
		struct sim_module *m = module_new(strchr(model->compatible, ',') + 1, BUS_UART);
		int valid = 0;

		/* The table reads ESC Z T up to a terminator. It is never sent as such. */
		m->opt.endless_zt = 1;
		m->quiet = true;
		for (int round = 0; round < 12; round++) {
			struct edip_dialect dialect = { model, 10 + random_below(8) };

			m->opt.version = (int)dialect.version;
			module_reset(m);
			for (const struct edip_syntax *s = edip_syntax_table; *s->name; s++)
				if (!(s->flags & EDIP_USES_LINK) && !strchr(s->format, 'g'))
					valid += both_take(m, &dialect, s);
		}
		CHECK_GE(valid, 12 * 40);
		module_free(m);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(both_know_the_same_commands_with_the_same_lengths),
		CASE(the_32s_first_firmware_has_ye_zb_and_vm),
		CASE(both_agree_on_which_random_commands_are_valid),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
