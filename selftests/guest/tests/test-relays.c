// SPDX-License-Identifier: GPL-2.0
/* The lines through gpiolib. OUT1 is safe when low and OUT2 when high; macro 1 is the fail-safe. */
#include <signal.h>
#include <sys/wait.h>

#include "../lib/lines.h"

#define CONTROL		"edip-control.*/edip/*/"
#define SAFE		2
/* A request starts with the value 0, which is then a high pin. */
#define OUTPUT_HIGH	(GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_ACTIVE_LOW)

static void the_safe_levels_are_set_at_probe(void)
{
	EVENTUALLY(sim("get outputs") == SAFE);
}

/* Returns once the child has taken both lines from their safe levels. */
static pid_t start_holder(void)
{
	pid_t child = fork();

	if (!child) {
		lines_set(lines_request(LINE_OUT(1), 2, GPIO_V2_LINE_FLAG_OUTPUT), 3, 1);
		pause();
	}
	EVENTUALLY(sim("get outputs") == 1);
	return child;
}

static void kill_holder(pid_t child)
{
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

static void a_killed_holder_leaves_them_safe(void)
{
	pid_t holder = start_holder();

	EVENTUALLY(!strcmp(read_text("edip-gpio.*/outputs_on"), "OUT1 OUT2"));
	kill_holder(holder);
	EVENTUALLY(sim("get outputs") == SAFE);
}

/* On Linux 6.1, only a request can be told that its write has failed. */
static void a_write_in_an_outage_takes_effect_unless_it_was_refused(void)
{
	int out4 = lines_request(LINE_OUT(4), 1, GPIO_V2_LINE_FLAG_OUTPUT), refused;

	panel_unplug();
	CHECK_EQ(lines_request(LINE_OUT(3), 1, OUTPUT_HIGH), -ENOLINK);
	refused = lines_set(out4, 1, 1);
	panel_plug_in();
	CHECK_EQ(sim("get outputs"), SAFE | (refused ? 0 : 8));
	CHECK_EQ(lines_set(out4, 1, 0), 0);
	close(out4);
}

static void unbinding_makes_them_safe_under_their_holder(void)
{
	pid_t holder = start_holder();
	char name[64];

	snprintf(name, sizeof(name), "%s", basename(find_path("edip-gpio.*")));
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-gpio/unbind", "%s", name), 0);
	CHECK_EQ(sim("get outputs"), SAFE);
	kill_holder(holder);
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-gpio/bind", "%s", name), 0);
}

static void an_input_can_be_debounced(void)
{
	int in3 = lines_request_debounced(LINE_IN(3), 10000);

	CHECK_GE(in3, 0);
	sim("inject 1b5001fb1b5001ff1b5001fb");
	CHECK_EQ(lines_next_edge(in3, patience_ms()), 2 * LINE_IN(3));
	CHECK_EQ(lines_next_edge(in3, 200), -1);
	sim("inject 1b5001ff");
	CHECK_EQ(lines_next_edge(in3, patience_ms()), 2 * LINE_IN(3) + 1);
	close(in3);
}

static void nobody_can_disable_the_drivers_macros(void)
{
	int fd = open_node("edip-control.*/edip/*", "/dev", O_WRONLY);

	CHECK(!strcmp(read_text(CONTROL "failsafe_macro"), "1"));
	CHECK_EQ(write(fd, "\033MLA\0\377", 6) < 0 ? errno : 0, EBUSY);
	CHECK_EQ(write(fd, "\033YX\0\5", 5) < 0 ? errno : 0, EBUSY);
	CHECK_EQ(write(fd, "\033YX\1\1", 5), 5);
	CHECK_EQ(write(fd, "\033MLN\2\377", 6), 6);
	CHECK_EQ(write_text(CONTROL "macro_disable", "all"), 0);
	/* Of seven kinds, all but the fail-safe and the keys' release */
	CHECK_EQ(sim("get locked_macros"), 7 * 256 - 2);
	CHECK_EQ(write_text(CONTROL "macro_enable", "normal"), 0);
	close(fd);
}

static void an_unbound_keypad_keeps_no_macro(void)
{
	int fd = open_node("edip-control.*/edip/*", "/dev", O_WRONLY);
	char name[64];

	snprintf(name, sizeof(name), "%s", basename(find_path("edip-keypad.*")));
	CHECK_EQ(write(fd, "\033MLX\0\0", 6) < 0 ? errno : 0, EBUSY);
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-keypad/unbind", "%s", name), 0);
	CHECK_EQ(write(fd, "\033MLX\0\0", 6), 6);
	CHECK_EQ(write_text("/sys/bus/platform/drivers/edip-keypad/bind", "%s", name), 0);
	close(fd);
}

/* The scenario looks at the outputs afterwards. */
static void a_holder_is_left_for_the_shutdown(void)
{
	start_holder();
}

static void a_line_that_could_be_switched_only_one_way_is_refused(void)
{
	long changes = sim("get output_changes");

	CHECK_EQ(lines_request(LINE_OUT(3), 1, OUTPUT_HIGH | GPIO_V2_LINE_FLAG_OPEN_SOURCE),
		 -EOPNOTSUPP);
	CHECK_EQ(lines_request(LINE_OUT(2), 1,
			       GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_OPEN_DRAIN),
		 -EOPNOTSUPP);
	CHECK_EQ(sim("get output_changes"), changes);
}

/* For a kernel whose setters can fail */
static void a_write_in_an_outage_is_refused(void)
{
	int out4 = lines_request(LINE_OUT(4), 1, GPIO_V2_LINE_FLAG_OUTPUT), ret;

	panel_unplug();
	ret = lines_set(out4, 1, 1);
	panel_plug_in();
	CHECK_EQ(ret, -ENOLINK);
	CHECK_EQ(sim("get outputs"), SAFE);
	close(out4);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(the_safe_levels_are_set_at_probe),
		CASE(a_killed_holder_leaves_them_safe),
		CASE(a_write_in_an_outage_takes_effect_unless_it_was_refused),
		CASE(unbinding_makes_them_safe_under_their_holder),
		CASE(an_input_can_be_debounced),
		CASE(a_line_that_could_be_switched_only_one_way_is_refused),
		CASE(nobody_can_disable_the_drivers_macros),
		CASE(an_unbound_keypad_keeps_no_macro),
		CASE_BY_NAME(a_write_in_an_outage_is_refused),
		CASE_BY_NAME(a_holder_is_left_for_the_shutdown),
		{ 0 }
	};

	panel_find();
	return run_cases(cases, argc, argv);
}
