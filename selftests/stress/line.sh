#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# An hour with the line full: of noise, of both, and of frames back to back.
# MINUTES= sets the length of each third.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"

LEAD_IN=60

# endure SECONDS: for each third.
endure()
{
	begin
	second=$((START + LEAD_IN))
	wait_tai $second
	cardctl clear
	for load in "noise alone" "noise around sentences" "frames back to back"; do
		wait_tai $((second += $1))
		check_eq "$load: the offset is kept" $OFFSET "$(cat "$UTC/tai_offset")"
		recovers "$load"
	done
	check "the line was full" test "$(cardctl get gnss1.bytes)" -gt $((3 * $1 * 11300))
	check_eq "the FIFO never overran" 0 "$(cardctl get gnss1.overruns)"

	# Framing errors start a search for the speed, which each spell ends differently.
	for seconds in 10 11 12 13; do
		cardctl set gnss1-baud 77000
		sleep $seconds
		cardctl set gnss1-baud 115200
		recovers "$seconds s of framing errors"
	done
	finish
}

main()
{
	third=$((${MINUTES:-20} * 60))
	second=$((START + LEAD_IN))
	{
		feed --start $START --seconds $LEAD_IN
		feed --start $second --seconds $third --send none --noise 1
		feed --start $((second + third)) --seconds $third --noise 2
		feed --start $((second + 2 * third)) --seconds $third --flood \
			--send gxutc,timels,nmea,ubx
		feed --start $((second + 3 * third)) --seconds 120 --send gxutc,nmea
	} >"$TMP/feed"
	stress_guest "endure $third" --cpus 2 --warp
}

run_test "$@"
