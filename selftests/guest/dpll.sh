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
	usual='sma1 input 10000000 selectable sma2 input 1 selectable'
	usual="$usual sma3 output 10000000 selectable sma4 output 1 selectable"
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
}

notifications()
{
	put clock_source NONE
	timeout 5 dpll_client event >"$TMP/event" &
	sleep 1
	ptp -T 1000 >/dev/null
	wait
	holds "listeners hear that the lock is lost" "$TMP/event" '0 ptp_ocp pps automatic unlocked'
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
	listing
	settings
	notifications
	absence
	cd / && driver unload
	check_eq "all go with the driver" "" "$(dpll_client devices && dpll_client pins)"
}

main()
{
	guest_with dplls "meta art meta,fixed-sma=1"
}

run_test "$@"
