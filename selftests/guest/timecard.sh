#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# "timecard status" and "timecard watch" in each state that an operator may meet.
#
# kernels: 6.1 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"
# shellcheck source=selftests/guest/timecard.inc
. "$(dirname "$0")/timecard.inc"

T=$((INSERTION - 100 * 86400))
LIES=$((T + 920))

# The feed brings the receiver to life in stages of 20 s.
waking_receiver()
{
	status_is 2 no-bytes "a silent line"
	check_eq "unknown values are null" "unknown null null" \
		"$(json state) $(json tai_offset) $(json leap_time)"
	stage=0
	for problem in no-frames no-reports bad-reports not-valid; do
		wait_tai $((T + (stage += 20) + 14))
		status_is 2 $problem "stage $((stage / 20))"
	done

	wait_tai $((T + 106))
	status_is 0 "" "a good receiver"
	for file in state source tai_offset leap leap_time valid_until conflict generation; do
		check_eq "the JSON's $file is that of sysfs" "$(cat $UTC/$file)" "$(json $file)"
	done
	has "the leap has a date and a distance in words" \
		'^ Leap second insertion at the end of 2035-12-31, in 99 days 23 hours$'
	has "UTC is in ISO 8601" '^ UTC 2035-09-23T00:01:[0-9][0-9]Z$'
	check_eq "a pipe gets no colour" 0 "$(timecard status | grep -c "$(printf '\033')")"
	check_match "any user may ask" '^ocp0: locked$' "$(as_nobody status ocp0)"
	status_is 3 no-card "another card's name" ocp7

	echo 0 >$UTC/phc_step
	phc_ctl /dev/ptp0 adj 7 >/dev/null
	sleep 5
	status_is 1 phc-error "a PHC on the wrong second"
	has "the error has a direction" '7 seconds ahead'
	echo 1 >$UTC/phc_step

	wait_tai $((T + 138))
	status_is 1 conflict "two receivers that disagree"
	wait_tai $((T + 170))
	status_is 0 no-bytes "the second receiver standing in"
	has "the one that died is named" 'GNSS1 has fallen silent'
	wait_tai $((T + 195))
	status_is 1 "holdover no-bytes no-bytes" "receivers that have died"
}

drivers()
{
	timecard watch >"$TMP/watch" 2>&1 &
	status_is 3 no-driver "no module"
	driver load ours
	echo 37 >$OCP/utc_tai_offset
	status_is 1 "manual no-bytes phc-unverified" "a manual offset"
	echo 0000:01:00.0 >/sys/bus/pci/drivers/ptp_ocp/unbind
	status_is 3 not-bound "an unbound card"
	sleep 2
	driver unload
	driver load stock
	status_is 2 in-tree-driver "the in-tree driver"
	sleep 2
	echo 1 >/sys/bus/pci/devices/0000:01:00.0/remove
	status_is 3 no-card "no hardware"
	check_match "watch follows cards that come and go" 'waiting.*manual.*absent.*own ptp_ocp' \
		"$(tr '\n' ' ' <"$TMP/watch")"
}

