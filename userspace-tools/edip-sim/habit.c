// SPDX-License-Identifier: GPL-2.0
/* What a real serial line does every time, on the way from the modules to the host. */
#include <stdlib.h>
#include <string.h>

#include "line.h"

#define ANY_BYTE	256
/* A host that does not read loses the rest of the hum. */
#define HOST_BUFFER	1024

struct delayed_byte {
	int64_t due, byte;
};

#define HABIT(name, max) { #name, offsetof(struct habits, name), max }

static const struct {
	const char *key;
	size_t offset;
	int max;
} keys[] = {
	HABIT(echo, 1), HABIT(before, 1), HABIT(after, 1), HABIT(noise, ANY_BYTE),
	HABIT(clip, 1000000), HABIT(clip_bytes, 256), HABIT(hum_us, 10000000),
	HABIT(delay_ms, 60000),
};

static bool parse_habit(struct habits *habits, char *word)
{
	const char *key = strsep(&word, "=");
	int value;

	if (!parse_integer(word ? word : "1", &value) || value < 0)
		return false;
	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		if (strcmp(keys[i].key, key) != 0 || value > keys[i].max)
			continue;
		*(int *)((char *)habits + keys[i].offset) = value;
		return true;
	}
	return false;
}

/* The text is "KEY[=VALUE],..." or "none". It replaces all habits, or none if it is wrong. */
bool habits_set(struct sim_line *line, const char *text)
{
	struct habits habits = { .clip_bytes = 1, .next_hum = line->now };
	char words[256], *rest = strcmp(text, "none") ? words : NULL;

	if (snprintf(words, sizeof(words), "%s", text) >= (int)sizeof(words))
		return false;
	while (rest)
		if (!parse_habit(&habits, strsep(&rest, ",")))
			return false;
	line->habits = habits;
	return true;
}

static int noise_byte(struct habits *habits)
{
	return habits->noise == ANY_BYTE ? rand_r(&habits->seed) % 256 : habits->noise;
}

static void to_host(struct sim_line *line, int byte)
{
	struct delayed_byte delayed = { line->now + line->habits.delay_ms * 1000LL, byte };

	if (line->habits.delay_ms || queue_len(&line->delayed))
		queue_put(&line->delayed, &delayed, sizeof(delayed));
	else
		queue_put_byte(&line->answer, byte);
}

/* The host's receiver hears what the modules hear, damage included. */
void habit_echo(struct sim_line *line, int byte)
{
	if (line->habits.echo)
		to_host(line, byte);
}

/* What completes an answer that has lost a byte, or -1 if nothing does or nobody can tell */
int habit_byte_behind_answer(const struct sim_line *line)
{
	const struct habits *habits = &line->habits;

	return (habits->after || habits->hum_us) && habits->noise != ANY_BYTE ? habits->noise : -1;
}

/* Takes what the modules have said to the host. */
void habit_carry_answer(struct sim_line *line)
{
	struct habits *habits = &line->habits;

	if (!queue_len(&line->said))
		return;
	if (habits->clip && rand_r(&habits->seed) % habits->clip == 0)
		for (int i = 0; i < habits->clip_bytes; i++)
			queue_get(&line->said);
	if (habits->before)
		to_host(line, noise_byte(habits));
	while (queue_len(&line->said))
		to_host(line, queue_get(&line->said));
	if (habits->after)
		to_host(line, noise_byte(habits));
}

static struct delayed_byte first_delayed(const struct sim_line *line)
{
	struct delayed_byte first = { INT64_MAX };

	if (queue_len(&line->delayed))
		memcpy(&first, line->delayed.data + line->delayed.head, sizeof(first));
	return first;
}

/* When the next byte reaches the host, if that sends nothing meanwhile */
int64_t habit_next_arrival(const struct sim_line *line)
{
	int64_t due = first_delayed(line).due;

	return line->habits.hum_us && line->habits.next_hum < due ? line->habits.next_hum : due;
}

void habit_advance(struct sim_line *line)
{
	struct habits *habits = &line->habits;

	while (first_delayed(line).due <= line->now) {
		queue_put_byte(&line->answer, (int)first_delayed(line).byte);
		line->delayed.head += sizeof(struct delayed_byte);
	}
	for (; habits->hum_us && habits->next_hum <= line->now; habits->next_hum += habits->hum_us)
		if (queue_len(&line->answer) < HOST_BUFFER)
			queue_put_byte(&line->answer, noise_byte(habits));
}
