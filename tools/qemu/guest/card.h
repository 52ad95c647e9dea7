/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Talk to the model of the card from inside its guest, unseen by the driver and
 * by the counters.  Documentation/model.rst has the names.  These functions need
 * root, may be called from any thread, and end the program if the model refuses.
 */
#ifndef CARD_H
#define CARD_H

#include <stdint.h>

#define CARD_SECOND	1000000000LL

/* Cards count from 0, in the order of the runner's --board options. */
void card_select(int index);

/* The answer lasts until this thread's next call of any function here. */
[[gnu::format(printf, 1, 2)]] const char *card_command(const char *format, ...);

long long card_get(const char *name);
void card_set(const char *name, long long value);
uint32_t card_peek(const char *reg);
void card_poke(const char *reg, uint32_t value);

/* True TAI in nanoseconds */
long long card_now(void);
void card_wait(long long tai);

#endif
