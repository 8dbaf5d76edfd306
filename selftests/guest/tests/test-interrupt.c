// SPDX-License-Identifier: GPL-2.0
/* Long operations must let others pass, and must end on a signal. Needs a paced eDIPTFT70. */
#include <signal.h>
#include <sys/wait.h>

#include "../../../uapi/edip.h"
#include "../lib/lines.h"

/* These take minutes if nothing ends them. */
#define SOON_MS		(patience_ms() / 4)
#define HARDCOPY	"\033UH\0\0\0\0\037\3\337\1"

static int out1;

static pid_t start_writer(struct literal commands, int times)
{
	long before = sim("get commands");
	pid_t child = fork();

	if (!child) {
		int fd = open_node("edip-control.*/edip/*", "/dev", O_RDWR);
		static char all[4096];

		for (int i = 0; i < times; i++)
			memcpy(all + i * commands.len, commands.data, commands.len);
		_exit(ioctl(fd, EDIP_IOC_TAKE_SCREEN) || write(fd, all, times * commands.len) < 0);
	}
	EVENTUALLY(!strcmp(read_text("edip-control.*/edip/*/screen"), "program"));
	usleep(1000000);
	CHECK(sim("get commands") > before);
	CHECK_EQ(waitpid(child, NULL, WNOHANG), 0);
	return child;
}

static void kill_soon(pid_t child, const char *who)
{
	double start = idle_ms();

	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	note("%s was gone after %.0f ms", who, idle_ms() - start);
	CHECK_LE(idle_ms() - start, SOON_MS);
}

static void io_passes_between_pauses_and_a_killed_writer_goes(void)
{
	pid_t writer = start_writer(BYTES("\033X\310"), 3);
	double start = idle_ms();

	CHECK_EQ(lines_set(out1, 1, 1), 0);
	CHECK_EQ(sim("get outputs"), 1);
	CHECK_LE(idle_ms() - start, SOON_MS);
	kill_soon(writer, "the pausing writer");
	expect_to_draw();
}

static void io_passes_between_the_strips_of_a_hardcopy(void)
{
	pid_t writer = start_writer(BYTES(HARDCOPY), 20);
	double start = idle_ms();

	CHECK_EQ(lines_set(out1, 1, 0), 0);
	CHECK_LE(idle_ms() - start, SOON_MS);
	kill_soon(writer, "the hardcopy's writer");
	expect_to_draw();
}

/* This text takes minutes, so the test ends it with a reset. */
static void callers_behind_a_long_command_can_be_killed(void)
{
	pid_t writer, caller;

	sim("set text_ns 1000000");
	writer = start_writer(BYTES("\033ZZ\10\10\033ZL\0\0\0\0Hello, and this takes long\0"), 1);
	caller = fork();
	if (!caller)
		_exit(!!lines_set(out1, 1, 1));
	usleep(500000);
	CHECK_EQ(waitpid(caller, NULL, WNOHANG), 0);
	kill_soon(caller, "the GPIO caller");
	kill_soon(writer, "the writer");
	sim("set text_ns 300");
	sim("reset");
	expect_to_draw();
	/* The killed caller's write has not been kept for later. */
	CHECK_EQ(sim("get outputs"), 0);
}

static void suspend_goes_through_during_a_hardcopy(void)
{
	pid_t writer = start_writer(BYTES(HARDCOPY), 20);
	double start = idle_ms();

	suspend_system();
	CHECK_LE(idle_ms() - start, 2 * SOON_MS);
	kill_soon(writer, "the writer");
	sim("reset");
	expect_to_draw();
}

/* The VM is rebooted behind this one, within its time limit. */
static void a_hardcopy_is_left_running_for_the_reboot(void)
{
	start_writer(BYTES(HARDCOPY), 20);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(io_passes_between_pauses_and_a_killed_writer_goes),
		CASE(io_passes_between_the_strips_of_a_hardcopy),
		CASE(callers_behind_a_long_command_can_be_killed),
		CASE(suspend_goes_through_during_a_hardcopy),
		CASE(a_hardcopy_is_left_running_for_the_reboot),
		{ 0 }
	};

	leave_host_files();
	panel_find();
	EVENTUALLY(find_path("edip-gpio.*/gpiochip*"));
	wait_until_idle();
	out1 = lines_request(LINE_OUT(1), 1, GPIO_V2_LINE_FLAG_OUTPUT);
	return run_cases(cases, argc, argv);
}
