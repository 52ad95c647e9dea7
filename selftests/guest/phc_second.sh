#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The PHC's second: when the driver steps it, how exactly, and when it must not.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

SECOND=1000000000

# Without a PPS no servo can hide a loss of phase.
small_error()
{
	scene $QUIET 19
	sends gnss1 0 19
	play_with "$1" || return
	cardctl set gnss1-pps 0
	cardctl step 123
	before=$(phc_error)
	at 1.9
	check_eq "a PHC that is $1 s off is left alone before the third sentence" \
		"$before" "$(phc_error)"
	at 18
	check_eq "and then set to TAI, with its phase kept to the nanosecond" \
		$((before - $1 * SECOND)) "$(phc_error)"
	shows "phc_error is then 0" 0 phc_error
	cardctl set gnss1-pps 1
}

in_1970()
{
	scene $QUIET 40
	sends gnss1 0 40
	play_with $((20 - QUIET)) || return
	at 6
	check_eq "a PHC in 1970 is set to TAI" 0 "$(phc_error)"
	jumps=$(cardctl get jumps)
	history_is "and the offset stays locked" "6 locked gnss1-gxutc 37 none"
	check_eq "with no further step" "$jumps" "$(cardctl get jumps)"
}

switched_off()
{
	leap_scene 10 18
	announces gnss1 0 18
	play_with -37 || return
	shows "phc_step starts as 1" 1 phc_step
	echo 0 >$UTC/phc_step
	record
	at 13
	shows "with phc_step 0 the error is shown" "0 -37" phc_step phc_error
	check_eq "and stays" $((-37 * SECOND)) "$(phc_error)"
	check_match "the UTC clock refuses to be read" "No data available" "$(read_utc_clock)"
	echo 1 >$UTC/phc_step
	history_is "the leap keeps its instant in spite of the wrong PHC" \
		"2 locked gnss1-gxutc 36 insert" "10 locked gnss1-gxutc 37 inserting" \
		"11 locked gnss1-gxutc 37 none"
	check_eq "with phc_step 1 again the PHC is set" 0 "$(phc_error)"
	at 18
	check_match "and the UTC clock reads" "time: $((JAN_2017 + 7))\." "$(read_utc_clock)"
}

user_steers()
{
	scene $QUIET 30
	sends gnss1 0 30
	play_with 5 || return
	second=0
	for source in NONE REGS EXT; do
		echo $source >$OCP/clock_source
		at $((second += 8))
		check_eq "with clock_source $source the PHC is left 5 s ahead" "$((5 * SECOND)) 5" \
			"$(phc_error) $(values phc_error)"
	done
	echo PPS >$OCP/clock_source
	at 29
	check_eq "back on the PPS it is set" 0 "$(phc_error)"
}

user_takes_over()
{
	scene $QUIET 12
	sends gnss1 0 12
	play || return
	at 5
	phc_ctl -q /dev/ptp0 -- adj -100 >/dev/null
	shows "a PHC that the user moves is known to be wrong at once" "-100 $((QUIET + 5))" \
		phc_error tai_time
	at 11
	check_eq "and is put back while the card steers it" 0 "$(phc_error)"
}

# The core goes by UBX, and the sentences claim to be 100 s later.
two_protocols()
{
	scene $QUIET 20
	sends gnss1 0 20 --send gxutc,timels,timeutc --tai-error 100
	play_with -5 || return
	at 8
	jumps=$(cardctl get jumps)
	at 19
	check_eq "the driver does not fight the ToD core for the PHC" "$jumps receivers" \
		"$(cardctl get jumps) $(values conflict_reason)"
}

tod_core_lacks_the_time()
{
	scene $QUIET 8
	sends gnss1 0 8 --send gxutc,timels
	play_with -5 || return
	at 7
	check_eq "a ToD core that hears an offset but no time leaves the PHC to the driver" 0 \
		"$(phc_error)"
}

