#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Things that receivers have done in service, played through the card.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

NOV_28_2021=1638057600

cold_start()
{
	scene $QUIET 20
	sends gnss1 0 14 --send timels,nmea --offset 35 --ls-source 0
	sends gnss1 14 6 --send timels,nmea
	play || return
	history_is "a firmware default is never shown, and its correction is no leap" \
		"16 locked gnss1-ubx 37 unknown"
}

tod_valid_and_wrong()
{
	scene $QUIET 36
	sends gnss1 0 30 --send timels --ls-valid 0
	sends gnss1 30 6 --send timels
	play || return
	record
	cardctl set tod-status $((0x10100 + 51))
	at 15
	cardctl set tod-status $((0x10100 + 18))
	history_is "a ToD register that is valid and wrong waits for UBX on its pin" \
		"32 locked gnss1-ubx 37 unknown"
	cardctl set tod-status -1
}

phantom_countdown()
{
	scene $((NOV_28_2021 + 37 - 8)) 24
	sends gnss1 0 24 --send timels --last-leap $NOV_28_2021
	play || return
	history_is "a countdown through zero with no direction does nothing" \
		"2 locked gnss1-ubx 37 none"
	shows "and is neither a leap nor rejected" "? 0" last_leap_time ../gnss1/rejected
}

# far_ahead gxutc|timels SOURCE
far_ahead()
{
	leap_scene $((160 * DAY)) 30
	announces gnss1 0 6 --send "$1"
	sends gnss1 6 16 --send "$1" --offset 37 --insert $JAN_2017
	announces gnss1 22 8 --send "$1"
	play || return
	record
	at 5.5
	shows "$1: a leap 160 days ahead has its date, and the offset stays" \
		"insert $JAN_2017 $((160 * DAY - 5)) 36" leap leap_time time_to_leap tai_offset
	history_is "$1: the new offset months early is a conflict, and the old one stays" \
		"2 locked $2 36 insert" "8 holdover $2 36 insert conflict" "24 locked $2 36 insert"
	shows "$1: each early report is rejected" 16 ../gnss1/rejected
}

# stuck_flag STATUS: the receiver's time skips to each of the next two half-year ends.
# Such a flag is no word on leaps, so the offset is not known around them.
stuck_flag()
{
	leap_scene 16 92
	announces gnss1 0 32 --status "$1"
	redate 48 $((JUL_2017 + 37))
	announces gnss1 32 28 --status "$1"
	redate 76 $((JAN_2018 + 37))
	announces gnss1 60 32 --status "$1"
	play || return
	history_is "a flag that stays on for a year, with status $1, makes one leap" \
		"2 locked gnss1-gxutc 36 insert" "16 locked gnss1-gxutc 37 inserting" \
		"17 locked gnss1-gxutc 37 none" \
		"46 expired gnss1-gxutc ? unknown" "62 locked gnss1-gxutc 37 none" \
		"74 expired gnss1-gxutc ? unknown" "88 locked gnss1-gxutc 37 none"
	shows "which is still the last one a year later" "$JAN_2017 $((JAN_2018 + 181 * DAY))" \
		last_leap_time valid_until
}

alternation()
{
	scene $QUIET 24
	sends gnss1 0 4
	for second in 4 8 12 16 20; do
		sends gnss1 $second 2 --offset 38
		sends gnss1 $((second + 2)) 2
	done
	play || return
	history_is "an offset that alternates does not flap" "2 locked gnss1-gxutc 37 none"
}

withdrawal()
{
	leap_scene 20 24
	announces gnss1 0 6
	sends gnss1 6 18 --offset 36
	play || return
	history_is "a leap that is announced and withdrawn does not happen" \
		"2 locked gnss1-gxutc 36 insert" "8 locked gnss1-gxutc 36 none"
}

# one_lost SECONDS-FROM-THE-INSTANT
one_lost()
{
	leap_scene 6 10
	announces gnss1 0 10 --gap $((JAN_2017 + 36 + $1))
	play || return
	history_is "the leap keeps its instant without the sentence of $1 s from it" \
		"2 locked gnss1-gxutc 36 insert" "6 locked gnss1-gxutc 37 inserting" \
		"7 locked gnss1-gxutc 37 none"
}

# all_lost SECONDS
all_lost()
{
	leap_scene $(($1 + 4)) $(($1 + 8))
	announces gnss1 0 4
	play || return
	history_is "the leap keeps its instant with nothing heard for $1 s before" \
		"2 locked gnss1-gxutc 36 insert" "13 holdover gnss1-gxutc 36 insert" \
		"$(($1 + 4)) holdover gnss1-gxutc 37 inserting" \
		"$(($1 + 5)) holdover gnss1-gxutc 37 none"
}

