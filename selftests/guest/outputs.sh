#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# IRIG, DCF and NMEA carry UTC through a leap second, and the card's own $GxUTC
# relays what the driver knows.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

MIDNIGHT=1483228800
# The TAI of 23:59:50; the offset is 36.
TEN_TO=$((MIDNIGHT + 26))

# What IRIG and DCF carry, as seconds from midnight
carried()
{
	for second in $(card get irig-master.time dcf-master.time); do
		echo $((second - MIDNIGHT))
	done | uniq
}

# sentences KIND FIELD...
sentences()
{
	grep "^.GP$1," "$TMP/nmea$CARD" | cut -d'*' -f1 | cut -d, -f"$2" | xargs
}

route()
{
	put sma3 'OUT: IRIG'
	put sma4 'OUT: DCF'
	stty -F "/dev/$(cat tty/ttyNMEA)" raw -echo 115200
}

listen()
{
	timeout 5 cat "/dev/$(cat tty/ttyNMEA)" >"$TMP/nmea$CARD" &
}

sample()
{
	carried >>"$TMP/carried$CARD"
}

before_any_report()
{
	use_card 0
	listen
	wait
	check_match "while the offset is unknown, \$GxUTC does not vouch for it" '^20( 20)+$' \
		"$(sentences UTC 5)"
}

# Card 0 is told of an insertion, 1 of a deletion, and 2 has firmware with no $GxUTC.
through_the_leap()
{
	wait_tai $((TEN_TO + 6)).5
	each_card listen "$@"
	for second in 7 8 9 10 11; do
		wait_tai $((TEN_TO + second)).01
		each_card sample "$@"
	done
	wait

	use_card 0
	check_eq "IRIG and DCF repeat 23:59:59 at an insertion" "-3 -2 -1 -1 0" \
		"$(xargs <"$TMP/carried0")"
	check_eq "so does NMEA, which names the coming second" \
		"235958.00 235959.00 235959.00 000000.00 000001.00" "$(sentences ZDA 2)"
	check_match "\$GxUTC announces it, and then has the new offset" \
		'^(036,27 ){3,4}037,23( 037,23)?$' "$(sentences UTC 3,5)"

	use_card 1
	check_eq "IRIG and DCF skip 23:59:59 at a deletion" "-3 -2 0 1 2" \
		"$(xargs <"$TMP/carried1")"
	check_eq "so does NMEA" "235958.00 000000.00 000001.00 000002.00 000003.00" \
		"$(sentences ZDA 2)"
	check_match "\$GxUTC announces it, and then has the new offset" \
		'^(036,2B ){2,3}035,23( 035,23){1,2}$' "$(sentences UTC 3,5)"

	use_card 2
	check_eq "firmware without \$GxUTC follows a leap too" "-3 -2 -1 -1 0" \
		"$(xargs <"$TMP/carried2")"
	check_eq "and is spared the registers that it lacks" 0 "$(card get absent)"
}

after_the_leap()
{
	use_card 0
	wait_tai $((TEN_TO + 40)).1
	check_eq "in holdover the outputs keep UTC" 29 "$(carried)"

	cd / && driver unload
	wait_tai $((TEN_TO + 45)).1
	check_eq "and with no driver" 34 "$(carried)"
	check_eq "but \$GxUTC then stops vouching for its offset" 0x00000000 \
		"$(card peek tod-master+0x104)"

	driver load ours legacy_output_offset=1
	use_card 0
	put utc_tai_offset 37
	check_eq "legacy_output_offset writes plus the offset" "0x00000025 0x00000025 0x00000025" \
		"$(card peek irig-master+0x10 dcf-master+0x10 tod-master+0x10 | xargs)"
}

outputs()
{
	each_card route "$@"
	before_any_report
	through_the_leap "$@"
	after_the_leap
}

main()
{
	for leap in insert delete; do
		feed --start $((TEN_TO - 5)) --seconds 20 --offset 36 --$leap $MIDNIGHT \
			>"$TMP/$leap"
	done
	guest "outputs meta meta celestica" --warp --start $((TEN_TO - 20)) \
		--append $MANY_TTYS --board meta --gnss1 "$TMP/insert" \
		--board meta --gnss1 "$TMP/delete" --board celestica --gnss1 "$TMP/insert"
}

run_test "$@"
