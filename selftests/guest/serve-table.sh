#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# "timecard serve --table" with tzdata's list, and the leap file beside it.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"

LIST=/tmp/leap-seconds.list
EXPIRES=$(expiry $HISTORY)

# The list rules out a leap at the half-year's end before its expiry, and GNSS does not.
START=$((EXPIRES - 200 * 86400))

# publish EXPIRES [MIDNIGHT OFFSET]: replace tzdata's list with a later one, as dpkg would.
publish()
{
	{
		grep -v '^#[@h]' /host/leap-seconds.list | sed "/^#\$/d; /^#[^\$]/d" |
			awk -v at="#@ $(($1 + FROM_1900))" '{ print } /^#/ { print at }'
		[ $# -eq 1 ] || echo $(($2 + FROM_1900)) "$3"
	} >"$TMP/new"
	hash=$(list_hash "$TMP/new" | sed 's/......../ &/g')
	echo "#h$hash" >>"$TMP/new"
	mv "$TMP/new" $HISTORY
}

# table_is NAME TABLE
table_is()
{
	sleep 3
	check_eq "$1" "$2" "$(cat $UTC/table)" || note "$(cat "$TMP/serve.log")"
}

# goes_bad HOW REASON COMMAND
goes_bad()
{
	eval "$3"
	table_is "a list that is $1 is taken back" none
	check_logged "and the log says why" 1 "the card has none: .*$2"
	cp /host/leap-seconds.list $HISTORY
	table_is "it is given again once it is mended" "$OLD $EXPIRES"
}

refused()
{
	message=$1
	shift
	check_error "'serve $*' is refused" "$message" timeout 5 timecard serve "$@"
}

misuse()
{
	refused 'equals sign' --table $HISTORY
	refused 'needs a value' --table=
	refused 'its own witness' --table=$LIST --leapfile $LIST
	refused 'without --ptp4l' --kernel --ptp4l-quality
	refused 'without --ptp4l-quality or --chrony' --kernel --holdover 1h
	for time in 4x -1 1.5h h 1h30 9999999999s; do
		refused 'such as 90s' --chrony /tmp/none --holdover $time
	done
}

with_tzdata()
{
	sleep 8
	check_eq "a receiver with no almanac gives no offset" unknown "$(cat $UTC/state)"
	serve --table --leapfile $LIST
	table_is "tzdata's list becomes the table" "$OLD $EXPIRES"
	check_eq "which gives the offset" "$OLD table" "$(cat $UTC/tai_offset $UTC/source | xargs)"
	check_eq "the leap file gains nothing from the table" "$EXPIRES" "$(expiry $LIST)"

	wait_tai $((START + 25))
	goes_bad "cut short" 'cut short' "sed -i '/^#h/d' $HISTORY"
	goes_bad "edited" 'hash does not match' "sed -i 's/^#@.*/#@ 4291747200/' $HISTORY"
	goes_bad "missing" 'No such file' "rm $HISTORY"
	goes_bad "out of date" 'expired on' "publish $((START - 86400))"

	publish $((INSERTION + 86400)) $INSERTION $((OLD + 1))
	later="$OLD $((INSERTION + 86400)) $INSERTION $((OLD + 1))"
	table_is "an update of the list is followed, with its leap" "$later"
	driver unload
	driver load ours
	table_is "a driver that is loaded again gets the table" "$later"
	stop $server
	table_is "and keeps it when serve stops" "$later"

	serve --table=/host/leap-seconds.list
	table_is "another path can be given" "$OLD $EXPIRES"
	stop $server
	as_nobody serve --table >"$TMP/serve.log" 2>&1 &
	sleep 5
	check_logged "a user who may not write it is told, once" 1 'utc/table: Permission denied'
	stop $!

	echo none >$UTC/table
	rm $LIST
	serve --leapfile $LIST --leap-history /host/leap-seconds.list
	sleep 2
	check_range "the receiver alone vouches for less than the list" $START $((EXPIRES - 1)) \
		"$(cat $UTC/valid_until)"
	check_eq "and the leap file lasts as long as the list" "$EXPIRES" "$(expiry $LIST)"
	stop $server
	misuse
}

# Version 1.0.1 wrote that file after a leap which nothing else dates.
old_leap_file()
{
	old=$TOP/selftests/guest/release/leap-seconds.list
	cp "$old" $LIST
	serve --leapfile $LIST
	sleep 12
	check_eq "the leap file of 1.0.1 is carried on" "$(cat $UTC/valid_until)" "$(expiry $LIST)"
	check_eq "with all its entries" "$(entries "$old")" "$(entries $LIST)"
}

main()
{
	{
		feed --start $START --seconds 20 --offset "$OLD" --send timegps,timels --fix time
		feed --start $((START + 20)) --seconds 150 --offset "$OLD" --send timegps,timels
	} >"$TMP/feed"
	serve_guest with_tzdata $START

	feed --start $((DELETION + 86400)) --seconds 20 --offset 38 --send timels,timeutc \
		>"$TMP/feed"
	serve_guest old_leap_file $((DELETION + 86400))
}

run_test "$@"
