#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The owners' kselftest on cards that behave the other way.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"
# shellcheck source=selftests/guest/card.inc
. "$(dirname "$0")/card.inc"

# Each card, and what must be refuted on it
CASES='meta,nmea-correction=subtracted,drift-style=forgotten nmea-sign,drift-kept
meta,nmea-second=current,step-loss=2000,slew-style=jump nmea-second,second-step,slew
meta,gxutc-second=current,drift-style=ignored,tod-ignore=disregarded gxutc-second,tod-ignore,drift
meta,gxutc-correction=applied,slew-style=always gxutc-second,small-step
meta,nmea-offset=subtracted,pps-supervision=once,slew-style=servo nmea-sign,lost-pulse,slew'

remedy_for()
{
	case $BOARD:$1 in
	*nmea-correction*:nmea-sign) echo 'load ptp_ocp with legacy_output_offset=1' ;;
	*gxutc-second*:gxutc-second) echo 'tell what reads ttyNMEA' ;;
	*:pulse-edge | *:drift) echo 'leave clock_source to the FPGA' ;;
	*:drift-kept) echo 'write REGS' ;;
	*:lost-pulse) echo 'watch utc/phc_state' ;;
	*:tod-ignore) echo 'set tod_protocol' ;;
	*:slew) echo 'steer the clock by its frequency' ;;
	*) echo 'none is known' ;;
	esac
}

# refutes ASSUMPTION...: those and no others.
refutes()
{
	collect
	ends "$BOARD: it fails" 1
	check_eq "$BOARD: it refutes $*" "$*" "$(assumptions refuted)" || note "$OUTPUT"
	for name; do
		check_match "$BOARD: the remedy for $name" "remedy: $(remedy_for "$name")" \
			"$(echo "$OUTPUT" | grep -A 1 "^#   $name  *refuted")"
	done
}

begin()
{
	await_sync
	remember
	start DISRUPT=1
}

judge()
{
	# shellcheck disable=SC2046 # a list of names
	refutes $(echo "$CASES" | sed -n "s/^$BOARD //p" | tr , ' ')
	is_as_before "$BOARD: every register and setting is restored"
	check_range "$BOARD: the clock is on true time" -500 500 "$(card get phc-error)"
}

contrary_cards()
{
	each_card begin "$@"
	each_card judge "$@"
}

# The remedy for the sign must work, and a clock that drifts must mislead no check.
remedied()
{
	BOARD=$1
	use_card 0
	await_sync
	start DISRUPT=1
	collect
	ends "with legacy_output_offset=1, a card that subtracts passes" 0
	check_match "and the report still says that it subtracts" \
		'nmea-sign +confirmed: the correction is subtracted' "$OUTPUT"
	check_match "an oscillator that is 300 ppb out refutes nothing" \
		'second-step small-step slew drift drift-kept' "$(assumptions confirmed)"

	BOARD=stamp-edge=falling
	card set stamp-edge falling
	start
	refutes pulse-edge
}

main()
{
	with_kselftest contrary_cards "$(echo "$CASES" | cut -d ' ' -f 1 | xargs)"
	with_kselftest remedied meta,nmea-correction=subtracted,oscillator=300 \
		--param legacy_output_offset=1
}

run_test "$@"
