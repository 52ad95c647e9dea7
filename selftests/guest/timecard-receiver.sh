#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# "timecard receiver" with u-blox receivers as they are sold, and with all that can be in its way.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

NEEDED='NAV-TIMELS NAV-TIMEUTC'
ALL="MON-HW NAV-SAT NAV-STATUS $NEEDED"

# receiver NAME EXIT REGEX ARGUMENT...: the expression is matched against all lines as one.
receiver()
{
	name=$1 wanted="^$2: .*$3"
	shift 3
	said=$(timecard receiver "$@" 2>&1)
	check_match "$name" "$wanted" "$?: $(echo "$said" | tr -s '\n ' ' ')"
}

# changed PORT LAYER: the items that are not as sold. Those that we turn on appear by name alone.
changed()
{
	cardctl config "$1" | sed -n "s/^$2 //p" | sed 's/^uart1 \(.*\) 1$/\1/' | sort | xargs
}

# This and the next print what GNSS1 was sent.
old_generation()
{
	receiver "generation 8 is named, with what it lacks" 1 \
		'LEA-M8T.*generation 8.* 38400 baud.*TIMELS missing.*TIMEUTC missing.*--setup'
	check_eq "asking changes nothing" "" "$(cardctl config gnss1)"

	cardctl set gnss1-commands refused
	receiver "a refusal is an error" 1 'refuses to send NAV-TIMELS' --setup --save
	cardctl set gnss1-commands ignored
	receiver "so is a receiver that does not answer" 1 'does not answer as a u-blox' --setup
	cardctl set gnss1-commands obeyed

	receiver "generation 8 is set up" 0 'TIMELS turned on.*UTC turned on.*Add --save' --setup
	check_eq "the wanted messages are on, and nothing else has changed" "$ALL" \
		"$(changed gnss1 ram)"
	check_eq "nothing is saved without --save" "" "$(changed gnss1 flash)$(changed gnss1 bbr)"
	cardctl set gnss1-commands refused
	receiver "a refusal to save is an error" 1 'refuses the command to save' --setup --save
	cardctl set gnss1-commands obeyed
	receiver "a second run only saves" 0 'TIMELS arrives.*Saved in' --setup --save
	cardctl power-cycle gnss1
	check_eq "the messages outlast a power cycle" "$ALL" "$(changed gnss1 ram)"
	cardctl sent gnss1
}

new_generation()
{
	receiver "generation 9 is set up on a cold card" 0 'ZED-F9T.*Saved in' --setup --save
	sleep 15
	check "status then exits with 0" timecard status
	check_eq "with the receiver's offset" 37 "$(cat $UTC/tai_offset)"
	cardctl power-cycle gnss1
	check_eq "the messages outlast a power cycle" "$ALL" "$(changed gnss1 ram)"
	cardctl sent gnss1

	receiver "generation 10 is set up on GNSS2, with no flash" 0 \
		'GNSS2: u-blox MAX-M10S, generation 10.*not in flash' --port 2 --setup --save
	check_eq "GNSS2 is not asked for its health" "$NEEDED" "$(changed gnss2 bbr)"

	tty=/dev/$(cat $OCP/tty/ttyGNSS)
	check_match "decode shows what it now sends" '^NAV-TIMELS .* offset 37' \
		"$(timeout -s INT 2 timecard decode "$tty" 2>&1)"
	gpsd -N -n -b "$tty" 2>/dev/null &
	sleep 3
	before=$(cardctl sent gnss1)
	receiver "gpsd is named when it holds the tty" 2 \
		"gpsd \\(process $!\\) has $tty open.*systemctl stop" --setup
	# A user who may open the tty cannot see into gpsd's process.
	chmod 666 "$tty"
	check_error "to an ordinary user it is another program" "another program has $tty open" \
		start-stop-daemon -S -c nobody -x /usr/local/bin/timecard -- receiver --setup
	check_eq "and nothing is sent past it" "$before" "$(cardctl sent gnss1)"
	kill $!
}

