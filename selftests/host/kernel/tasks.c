// SPDX-License-Identifier: GPL-2.0
/* The scheduler of tasks.h. A task is a stack, and switching is a long jump. */
#undef _FORTIFY_SOURCE		/* it takes a jump to another stack for a mistake */
#include <err.h>
#include <sanitizer/common_interface_defs.h>
#include <setjmp.h>
#include <stdlib.h>
#include <ucontext.h>

#include "tasks.h"

#pragma weak __sanitizer_start_switch_fiber
#pragma weak __sanitizer_finish_switch_fiber

#define STACK_BYTES (256 << 10)

/* A task without a function is spare, and waits to be given one. */
struct task_struct {
	struct task_struct *next;
	int (*function)(void *data);
	void *data;
	const void *channel;
	ktime_t due;
	bool should_stop, has_started;
	jmp_buf place;
	const void *stack;
	size_t stack_bytes;
};

static struct task_struct main_task, *running = &main_task, *left_last;
static ktime_t now = NSEC_PER_SEC;
static bool (*main_condition)(void *data);
static void *main_data;
s64 task_preemption_ns;

ktime_t ktime_get(void)
{
	return now;
}

/* AddressSanitizer wants to hear of each switch, and tells where the main task's stack is. */
static void arrive(void)
{
	if (__sanitizer_finish_switch_fiber)
		__sanitizer_finish_switch_fiber(NULL, &left_last->stack, &left_last->stack_bytes);
}

static void run_functions(void)
{
	arrive();
	for (;;) {
		running->function(running->data);
		running->function = NULL;
		task_wake(running);
		task_wait(NULL, KTIME_MAX);
	}
}

static void start_running(void)
{
	static ucontext_t context;

	running->has_started = true;
	getcontext(&context);
	context.uc_stack.ss_sp = (void *)running->stack;
	context.uc_stack.ss_size = running->stack_bytes;
	makecontext(&context, run_functions, 0);
	setcontext(&context);
}

static void switch_to(struct task_struct *task)
{
	left_last = running;
	left_last->has_started = true;
	running = task;
	if (_setjmp(left_last->place)) {
		arrive();
		return;
	}
	if (__sanitizer_start_switch_fiber)
		__sanitizer_start_switch_fiber(NULL, running->stack, running->stack_bytes);
	if (running->has_started)
		_longjmp(running->place, 1);
	start_running();
}

void task_wait(const void *channel, ktime_t until)
{
	struct task_struct *first = &main_task;

	running->channel = channel;
	running->due = max(until, now);
	if (main_condition && main_condition(main_data))
		main_task.due = now;

	for (struct task_struct *task = main_task.next; task; task = task->next)
		if (task->due < first->due)
			first = task;
	if (first->due == KTIME_MAX)
		errx(1, "every task waits for ever");
	now = first->due;
	if (first != running)
		switch_to(first);
	running->channel = NULL;
}

void task_wake(const void *channel)
{
	for (struct task_struct *task = &main_task; task; task = task->next)
		if (task->channel == channel)
			task->due = now;
}

void task_sleep_ns(s64 ns)
{
	task_wait(NULL, now + ns);
}

void task_hang_ms(s64 ms)
{
	now = ktime_add_ms(now, ms);
	for (struct task_struct *task = main_task.next; task; task = task->next)
		task->due = max(task->due, now);
}

void fsleep(unsigned long us)
{
	task_sleep_ns((s64)us * NSEC_PER_USEC);
}

bool task_wait_for(bool (*condition)(void *data), void *data, s64 timeout_ms)
{
	main_condition = condition;
	main_data = data;
	task_wait(NULL, ktime_add_ms(now, timeout_ms));
	main_condition = NULL;
	return condition(data);
}

struct task_struct *task_create(int (*function)(void *data), void *data)
{
	struct task_struct **place = &main_task.next, *task;

	while (*place && (*place)->function)
		place = &(*place)->next;
	if (!*place) {
		*place = calloc(1, sizeof(**place) + STACK_BYTES);
		if (!*place)
			err(1, "a task's stack");
		(*place)->stack = *place + 1;
		(*place)->stack_bytes = STACK_BYTES;
	}
	task = *place;
	task->function = function;
	task->data = data;
	task->due = KTIME_MAX;
	task->should_stop = false;
	return task;
}

void wake_up_process(struct task_struct *task)
{
	task->due = now;
}

bool kthread_should_stop(void)
{
	return running->should_stop;
}

void kthread_stop(struct task_struct *task)
{
	task->should_stop = true;
	/* This ends a wait for an event, but not a sleep. */
	if (task->channel || task->due == KTIME_MAX)
		wake_up_process(task);
	wait_event_idle(*task, !task->function || !task->should_stop);
}

void shim_down(struct semaphore *semaphore)
{
	unsigned int ticket = semaphore->tickets++;

	wait_event_idle(*semaphore, semaphore->served == ticket);
}

void shim_up(struct semaphore *semaphore)
{
	semaphore->served++;
	task_wake(semaphore);
}

void complete(struct completion *completion)
{
	completion->done = true;
	task_wake(completion);
}

void wait_for_completion(struct completion *completion)
{
	wait_event_idle(*completion, completion->done);
	completion->done = false;
}

static int run_work(void *data)
{
	struct work_struct *work = data;

	work->pending = NULL;
	work->running = running;
	work->func(work);
	work->running = NULL;
	/* A work never runs twice at once, so its next run has been held back. */
	if (work->pending)
		work->pending->due = max(work->due, now);
	task_wake(work);
	return 0;
}

void work_queue(struct work_struct *work, unsigned long delay)
{
	if (work->pending)
		return;
	work->pending = task_create(run_work, work);
	work->due = now + (s64)delay * JIFFY_NS;
	if (!work->running)
		work->pending->due = work->due;
}

/* Returns whether it was pending. */
bool work_cancel(struct work_struct *work)
{
	if (!work->pending)
		return false;
	work->pending->function = NULL;
	work->pending->due = KTIME_MAX;
	work->pending = NULL;
	return true;
}

bool cancel_work_sync(struct work_struct *work)
{
	bool was_pending = work_cancel(work);

	wait_event_idle(*work, !work->running);
	return work_cancel(work) || was_pending;
}

void flush_work(struct work_struct *work)
{
	wait_event_idle(*work, !work_busy(work));
}

struct work_struct *current_work(void)
{
	return running->function == run_work ? running->data : NULL;
}
