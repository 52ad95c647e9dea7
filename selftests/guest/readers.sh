#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Readers that spin across a leap, beside the driver on one processor and on two.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

# spins offset|set|clock insert|delete MILLISECONDS
spins()
{
	case $1 in
	offset) claim="tai_offset is never on the wrong side" ;;
	set) claim="a set under one generation is never mixed" ;;
	clock) claim="the UTC clock is never on the wrong side" ;;
	esac
	[ "$2" = insert ] && direction=1 || direction=-1
	check "$2, $(nproc) CPU: $claim" leap_reader $JAN_2017 36 "$direction" "$3" "$1"
}

# On one processor a reader must have it alone to be running at the instant.
# alone READER insert|delete MESSAGE
alone()
{
	leap_scene 15 17
	sends gnss1 0 17 --offset 36 --"$2" $JAN_2017 --send "$3",nmea --latency 0.001
	play || return
	at 12
	spins "$1" "$2" 20
}

together()
{
	leap_scene 9 11
	announces gnss1 0 11 --send gxutc,nmea --latency 0.001
	play || return
	at 5
	for reader in offset set clock; do
		spins $reader insert 300 &
	done
	wait
}

main()
{
	play_scenes "alone:offset:insert:gxutc alone:set:insert:timels alone:clock:insert:gxutc
		alone:offset:delete:timels alone:set:delete:gxutc alone:clock:delete:timels" --warp
	play_scenes together --cpus 2
}

run_test "$@"
