#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The DPLL device and its pins, over netlink.  Linux 6.1 has no such subsystem.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# pins CARD: each pin's label, direction, frequency and state
pins()
{
	dpll_client pins | awk -v device="$1" '$2 == device { print $3, $4, $5, $6 }' | xargs
}

# pin NUMBER: the id of the first card's connector
pin()
{
	dpll_client pins | awk -v label="sma$1" '$2 == 0 && $3 == label { print $1 }'
}

listing()
{
	check_eq "each card has a device of its own" \
		"$(printf '%s ptp_ocp pps automatic locked\n' 0 1 2)" "$(dpll_client devices)"
	holds "one with no receiver is locked to its pulse all the same" \
		/sys/class/timecard/ocp2/utc/phc_state unverified
	usual='sma1 input 10000000 selectable sma2 input 1 selectable'
	usual="$usual sma3 output 10000000 connected sma4 output 1 connected"
	check_eq "its pins are the connectors" "$usual" "$(pins 0)"
	check_eq "on ART as well" "$usual" "$(pins 1)"
	check_eq "only old firmware's pins cannot turn" "turns turns fixed" \
		"$(dpll_client pins | awk '$3 == "sma1" { print $7 }' | xargs)"
}

settings()
{
	for case in 1:PHC 10000:IRIG 77500:DCF 10000000:10Mhz; do
		check "an output takes ${case%:*} Hz" dpll_client frequency "$(pin 3)" "${case%:*}"
		holds "and then carries ${case#*:}" sma3 "OUT: ${case#*:}"
	done
	check_error "but not 5 Hz" 'Invalid argument' dpll_client frequency "$(pin 3)" 5

	check "a pin can be turned round" dpll_client direction "$(pin 4)" 0 input
	dpll_client frequency "$(pin 4)" 1
	holds "and made a PPS input" sma4 'IN: PPS1'
	put sma1 'OUT: GEN1'
	check_match "a change through sysfs shows" '^sma1 output 0 ' "$(pins 0)"

	card set sma2 pps
	sleep 5
	check_match "the pin whose pulse is followed is connected" \
		'sma2 input 1 connected .* sma4 input 1 selectable' "$(pins 0)"

	put sma1 'OUT: GND'
	put sma4 'IN: TS1'
	check_match "pins that have nothing to do with the clock are disconnected" \
		'sma1 output 0 disconnected .* sma4 input 0 disconnected' "$(pins 0)"
}

# announces NAME REGEX COMMAND...: listeners hear that within a few seconds of the command.
announces()
{
	what=$1 event=$2
	shift 2
	sleep 1
	timeout 7 dpll_client events >"$TMP/events" &
	sleep 0.5
	"$@" >/dev/null
	wait
	check_match "listeners hear $what" "$event" "$(cat "$TMP/events")"
}

notifications()
{
	announces "that a pin's pulse has gone" ' 0 sma2 input 1 selectable' card set sma2 none
	announces "of a change through sysfs" ' 0 sma4 output 1 connected' put sma4 'OUT: PHC'
	check_eq "and of no other pin" 1 "$(grep -c ' sma' "$TMP/events")"
	announces "of one through the PTP clock" ' 0 sma4 input 0 disconnected' ptp -L 3,0

	card set sma2 pps
	sleep 6
	announces "that a program has taken the clock from a pin" ' 0 sma2 input 1 selectable' \
		put clock_source NONE
	announces "that the lock is lost" '^0 .* unlocked$' ptp -T 1000
}

# Neither the core's own bits nor the atomic clock's pulse make a lock.
holdover()
{
	cardctl -c 2 set mac-pps 1
	sleep 5
	for number in 1 2; do
		announces "of holdover on card $number" "^$number .* holdover\$" \
			cardctl -c $number set gnss1-antenna 0
	done
	sleep 60
	check_eq "which lasts" "holdover holdover" \
		"$(dpll_client devices | awk '$1 { print $5 }' | xargs)"

	cardctl -c 1 set gnss1-antenna 1
	cardctl -c 2 set gnss1-antenna 1
	sleep 10
	check_eq "until the pulse is back" "locked locked" \
		"$(dpll_client devices | awk '$1 { print $5 }' | xargs)"
}

# The core still says that it is in sync when the servo starts again.
hand_back()
{
	put /sys/class/timecard/ocp2/clock_source NONE
	cardctl -c 2 step 10000000
	sleep 2
	put /sys/class/timecard/ocp2/clock_source PPS
	check_eq "a clock that the servo has yet to pull in is unlocked" unlocked \
		"$(for _ in 1 2 3 4 5 6 7 8; do dpll_client devices && sleep 0.5; done |
			awk '$1 == 2 { print $5 }' | uniq)"
}

absence()
{
	cardctl -c 1 set removed 1
	sleep 2
	check_match "a card that has gone is not locked" '^1 .* unlocked$' "$(dpll_client devices)"
	cardctl -c 1 set removed 0
}

dplls()
{
	use_card 0
	sleep 15
	listing
	settings
	notifications
	holdover
	hand_back
	absence
	cd / && driver unload
	check_eq "all go with the driver" "" "$(dpll_client devices && dpll_client pins)"
}

main()
{
	ublox=gnss1-ublox=9,gnss1-configured=1
	guest_with dplls "meta,$ublox art,$ublox meta,fixed-sma=1"
}

run_test "$@"
