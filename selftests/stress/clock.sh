#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The card's clock cannot be read, is read slowly, or starts again from zero.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/hardware.inc
. "$TOP/selftests/stress/hardware.inc"

clock_faults()
{
	begin
	stuck_latch
	stalled_processor
	for phase in 02 06 5 9; do
		wait_tai $(($(true_second) + 8)).$phase
		fpga_reset
	done
	finish
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest clock_faults --cpus 2 --warp
}

run_test "$@"