# Each differs from the right sentence by the same bit in two bytes.
flipped_bits()
{
	leap_scene 1003 14
	announces gnss1 0 14 --gap $((epoch + 3)) --gap $((epoch + 6)) --gap $((epoch + 9))
	says gnss1 3 --sentence GNUTC,00000$((epoch + 3)),027,00001000,37
	says gnss1 6 --sentence GNUTC,00000$((epoch + 6)),032,00000997,33
	says gnss1 9 --sentence GNUTC,00001$((epoch + 9)),037,00000994,37
	play || return
	history_is "two flipped bits that keep the checksum change nothing" \
		"2 locked gnss1-gxutc 36 insert"
	shows "though they pass it" "14 0" ../gnss1/reports ../gnss1/checksum_errors
	check_eq "nor do they move the PHC" 0 "$(phc_error)"
}

both_directions()
{
	leap_scene 20 24
	sends gnss1 0 4 --offset 36
	sends gnss1 4 20 --offset 36 --last-leap $((JAN_2017 + 1)) --status 3F
	play || return
	history_is "both directions at once make no leap" "2 locked gnss1-gxutc 36 none"
	shows "and count as rejected" 20 ../gnss1/rejected
}

mid_month()
{
	scene $((JAN_2017 - 15 * DAY + 36 - 10)) 14
	sends gnss1 0 4 --offset 36
	sends gnss1 4 6 --offset 36 --insert $((JAN_2017 - 15 * DAY))
	sends gnss1 10 4 --offset 36
	play || return
	history_is "a countdown to the middle of a month makes no leap" \
		"2 locked gnss1-gxutc 36 none"
	shows "and counts as rejected" 6 ../gnss1/rejected
}

# loads_at TIME-OF-DAY TIME: the instant is at 10.
loads_at()
{
	leap_scene 10 26
	announces gnss1 0 26 --latency 0.9
	play_with 0 "$2" || return
	set -- "$(echo "$1" | tr . :)" "$2"
	if [ "$2" -gt 7 ]; then
		history_is "loaded at $1, the driver waits until it can be sure" \
			"23 locked gnss1-gxutc 37 none"
	else
		history_is "loaded at $1, the driver makes the leap" \
			"9 locked gnss1-gxutc 36 insert" "10 locked gnss1-gxutc 37 inserting" \
			"11 locked gnss1-gxutc 37 none"
	fi
}

rollover()
{
	scene $QUIET 10
	sends gnss1 0 10 --gap $((QUIET + 4))
	sends gnss1 4 1 --tai-error $((-1024 * 7 * DAY))
	play || return
	jumps=$(cardctl get jumps)
	record
	at 4.9
	shows "a sentence 1024 weeks in the past does not change the time" "$((QUIET + 4)) 0" \
		tai_time phc_error
	history_is "or the state" "2 locked gnss1-gxutc 37 none"
	check_eq "and the PHC is not stepped" "$jumps" "$(cardctl get jumps)"
}

# extreme TAI OFFSET stepped|untouched
extreme()
{
	scene $QUIET 6
	redate 2 "$1"
	sends gnss1 0 3 --offset "$2"
	play || return
	at 2.5
	shows "TAI $1 and offset $2 are shown intact" "locked $1 $2" state tai_time tai_offset
	at 5.5
	[ "$3" = stepped ] && phc=$(($1 + 3)) || phc=$((QUIET + 5))
	check_eq "and the PHC is $3" "$phc $((phc - $1 - 3))" \
		"$(($(cardctl get phc) / 1000000000)) $(values phc_error)"
}

takeover()
{
	leap_scene 20 24
	announces gnss1 0 6
	announces gnss2 0 24 --latency 0.3
	play || return
	history_is "GNSS2 takes over from GNSS1 with no gap" \
		"2 locked gnss1-gxutc 36 insert" "15 locked gnss2-gxutc 36 insert" \
		"20 locked gnss2-gxutc 37 inserting" "21 locked gnss2-gxutc 37 none"
}

disagreement()
{
	leap_scene $((100 * DAY)) 22
	announces gnss1 0 22
	sends gnss2 1 5 --offset 34 --insert $JAN_2017 --send timels
	announces gnss2 6 5 --send timels
	sends gnss2 11 3 --offset 36 --last-leap 1435708800 --send timels
	announces gnss2 14 8 --send timels
	play || return
	history_is "two receivers that disagree on the offset, or on the leap, are a conflict" \
		"2 locked gnss1-gxutc 36 insert" "3 locked gnss1-gxutc 36 insert conflict" \
		"8 locked gnss1-gxutc 36 insert" "13 locked gnss1-gxutc 36 insert conflict" \
		"16 locked gnss1-gxutc 36 insert"
}

main()
{
	play_scenes "cold_start tod_valid_and_wrong phantom_countdown
		far_ahead:gxutc:gnss1-gxutc far_ahead:timels:gnss1-ubx stuck_flag:37 stuck_flag:27
		alternation withdrawal one_lost:-1 one_lost:0 one_lost:1 all_lost:${SILENCE:-300}
		flipped_bits both_directions mid_month
		loads_at:23.59.57:7 loads_at:23.59.58:8 loads_at:23.59.59:9 loads_at:23.59.60:10
		loads_at:00.00.00:11 rollover
		extreme:$((1 << 31)):128:stepped extreme:$((1 << 32)):-128:untouched
		extreme:$(((1 << 48) - 1)):128:untouched takeover disagreement" --warp
}

run_test "$@"
