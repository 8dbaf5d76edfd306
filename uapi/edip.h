/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * /dev/edipN and the eDIP line discipline. Every structure has the same layout
 * in 32-bit and 64-bit programs. Reserved fields must be zero.
 */
#ifndef _UAPI_LINUX_EDIP_H
#define _UAPI_LINUX_EDIP_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* The most that one write() takes. */
#define EDIP_MAX_WRITE		65536

#define EDIP_INFO_TOUCH		0x01	/* has a touch panel */
#define EDIP_INFO_PAPER		0x02	/* ePaper, with 8-bit coordinates */
#define EDIP_INFO_LINK_UP	0x04	/* answers */
#define EDIP_INFO_NATIVE	0x08	/* Linux's picture is not on the screen */

/**
 * struct edip_info - what EDIP_IOC_INFO tells
 * @model: such as "eDIPTFT43"
 * @version: the module's version string
 * @project: the name of its macro project
 * @width: in pixels, without rotation
 * @height: in pixels, without rotation
 * @firmware: version times ten
 * @flash_kb: size of the flash memory
 * @flags: EDIP_INFO_*
 * @flash_used: bytes
 * @flash_crc: as the module has computed it
 * @flash_crc_expected: as the flash file stated it
 * @packet_size: most bytes that the driver sends in one packet
 * @reserved: zero
 */
struct edip_info {
	char model[16];
	char version[64];
	char project[64];
	__u16 width;
	__u16 height;
	__u16 firmware;
	__u16 flash_kb;
	__u32 flags;
	__u32 flash_used;
	__u16 flash_crc;
	__u16 flash_crc_expected;
	__u32 packet_size;
	__u32 reserved[6];
};

#define EDIP_MACRO_NORMAL	'N'
#define EDIP_MACRO_TOUCH	'T'
#define EDIP_MACRO_PORT		'P'
#define EDIP_MACRO_BIT		'B'
#define EDIP_MACRO_MATRIX	'X'
#define EDIP_MACRO_PROCESS	'C'
#define EDIP_MACRO_ANALOG	'V'
#define EDIP_MACRO_MENU		'M'

/**
 * struct edip_macro - the macro for EDIP_IOC_RUN_MACRO
 * @kind: EDIP_MACRO_*
 * @number: its number
 * @reserved: zero
 */
struct edip_macro {
	__u8 kind;
	__u8 number;
	__u16 reserved;
};

/**
 * struct edip_hardcopy - the area for EDIP_IOC_HARDCOPY
 * @x: left edge
 * @y: top edge
 * @width: in pixels
 * @height: in pixels
 * @data: pointer to a buffer for the module's reply, from its ESC on: a G16
 *	file, or the eLABEL's unpublished format
 * @size: in: room in the buffer; out: length of the reply, also with ENOSPC
 * @reserved: zero
 */
struct edip_hardcopy {
	__u16 x;
	__u16 y;
	__u16 width;
	__u16 height;
	__u64 data;
	__u32 size;
	__u32 reserved;
};

/**
 * struct edip_sync - for EDIP_IOC_SYNC
 * @timeout_ms: how long to wait at most, or 0 for no limit
 * @reserved: zero
 */
struct edip_sync {
	__u32 timeout_ms;
	__u32 reserved;
};

/**
 * struct edip_frame - the newest frame of Linux's picture, for EDIP_IOC_GET_FRAME
 * @data: pointer to a buffer for its rows of RGB565 in the host's byte order, or 0
 * @size: in: room in the buffer; out: bytes of a frame, also with ENOSPC
 * @sequence: out: changes with every commit
 * @width: out: in pixels, after rotation
 * @height: out: in pixels, after rotation
 * @rotation: out: degrees
 * @reserved: zero
 */
struct edip_frame {
	__u64 data;
	__u32 size;
	__u32 sequence;
	__u16 width;
	__u16 height;
	__u16 rotation;
	__u16 reserved;
};

/* Types of record, beside the datasheets' response letters. */
#define EDIP_RECORD_RAW		0x00	/* bytes that form no response, as from ESC SB */
#define EDIP_RECORD_OVERFLOW	0xff	/* a __u32 counts the records lost here */

/**
 * struct edip_record_header - read() returns whole records: this, then the data
 * @type: the response's letter, or EDIP_RECORD_*
 * @len: bytes of data
 */
struct edip_record_header {
	__u8 type;
	__u8 len;
};

/* A buffer of this size has room for any record. */
#define EDIP_MAX_RECORD		257

/**
 * struct edip_attach - for EDIP_IOC_ATTACH, on a tty with the line discipline
 * @rotation: 0, 90, 180 or 270
 * @flags: EDIP_ATTACH_*
 * @reserved: zero
 */
struct edip_attach {
	__u32 rotation;
	__u32 flags;
	__u32 reserved[2];
};

#define EDIP_ATTACH_NATIVE	0x01	/* leave the screen to the module's macro project */
#define EDIP_ATTACH_TOUCH	0x02	/* it has a touch panel, whatever it reports */

/* N_DEVELOPMENT, unless the module parameter edip_tty.ldisc says otherwise */
#define EDIP_LDISC		29

#define EDIP_IOC_MAGIC		0xed
#define EDIP_IOC_INFO		_IOR(EDIP_IOC_MAGIC, 0x00, struct edip_info)
#define EDIP_IOC_RUN_MACRO	_IOW(EDIP_IOC_MAGIC, 0x01, struct edip_macro)
#define EDIP_IOC_GET_BRIGHTNESS	_IOR(EDIP_IOC_MAGIC, 0x02, __u32)
#define EDIP_IOC_SET_BRIGHTNESS	_IOW(EDIP_IOC_MAGIC, 0x03, __u32)
#define EDIP_IOC_HARDCOPY	_IOWR(EDIP_IOC_MAGIC, 0x04, struct edip_hardcopy)
#define EDIP_IOC_TAKE_SCREEN	_IO(EDIP_IOC_MAGIC, 0x05)
#define EDIP_IOC_GIVE_SCREEN	_IO(EDIP_IOC_MAGIC, 0x06)
#define EDIP_IOC_FLASH_BEGIN	_IO(EDIP_IOC_MAGIC, 0x07)
#define EDIP_IOC_FLASH_END	_IO(EDIP_IOC_MAGIC, 0x08)
#define EDIP_IOC_SHARE_SCREEN	_IO(EDIP_IOC_MAGIC, 0x09)
#define EDIP_IOC_SYNC		_IOW(EDIP_IOC_MAGIC, 0x0a, struct edip_sync)
#define EDIP_IOC_GET_FRAME	_IOWR(EDIP_IOC_MAGIC, 0x0b, struct edip_frame)
/* A number that stays with a native picture until something may have changed that; 0 for none */
#define EDIP_IOC_GET_TAG	_IOR(EDIP_IOC_MAGIC, 0x0c, __u64)
#define EDIP_IOC_SET_TAG	_IOW(EDIP_IOC_MAGIC, 0x0d, __u64)

/* These two are for the tty. Setting its line discipline needs CAP_SYS_ADMIN; they do not. */
#define EDIP_IOC_ATTACH		_IOW(EDIP_IOC_MAGIC, 0x40, struct edip_attach)
#define EDIP_IOC_DETACH		_IO(EDIP_IOC_MAGIC, 0x41)

#endif
