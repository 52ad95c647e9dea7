#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A member of dialout has the GNSS tty.  Nothing that it does there moves the
# time, or outlasts its close.  The receiver sends $GxUTC alone, which is too
# short to cause many framing errors at a wrong speed.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

START=1700000000
SPLICED=$((START + 7))
LOOPED=$((START + 10))
MCR=gnss1+0x10
LCR=gnss1+0x0c

as_dialout()
{
	start-stop-daemon -S -c nobody:dialout -p /none -n none -x /bin/sh -- -c "$*"
}

reports()
{
	cat $OCP/gnss1/reports
}

# pass_seconds N: sleep until halfway through the Nth second from now.
pass_seconds()
{
	now=$(cardctl time)
	wait_tai $((${now%.*} + $1)).5
}

# hears NAME SECONDS: after so long, the driver has each sentence again.
hears()
{
	pass_seconds "$2"
	before=$(reports)
	pass_seconds 3
	check_eq "$1" "3 115200 37" \
		"$(($(reports) - before)) $(cat $OCP/gnss1/baud $UTC/tai_offset | xargs)"
}

# The user's sentences have another offset and time, and come once a second.
loopback()
{
	wait_tai $((LOOPED - 1)).5
	before="$(reports) 37 $(cardctl get jumps)"
	as_dialout "exec <>$tty >&0; tty_loop on; head -n 8 >/tmp/echoed <$tty &
		while read -r line; do echo \"\$line\"; sleep 1; done </host/sentences; wait"
	check "in loopback the user reads back what it writes" cmp sentences /tmp/echoed
	check_eq "the driver takes none of it, and the offset and the clock stay" "$before" \
		"$(reports) $(cat $UTC/tai_offset) $(cardctl get jumps)"
	check_eq "the close ends the loopback" 0 $(($(cardctl peek $MCR) & 0x10))

	exec 3<"$tty"
	check_eq "the next open does not bring it back" "0 0" \
		"$(tty_loop <&3) $(($(cardctl peek $MCR) & 0x10))"
	hears "and the driver hears the receiver" 1
	exec 3<&-
}

# At this speed three bytes wait in the FIFO from 0.6 s until its timeout at 1.4 s.
leftovers()
{
	cardctl set gnss1-antenna 0
	pass_seconds 1
	before=$(cat $OCP/gnss1/bytes)
	as_dialout "exec <>$tty >&0; stty 50; tty_loop on; printf 123; sleep 0.9; tty_loop off
		sleep 2; stty 115200"
	check_eq "bytes that loopback left in the FIFO do not reach the driver" "$before" \
		"$(cat $OCP/gnss1/bytes)"
	cardctl set gnss1-antenna 1
}

# Loopback drops bytes, so a user could make one sentence out of two.
no_splice()
{
	wait_tai $SPLICED.4
	before=$(reports)
	as_dialout "exec <>$tty >&0; tty_loop on; tty_loop off"
	wait_tai $SPLICED.9
	check_eq "the halves on either side of a loopback are not joined" "$before" "$(reports)"
}

wrong_speeds()
{
	for speed in 4800 300 50 921600; do
		as_dialout "stty -F $tty $speed"
		check_eq "stty sets $speed baud" $speed "$(cat $OCP/gnss1/baud)"
		hears "after the close the driver finds its way back from $speed baud" 8
	done
}

wrong_framing()
{
	for framing in 'cs7 parenb' 'cs8 parenb' 'cs5 cstopb'; do
		as_dialout "stty -F $tty $framing"
		hears "the driver finds its way back from $framing" 8
		cat "$tty" >"$TMP/got" &
		hears "$framing does not return with the next cat" 1
		check_eq "which has eight bits and no parity" 3 $(($(cardctl peek $LCR) & 0x0b))
		kill $!
		wait $! 2>/dev/null
	done
}

# The core makes 38400 baud stand for the custom divisor.
custom_divisors()
{
	for divisor in 0 65536; do
		exec 3<"$tty"
		as_dialout "setserial $tty spd_cust divisor $divisor; stty -F $tty 38400"
		check_range "a custom divisor of $divisor is not loaded" 114000 117000 \
			"$(cardctl get gnss1.speed)"
		exec 3<&-
	done
	as_dialout "setserial $tty spd_cust divisor 100; stty -F $tty 38400"
	check_eq "one of 100 is, and gnss1/baud has its real speed" "31250 31250" \
		"$(cardctl get gnss1.speed) $(cat $OCP/gnss1/baud)"
	hears "the driver finds its way back from it" 8

	echo 38400 >$OCP/gnss1/baud
	exec 3<"$tty"
	check_range "it does not return when a later user opens the tty at 38400 baud" \
		38000 38800 "$(cardctl get gnss1.speed)"
	exec 3<&-
}

binary_output()
{
	as_dialout "printf '\\265\\142\\012\\004\\000\\000\\016\\064' >$tty"
	check_eq "a UBX frame with 0x0a in it is sent as it is" b5620a0400000e34 \
		"$(cardctl sent gnss1)"
}

in_guest()
{
	tty=/dev/$(cat $OCP/tty/ttyGNSS)
	chgrp dialout "$tty"
	chmod 660 "$tty"
	binary_output
	no_splice
	loopback
	leftovers
	wrong_speeds
	wrong_framing
	custom_divisors
}

main()
{
	cd "$TMP" || return
	feed --start $START --seconds 300 >honest
	feed --start $SPLICED --seconds 1 | awk -v second=$SPLICED '{
		print second ".3", substr($2, 1, 30)
		print second ".8", substr($2, 31) }' >halves
	feed --start $((LOOPED + 993)) --seconds 8 --offset 40 | cut -d ' ' -f 2 |
		perl -ne 'chomp; print pack "H*", $_' >sentences
	guest in_guest --warp --gnss1 honest --gnss1 halves --copy sentences --with setserial
}

run_test "$@"