# The first card passes a leap. The second has an offset that expires.
two_cards()
{
	choose_leap insert
	wait_tai $((AT - 20))
	timecard watch ocp0 >"$TMP/watch" &
	timecard watch --json ocp0 >"$TMP/watch.json" &
	# Later kernels add ttyS slots as they are needed.
	if [ "$KERNEL" = 6.1 ]; then
		slots=" no-tty"
		has "a port without a slot is named" 'no ttyS slot left for ttyNMEA\.'
	fi
	status_is 0 "no-leap-info${slots-}" "a terse receiver on the second card" ocp1
	wait_tai "$AT.3"
	has "the leap second has its name" '^ UTC 2035-12-31T23:59:60Z$'
	wait_tai $((AT + 3))
	check_eq "watch has a line for each change" "\
ocp0 locked gnss1-gxutc TAI-UTC $OLD s leap: insertion at the end of 2035-12-31
2035-12-31T23:59:60Z ocp0 locked gnss1-gxutc TAI-UTC $NEW s leap: being inserted now
2036-01-01T00:00:00Z ocp0 locked gnss1-gxutc TAI-UTC $NEW s leap: none announced" \
		"$(tr -s ' ' <"$TMP/watch" | sed '1s/^[^ ]* //')"
	check_eq "and so has its JSON" "insert inserting none" \
		"$(sed 's/"gnss1":.*//; s/.*"leap":"\([a-z]*\).*/\1/' "$TMP/watch.json" | xargs)"
	status_is 2 "expired no-bytes${slots-}" "an offset that has expired" ocp1
	timecard status --json >"$TMP/json"
	check_eq "the worse of two cards gives the exit status" 2 $?
	check_eq "each card has a line" 2 "$(wc -l <"$TMP/json")"
}

# After a quarter of an hour of truth, the receiver lies about the offset and then the time.
lies()
{
	wait_tai $((LIES + 12))
	status_is 1 conflict "an offset that changes in mid-month"
	has "the claim and the belief are given" \
		"leap second explains. GNSS1 claims TAI - UTC = $((OLD + 1)) s.*keeps .* = $OLD s"

	wait_tai $((LIES + 40))
	status_is 0 "" "a receiver that agrees again"
	echo "$((OLD + 2)) $INSERTION" >$UTC/table
	sleep 6
	status_is 1 conflict "a table that contradicts it"
	has "the table is quoted" "The table gives $((OLD + 2)) s and no leap, until 2036-01-01"
	follow_remedy 'echo none'
	sleep 6
	status_is 0 "" "with no table"

	wait_tai $((LIES + 72))
	status_is 1 conflict "a time that jumps"
	has "the jump has a size and a direction" \
		"GNSS1 claims .*a time 1 hour ahead of the driver's, and is not believed"
	follow_remedy 'echo 1'
	sleep 15
	status_is 0 "" "after relearning"
}

lying_feed()
{
	set -- --offset "$OLD" --send timels,timeutc --last-leap $((T - 265 * 86400))
	feed --start $T --seconds $((LIES - T)) "$@"
	feed --start $LIES --seconds 20 "$@" --offset-error 1
	feed --start $((LIES + 20)) --seconds 40 "$@"
	feed --start $((LIES + 60)) --seconds 60 "$@" --tai-error 3600
}

# each_second START FEED-OPTION VALUE: the same burst, 20 times.
each_second()
{
	# shellcheck disable=SC2046 # a list of options
	feed $(seq -f "--at %.0f.1 $2 $3" "$1" $(($1 + 19)))
}

waking_feed()
{
	each_second $((T + 20)) --hex 108f20001003108fab001003
	feed --start $((T + 40)) --seconds 20 --send nmea
	each_second $((T + 60)) --sentence GNUTC,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17
	feed --start $((T + 80)) --seconds 20 --status 00
	leap_feed insert $((T + 100)) 50
}

main()
{
	waking_feed >"$TMP/feed"
	feed --start $((T + 130)) --seconds 15 --offset $((OLD + 5)) >"$TMP/second"
	leap_feed insert $((T + 145)) 35 >>"$TMP/second"
	serve_guest waking_receiver $T --gnss2 "$TMP/second" --append 8250.nr_uarts=8

	: >"$TMP/feed"
	serve_guest drivers $T --driver none --append 8250.nr_uarts=8

	choose_leap insert
	leap_feed insert $((AT - 30)) 50 >"$TMP/feed"
	feed --start $((AT - 30)) --seconds 15 --offset "$OLD" --status 21 >"$TMP/second"
	serve_guest two_cards $((AT - 30)) --board meta --board meta --gnss1 "$TMP/second"

	lying_feed >"$TMP/feed"
	serve_guest lies $T --append 8250.nr_uarts=8
}

run_test "$@"
