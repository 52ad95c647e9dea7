#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A short round of the faults in selftests/stress, in one boot.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/life.inc
. "$TOP/selftests/stress/life.inc"
# shellcheck source=selftests/stress/hardware.inc
. "$TOP/selftests/stress/hardware.inc"
# shellcheck source=selftests/stress/reset.inc
. "$TOP/selftests/stress/reset.inc"
# shellcheck source=selftests/stress/users.inc
. "$TOP/selftests/stress/users.inc"

slice()
{
	begin
	unprivileged
	rebind 5
	drop_out
	pull 0
	left_interrupting
	survives_suspend "suspend and resume" blink
	stuck_interrupt "tty closed" $GNSS1_VECTOR
	stuck_latch
	stalled_processor
	fpga_reset
	function_reset flr
	harmless_error nonfatal
	fatal_error
	deaf_reader 10 raw
	finish
}

main()
{
	busy_feed 300 >"$TMP/feed"
	# A faster storm would leave a single emulated processor no time to end it.
	stress_guest slice --warp --card irq-repeat=60 --timeout 900
}

run_test "$@"