label_next()
{
	leap_scene 12 24
	announces gnss1 0 24 --label next --latency 0.7
	play || return
	shows "second_label starts as current" current second_label
	echo next >$UTC/second_label
	jumps=$(cardctl get jumps)
	record
	at 15.5
	check_eq "with second_label next, sentences that name the coming second cause no step" \
		"next $jumps $((epoch + 15))" \
		"$(values second_label) $(cardctl get jumps) $(values tai_time)"
	echo current >$UTC/second_label
	history_is "and the leap keeps its instant" \
		"2 locked gnss1-gxutc 36 insert" "12 locked gnss1-gxutc 37 inserting" \
		"13 locked gnss1-gxutc 37 none"
	check_eq "read as current, they put the PHC a second ahead" $SECOND "$(phc_error)"
}

# late LATENCY: after four sentences that are on time.
late()
{
	scene $QUIET 26
	sends gnss1 0 4
	sends gnss1 4 20 --latency "$1"
	play || return
	jumps=$(cardctl get jumps)
	history_is "sentences that come $1 s into their second keep the lock" \
		"2 locked gnss1-gxutc 37 none"
	check_eq "and cause no step" "$jumps 0" "$(cardctl get jumps) $(values phc_error)"
}

ubx_steps()
{
	leap_scene 6 10
	announces gnss1 0 10 --send timels
	play_with -37 || return
	history_is "NAV-TIMELS places the leap though the PHC is wrong" \
		"2 locked gnss1-ubx 36 insert" "6 locked gnss1-ubx 37 inserting" \
		"7 locked gnss1-ubx 37 none"
	check_eq "and sets it" 0 "$(phc_error)"
}

# stays NAME PHC-STEP: with 0 the ToD core is free, and shows that the fault would move the clock.
stays()
{
	echo "$2" >$UTC/phc_step
	at 4.5
	jumps=$(cardctl get jumps)
	at $((_length - 1))
	if [ "$2" = 1 ]; then
		check_eq "$1 does not move a verified PHC" "$jumps" "$(cardctl get jumps)"
	else
		check "but does with phc_step 0" [ "$(cardctl get jumps)" -gt "$jumps" ]
	fi
}

# The offset reads 19 for 18, under the checksum of the 18.
flipped_bit()
{
	scene $QUIET 10
	sends gnss1 0 10 --send timeutc
	sends gnss1 0 10 --send timels --latency 0.2 --gap $((QUIET + 5))
	says gnss1 5 --hex B562012618000000000000000000021300000000000000000000000000015412
	play || return
	stays "one flipped bit in NAV-TIMELS" "$1"
}

late_burst()
{
	scene $QUIET 10
	sends gnss1 0 10 --send timels,timeutc --latency 0.15 --gap $((QUIET + 5))
	sends gnss1 5 1 --send timels,timeutc --latency 1.05
	play || return
	stays "one burst that is 0.9 s late" "$1"
}

late_offset()
{
	leap_scene 15 28
	announces gnss1 0 28 --send timels,timeutc --offset-late 7
	play || return
	stays "an offset that changes 7 s late" "$1"
}

timels_stops()
{
	leap_scene 15 30
	announces gnss1 0 5 --send timels,timeutc
	announces gnss1 5 25 --send timeutc
	announces gnss2 0 30
	play || return
	stays "a NAV-TIMELS that stops before a leap" "$1"
}

# What the ToD core is told, with its two bits for ignoring time messages.
ignore_bits()
{
	echo $(($(cardctl peek tod-slave+0) >> 16 & 3))
}

given_back()
{
	scene $QUIET 8
	sends gnss1 0 8 --send timels,timeutc
	play || return
	check_eq "the ToD core is free until the driver has verified the second" 0 "$(ignore_bits)"
	at 5
	check_eq "and then ignores its time message" 2 "$(ignore_bits)"
	echo "$_device" >$PCI_DRIVER/unbind
	check_eq "until the driver goes" 0 "$(ignore_bits)"
	echo "$_device" >$PCI_DRIVER/bind
}

main()
{
	play_scenes "small_error:-37 small_error:1 small_error:-1 in_1970 switched_off user_steers
		user_takes_over label_next late:0.998 late:1.3 ubx_steps
		tod_core_lacks_the_time two_protocols given_back flipped_bit:1 flipped_bit:0
		late_burst:1 late_burst:0 late_offset:1 late_offset:0 timels_stops:1
		timels_stops:0" --warp
}

run_test "$@"
