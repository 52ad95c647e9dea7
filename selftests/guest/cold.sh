#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# From power-on, in a host that does not know the offset, to the right UTC.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/truth.inc
. "$(dirname "$0")/truth.inc"

PROTOCOLS='timegps tsip tsip1 esip'

utc_clock()
{
	cd -P "$UTC/ptp" && echo "/dev/${PWD##*/}"
}

no_fix()
{
	shows "$BOARD: before the fix nothing is known" "unknown unset ?" state phc_state tai_offset
}

no_almanac()
{
	shows "$BOARD: a default offset is not shown" "unknown ?" state tai_offset
	on_time "$BOARD: though the PHC is on TAI already"
}

right_utc()
{
	[ "$BOARD" = art ] && phc=steered || phc=locked
	shows "$BOARD: cat gives the offset" "locked gnss1-ubx 37 $phc" \
		state source tai_offset phc_state
	pass_seconds 1
	check_match "$BOARD: phc_ctl gives UTC" "time is $((NOW - 37))\\." \
		"$(phc_ctl -q "$(utc_clock)" get 2>&1)"
	check_match "$BOARD: so does testptp" "time: $((NOW - 37))\\." \
		"$(testptp -d "$(utc_clock)" -g 2>&1)"
	status_is "$BOARD" 0
}

# The u-blox gets its fix after 10 s, and the offset 20 s later.
every_board()
{
	watch_utc 40 $#
	at 8
	each_card no_fix "$@"
	at 27
	each_card no_almanac "$@"
	never_wrong "on no board is UTC ever a second wrong"
	each_card right_utc "$@"

	use_card 4
	phc_ctl -q "$PHC" -- adj 3 >/dev/null
	pass_seconds 8
	shows "art: once a program has set the clock, the driver only reports on it" \
		"wrong 3" phc_state phc_error
}

heard_on()
{
	case $BOARD in
	tim*) source=ubx ;;
	*) source=${BOARD%1} ;;
	esac
	shows "$BOARD on $port sets a cold card" "$port-$source 37 locked 0" \
		source tai_offset phc_state phc_error
	on_time "$BOARD on $port: to true time"
}

power_cycle()
{
	cd / && echo "$PCI" >$PCI_DRIVER/unbind
	card reset
	echo "$PCI" >$PCI_DRIVER/bind
}

every_receiver()
{
	watch_utc 22 $#
	never_wrong "with no receiver is UTC ever a second wrong"
	port=gnss1
	each_card heard_on "$@"

	at 26
	each_card power_cycle "$@"
	watch_utc 55 $#
	never_wrong "nor on GNSS2"
	port=gnss2
	each_card heard_on "$@"
}

# Card 0 has a u-blox, 1 only a pulse on SMA2, and 2 has a talker that knows nothing.
bad_days()
{
	use_card 1
	card set gnss1-pps 0
	card set sma2 pps
	put utc_tai_offset 37
	at 20
	shows "a pulse and a written offset leave the PHC unset" "manual 37 unset" \
		state tai_offset phc_state
	check_match "and give no UTC" "No data available" "$(testptp -d "$(utc_clock)" -g 2>&1)"
	status_is "unset" 1
	phc_ctl -q "$PHC" -- adj 37 >/dev/null
	pass_seconds 1
	at $((NOW - START)).5
	check_match "until a program sets the second" "time: $((NOW - 37))\\." \
		"$(testptp -d "$(utc_clock)" -g 2>&1)"

	use_card 2
	shows "a talker that marks nothing valid is no hindrance" "locked 37 locked" \
		state tai_offset phc_state

	use_card 0
	put clock_source NONE
	phc_ctl -q "$PHC" -- adj 5 >/dev/null
	at 30
	shows "a program's step of 5 s with clock_source NONE" "wrong 5" phc_state phc_error
	status_is "wrong" 1
	phc_ctl -q "$PHC" -- adj -5 >/dev/null
	at 33
	shows "and its step back" "steered 0" phc_state phc_offset

	card reset
	at 43
	on_time "after a reset with clock_source NONE the time is restored"
	shows "and so is the source" "NONE steered" ../clock_source phc_state
	put clock_source PPS

	at 55.5
	shows "back under the FPGA it is locked" "locked 0" phc_state holdover_time
	card set gnss1-pps 0
	woke=$(poll_file "$UTC/phc_state" 1)
	check_match "a pulse that stops is holdover within 5 s, which wakes poll()" \
		"^$((START / 10 + 5))[6-9][0-9]{9} holdover" "$woke"
	at 70
	shows "though the receiver goes on talking" "locked holdover" state phc_state
	check_range "holdover_time counts" 10 14 "$(cat "$UTC/holdover_time")"
	status_is "holdover" 1 drifting

	card set oscillator 1000000
	sleep 2
	card set oscillator 0
	card set gnss1-pps 1
	check_match "a pulse that comes back 2 ms from the clock does not lock it" ' acquiring' \
		"$(poll_file "$UTC/phc_state" 1)"

	card set gnss1-antenna 0
	card reset
	pass_seconds 4
	check_range "after a reset with no receiver the time is restored from the host's clock" \
		-1000000 1000000 "$(card get phc-error)"
	shows "and its phase is not vouched for" acquiring phc_state
}

# Probe gives each the time of the guest, which is UTC and some tenths of a second out.
cold()
{
	printf '%s ' --board "$1" --cold
}

# shellcheck disable=SC2046,SC2086 # lists of words
main()
{
	options=''
	for board in $ALL_BOARDS; do
		options="$options $(cold $board)
			--card gnss1-ublox=8,gnss1-configured=1,gnss1-fix-delay=10,gnss1-offset-delay=20"
	done
	guest "every_board $ALL_BOARDS" --warp --start $START --append $MANY_TTYS $options

	options=''
	for protocol in nmea,timels $PROTOCOLS; do
		set -- --seconds 24 --send $protocol --last-leap 1483228800
		feed --start $START "$@" >"$TMP/$protocol.1"
		feed --start $((START + 34)) "$@" >"$TMP/$protocol.2"
		options="$options $(cold meta) --gnss1 $TMP/$protocol.1 --gnss2 $TMP/$protocol.2"
	done
	guest "every_receiver timels $PROTOCOLS" --warp --start $START --append $MANY_TTYS $options

	feed --start $START --seconds 90 --send timels,timeutc >"$TMP/ublox"
	feed --start $START --seconds 25 --talker GP >"$TMP/talkers"
	for second in $(seq $START $((START + 24))); do
		feed --at $second.02 --sentence GLUTC,0,0,0,00
	done >>"$TMP/talkers"
	guest bad_days --warp --start $START --append $MANY_TTYS \
		$(cold meta) --gnss1 "$TMP/ublox" $(cold meta) \
		$(cold meta) --gnss1 "$TMP/talkers"
}

run_test "$@"
