#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The owners' kselftest passes on every board, and leaves each as it found it.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"
# shellcheck source=selftests/guest/card.inc
. "$(dirname "$0")/card.inc"

start_default()
{
	await_sync
	remember
	registers >"$TMP/before$CARD"
	card clear
	start
}

skipped()
{
	echo "$OUTPUT" | grep '# SKIP' | grep -v 'needs DISRUPT=1' |
		sed 's/^[^:]*: //; s/ # SKIP.*//'
}

board_in_report()
{
	case $BOARD in
	meta) echo 'Meta .1d9b:0400, revision 00.*fw 0.28 ' ;;
	celestica) echo 'Celestica .18d4:1008.*fw 1.14 ' ;;
	open) echo 'Meta .*fw 0.9, open design' ;;
	litepcie) echo 'Meta .1d9b:0400, revision 02.*open design' ;;
	art) echo 'Orolia ART .1ad7:a000.*fw 2\.' ;;
	adva) echo 'ADVA .ad5a:0400.*fw 3\.' ;;
	adva-x1) echo 'ADVA X1 .ad5a:0410.*fw 3\.' ;;
	esac
}

judge_default()
{
	collect
	ends "$BOARD: the default mode passes" 0
	wanted=
	[ "$BOARD" != art ] || wanted='assumption pulse-edge'
	check_eq "$BOARD: it skips only what it cannot do" "$wanted" "$(skipped)" || note "$OUTPUT"
	check_eq "$BOARD: it knows the format of every file" "" \
		"$(echo "$OUTPUT" | grep 'was not checked')"

	registers >"$TMP/after$CARD"
	check "$BOARD: every register is as it was" diff "$TMP/before$CARD" "$TMP/after$CARD"
	check_eq "$BOARD: the clock has not jumped, and the receiver was sent nothing" 0 \
		"$(card get jumps)$(card sent gnss1)"

	report=$(echo "$OUTPUT" | sed -n '/Time Card report/,$p' | tr '\n' ' ')
	check_match "$BOARD: the report has kernel, board, firmware, receiver and costs" \
		"Linux [0-9].*$(board_in_report).*gnss1-ubx.* ns to read.* [1-9][0-9]* ns for" \
		"$report"
	check_not "$BOARD: and no serial number" grep -iF -f "$TMP/serial$CARD" "$TMP/output$CARD"
}

start_disruptive()
{
	furnish
	remember
	start DISRUPT=1 CABLE=sma3:sma2
}

settled_on_board()
{
	clock='second-step small-step slew drift drift-kept'
	case $BOARD in
	meta) echo "pulse-edge nmea-sign nmea-second gxutc-second lost-pulse tod-ignore $clock" ;;
	celestica) echo "pulse-edge nmea-sign nmea-second lost-pulse tod-ignore $clock" ;;
	open | litepcie) echo "pulse-edge tod-ignore $clock" ;;
	art) echo "$clock" ;;
	adva*) echo "pulse-edge lost-pulse tod-ignore $clock" ;;
	esac
}

signals_of_board()
{
	case $BOARD in
	art) echo '1 timestamper' ;;
	adva) echo '2 generators 2 timestampers 2 counters' ;;
	*) echo '4 generators 4 timestampers 4 counters' ;;
	esac
}

judge_disruptive()
{
	collect
	ends "$BOARD: DISRUPT=1 with a cable passes" 0
	check_match "$BOARD: it says first what it will disturb" "ocp$CARD .*out of service" \
		"$(echo "$OUTPUT" | sed '/^ok/,$d')"
	check_eq "$BOARD: it confirms each assumption that applies" "$(settled_on_board)" \
		"$(assumptions confirmed)" || note "$OUTPUT"
	check_eq "$BOARD: it tries every generator, timestamper and counter" \
		"$(signals_of_board)" \
		"$(echo "$OUTPUT" | sed -En 's/^# ([0-9] (gen|time|count))/\1/p' | xargs)"
	is_as_before "$BOARD: every register and setting is restored"
	check_range "$BOARD: the clock is on true time" -500 500 "$(card get phc-error)"
	[ "$BOARD" = art ] || return 0

	card step $((3 * SECOND))
	sleep 10
	check_range "art: the driver still corrects the clock" -500 500 "$(card get phc-error)"
}

on_every_board()
{
	synchronise_system_clock
	each_card start_default "$@"
	each_card judge_default "$@"
	each_card start_disruptive "$@"
	each_card judge_disruptive "$@"
}

main()
{
	with_kselftest on_every_board "$ALL_BOARDS"
}

run_test "$@"
