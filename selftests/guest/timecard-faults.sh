#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# One card meets each fault in turn. "timecard status" must name it, and the metrics that
# are recorded meanwhile must fire the right alerts in Prometheus's promtool, and no others.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"
# shellcheck source=selftests/guest/timecard.inc
. "$(dirname "$0")/timecard.inc"

METRICS=/tmp/timecard.prom
# The first fix, and GNSS2's short life, in seconds from power-on
FIX=30
SECOND_RECEIVER=100

start_serve()
{
	timecard serve --prometheus $METRICS 2>/dev/null &
	server=$!
}

metric()
{
	grep "^timecard_$1" $METRICS | cut -d ' ' -f 2
}

# record NAME "ALERT...": print the file twice, for alerts.awk. SIGHUP has serve write it.
record()
{
	for part in before after; do
		sleep 1
		kill -HUP "$server" 2>/dev/null
		sleep 1
		echo "@ $1 $part $(date +%s) ${2-}"
		cat $METRICS
	done
}

cold_start()
{
	status_is 2 "not-valid phc-unset" "a cold card with no fix"
	record cold "ClockNotReady NoFix OffsetUnknown"
	wait_tai $((START + FIX + 25))
	status_is 0 "" "a healthy card"
	for file in phc_state holdover_time conflict_reason; do
		check_eq "the JSON's $file is that of sysfs" "$(cat "$UTC/$file")" "$(json $file)"
	done
	check_eq "it has the receiver's health" "3d 8 8 ok" \
		"$(json fix) $(json satellites_used) $(json satellites_seen) $(json antenna)"
	has "so has the text" 'fix 3d, 8 of 8 satellites used, antenna ok'
	record healthy
	check_eq "and so have the metrics" "8 1" \
		"$(metric gnss_satellites_used) $(metric 'gnss_fix.*"3d"')"
}

interference()
{
	cardctl set gnss1-jamming critical
	cardctl set gnss1-spoofing indicated
	sleep 2
	status_is 0 "jamming spoofing" "a receiver that complains"
	record interference "Jamming Spoofing"
	cardctl set gnss1-jamming ok
	cardctl set gnss1-spoofing none

	wait_tai $((START + SECOND_RECEIVER + 8))
	status_is 1 conflict "a second receiver that lies"
	has "status says who claims what" 'GNSS1 claims TAI - UTC = 37 s'
	has "and who is not believed" 'GNSS2 claims TAI - UTC = 42 s[^.]*not believed'
	has "and the way out" 'echo 1 >/sys/class/timecard/ocp0/utc/relearn'
	record conflict Conflict
	wait_tai $((START + SECOND_RECEIVER + 60))
	record silent ReceiverSilent
}

# From here on GNSS2 stays silent.
lost_pulse()
{
	timecard watch >"$TMP/watch" &
	cardctl set gnss1-pps 0
	sleep 5
	status_is 1 phc-holdover "a pulse that stops while the receiver talks"
	has "the clock is said to be drifting" \
		"gone for [0-9]+ seconds, and the card's clock is drifting"
	check_match "watch shows it" 'PHC: holdover' "$(cat "$TMP/watch")"
	kill $!
	record pulse "Holdover ReceiverSilent"
	check_range "the metrics count the holdover" 5 15 "$(metric holdover_seconds)"

	cardctl set gnss1-antenna 0
	sleep 2
	status_is 1 "phc-holdover antenna" "a pulled antenna"
	record antenna "AntennaFault Holdover NoFix ReceiverSilent"

	cardctl set gnss1-fix-delay 0
	cardctl power-cycle gnss1
	sleep 15
	status_is 1 "holdover not-valid no-bytes phc-holdover antenna" "a restart without it"
	record restart "AntennaFault Holdover NoFix OffsetUnconfirmed ReceiverSilent"
	cardctl set gnss1-antenna 1
	cardctl set gnss1-pps 1
	sleep 20
	status_is 0 "" "an antenna that is back"
}

