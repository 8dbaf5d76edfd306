/* SPDX-License-Identifier: GPL-2.0 */
/* Guesses how a text file is encoded, for edipctl and edip-sim alike. */
#ifndef EDIP_ENCODING_H
#define EDIP_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returns iconv's name for the Unicode form that the first bytes give away, or NULL. */
const char *evident_encoding(const uint8_t *text, size_t len);
/* For text that is not Unicode. Returns "CP437" or "WINDOWS-1252". */
const char *legacy_encoding(const uint8_t *text, size_t len, bool *is_sure);

#endif
