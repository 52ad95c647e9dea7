#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# PCI resets and errors, with the card in use.  Whether a card's cores restart
# with its link is not known, so the model does it both ways.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/hardware.inc
. "$TOP/selftests/stress/hardware.inc"
# shellcheck source=selftests/stress/reset.inc
. "$TOP/selftests/stress/reset.inc"

# No link reset brings back a card that has gone.
failed_recovery()
{
	cardctl set removed 1
	cardctl error fatal
	wait_for 90 recovery_has_ended
	check_match "a card that stays away is given up" 'recovery failed' "$(dmesg)"
	check_not "and has no time" utc_is_readable
	echo 1 >"/sys/bus/pci/devices/$DEVICE/remove"
	cardctl set removed 0
	echo 1 >/sys/bus/pci/rescan
	recovers "it is plugged in again" $((ERROR_LINES + 3 * LIFE_LINES))
}

utc_is_readable()
{
	testptp -d "$(node utc/ptp)" -g 2>&1 | grep 'clock time'
}

resets()
{
	begin
	harmless_error correctable
	harmless_error nonfatal
	cardctl set reset-style bridge
	fatal_error
	function_reset flr
	cardctl set reset-style full
	function_reset bus
	fatal_error
	failed_recovery
	finish
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest resets --cpus 2 --warp
}

run_test "$@"
