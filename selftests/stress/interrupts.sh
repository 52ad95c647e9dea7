#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Interrupts of both styles that come late, or never stop.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/hardware.inc
. "$TOP/selftests/stress/hardware.inc"

interrupts()
{
	begin
	interrupt_styles
	start_pestering
	for vector in $(seq 0 16); do
		stuck_interrupt "in use" "$vector"
	done
	stop_pestering "stuck vectors"
	finish
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest interrupts --cpus 2 --warp
}

run_test "$@"
