#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Suspend, resume and shutdown, with the card in use.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/life.inc
. "$TOP/selftests/stress/life.inc"

MIDNIGHT=1798761600
LEAP=$((MIDNIGHT + OFFSET))

suspends()
{
	begin
	survives_suspend "suspend and resume" blink
	for power in 1 0; do
		cardctl set aux-power $power
		survives_suspend "suspend to RAM, auxiliary power $power" doze 10
	done
	finish
}

sleeps_through_leap()
{
	begin
	wait_tai $((LEAP - 8))
	check_eq "a leap is pending" insert "$(cat "$UTC/leap")"
	# A driver that wakes within 11 s of a leap cannot trust the offset that it hears.
	check "the machine sleeps through it" doze 24
	check_match "on waking after it, the offset is unknown or new" \
		"^$((OFFSET + 1))\$|No data" "$(cat "$UTC/tai_offset" 2>&1)"
	OFFSET=$((OFFSET + 1))
	recovers "after the leap" $SUSPEND_LINES
	finish
}

# Print the interrupt enables, of UARTs and then of timestampers and generators,
# that are set in a dump of the registers.
enabled()
{
	grep -E '^((gnss.|mac|nmea)\+0x0*4|(ts|gen).\+0x34) ' | grep -v ' 0x0*$' |
		cut -d+ -f1 | xargs
}

# The runner powers off when this returns, with every device still held.
shut_down()
{
	begin
	start_pestering
	# Removing an I2C adapter waits for its users, so shutdown must not try to.
	modprobe i2c-dev
	bus=/dev/$(basename "$(readlink "$OCP/i2c")")
	check "the card's I2C bus has a device" test -c "$bus"
	# shellcheck disable=SC2217 # it only has to hold the file
	sleep 9999 <"$bus" &
	sleep 1
	check_match "interrupts are enabled before shutdown" '^gnss1 .*ts0' \
		"$(cardctl regs | enabled)"
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest suspends --cpus 2
	stress_guest shut_down --cpus 2 --warp --timeout 900 --card "exit-report=$TMP/registers"
	check_eq "none is afterwards" "" "$(enabled <"$TMP/registers" || echo 'no report')"

	# This is real time, in which a busy host can take minutes over the boot.
	START=$((LEAP - 300))
	feed --start $START --seconds 600 --insert $MIDNIGHT >"$TMP/feed"
	stress_guest sleeps_through_leap --cpus 2
}

run_test "$@"
