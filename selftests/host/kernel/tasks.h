/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tasks, waits, locks and work, for running the driver in a host program. One task runs at
 * a time, until it waits. Time is virtual, and passes only while all tasks wait. So every
 * run is the same, and an idle hour takes a moment.
 */
#ifndef HOST_KERNEL_TASKS_H
#define HOST_KERNEL_TASKS_H

#include <limits.h>

#include "../../../userspace-tools/kernel-shim/kernel-shim.h"

#define HZ		250
#define MSEC_PER_SEC	1000L
#define USEC_PER_MSEC	1000L
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L
#define JIFFY_NS	(NSEC_PER_SEC / HZ)
#define KTIME_MAX	INT64_MAX
#define MAX_SCHEDULE_TIMEOUT INT_MAX

#define jiffies			((unsigned long)(ktime_get() / JIFFY_NS))
#define get_jiffies_64()	((u64)jiffies)
#define msecs_to_jiffies(ms)	DIV_ROUND_UP((ms) * NSEC_PER_MSEC, JIFFY_NS)
#define usecs_to_jiffies(us)	DIV_ROUND_UP((us) * NSEC_PER_USEC, JIFFY_NS)
#define time_after(a, b)	((long)((b) - (a)) < 0)
#define time_after_eq(a, b)	(!time_after(b, a))
#define time_before(a, b)	time_after(b, a)
#define time_before64(a, b)	time_after(b, a)
#define time_in_range(a, b, c)	(time_after_eq(a, b) && time_after_eq(c, a))
#define ktime_get_ns()		ktime_get()
#define ktime_to_ns(time)	(time)
#define ktime_sub(a, b)		((a) - (b))
#define ktime_sub_ms(time, ms)	((time) - (ms) * NSEC_PER_MSEC)
#define msleep(ms)		fsleep((ms) * USEC_PER_MSEC)

/* Returns when the time has come, or earlier if someone wakes the channel. */
void task_wait(const void *channel, ktime_t until);
void task_wake(const void *channel);
void task_sleep_ns(s64 ns);
/* Time passes, and no task runs. */
void task_hang_ms(s64 ms);
/* For the main task. It sees the first moment at which the condition holds, or returns false. */
bool task_wait_for(bool (*condition)(void *data), void *data, s64 timeout_ms);

struct task_struct *task_create(int (*function)(void *data), void *data);
void wake_up_process(struct task_struct *task);
bool kthread_should_stop(void);
void kthread_stop(struct task_struct *task);
#define kthread_create(function, data, ...)	task_create(function, data)
#define set_user_nice(task, nice)

/* No task exits, gets a signal or is frozen. The tests in the VM have those. */
#define PF_EXITING			1
#define current				(&(struct task_flags){ 0 })
#define fatal_signal_pending(task)	false
#define freezing(task)			false

struct task_flags {
	int flags;
};

typedef struct {
	int unused;
} wait_queue_head_t, spinlock_t;

/* Gives the jiffies that are left, at least 1, or 0 if the condition has not come true. */
#define wait_until(channel, condition, deadline) ({				\
	ktime_t until = (deadline);						\
	bool met;								\
										\
	while (!(met = (condition)) && ktime_get() < until)			\
		task_wait(channel, until);					\
	met ? max_t(long, (until - ktime_get()) / JIFFY_NS, 1) : 0;		\
})
#define wait_event_timeout(queue, condition, timeout) \
	wait_until(&(queue), condition, ktime_get() + (timeout) * JIFFY_NS)
#define wait_event_idle(queue, condition) \
	((void)wait_until(&(queue), condition, KTIME_MAX))
#define wait_event_interruptible(queue, condition) (!wait_until(&(queue), condition, KTIME_MAX))
#define wait_event_idle_timeout			   wait_event_timeout
#define wait_event_interruptible_timeout	   wait_event_timeout
#define init_waitqueue_head(queue)
#define wake_up			task_wake
#define wake_up_all		task_wake
#define wake_up_interruptible	task_wake

#define reinit_completion	init_completion
#define wait_for_completion_timeout(c, timeout)	wait_event_timeout(*(c), (c)->done, timeout)
#define wait_for_completion_interruptible(c)	wait_event_interruptible(*(c), (c)->done)

/*
 * Nothing waits while it holds a spinlock, so no other task can want one. A test that
 * looks for a race makes each task lose the processor for so long before it takes one.
 */
extern s64 task_preemption_ns;
#define spin_lock_init(lock)
#define spin_lock(lock)		(task_preemption_ns ? task_sleep_ns(task_preemption_ns) : (void)0)
#define spin_unlock(lock)

struct mutex {
	struct semaphore turn;
};

#define DEFINE_MUTEX(name)		struct mutex name
#define rw_semaphore			mutex
#define mutex_init(lock)		(*(lock) = (struct mutex){ 0 })
#define mutex_lock(lock)		down(&(lock)->turn)
#define mutex_lock_killable(lock)	(mutex_lock(lock), 0)
#define mutex_lock_interruptible	mutex_lock_killable
#define mutex_unlock(lock)		up(&(lock)->turn)
#define init_rwsem			mutex_init
#define down_read			mutex_lock
#define down_write			mutex_lock
#define up_read				mutex_unlock
#define up_write			mutex_unlock
#define lockdep_assert_held(lock)

typedef int atomic_t;

#define atomic_read(counter)		(*(counter))
#define atomic_inc_return(counter)	(++*(counter))
#define atomic_inc(counter)		((void)++*(counter))
#define atomic_dec(counter)		((void)--*(counter))
#define smp_store_release(to, value)	(*(to) = (value))
#define smp_load_acquire(from)		(*(from))
#define smp_store_mb(to, value)		((to) = (value))
#define xchg(at, value)			({ __auto_type was = *(at); *(at) = (value); was; })

struct work_struct;
typedef void (*work_func_t)(struct work_struct *work);

/* Each run of a work is a task of its own. */
struct work_struct {
	work_func_t func;
	struct task_struct *pending, *running;
	ktime_t due;
};

struct delayed_work {
	struct work_struct work;
};

void work_queue(struct work_struct *work, unsigned long delay);
bool work_cancel(struct work_struct *work);
bool cancel_work_sync(struct work_struct *work);
void flush_work(struct work_struct *work);
struct work_struct *current_work(void);

#define INIT_WORK(work, function)		(*(work) = (struct work_struct){ function })
#define INIT_DELAYED_WORK(delayed, function)	INIT_WORK(&(delayed)->work, function)
#define INIT_WORK_ONSTACK			INIT_WORK
#define destroy_work_on_stack(work)
#define work_busy(work)				((work)->pending || (work)->running)
#define queue_work(queue, work)			work_queue(work, 0)
#define queue_delayed_work(queue, delayed, delay) work_queue(&(delayed)->work, delay)
#define mod_delayed_work(queue, delayed, delay) \
	(work_cancel(&(delayed)->work), work_queue(&(delayed)->work, delay))
#define cancel_delayed_work_sync(delayed)	cancel_work_sync(&(delayed)->work)

#endif
