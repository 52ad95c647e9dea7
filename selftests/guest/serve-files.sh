#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The files that "timecard serve" writes, read by ts2phc, chronyd and promtool.
#
# kernels: 6.1 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"

LIST=/tmp/leap-seconds.list
METRICS=/tmp/timecard.prom

check_list()
{
	check_eq "the list is the history and the leap $1" \
		"$(entries $HISTORY && echo $((M + FROM_1900)) "$NEW")" "$(entries $LIST)"
	check_eq "it expires at valid_until" "$(cat $UTC/valid_until)" "$(expiry $LIST)"
	check_eq "its hash verifies" "$(awk '$1 == "#h" { print $2 $3 $4 $5 $6 }' $LIST)" \
		"$(list_hash $LIST)"
}

metric()
{
	awk -v name="timecard_$1" '$1 == name { print $2 }' $METRICS
}

# For promtool, on the host.
keep_metrics()
{
	sed "s/^/metrics $1: /" $METRICS
}

# ts2phc_with SUITE LIST: compare the PHC with GNSS2's NMEA time, turned into TAI.
ts2phc_with()
{
	timeout 5 "/opt/$1/bin/ts2phc" -m -q -l 7 -s nmea --leapfile "$2" --free_running 1 \
		--ts2phc.nmea_serialport "/dev/$(cat $OCP/tty/ttyGNSS2)" \
		-c "/dev/$(basename "$(readlink $OCP/ptp)")" 2>&1 | grep -v 'config item'
}

# The last offset that ts2phc printed, to the nearest second.
seconds_off()
{
	sed -n 's/.* offset *\(-*[0-9][0-9]*\).*/\1/p' |
		awk 'END { if (NR) print int($1 / 1e9 + 100.5) - 100 }'
}

readers()
{
	# Not sid's: it leaves any serial port at 0 baud, the in-tree driver's too.
	for suite in host trixie; do
		said=$(ts2phc_with "$suite" $HISTORY)
		check_match "ts2phc ($suite) refuses the system's list" 'leap second table' "$said"
		said=$(ts2phc_with "$suite" $LIST)
		check_eq "but not ours" "" "$(echo "$said" | grep 'leap second table')"
		check_eq "ts2phc ($suite) has TAI right with it" 0 \
			"$(echo "$said" | seconds_off)" || note "$said"
	done

	timeout 2 chronyd -d -x -u root "leapseclist $LIST" 2>"$TMP/chronyd.log"
	check_match "a current chronyd takes ours" "Using leap second list" \
		"$(cat "$TMP/chronyd.log")"
}

refusals()
{
	echo precious >"$TMP/other"
	ln -s $LIST "$TMP/link"
	rm $LIST
	cp $HISTORY $LIST
	serve --leapfile "$TMP/other" --leapfile $HISTORY --leapfile "$TMP/link" \
		--leapfile "$TMP/later/list" --prometheus /dev/null
	sleep 12
	check_eq "a file of another kind is not overwritten" precious "$(cat "$TMP/other")"
	check "nor is the history" cmp $HISTORY /host/leap-seconds.list
	check "nor is a device" test -c /dev/null
	check_logged "each is logged once" 3 'other: line 1|history itself|not a regular file'
	check "a link stays a link" test -L "$TMP/link"
	check_list "that the receiver dates"
	mkdir "$TMP/later"
	sleep 11
	check_eq "a directory may appear later" "$(entries $LIST)" "$(entries "$TMP/later/list")"
	stop $server
}

through_leap()
{
	choose_leap insert
	echo 9600 >$OCP/gnss2/baud
	serve --leapfile $LIST --prometheus $METRICS
	wait_for 2 test -e $METRICS
	keep_metrics unknown
	check_eq "an unknown offset has no sample" "" "$(metric 'tai_offset_seconds{card="ocp0"}')"
	check_not "and makes no list" test -e $LIST

	wait_tai $((AT - 10))
	check_list "that is announced"
	keep_metrics pending
	check_eq "the metrics have the offset, the leap and its time" "$OLD 1 $M" \
		"$(metric 'tai_offset_seconds{card="ocp0"}') $(
			metric 'leap{card="ocp0",leap="insert"}') $(
			metric 'leap_timestamp_seconds{card="ocp0"}')"
	check_eq "everybody may read both files" "644 644" "$(stat -c %a $LIST $METRICS | xargs)"
	before=$(stat -c '%i %Y' $LIST)

	wait_tai "$AT.2"
	check_eq "the metrics follow the leap at once" "$NEW" \
		"$(metric 'tai_offset_seconds{card="ocp0"}')"
	wait_tai $((AT + 3))
	check_eq "a list that says the same is not rewritten" "$before" "$(stat -c '%i %Y' $LIST)"
	readers

	driver unload
	sleep 11
	keep_metrics absent
	check_eq "a missing card is down" 0 "$(metric 'up{card="ocp0"}')"
	driver load ours
	sleep 12
	check_eq "and comes up again" 1 "$(metric 'up{card="ocp0"}')"
	stop $server
	refusals
	check_eq "no temporary file is left" "" "$(find /tmp -name '*.list.*' -o -name '*.prom.*')"
}

# Two leaps have passed since the history ended.
undated()
{
	cp $HISTORY $LIST
	serve --leapfile $LIST
	sleep 40
	check_eq "the card has an offset that the history lacks" \
		$((OLD + 2)) "$(cat $UTC/tai_offset)"
	check "the list is left alone" cmp $HISTORY $LIST
	check_logged "and the reason is logged once" 1 'does not date'
}

check_promtool()
{
	tools=$TC_CACHE/package/host/promtool
	tc_once "$tools" tc_unpack host . prometheus
	for state in unknown pending absent; do
		sed -n "s/^\(# \)\{0,1\}metrics $state: //p" "$TMP/results" >"$TMP/metrics"
		grep -q '^timecard_up' "$TMP/metrics" || fail "the $state metrics reach the host"
		check "promtool accepts the $state metrics" \
			"$tools/usr/bin/promtool" check metrics <"$TMP/metrics"
	done
}

main()
{
	choose_leap insert
	leap_feed insert $((AT - 25)) 130 >"$TMP/feed"
	leap_feed insert $((AT - 25)) 60 --send nmea --baud 9600 >"$TMP/nmea"
	serve_guest through_leap $((AT - 25)) --gnss2 "$TMP/nmea" --card gnss2-baud=9600 \
		--with ts2phc@host --with ts2phc@trixie --with "chronyd@$LATER" 7>"$TMP/results"
	grep -v '^metrics ' "$TMP/results" >&7
	check_promtool

	feed --start $((AT + 9000)) --seconds 60 --offset $((OLD + 2)) --send timels,timeutc \
		>"$TMP/feed"
	serve_guest undated $((AT + 9000))
}

run_test "$@"
