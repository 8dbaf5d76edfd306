/* SPDX-License-Identifier: GPL-2.0 */
/* The trace events. "edipctl trace" reads their text, so it is an interface. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM edip

#if !defined(EDIP_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define EDIP_TRACE_H

#include <linux/tracepoint.h>

#include "link.h"

#define EDIP_TRACE_NAME 32

TRACE_EVENT(edip_packet,
	    TP_PROTO(const struct edip_link *link, u8 start, const u8 *payload, u8 len),
	    TP_ARGS(link, start, payload, len),
	    TP_STRUCT__entry(__array(char, name, EDIP_TRACE_NAME)
			     __array(char, model, EDIP_TRACE_NAME)
			     __field(u8, start)
			     __field(u8, len)
			     __dynamic_array(u8, payload, len)),
	    TP_fast_assign(strscpy(__entry->name, link->name, EDIP_TRACE_NAME);
			   strscpy(__entry->model, link->dialect.model->name, EDIP_TRACE_NAME);
			   __entry->start = start;
			   __entry->len = len;
			   memcpy(__get_dynamic_array(payload), payload, len);),
	    TP_printk("%s model=%s kind=%s payload=%s", __entry->name, __entry->model,
		      __entry->start == EDIP_DC1 ? "data" : "request",
		      __print_hex_str(__get_dynamic_array(payload), __entry->len)));

/* The answer is the byte that came, or negative if none did. */
TRACE_EVENT(edip_verdict,
	    TP_PROTO(const struct edip_link *link, const char *verdict, int answer),
	    TP_ARGS(link, verdict, answer),
	    TP_STRUCT__entry(__array(char, name, EDIP_TRACE_NAME)
			     __array(char, verdict, EDIP_TRACE_NAME)
			     __field(int, answer)),
	    TP_fast_assign(strscpy(__entry->name, link->name, EDIP_TRACE_NAME);
			   strscpy(__entry->verdict, verdict, EDIP_TRACE_NAME);
			   __entry->answer = max(answer, -1);),
	    TP_printk("%s verdict=%s answer=%d", __entry->name, __entry->verdict,
		      __entry->answer));

TRACE_EVENT(edip_reply,
	    TP_PROTO(const struct edip_link *link, const u8 *payload, u8 len),
	    TP_ARGS(link, payload, len),
	    TP_STRUCT__entry(__array(char, name, EDIP_TRACE_NAME)
			     __field(u8, len)
			     __dynamic_array(u8, payload, len)),
	    TP_fast_assign(strscpy(__entry->name, link->name, EDIP_TRACE_NAME);
			   __entry->len = len;
			   memcpy(__get_dynamic_array(payload), payload, len);),
	    TP_printk("%s payload=%s", __entry->name,
		      __print_hex_str(__get_dynamic_array(payload), __entry->len)));

TRACE_EVENT(edip_state,
	    TP_PROTO(const struct edip_link *link, const char *state, const char *screen,
		     u32 epoch),
	    TP_ARGS(link, state, screen, epoch),
	    TP_STRUCT__entry(__array(char, name, EDIP_TRACE_NAME)
			     __array(char, state, EDIP_TRACE_NAME)
			     __array(char, screen, EDIP_TRACE_NAME)
			     __field(u32, epoch)),
	    TP_fast_assign(strscpy(__entry->name, link->name, EDIP_TRACE_NAME);
			   strscpy(__entry->state, state, EDIP_TRACE_NAME);
			   strscpy(__entry->screen, screen, EDIP_TRACE_NAME);
			   __entry->epoch = epoch;),
	    TP_printk("%s module=%s screen=%s epoch=%u", __entry->name, __entry->state,
		      __entry->screen, __entry->epoch));

/* A part of Linux's picture has been sent. */
TRACE_EVENT(edip_slice,
	    TP_PROTO(const struct edip_link *link, const struct edip_xfer *xfer, int status),
	    TP_ARGS(link, xfer, status),
	    TP_STRUCT__entry(__array(char, name, EDIP_TRACE_NAME)
			     __field(u32, len)
			     __field(u32, done)
			     __field(int, status)),
	    TP_fast_assign(strscpy(__entry->name, link->name, EDIP_TRACE_NAME);
			   __entry->len = xfer->len;
			   __entry->done = xfer->done;
			   __entry->status = status;),
	    TP_printk("%s bytes=%u done=%u status=%d", __entry->name, __entry->len,
		      __entry->done, __entry->status));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH link
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
