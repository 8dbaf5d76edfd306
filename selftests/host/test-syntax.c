// SPDX-License-Identifier: GPL-2.0
/* The driver's command table against the simulator's, for every name, model and firmware. */
#include "check.h"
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
	if (!dialect->model->paper || first != 'U' || second != 'L')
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

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(both_know_the_same_commands_with_the_same_lengths),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
