/* SPDX-License-Identifier: GPL-2.0 */
/* The module's responses: ESC, a type, a length and that many bytes. */
#ifndef EDIP_REPLY_H
#define EDIP_REPLY_H

#include "syntax.h"

enum edip_record_type {
	EDIP_REC_RAW = 0,		/* bytes that belong to no record */
	EDIP_REC_TOUCH_KEY = 'A',
	EDIP_REC_BARGRAPH = 'B',
	EDIP_REC_ANALOG = 'D',
	EDIP_REC_EDIT_BOX = 'E',
	EDIP_REC_INSTRUMENT = 'F',
	EDIP_REC_RADIO_GROUP = 'G',
	EDIP_REC_TOUCH = 'H',
	EDIP_REC_INFO = 'I',
	EDIP_REC_PROJECT = 'J',
	EDIP_REC_KEYBOARD = 'K',
	EDIP_REC_KEYPAD = 'M',
	EDIP_REC_MENU = 'N',
	EDIP_REC_PORT_CHANGE = 'P',
	EDIP_REC_MENU_REQUEST = 'T',
	EDIP_REC_HARDCOPY = 'U',	/* a piece of an image, the first from its ESC on */
	EDIP_REC_VERSION = 'V',
	EDIP_REC_ANALOG_TEXT = 'W',
	EDIP_REC_SWITCH = 'X',
	EDIP_REC_PORT = 'Y',
	EDIP_REC_ECHO = 'f',		/* the driver's own, echoed by ESC SB */
};

#define EDIP_INFO_LEN		21
#define EDIP_RECORD_HEADER	3

/**
 * struct edip_record - one response
 * @type: an &enum edip_record_type
 * @len: bytes in @data
 * @data: valid during the callback only
 */
struct edip_record {
	u8 type;
	u8 len;
	const u8 *data;
};

/*
 * Who may be the author of the bytes that arrive.
 *
 *	         a transfer's leading echo
 *	EVENTS ----------------------------> REPLIES or IMAGES
 *	       <----------------------------
 *	         its trailing echo, or a reset
 */
enum edip_expectation {
	EDIP_EXPECT_EVENTS,	/* the module and its macros */
	EDIP_EXPECT_REPLIES,	/* a program too, so no record is searched for another */
	EDIP_EXPECT_IMAGES,	/* likewise, and hardcopies may come */
};

/**
 * struct edip_replies - splits the send buffer's bytes into records
 * @dialect: of the module
 * @emit: called for each record, in order
 * @expect: what may arrive
 * @in_hardcopy: a hardcopy is arriving
 * @opaque: its format is unknown
 * @hardcopy_bytes: counts their bytes, as a sign of progress
 * @image: finds its end, if it is G16
 * @len: bytes in @buf
 * @buf: bytes that are not yet known to be a record
 */
struct edip_replies {
	const struct edip_dialect *dialect;
	void (*emit)(struct edip_replies *replies, const struct edip_record *record);
	enum edip_expectation expect;
	bool in_hardcopy, opaque;
	u32 hardcopy_bytes;
	struct edip_g16_reader image;
	unsigned int len;
	u8 buf[EDIP_RECORD_HEADER + 2 * 255];
};

static inline void edip_replies_expect_events(struct edip_replies *replies)
{
	replies->expect = EDIP_EXPECT_EVENTS;
	replies->in_hardcopy = false;
}

void edip_replies_feed(struct edip_replies *replies, const u8 *data, u8 len);
void edip_replies_drained(struct edip_replies *replies);

#endif
