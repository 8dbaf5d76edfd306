// SPDX-License-Identifier: GPL-2.0
/*
 * Puts the driver's trace events into words. A packet is shown with its verdict, and
 * then the commands that it has completed.
 */
#include "edipctl.h"
#include "language/language.h"

#define MAX_LINKS 32

struct link_view {
	char name[32];
	struct edip_dialect dialect;
	struct edip_scan scan;
	struct bytes command;		/* so far; or text for the terminal */
	struct bytes packet;		/* that waits for its verdict */
	enum { NO_PACKET, DATA, REQUEST } waiting;
};

struct event {
	double time;
	const char *fields;
	struct link_view *link;
};

static void show(const struct event *e, const char *what, const char *text)
{
	static long shown;

	if (stopping)
		return;
	if (options.json) {
		report_number("time_us", (long)(e->time * 1e6));
		report_text("link", e->link->name);
		report_text("event", what);
		report_text("text", text);
		report_end();
	} else {
		printf("%.4f %s %-7s %s\n", e->time, e->link->name, what, text);
		fflush(stdout);
	}
	if (++shown == options.count)
		stopping = true;
}

static void field(const struct event *e, const char *key, char *value, size_t size)
{
	const char *at = strstr(e->fields, key);

	at = at ? at + strlen(key) : "";
	snprintf(value, size, "%.*s", (int)strcspn(at, "\n "), at);
}

static void read_payload(const struct event *e, struct bytes *to)
{
	char hex[2 * 255 + 1];

	field(e, " payload=", hex, sizeof(hex));
	to->len = 0;
	for (const char *at = hex; at[0] && at[1]; at += 2)
		append_number(to, strtol((char[]){ at[0], at[1], 0 }, NULL, 16), 1);
}

static void restart_decoding(struct link_view *link)
{
	link->scan = (struct edip_scan){ .dialect = &link->dialect };
	link->command.len = 0;
}

/* What is no command is padding, a flash file, or the rest of something from before the trace. */
static void show_loose(const struct event *e, struct bytes *loose)
{
	struct bytes text = { 0 };
	size_t zeros = 0;

	while (zeros < loose->len && !loose->data[zeros])
		zeros++;
	if (zeros == loose->len)
		append_text(&text, "%zu zeros", zeros);
	else if (loose->len > 40)
		append_text(&text, "%zu bytes that are no command", loose->len);
	else
		describe_text(&text, *loose);
	if (loose->len)
		show(e, "", (char *)text.data);
	loose->len = 0;
	release(text.data);
}

static void show_commands(const struct event *e)
{
	struct link_view *link = e->link;
	struct bytes text = { 0 }, loose = { 0 };

	for (size_t i = 0; i < link->packet.len; i++) {
		enum edip_scan_result result = edip_scan_byte(&link->scan, link->packet.data[i]);

		append(&link->command, &link->packet.data[i], 1);
		if (result == EDIP_SCAN_MORE && link->command.len < MAX_FILE_BYTES)
			continue;
		if (result == EDIP_SCAN_END) {
			show_loose(e, &loose);
			text.len = 0;
			describe_command(&text, &link->dialect, link->command, IN_BRIEF);
			show(e, "", (char *)text.data);
		} else {
			append(&loose, link->command.data, link->command.len);
		}
		restart_decoding(link);
	}
	show_loose(e, &loose);
	release(text.data);
	release(loose.data);
}

static const char *purpose(struct bytes request)
{
	switch (request.len ? request.data[0] : 0) {
	case 'S':
		return "DC2 S (send what you have)";
	case 'I':
		return "DC2 I (how full are your buffers?)";
	case 'R':
		return "DC2 R (repeat that)";
	case 'P':
		return "DC2 P (what are your settings?)";
	case 'D':
		return "DC2 D (take these settings)";
	case 'A':
		return "DC2 A (select or deselect)";
	default:
		return "DC2";
	}
}

static void on_packet(const struct event *e)
{
	char kind[16], model[32];

	field(e, " kind=", kind, sizeof(kind));
	field(e, " model=", model, sizeof(model));
	edip_parse_version(model, &e->link->dialect);
	e->link->dialect.version = 99;
	read_payload(e, &e->link->packet);
	e->link->waiting = strcmp(kind, "data") ? REQUEST : DATA;
}

static void on_verdict(const struct event *e)
{
	struct link_view *link = e->link;
	char verdict[16], answer[16], what[64], text[128];
	bool accepted;

	field(e, " verdict=", verdict, sizeof(verdict));
	field(e, " answer=", answer, sizeof(answer));
	accepted = !strcmp(verdict, "ack");
	if (link->waiting == DATA)
		snprintf(what, sizeof(what), "%zu bytes", link->packet.len);
	else
		snprintf(what, sizeof(what), "%s", purpose(link->packet));
	snprintf(text, sizeof(text), strcmp(verdict, "garbled") ? "%s: %s" : "%s: %s (0x%02lx)",
		 what, verdict, strtol(answer, NULL, 10));

	if (link->waiting == DATA || (link->waiting == REQUEST && (options.all || !accepted)))
		show(e, link->waiting == DATA ? "packet" : "request", text);
	if (link->waiting == DATA && accepted)
		show_commands(e);
	else if (link->waiting == DATA && strcmp(verdict, "nak") != 0)
		restart_decoding(link);
	link->waiting = NO_PACKET;
}

static void on_reply(const struct event *e)
{
	struct bytes payload = { 0 }, text = { 0 };

	read_payload(e, &payload);
	describe_text(&text, (struct bytes){ payload.data, min_t(size_t, payload.len, 48) });
	if (payload.len > 48)
		append_text(&text, " and %zu more bytes", payload.len - 48);
	if (options.all || (payload.len && has_at(e->link->packet, 0, "S")))
		show(e, "reply", (char *)text.data);
	release(payload.data);
	release(text.data);
}

static struct link_view *find_link(const char *name, size_t len)
{
	static struct link_view links[MAX_LINKS];

	len = min(len, sizeof(links->name) - 1);
	for (struct link_view *link = links; link < links + MAX_LINKS; link++) {
		if (!link->dialect.model) {
			memcpy(link->name, name, len);
			link->dialect.model = &edip_models[EDIP_TFT43];
			restart_decoding(link);
		}
		if (strlen(link->name) == len && !memcmp(link->name, name, len))
			return link;
	}
	return NULL;
}

/* A line reads "TASK [CPU] FLAGS TIME: edip_EVENT: LINK FIELDS". */
void view_trace_line(const char *line)
{
	const char *kind = strstr(line, ": edip_"), *name = kind ? strchr(kind + 2, ' ') : NULL;
	const char *time = kind;
	struct event e;
	char text[256];

	if (strstr(line, "LOST") && !kind)
		warnx("the kernel has dropped some events");
	if (!name)
		return;
	while (time > line && time[-1] != ' ')
		time--;
	e = (struct event){ strtod(time, NULL), strchrnul(name + 1, ' ') };
	e.link = find_link(name + 1, e.fields - name - 1);
	if (!e.link)
		return;

	kind += strlen(": edip_");
	snprintf(text, sizeof(text), "%.*s", (int)strcspn(e.fields, "\n"), e.fields);
	if (!strncmp(kind, "packet:", 7))
		on_packet(&e);
	else if (!strncmp(kind, "verdict:", 8))
		on_verdict(&e);
	else if (!strncmp(kind, "reply:", 6))
		on_reply(&e);
	else
		show(&e, strncmp(kind, "state:", 6) ? "slice" : "state", text + !!*text);
}
