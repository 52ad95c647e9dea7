#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Each state and source, every file of utc/ and gnssN/, and the uevents.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

NUMBERS="tai_offset tai_time leap_time last_leap_time time_to_leap valid_until age phc_error"
COUNTERS="bytes frames reports checksum_errors format_errors rejected overruns"

# port RECEIVER FILE...
port()
{
	receiver=$1
	shift
	# shellcheck disable=SC2046 # a list of names
	values $(printf "../$receiver/%s " "$@")
}

modes()
{
	(cd "$1" && stat -c '%n:%a' -- * | xargs)
}

nothing_heard()
{
	scene $QUIET 1
	play || return
	check_eq "utc/ has its files, and only four can be written" "age:444 conflict:444 \
conflict_reason:444 generation:444 holdover_time:444 last_leap_time:444 leap:444 leap_time:444 \
phc_error:444 phc_offset:444 phc_state:444 phc_step:644 ptp:777 relearn:200 second_label:644 \
source:444 state:444 table:644 tai_offset:444 tai_time:444 time_to_leap:444 valid_until:444" "$(modes $UTC)"
	check_eq "gnss2/ has its files" "baud:644 bytes:444 checksum_errors:444 format_errors:444 \
frames:444 leap:444 overruns:444 rejected:444 reports:444 tai_offset:444 talker:444 \
time_error:444 verdict:444" "$(modes $OCP/gnss2)"

	shows "with nothing heard the words say so" "unknown none unknown 0 0 unverified none silent" \
		state source leap conflict ../utc_tai_offset phc_state table ../gnss1/verdict
	cd $UTC || return
	# shellcheck disable=SC2086 # a list of names
	check_eq "and each number, and the talker, fails with ENODATA" 9 \
		"$(cat $NUMBERS ../gnss1/talker 2>&1 | grep -c 'No data available')"
	cd /
	shows "ptp is the UTC clock" ocp0-utc ptp/clock_name

	check_error "phc_step refuses a number that is not 0 or 1" "Invalid" write $UTC/phc_step 2
	check_error "second_label refuses another word" "Invalid" write $UTC/second_label last
	check_error "relearn takes only 1" "Invalid" write $UTC/relearn 0
	shows "and both keep their values" "1 current" phc_step second_label
}

# shellcheck disable=SC2086 # lists of names
every_value()
{
	leap_scene 10 20
	announces gnss1 0 14 --talker GA
	says gnss2 1 --sentence GBUTC,,,,00 --sentence GBUTC,1,2,3 --sentence GBUTC,1,2,3 \
		--text "\$GBUTC,,,,00*00" --sentence GBUTC,,,,0E --sentence GBUTC,,,,00
	play || return
	at 5.5
	shows "before a leap, each number is right" \
		"36 $((epoch + 5)) $JAN_2017 ? 5 $JUL_2017 0 0 36" $NUMBERS ../utc_tai_offset
	check_eq "gnss1/ describes its line" "115200 GA $((6 * 43)) 6 6 0 0 0 0" \
		"$(port gnss1 baud talker $COUNTERS)"
	check_eq "and gnss2/ its own" "115200 GB $((3 * 17 + 2 * 17 + 15)) 5 3 1 2 1 0" \
		"$(port gnss2 baud talker $COUNTERS)"
	generation=$(values generation)
	at 9.5
	shows "reports that change nothing leave the generation alone" "$generation" generation
	at 10.5
	shows "during 23:59:60, each number is right" \
		"37 $((epoch + 10)) $JAN_2017 $JAN_2017 0 $JUL_2017 0 0 37" \
		$NUMBERS ../utc_tai_offset
	check "and the generation has changed" [ "$(values generation)" != "$generation" ]
	at 17.5
	shows "afterwards, each number is right" \
		"37 $((epoch + 17)) ? $JAN_2017 -7 $JUL_2017 4 0 37" $NUMBERS ../utc_tai_offset
}

last_leap_from_the_sentence()
{
	scene $QUIET 4
	sends gnss1 0 4 --last-leap $JAN_2017
	play || return
	at 3.5
	shows "a negative countdown dates the last leap" \
		"$JAN_2017 $((JAN_2017 + 36 - QUIET - 3))" last_leap_time time_to_leap
}

overruns()
{
	scene $QUIET 4
	sends gnss1 0 3 --send gxutc,nmea
	play || return
	cardctl set irq-delay 5000
	at 1
	cardctl set irq-delay 0
	check_range "bytes lost to a late interrupt count as overruns" \
		1 "$(cardctl get gnss1.overruns)" "$(port gnss1 overruns)"
}

