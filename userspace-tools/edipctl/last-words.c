// SPDX-License-Identifier: GPL-2.0
/* What the user must be told if the program ends in the middle of something, by error or signal. */
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <unistd.h>

#include "edipctl.h"

static const char *_Atomic last_words;
static sigset_t caught;
static pthread_t thread;
static bool has_thread;
static sem_t is_over;

static void say_them(void)
{
	const char *text = atomic_exchange(&last_words, NULL);

	if (text && write(STDERR_FILENO, text, strlen(text)) < 0)
		return;
}

static void end_by_signal(int number)
{
	say_them();
	raise(number);
}

static void *wait_for_signals(void *unused)
{
	while (sem_wait(&is_over))
		;
	return NULL;
}

/* The driver lets only a fatal signal end a write, so the handler needs a thread of its own. */
void set_last_words(const char *text)
{
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction once = { .sa_handler = end_by_signal, .sa_flags = SA_RESETHAND }, before;

	last_words = text;
	atexit(say_them);
	sigemptyset(&caught);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		if (sigaction(signals[i], NULL, &before) || before.sa_handler == SIG_IGN)
			continue;
		sigaction(signals[i], &once, NULL);
		sigaddset(&caught, signals[i]);
	}
	sem_init(&is_over, 0, 0);
	has_thread = !pthread_create(&thread, NULL, wait_for_signals, NULL);
	if (has_thread)
		pthread_sigmask(SIG_BLOCK, &caught, NULL);
}

void take_last_words_back(void)
{
	last_words = NULL;
	if (!has_thread)
		return;
	has_thread = false;
	sem_post(&is_over);
	pthread_join(thread, NULL);
	pthread_sigmask(SIG_UNBLOCK, &caught, NULL);
}
