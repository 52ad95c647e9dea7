#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The TAI clock under the kernel's own phc.sh and testptp, against the model's truth.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# nanoseconds TEXT: the time that follows TEXT in standard input.
nanoseconds()
{
	sed -n "s/.*$1 *\\([0-9]*\\)\\.\\([0-9]\\{9\\}\\).*/\\1\\2/p" | head -n 1
}

capabilities()
{
	cross=0
	[ "$BOARD" != litepcie,ptm=1 ] || cross=1
	check_eq "$BOARD: -c gives the capabilities" "50000000 0 6 5 1 4 $cross 0" \
		"$(ptp -c | awk 'NR > 1 && NR < 10 { print $1 }' | xargs)"
	check_match "$BOARD: -o is refused" 'not supported' "$(ptp -o 100)"
}

reading_and_setting()
{
	before=$(card get phc)
	got=$(ptp -g | nanoseconds 'clock time:')
	check_range "$BOARD: -g reads the clock" "$before" "$(card get phc)" "$got"

	before=$(card get now)
	ptp -T 1000 >/dev/null
	got=$(card get phc)
	check_range "$BOARD: -T sets it" 0 $(($(card get now) - before)) $((got - 1000 * SECOND))
	phc_ctl -q "$PHC" set 4294967000 >/dev/null
	check_match "$BOARD: it holds 32 bits of seconds" ' 4294967000\.' "$(ptp -g)"
	check_match "$BOARD: a later time is refused" 'out of range' \
		"$(phc_ctl -q "$PHC" set 4294967296 2>&1)"

	before=$(date +%s)
	ptp -s >/dev/null
	check_range "$BOARD: -s gives it the system's time" "$before" "$(date +%s)" \
		$(($(card get phc) / SECOND))
	card step $((1000 * SECOND))
	ptp -S >/dev/null
	check_range "$BOARD: -S gives the system its time" -1 0 \
		$(($(date +%s) - $(card get phc) / SECOND))
}

# moves NANOSECONDS SLACK TESTPTP-OPTION...
moves()
{
	wanted=$1 slack=$2 before=$(card get phc-error)
	shift 2
	ptp "$@" >/dev/null
	sleep 1.1
	check_range "$BOARD: $* moves it by $wanted ns" $((wanted - slack)) $((wanted + slack)) \
		$(($(card get phc-error) - before))
}

steps()
{
	moves 1234 0 -n 1234
	moves -700000000 0 -n -700000000
	moves $((5 * SECOND)) 0 -t 5
	moves $((-5 * SECOND)) 0 -t -5
	moves -1000000007 0 -t -1 -n -7
	moves $((-128 * SECOND)) 0 -t -128
	moves $((-86400 * SECOND)) 5000 -t -86400
	check_match "$BOARD: a step to before 1970 is refused" 'out of range|Invalid' \
		"$(ptp -t -2000000000)"
}

# gains NAME MIN MAX: nanoseconds in 100 s
gains()
{
	# shellcheck disable=SC2046 # two numbers each time
	set -- "$@" $(card get now phc-error) $(sleep 100 && card get now phc-error)
	check_range "$BOARD: $1" "$2" "$3" $((($7 - $5) * 100000 / (($6 - $4) / 1000000)))
}

frequency()
{
	ptp -f 1000 >/dev/null
	gains "-f 1000 gains 100 us in 100 s" 99990 100010
	ptp -f -50000000 >/dev/null
	gains "max_adj is within reach" -5000100000 -4999900000
	check_match "$BOARD: more is refused" 'out of range' "$(ptp -f 50000100)"

	phc_ctl -q "$PHC" freq 2.3 >/dev/null 2>&1
	if [ "$BOARD" = meta ]; then
		gains "a fraction of a ppb counts" 227 231
	else
		gains "a fraction of a ppb is rounded" 198 202
	fi

	ptp -f 500 >/dev/null
	card set gnss1-pps 0
	sleep 5
	check_eq "$BOARD: the frequency outlasts the loss of GNSS" 500 "$(card get drift)"
	card set gnss1-pps 1
	ptp -f 0 >/dev/null
	gains "-f 0 ends it" 0 0
}

system_offsets()
{
	ptp -S >/dev/null
	card step $((3 * SECOND))
	check_range "$BOARD: -k measures the offset" -3000020000 -2999980000 \
		"$(ptp -k 5 | sed -n 's/.*offset is \(.*\) ns/\1/p' | tail -n 1)"

	ptp -x 1 >"$TMP/sample"
	offset=$(($(nanoseconds 'phc time:' <"$TMP/sample") -
		$(nanoseconds before: <"$TMP/sample")))
	check_range "$BOARD: so does -x" 2999980000 3000020000 $offset

	if [ "$BOARD" = litepcie,ptm=1 ]; then
		ptp -X >"$TMP/sample"
		check_range "$BOARD: -X, by PTM, agrees with it" \
			$((offset - 1000)) $((offset + 1000)) \
			$(($(nanoseconds 'device time:' <"$TMP/sample") -
			$(nanoseconds 'system time:' <"$TMP/sample")))
	else
		check_match "$BOARD: -X is refused" 'not supported' "$(ptp -X)"
	fi

	if [ "$KERNEL" != 6.1 ]; then
		read -r uptime _ </proc/uptime
		check_range "$BOARD: -y monotonic changes the time base" -1 1 \
			$(($(ptp -x 1 -y monotonic | nanoseconds before:) / SECOND - ${uptime%.*}))
	fi
}

# The narrowest and widest of 25 windows.  The 1 keeps awk from reading octal.
windows()
{
	ptp -x 25 | awk -F. '/before:/ { pre = 1 $2 } /after:/ { print (1 $2) - pre }' |
		sort -n | sed -n '1p; $p' | xargs
}

window()
{
	put ts_window_adjust 0
	whole=$(windows)
	check_range "$BOARD: a reading has a window" 21 10000 "${whole% *}"
	put ts_window_adjust 20
	check_range "$BOARD: ts_window_adjust trims it" 10 30 \
		$((${whole% *} - $(windows | cut -d' ' -f1)))
	put ts_window_adjust 1000000
	check_eq "$BOARD: but never to less than nothing" "0 0" "$(windows)"
	put ts_window_adjust 0
}

one_card()
{
	# Or the card's servo would pull the clock back to the GNSS pulse.
	put clock_source NONE
	capabilities
	reading_and_setting
	steps
	frequency
	system_offsets
	window
}

clocks()
{
	each_card one_card "$@"

	use_card 0
	verdicts=$(phc.sh "$PHC" 2>&1)
	for test in settime adjtime adjfreq; do
		check_match "phc.sh passes $test" "^TEST: $test +\\[ OK \\]" "$verdicts"
	done
}

main()
{
	# Linux can use PTM only if it has found the TSC's frequency for itself.
	guest_with clocks "meta litepcie,ptm=1" --with bash --append tsc_early_khz=0
}

run_test "$@"
