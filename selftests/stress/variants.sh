#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The other tests use Meta's board.  These take other paths through probe and
# remove: MSI-X behind a bridge, other controllers, and ports that are polled.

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

# lives NAME DEVICES: it has so many ttys and clocks.
lives()
{
	note "$1"
	DEVICES=$2
	begin
	rebind 20
	drop_out
	pull 0
	left_interrupting
	survives_suspend "suspend and resume" blink
	function_reset flr
	fatal_error
	finish
}

main()
{
	busy_feed 300 >"$TMP/feed"
	stress_guest "lives litepcie 6" --cpus 2 --warp --board litepcie
	stress_guest "lives art 4" --cpus 2 --warp --board art
	stress_guest "lives polled 6" --cpus 2 --warp --no-iommu
}

run_test "$@"
