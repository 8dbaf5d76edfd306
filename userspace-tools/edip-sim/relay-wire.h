/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The relay protocol, which carries SPI, I2C and the SBUF and RESET pins over
 * a socket. Words are little-endian.
 */
#ifndef SIM_RELAY_WIRE_H
#define SIM_RELAY_WIRE_H

#include <linux/types.h>

#define RELAY_SPI	'S'
#define RELAY_I2C_WRITE	'W'
#define RELAY_I2C_READ	'R'
#define RELAY_RESET	'Z'	/* address: the module's index; mode: 1 holds it in reset */
#define RELAY_SBUF	'B'	/* unrequested reply: one byte per module, 1 while it has data */

#define RELAY_LSB_FIRST	0x08
#define RELAY_MAX_BYTES	512

/* Followed by len pairs: a byte, and the pause before it in microseconds, up to 255. */
struct relay_request {
	__u8 kind;
	__u8 address;
	__u8 mode;
	__u8 reserved;
	__le32 hz;
	__le32 len;
};

/* Followed by len bytes. */
struct relay_reply {
	__u8 kind;
	__u8 refused;
	__le16 len;
};

#endif
