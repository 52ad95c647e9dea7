// SPDX-License-Identifier: GPL-2.0-only
/* The feed format: a line for each burst, with its time and its bytes in hex. */
#include <ctype.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feed.h"

void burst_add(struct burst *burst, const void *bytes, size_t len)
{
	if (!len)
		return;

	burst->bytes = reallocarray(burst->bytes, burst->len + len, 1);
	if (!burst->bytes)
		err(1, "burst");
	memcpy(burst->bytes + burst->len, bytes, len);
	burst->len += len;
}

bool burst_add_hex(struct burst *burst, const char *hex)
{
	while (*hex) {
		char pair[3] = { hex[0], hex[1] };
		unsigned char byte;

		if (isspace(*hex)) {
			hex++;
			continue;
		}
		if (!isxdigit(pair[0]) || !isxdigit(pair[1]))
			return false;

		byte = strtoul(pair, NULL, 16);
		burst_add(burst, &byte, 1);
		hex += 2;
	}

	return true;
}

/* Print the burst, unless it is empty, and empty it. */
void burst_flush(struct burst *burst, long long seconds, long long ns)
{
	static const char digits[] = "0123456789abcdef";

	if (!burst->len)
		return;

	printf("%lld.%09lld ", seconds + ns / NSEC_PER_SEC, ns % NSEC_PER_SEC);
	for (size_t i = 0; i < burst->len; i++) {
		putchar_unlocked(digits[burst->bytes[i] >> 4]);
		putchar_unlocked(digits[burst->bytes[i] & 15]);
	}
	putchar('\n');

	free(burst->bytes);
	*burst = (struct burst){};
}
