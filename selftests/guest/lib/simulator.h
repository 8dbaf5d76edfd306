/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator's control channel, for the module that EDIP_PANEL numbers. */
#ifndef GUEST_SIMULATOR_H
#define GUEST_SIMULATOR_H

#include <stdint.h>

#define PRINTF_LIKE(format, rest) __attribute__((__format__(printf, format, rest)))

int sim_panel(void);
/* Returns the answer after "ok ". Exits if the simulator refuses. */
const char *sim_text(const char *format, ...) PRINTF_LIKE(1, 2);
#define sim(...) strtoll(sim_text(__VA_ARGS__), NULL, 10)
/* The caller frees the pixels. */
uint16_t *sim_screen(int *width, int *height);

#endif