# Card 0 has a Trimble and a Furuno, card 1 a slow u-blox and nothing, and card 2 is an ART.
others()
{
	receiver "a Trimble is recognised" 0 'Trimble'
	receiver "but cannot be set up" 1 'for u-blox receivers only' --setup
	receiver "nor can a Furuno" 1 'Furuno.*for u-blox receivers only' --port 2 --setup
	check_eq "nothing is sent to another make" "" "$(cardctl sent gnss1)$(cardctl sent gnss2)"
	receiver "a silent port is an error" 2 'GNSS2 is silent' ocp1 --port 2 --setup
	receiver "a slow line gets only what fits" 0 '9600 baud.*TIMELS turned on.*SAT no room' \
		02:54:43:00:00:02 --setup
	receiver "ART has one port" 3 'ocp2 has no GNSS2' ocp2 --port 2
	receiver "its receiver is set up" 0 'ocp2 GNSS1.*TIMEUTC turned on' ocp2 --setup
	check_eq "without the messages that only a ToD core reads" 2 \
		"$(cardctl -c 2 config gnss1 | wc -l)"
}

# decode FILE: have gpsd's ubxtool read the commands that the file has in hexadecimal.
decode()
{
	python3 -c 'import sys; sys.stdout.buffer.write(bytes.fromhex(input()))' <"$1" >"$TMP/bytes"
	PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$gpsd/usr/lib/python3/dist-packages \
		python3 "$gpsd/usr/bin/ubxtool" -r -f "$TMP/bytes" -v 2 -w 1 >"$TMP/decoded" 2>&1
}

# ubxtool_finds NAME REGEX WANTED: the distinct matches.
ubxtool_finds()
{
	check_eq "ubxtool: $1" "$3" "$(grep -Eo "$2" "$TMP/decoded" | LC_ALL=C sort -u | xargs)" ||
		note "$(cat "$TMP/decoded")"
}

main()
{
	tc_ensure python3
	gpsd=$TC_CACHE/package/ubxtool
	tc_once "$gpsd" tc_unpack host . gpsd python3-gps
	set -- --warp --start $START --append $MANY_TTYS

	guest_output old_generation "$@" --card gnss1-ublox=8,gnss1-baud=38400 >"$TMP/old"
	decode "$TMP/old"
	ubxtool_finds "generation 8 gets the old commands" '^UBX-[A-Z-]*' \
		"UBX-CFG-CFG UBX-CFG-MSG UBX-MON-VER"
	ubxtool_finds "for five messages" '\([A-Z]*\) Rate [0-9]*' \
		"(HW) Rate 1 (SAT) Rate 1 (STATUS) Rate 1 (TIMELS) Rate 1 (TIMEUTC) Rate 1"
	ubxtool_finds "only rates are saved" '(clear|save|load)Mask.*' \
		"clearMask: 0x0 () loadMask: 0x0 () saveMask: 0x2 (msgConf)"

	guest_output new_generation "$@" --cold --with gpsd \
		--card gnss1-ublox=9,gnss2-ublox=10,gnss2-flash=0 >"$TMP/new"
	decode "$TMP/new"
	ubxtool_finds "generation 9 gets the new ones" '^UBX-[A-Z-]*' "UBX-CFG-VALSET UBX-MON-VER"
	# shellcheck disable=SC2086 # a list of names
	ubxtool_finds "for the same messages" 'CFG-MSGOUT[^/]*' \
		"$(printf 'CFG-MSGOUT-UBX_%s_UART1\n' $ALL | sed 's/-\([A-Z]*_UART\)/_\1/' | xargs)"
	ubxtool_finds "first in RAM, then where they last" 'layers \([a-z ]*\)' \
		"layers (bbr flash) layers (ram)"

	feed --start $START --seconds 30 --send tsip >"$TMP/trimble"
	feed --start $START --seconds 30 --send nmea,esip >"$TMP/furuno"
	guest others "$@" --board meta --gnss1 "$TMP/trimble" --gnss2 "$TMP/furuno" \
		--board meta --card gnss1-ublox=9,gnss1-baud=9600 --board art --card gnss1-ublox=9
}

run_test "$@"
