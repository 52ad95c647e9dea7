#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Finding the speed of a receiver's line, and gnssN/baud.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

# speed RECEIVER: what sysfs shows, if the UART runs within 2 % of that.
speed()
{
	set -- "$(values "../$1/baud")" "$(cardctl get "$1.speed")"
	[ $((50 * ($2 - $1) / $1)) = 0 ] || printf 'not '
	echo "$1"
}

# found RECEIVER BAUD MESSAGES SOURCE
found()
{
	scene $QUIET 24
	sends "$1" 0 24 --send "$3"
	play || return
	cardctl set "$1-baud" "$2"
	at 24
	shows "$1: $3 at $2 baud is found and followed" "$2 locked $4 37" \
		"../$1/baud" state source tai_offset
	cardctl set "$1-baud" 115200
}

has_odd_parity()
{
	[ $(($(cardctl peek gnss2+0x0c) & 0x3f)) = $((0x0b)) ]
}

# As a Trimble is sold.  The model's 16550 can also read that with no parity set.
odd_parity()
{
	scene $QUIET 70
	sends gnss2 0 70 --send tsip
	play || return
	cardctl set gnss2-parity odd
	stty -F "/dev/$(cat $OCP/tty/ttyGNSS2)" parenb parodd
	at 12
	check "a parity at which the receiver is heard outlasts the close" has_odd_parity
	stty -F "/dev/$(cat $OCP/tty/ttyGNSS2)" -parenb
	at 16
	cardctl set gnss2-baud 77000
	until has_odd_parity || [ "$(cardctl time | cut -d. -f1)" -ge $((origin + 70)) ]; do
		sleep 0.5
	done
	check "a search that finds nothing goes on with odd parity" has_odd_parity
	cardctl set gnss2-baud 115200
	cardctl set gnss2-parity none
}

# The last speed to be tried.
slowest()
{
	scene $QUIET 24
	sends gnss1 0 24 --send timels
	play || return
	cardctl set gnss1-baud 4800
	at 24
	shows "the ToD core is given the speed that was found" "4800 4800" \
		../gnss1/baud ../tod_baud_rate
	cardctl set gnss1-baud 115200
}

# The core has the receiver's speed from the start, and is valid and wrong.
tod_hears_first()
{
	scene $QUIET 24
	sends gnss1 0 20 --send timels,ubx --ls-valid 0
	sends gnss1 20 4 --send timels,ubx
	if [ -n "${IN_GUEST-}" ]; then
		write $OCP/tod_baud_rate 460800
		cardctl set gnss1-baud 460800
		cardctl set tod-status $((0x10100 + 51))
	fi
	play || return
	history_is "the search finds the ToD core's receiver before its registers may count" \
		"22 locked gnss1-ubx 37 unknown"
}

reconfigured()
{
	leap_scene 6 20
	announces gnss1 0 20
	play || return
	record
	at 4.5
	cardctl set gnss1-baud 38400
	history_is "a receiver that changes speed at a leap is found again before holdover" \
		"2 locked gnss1-gxutc 36 insert" "6 locked gnss1-gxutc 37 inserting" \
		"7 locked gnss1-gxutc 37 none"
	shows "at its new speed" 38400 ../gnss1/baud
	cardctl set gnss1-baud 115200
}

no_cause()
{
	scene $QUIET 24
	sends gnss1 12 12 --send none --noise 1 --baud 1200
	play || return
	at 0
	written=$(cardctl written gnss1+0x0c)
	at 24
	check_eq "neither silence nor clean bytes of another protocol start a search" \
		"115200 $written" "$(speed gnss1) $(cardctl written gnss1+0x0c)"
}

tty_open()
{
	scene $QUIET 24
	sends gnss1 0 24
	play || return
	exec 3<"/dev/$(cat $OCP/tty/ttyGNSS)"
	cardctl set gnss1-baud 9600
	at 12
	check_eq "while the tty is open its speed is left alone" "115200" "$(speed gnss1)"
	check_error "and baud cannot be written" "busy" write $OCP/gnss1/baud 9600
	stty 9600 <&3
	at 16
	shows "the driver listens at the speed that the tty's owner sets" "9600 locked" \
		../gnss1/baud state
	exec 3<&-
	at 23.5
	shows "and keeps it after the close" "9600 0" ../gnss1/baud age
	cardctl set gnss1-baud 115200
}

written()
{
	scene $QUIET 4
	sends gnss2 0 4
	play || return
	cardctl set gnss2-baud 2400
	write $OCP/gnss2/baud 2400
	at 3
	check_eq "a speed that the search does not try can be written" "2400 locked" \
		"$(speed gnss2) $(values state)"
	for speed in 0 -9600 fast 99999999; do
		check_error "baud refuses $speed" "Invalid" write $OCP/gnss2/baud $speed
	done
	check_eq "and stays as it was, as does the other port" "2400 115200" \
		"$(speed gnss2) $(speed gnss1)"
	cardctl set gnss2-baud 115200
}

main()
{
	play_scenes "no_cause found:gnss1:9600:gxutc,nmea:gnss1-gxutc
		found:gnss1:460800:timels,ubx:gnss1-ubx found:gnss2:19200:gxutc:gnss2-gxutc
		reconfigured tty_open written odd_parity slowest tod_hears_first" --warp
}

run_test "$@"
