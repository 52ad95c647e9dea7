// SPDX-License-Identifier: GPL-2.0-only
/* Marks the system clock as synchronised, as an NTP daemon would. */
#include <sys/timex.h>

int main(void)
{
	struct timex tx = { .modes = ADJ_STATUS | ADJ_MAXERROR, .maxerror = 1000 };

	return adjtimex(&tx) < 0;
}
