// SPDX-License-Identifier: GPL-2.0
/* Several users of one module: each gets its turn, and the screen has one owner. */
#include "../../driver/control/control.h"
#include "check.h"
#include "pictures.h"
#include "rig.h"

static struct rig *rig;

static int poll_inputs(void *count)
{
	while (!kthread_should_stop())
		*(int *)count += rig->gpio->get(rig->gpio, 8) >= 0;
	return 0;
}

static int send_commands(void *count)
{
	while (!kthread_should_stop())
		*(int *)count += !rig_transfer(rig, "\033ZF\1", 4, EDIP_XFER_SYNC);
	return 0;
}

static void pollers_and_an_animation_starve_no_program(void)
{
	struct picture frame = picture_new(320, 240);
	static int polls, commands;
	struct task_struct *tasks[] = {
		task_create(poll_inputs, &polls), task_create(poll_inputs, &polls),
		task_create(send_commands, &commands),
	};

	rig = rig_open("ediptft32", BUS_UART);
	rig->slices = 0;
	for (size_t i = 0; i < ARRAY_SIZE(tasks); i++)
		wake_up_process(tasks[i]);
	for (int frames = 0; frames < 300; frames++) {
		picture_paint(&frame, 0, 0, 100, 100, TEXTURE_NOISE);
		rig_update(rig, frame.pixels);
		msleep(33);
	}
	note("%d polls, %d commands and %u slices", polls, commands, rig->slices);
	CHECK_GE(commands, polls / 10);
	CHECK_GE(rig->slices, polls / 10);
	CHECK_GE(polls, 5 * commands);
	for (size_t i = 0; i < ARRAY_SIZE(tasks); i++)
		kthread_stop(tasks[i]);
	free(frame.pixels);
	rig_close(rig);
}

static int close_file(void *file)
{
	fsleep(500);
	edip_control_let_go(file);
	return 0;
}

/* The one file takes the screen at each moment of the other's closing. */
static void a_closing_file_does_not_take_the_screen_from_another(void)
{
	struct edip_control control = { 0 };
	struct edip_file closing = { &control, .enabled_macros = true }, taking = { &control };

	rig = rig_open("ediptft32", BUS_UART);
	control.edip = &rig->core->edip;
	for (int us = 0; us < 1000; us += 10) {
		wake_up_process(task_create(close_file, &closing));
		task_preemption_ns = 100 * NSEC_PER_USEC;
		fsleep(us);
		CHECK_EQ(edip_control_set_screen(&control, &taking, true), 0);
		msleep(100);
		task_preemption_ns = 0;
		CHECK(edip_control_may_draw(&control, &taking));
		edip_control_let_go(&taking);
		rig_settle(rig);
	}
	rig_close(rig);
}

static void a_refresh_that_has_held_the_module_up_is_not_waited_out_again(void)
{
	struct edip_message refresh = { .xfer = { (u8 *)"\033DU", 3, EDIP_XFER_SYNC } };
	ktime_t start;

	rig = rig_open("elabel20,refresh_blocks", BUS_UART);
	CHECK_EQ(edip_run(&rig->core->edip, &refresh), 0);
	start = ktime_get();
	edip_wait_for_refresh(&rig->core->edip, &refresh.xfer);
	CHECK_EQ(ktime_get(), start);
	rig_close(rig);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(pollers_and_an_animation_starve_no_program),
		CASE(a_closing_file_does_not_take_the_screen_from_another),
		CASE(a_refresh_that_has_held_the_module_up_is_not_waited_out_again),
		{ 0 }
	};

	return run_cases(cases, argc, argv);
}
