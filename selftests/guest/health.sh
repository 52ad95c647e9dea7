#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# What the receiver says of its fix, satellites and antenna, in gnss1/ and in debugfs.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

FILES='fix satellites_used satellites_seen antenna jamming spoofing'
UBLOX=gnss1-ublox=9,gnss1-configured=1

health()
{
	# shellcheck disable=SC2086 # a list of words
	(cd gnss1 && cat $FILES 2>&1) | sed 's/.*: //' | xargs
}

# The model's receiver has eight satellites in view.
reports()
{
	check_eq "$BOARD: a healthy receiver" "3d 8 8 ok ok none" "$(health)"
	status=$(cat "$DEBUG/tod_status")
	for line in 'GNSS status register: 0x3207010A' 'GNSS Fix: 3-D fix fix ok: 1 valid: 1' \
		'Number of Satellites register: 0x00010808' \
		'Number of locked satellites: 8 valid: 1'; do
		check_match "$BOARD: tod_status has '$line'" "^$line\$" "$status"
	done

	card set gnss1-jamming critical
	card set gnss1-spoofing indicated
	sleep 2
	check_eq "$BOARD: jamming and spoofing" "3d 8 8 ok critical indicated" "$(health)"

	card set gnss1-antenna 0
	sleep 2
	check_eq "$BOARD: a pulled antenna" "none 0 8 open critical unknown" "$(health)"

	put tod_protocol TSIP
	sleep 4
	check_eq "$BOARD: nothing is known once the core hears no more" 6 \
		"$(health | grep -o 'No data available' | wc -l)"
	check_match "$BOARD: tod_status says so" '^GNSS Fix: .* valid: 0$' \
		"$(cat "$DEBUG/tod_status")"
}

lacks()
{
	card clear
	check_eq "$BOARD: tod_status has no such lines" 0 \
		"$(grep -c 'GNSS Fix' "$DEBUG/tod_status")"
	check_eq "$BOARD: no absent register is read" 0 "$(card get absent)"
	check_not "$BOARD: and there are no files" test -e gnss1/fix
}

one_card()
{
	BOARD=${BOARD%%,gnss1*}
	case $BOARD in
	meta | open) reports ;;
	*) lacks ;;
	esac
}

cards()
{
	sleep 8
	each_card one_card "$@"
}

main()
{
	guest_with cards "meta,$UBLOX open,$UBLOX meta,firmware=25 adva"
}

run_test "$@"
