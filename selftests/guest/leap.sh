#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# From $GxUTC on the wire to cat, phc_ctl and testptp, through a leap second.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# 2017-01-01, when TAI - UTC was 36 before the leap
MIDNIGHT=1483228800
OLD=36
START=$((MIDNIGHT + OLD - 30))
FIRST_SENTENCE=$((START + 6))

clock_of()
{
	echo "/dev/$(basename "$(readlink "$1/ptp")")"
}

seconds_of()
{
	phc_ctl -q "$1" get 2>&1 | sed -n 's/.*time is \([0-9]*\).*/\1/p'
}

# expect TAI.FRACTION OFFSET LEAP: both ways to the offset agree, within that second.
expect()
{
	wait_tai "$1"
	set -- "$@" "$(cat $UTC/tai_offset)" "$(cat $UTC/leap)" \
		"$(seconds_of "$tai_clock")" "$(seconds_of "$utc_clock")"
	check_eq "at TAI $1 sysfs has $2, $3" "$2 $3" "$4 $5"
	check_eq "at TAI $1 the clocks are $2 s apart" "${1%.*} $((${1%.*} - $2))" "$6 $7"
}

first_offset()
{
	wait_tai $((FIRST_SENTENCE + 1)).5
	check_eq "two sentences have arrived" 2 "$(cat $OCP/gnss1/reports)"
	check_error "they give no offset" 'No data available' cat $UTC/tai_offset
	check_match "and no UTC" 'No data available' "$(testptp -d "$utc_clock" -g 2>&1)"
	check_eq "the state says so" "unknown none 0" \
		"$(cat $UTC/state $UTC/source $OCP/utc_tai_offset | xargs)"

	wait_tai $((FIRST_SENTENCE + 2)).2
	check_eq "the third gives the offset" "$OLD $OLD" \
		"$(cat $UTC/tai_offset $OCP/utc_tai_offset | xargs)"
	check_eq "its source is named" "locked gnss1-gxutc GN" \
		"$(cat $UTC/state $UTC/source $OCP/gnss1/talker | xargs)"
	check_eq "no process holds the tty" "" \
		"$(find /proc/[0-9]*/fd -type l -exec readlink {} \; 2>/dev/null |
			grep "$(cat $OCP/tty/ttyGNSS)")"
}

utc_clock_is_read_only()
{
	check_eq "the clocks' names differ" "ptp_ocp ocp0-utc" \
		"$(cat $OCP/ptp/clock_name $UTC/ptp/clock_name | xargs)"
	check_eq "the PCI device has one clock" "${tai_clock#/dev/}" "$(ls $OCP/device/ptp)"
	for change in '-T 1' '-t 1' '-f 0'; do
		# shellcheck disable=SC2086 # an option and its value
		check_match "testptp $change is refused" 'not supported' \
			"$(testptp -d "$utc_clock" $change 2>&1)"
	done

	# The testptp of 5.10 knows only the plain request.
	[ "$KERNEL" = 5.10 ] && request=-k || request=-x
	wait_tai $((FIRST_SENTENCE + 5)).2
	check_match "it gives system-offset readings" "phc +time: $((FIRST_SENTENCE + 5 - OLD))" \
		"$(testptp -d "$utc_clock" "$request" 1)"
}

# through_leap insert|delete
through_leap()
{
	tai_clock=$(clock_of $OCP) utc_clock=$(clock_of $UTC)
	if [ "$1" = insert ]; then
		instant=$((MIDNIGHT + OLD)) new=$((OLD + 1)) channel=0 during=inserting
	else
		instant=$((MIDNIGHT + OLD - 1)) new=$((OLD - 1)) channel=1 during=none
	fi

	first_offset
	[ "$1" = delete ] || utc_clock_is_read_only
	check_eq "the leap's date is shown" $MIDNIGHT "$(cat $UTC/leap_time)"
	check_match "testptp prints it" "^event index $channel at $MIDNIGHT.000000000" \
		"$(timeout 3 testptp -d "$utc_clock" -i $channel -e 1)"
	check_eq "the other direction's channel is silent" "" \
		"$(timeout 3 testptp -d "$utc_clock" -i $((1 - channel)) -e 1 2>&1 | grep '^event')"

	for file in tai_offset leap generation; do
		timeout 30 poll_file $UTC/$file 1 >"$TMP/$file" &
	done
	timeout 30 testptp -d "$utc_clock" -i 2 -e 1 >"$TMP/done" &

	# The debug kernel needs a few tenths of a second to start the four readers.
	[ "$KERNEL" = debug ] && late=4 || late=9
	expect "$((instant - 1)).$late" $OLD "$1"
	expect $instant.001 $new $during
	expect $((instant + 1)).001 $new none
	wait

	for file in tai_offset leap generation; do
		read -r woke _ <"$TMP/$file"
		check_eq "poll() on $file wakes in the leap's second" $instant "${woke%?????????}"
	done
	check_match "channel 2 fired" "^event index 2 at $MIDNIGHT.000000000" "$(cat "$TMP/done")"
	check_eq "the leap is now the last one" $MIDNIGHT "$(cat $UTC/last_leap_time)"
	check_eq "the TAI clock was never stepped" 0 "$(cardctl get jumps)"
}

without_utc_clock()
{
	driver unload
	driver load ours utc_clock=0
	# So soon after a leap, a source could still be showing the old offset.
	sleep 15
	check_eq "utc_clock=0 leaves one clock" ptp0 "$(ls /sys/class/ptp)"
	check_not "and no link" test -L $UTC/ptp
	check_eq "the offset is still tracked" "$new" "$(cat $UTC/tai_offset)"
}

in_guest()
{
	through_leap "$1"
	without_utc_clock
}

main()
{
	for leap in insert delete; do
		feed --start $FIRST_SENTENCE --seconds 50 --offset $OLD --$leap $MIDNIGHT \
			--send gxutc,nmea,ubx >"$TMP/feed"
		guest "in_guest $leap" --warp --start $START --gnss1 "$TMP/feed"
	done
}

run_test "$@"