expiry()
{
	scene $((JAN_2018 + 37 - 30)) 50
	sends gnss1 0 4 --status 21
	sends gnss1 45 5 --status 21
	play || return
	record
	at 20.5
	shows "in holdover the values stay, and age" "37 17 $JAN_2018 $((epoch + 20))" \
		tai_offset age valid_until tai_time
	at 31
	shows "once expired the offset is withheld" "? $JAN_2018" tai_offset valid_until
	check_match "by the UTC clock too" "No data available" "$(read_utc_clock)"
	history_is "holdover starts after 10 s, and expires at a half-year that nothing settled" \
		"2 locked gnss1-gxutc 37 unknown" "13 holdover gnss1-gxutc 37 unknown" \
		"28 expired gnss1-gxutc ? unknown" "47 locked gnss1-gxutc 37 unknown"
}

settled()
{
	scene $((JAN_2018 + 37 - 30)) 35
	sends gnss1 0 4
	play || return
	history_is "valid leap info in its last hours carries holdover past a half-year" \
		"2 locked gnss1-gxutc 37 none" "13 holdover gnss1-gxutc 37 none"
	shows "to the next" $((JAN_2018 + 181 * DAY)) valid_until
}

manual()
{
	scene $QUIET 26
	sends gnss1 4 6
	play || return
	record
	at 1.2
	write $OCP/utc_tai_offset 35
	shows "a written offset shows in both files, with no expiry" "35 35 ? ?" \
		tai_offset ../utc_tai_offset valid_until age
	at 2
	check_match "and in the UTC clock" "time: $((QUIET + 2 - 35))\." "$(read_utc_clock)"
	at 8
	write $OCP/utc_tai_offset 34
	shows "a write does not override a live receiver" "37 37" tai_offset ../utc_tai_offset
	at 22.2
	write $OCP/utc_tai_offset 38
	history_is "a manual offset is the last resort" "1 manual manual 35 unknown" \
		"6 locked gnss1-gxutc 37 none" "19 holdover gnss1-gxutc 37 none" \
		"22 manual manual 38 none"
}

ranks()
{
	scene $QUIET 50
	sends gnss2 0 50 --send timels --latency 0.2 --last-leap $JAN_2017
	sends gnss1 3 30 --send timels --latency 0.2 --last-leap $JAN_2017
	sends gnss2 6 22
	sends gnss1 9 14
	play || return
	history_is "the best live source leads" "2 locked gnss2-ubx 37 none" \
		"5 locked gnss1-ubx 37 none" "8 locked gnss2-gxutc 37 none" \
		"11 locked gnss1-gxutc 37 none" "32 locked gnss2-gxutc 37 none" \
		"37 locked gnss1-ubx 37 none" "42 locked gnss2-ubx 37 none"
}

# The host's UART is set to a speed at which it hears nothing, and the core is not.
tod_registers()
{
	leap_scene 30 40
	announces gnss1 0 40 --send timels,timeutc
	play || return
	write $OCP/tod_baud_rate 115200
	exec 3<"/dev/$(cat $OCP/tty/ttyGNSS)"
	stty 9600 <&3
	at 20
	history_is "the ToD registers alone take the offset through a leap" \
		"20 locked tod 36 insert" "30 locked tod 37 inserting" "31 locked tod 37 none"
	stty 115200 <&3
	exec 3<&-
}

uevents()
{
	leap_scene 6 22
	announces gnss1 0 8
	play || return
	cat >"$TMP/helper" <<-'END'
	[ "$SUBSYSTEM" = timecard ] || exit
	echo $ACTION ${DEVPATH##*/} $TIMECARD_GENERATION $TIMECARD_STATE $TIMECARD_SOURCE \
		${TIMECARD_TAI_OFFSET-?} $TIMECARD_LEAP ${TIMECARD_LEAP_TIME-?} $TIMECARD_CONFLICT \
		$TIMECARD_CONFLICT_REASON $TIMECARD_PHC_STATE
	END
	uevent sh "$TMP/helper" >"$TMP/uevents" &
	at 21
	kill $!
	check_eq "each change sends a uevent with the values" "\
change ocp0 1 locked gnss1-gxutc 36 insert $JAN_2017 0 none locked
change ocp0 2 locked gnss1-gxutc 37 inserting $JAN_2017 0 none locked
change ocp0 3 locked gnss1-gxutc 37 none ? 0 none locked
change ocp0 $(values generation) holdover gnss1-gxutc 37 none ? 0 none locked" \
		"$(cat "$TMP/uevents")"
	check_eq "and the uevent file has them for coldplug" "TIMECARD_STATE=holdover \
TIMECARD_TAI_OFFSET=37 TIMECARD_PHC_STATE=locked" "$(grep -E 'STATE|OFFSET' $OCP/uevent | xargs)"
}

quiet_log()
{
	leap_scene 15 30
	announces gnss1 0 30
	play || return
	at 0
	dmesg -c >/dev/null
	at 30
	check_eq "the log has a line each for the lock, the clock, the announcement and the leap" 4 \
		"$(dmesg | grep -Ec 'ptp_ocp|timecard')"
}

main()
{
	play_scenes "nothing_heard every_value last_leap_from_the_sentence overruns expiry settled
		manual ranks tod_registers uevents quiet_log" --warp
}

run_test "$@"