# A program that steers the clock does it badly.
bad_steering()
{
	echo NONE >"$OCP/clock_source"
	cardctl set oscillator 300
	phc_ctl "$PHC" -- freq -300 >/dev/null 2>&1
	cardctl step $((5000 - $(cardctl get phc-error)))
	sleep 2
	status_is 0 "" "a steered clock that is 5 us out"
	has "the offset and the drift are shown" \
		'PHC steered, (4\.9|5\.[0-9]) us ahead of the GNSS pulse, drift -(299|300) ppb'
	check_range "the drift is in the JSON" -300 -299 "$(json clock_status_drift)"
	record phase "PhaseError ReceiverSilent"
	check_match "both are metrics" '^0.00000[45]... -0.000000(299|300)$' \
		"$(metric phc_offset_seconds) $(metric phc_drift_ratio)"

	cardctl step -300000
	sleep 3
	status_is 1 phc-acquiring "one that is 300 us out"
	record acquiring "ClockNotReady ReceiverSilent"

	cardctl step $((5 * SECOND + 295000))
	sleep 6
	status_is 1 phc-error "one that is 5 s out"
	record wrong "ClockWrong ReceiverSilent"
	follow_remedy phc_ctl
	sleep 6
	status_is 0 "" "after that remedy"
}

lost_serve()
{
	kill -KILL "$server"
	record killed "MetricsStale ReceiverSilent"
	timecard serve --withdraw --prometheus $METRICS
	check_eq "--withdraw takes back what a killed serve left" 0 "$(metric up)"

	start_serve
	sleep 1
	check_eq "a new serve is up" 1 "$(metric up)"
	kill "$server"
	wait "$server"
	check_eq "a stopped serve leaves timecard_up 0" 0 "$(metric up)"
	record stopped Down

	start_serve
	echo "$PCI" >$PCI_DRIVER/unbind
	record unbound Down
}

faults()
{
	use_card 0
	start_serve
	cold_start
	interference
	lost_pulse
	bad_steering
	lost_serve
}

# expect_alerts NAME MINUTES ["ALERT..."]: with the recording NAME drawn out that long.
expect_alerts()
{
	awk -v name="$1" -v minutes="$2" -v alerts="${3-}" -v rules="$rules" \
		-f "$TOP/selftests/guest/alerts.awk" "$TMP/recordings" >"$TMP/test.yml"
	check "$1, for $2 minutes, fires: ${3:-nothing}" "$promtool" test rules "$TMP/test.yml"
}

main()
{
	tc_once "$TC_CACHE/package/promtool" tc_unpack host . prometheus
	promtool=$TC_CACHE/package/promtool/usr/bin/promtool
	rules=$TOP/tools/packaging/timecard-alerts.yml

	feed --start $((START + SECOND_RECEIVER)) --seconds 25 --offset 42 >"$TMP/second"
	feed --start $((START + SECOND_RECEIVER + 25)) --seconds 20 >>"$TMP/second"
	guest_output faults --warp --start $START --append $MANY_TTYS --cold --with phc_ctl \
		--card gnss1-ublox=9,gnss1-configured=1,gnss1-fix-delay=$FIX \
		--gnss2 "$TMP/second" >"$TMP/recordings"

	sed -n '/^@ healthy after/,/^@/ { /^@/!p }' "$TMP/recordings" >"$TMP/healthy"
	check "promtool accepts the metrics" "$promtool" check metrics <"$TMP/healthy"
	sed -n 's/^@ \(.*\) after [0-9]*/\1/p' "$TMP/recordings" >"$TMP/expected"
	while read -r name alerts; do
		expect_alerts "$name" 20 "$alerts"
	done <"$TMP/expected"
	# A receiver may need 13 minutes to learn the offset.
	expect_alerts cold 13
	check_eq "every rule has fired" "$(sed -n 's/.*- alert: Timecard//p' "$rules" | sort)" \
		"$(cut -s -d ' ' -f 2- "$TMP/expected" | xargs -n 1 | sort -u)"
}

run_test "$@"
