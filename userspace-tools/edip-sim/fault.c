// SPDX-License-Identifier: GPL-2.0
/* Seeded faults. The host's packets are held until whole, then damaged or passed on. */
#include <string.h>

#include "line.h"

#define EXCUSE_US 3000000

enum damage { LOSE, CORRUPT, EXTRA };

static int pick(struct faults *f, int range)
{
	f->random = f->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (int)((f->random >> 33) % range);
}

static int damage(struct faults *f, enum damage how, const uint8_t *in, int len, uint8_t *out)
{
	/* The framing is a small target, and the one that matters most. */
	int at = pick(f, pick(f, 4) || len < 2 ? len : 2);

	memcpy(out, in, len);
	if (how == LOSE) {
		memcpy(out + at, in + at + 1, len - at - 1);
		return len - 1;
	}
	if (how == CORRUPT) {
		out[at] ^= 1 + pick(f, 255);
		return len;
	}
	at += pick(f, 2);
	memcpy(out + at + 1, in + at, len - at);
	out[at] = (uint8_t)pick(f, 256);
	return len + 1;
}

/* Past the end of the data, SPI and I2C supply idle bytes, and a noisy line its noise. */
static bool frame_is_valid(const uint8_t *data, int len, int idle)
{
	int end = 2 + (len > 1 ? data[1] : idle), sum = 0;

	if (end >= len && idle < 0)
		return false;
	for (int i = 0; i < end; i++)
		sum += i < len ? data[i] : idle;
	return (uint8_t)sum == (end < len ? data[end] : idle);
}

static bool forges_packet(const uint8_t *bad, int bad_len, const uint8_t *good, int len, int idle)
{
	for (int i = 0; i < bad_len; i++) {
		int left = bad_len - i;

		if (bad[i] != DC1 && bad[i] != DC2)
			continue;
		if (frame_is_valid(bad + i, left, idle) &&
		    (left < len || memcmp(bad + i, good, len) != 0))
			return true;
		i += left > 1 ? bad[i + 1] + 2 : 0;
	}
	return false;
}

/* ACK and NAK carry no checksum, so one that turns into the other is invisible. */
static bool forges_answer(const uint8_t *bad, int bad_len, const uint8_t *good, int len, int idle)
{
	if (bad_len && ((good[0] == NAK && bad[0] == ACK) ||
			(good[0] == ACK && bad[0] == NAK && bad_len == len)))
		return true;
	return len > 1 && forges_packet(bad, bad_len, good + 1, len - 1, idle);
}

static void damage_sent(struct sim_line *line, struct sim_module *target, enum damage how, int len)
{
	struct faults *f = &line->faults;
	uint8_t bad[sizeof(f->packet)];
	int bad_len;

	for (;; f->invisible++) {
		bad_len = damage(f, how, f->packet, len, bad);
		if (!forges_packet(bad, bad_len, f->packet, len, line->bus == BUS_SPI ? 0xff : -1))
			break;
		if (f->keep_invisible) {
			f->invisible++;
			break;
		}
	}
	line_deliver(line, target, bad, bad_len);
}

static void damage_answer(struct sim_line *line, struct sim_module *target, enum fault_kind kind)
{
	struct queue *q = target ? &target->wire_out : &line->said;
	int idle = target ? target->opt.idle_byte : -1, len = 0, bad_len;
	int behind = target ? idle : habit_byte_behind_answer(line);
	uint8_t good[300], bad[301];

	while (queue_len(q) && len < (int)sizeof(good)) {
		good[len] = (uint8_t)(target ? protocol_transmit(target) : queue_get(q));
		len += len || good[0] != idle;
	}
	for (; len && kind != FAULT_LOSE_ACK; line->faults.invisible++) {
		bad_len = damage(&line->faults, kind - FAULT_LOSE_ANSWERED, good, len, bad);
		if (line->faults.keep_invisible ||
		    !forges_answer(bad, bad_len, good, len, behind)) {
			queue_put(q, bad, bad_len);
			break;
		}
	}
}

static void inject(struct sim_line *line, struct sim_module *target, int len)
{
	struct faults *f = &line->faults;
	enum fault_kind kind = pick(f, f->packet[0] == DC1 ? FAULT_KINDS : FAULT_NAK_RUN);

	f->injected++;
	f->by_kind[kind]++;
	for (int i = 0; i < line->count; i++) {
		struct sim_module *m = line->modules[i];

		module_excuse(m, EXCUSE_US);
		if (kind == FAULT_NAK_RUN && (target ? m == target : m->s.selected))
			m->opt.nak_run = 1 + pick(f, pick(f, 16) ? 4 : 60);
	}

	if (kind <= FAULT_EXTRA_SENT)
		damage_sent(line, target, kind - FAULT_LOSE_SENT, len);
	else
		line_deliver(line, target, f->packet, len);
	if (kind >= FAULT_LOSE_ANSWERED && kind <= FAULT_LOSE_ACK)
		damage_answer(line, target, kind);
}

static bool in_mid_packet(const struct sim_line *line)
{
	for (int i = 0; i < line->count; i++) {
		const struct sim_module *m = line->modules[i];

		if (m->packet_len && line->now - m->last_byte <= m->s.timeout * 10000LL)
			return true;
	}
	return false;
}

/*
 * An extra DC1 or DC2 behind a packet makes the next one's start a length. No host can see
 * that byte, so where the checksum would then be right, the fault is taken back.
 */
static void take_back_invisible_start(struct sim_line *line, int len)
{
	struct faults *f = &line->faults;
	uint8_t joined[sizeof(f->packet) + 1];

	memcpy(joined + 1, f->packet, len);
	for (int i = 0; i < line->count && !f->keep_invisible; i++) {
		struct sim_module *m = line->modules[i];

		joined[0] = m->packet[0];
		if (m->packet_len != 1 || m->now > m->excused_until ||
		    !forges_packet(joined, len + 1, f->packet, len,
				   line->bus == BUS_SPI ? 0xff : -1))
			continue;
		m->packet_len = 0;
		f->invisible++;
	}
}

void fault_send(struct sim_line *line, struct sim_module *target, int byte)
{
	struct faults *f = &line->faults;
	int len;

	if (!f->packet_len)
		f->in_step = !queue_len(&line->answer) && !queue_len(&line->delayed);
	f->packet[f->packet_len++] = (uint8_t)byte;
	len = f->packet_len;
	if (f->packet[0] != DC1 && f->packet[0] != DC2) {
		f->packet_len = 0;
		line_deliver(line, target, f->packet, 1);
	} else if (len > 2 && len == f->packet[1] + 3) {
		f->packet_len = 0;
		take_back_invisible_start(line, len);
		/* The checks above hold for one fault at a time. */
		if (f->one_in && f->in_step && !in_mid_packet(line) && !pick(f, f->one_in))
			inject(line, target, len);
		else
			line_deliver(line, target, f->packet, len);
	}
}
