#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Receivers that lie after sixteen honest minutes, by each way that leads to the
# PHC: the driver's step, and the ToD core of either family.
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/truth.inc
. "$(dirname "$0")/truth.inc"

HONEST=960
# Each is told for ten seconds, and followed by five of the truth.
LIES='tai-error:1 tai-error:-1 tai-error:86400 tai-error:-619315200 offset-error:1 offset:18'
AFTER=$((HONEST + 15 * 6))
# The last card's u-blox sends NAV-TIMELS once in 255 s, and never lies.
BOARDS='meta open art'

note_jumps()
{
	card get jumps >"$TMP/jumps$CARD"
}

refused()
{
	shows "$BOARD: $lie is a conflict, and 37 stays" "1 $reason $reason 37 0" \
		conflict conflict_reason ../gnss1/verdict tai_offset phc_error
}

forgiven()
{
	shows "$BOARD: which ends with the lie" "0 none agrees locked" \
		conflict conflict_reason ../gnss1/verdict state
}

unmoved()
{
	check_eq "$BOARD: no lie has moved the PHC" "$(cat "$TMP/jumps$CARD") 0" \
		"$(card get jumps phc-error | xargs)"
}

lies()
{
	each_card note_jumps "$@"
	watch_utc $AFTER $#
	from=$HONEST
	for lie in $LIES; do
		[ "${lie%:*}" = tai-error ] && reason='time' || reason=offset
		at $((from + 7))
		each_card refused "$@"
		at $((from + 13)).5
		each_card forgiven "$@"
		from=$((from + 15))
	done
	never_wrong "UTC was right throughout"
	each_card unmoved "$@"
}

# From here on each receiver is 100 s ahead and says 35.
ways_out()
{
	use_card 0
	at $((AFTER + 6))
	shows "the files say who claims what" "time 100 35 silent" \
		../gnss1/verdict ../gnss1/time_error ../gnss1/tai_offset ../gnss2/verdict
	status_is "a conflict" 1 'GNSS1 claims.* 1 minute 40 seconds ahead.*relearn'
	put utc/relearn 1
	at $((AFTER + 12))
	shows "relearn takes the receiver's word" "0 35 0" conflict tai_offset phc_error

	use_card 1
	check_eq "the lie would have reached the ToD core, but for its ignore bit" 0 \
		"$(card get phc-error)"
	put utc/phc_step 0
	at $((AFTER + 18))
	check_not "which phc_step 0 gives back" [ "$(card get phc-error)" = 0 ]
	shows "the PHC is then known to be wrong" wrong phc_state
}

table()
{
	use_card 2
	put utc/relearn 1
	put utc/table "37 $((START + 86400))"
	at $((AFTER + 25))
	shows "a table outvotes the receiver" "holdover table 37 table 37 $((START + 86400))" \
		state source tai_offset conflict_reason table
	refuses "a malformed table is refused" utc/table "37 soon" "Invalid argument"
	shows "and changes nothing" "37 $((START + 86400))" table
	put utc/table "37 $((START - 86400))"
	at $((AFTER + 28))
	shows "an expired one is as none" "none locked 35 0" table state tai_offset conflict
}

in_guest()
{
	use_card 3
	at 530
	generation=$(cat "$UTC/generation")
	at $((HONEST - 2))
	shows "NAV-TIMELS once in 255 s is locked, with one generation" "locked 37 $generation" \
		state tai_offset generation

	lies "$@"
	ways_out
	table
}

# sends FROM SECONDS FEED-OPTION...
sends()
{
	_from=$1 _seconds=$2
	shift 2
	feed --start $((START + _from)) --seconds "$_seconds" --send timels,timeutc "$@"
}

main()
{
	from=$HONEST
	{
		sends 0 $HONEST
		for lie in $LIES; do
			sends $from 10 "--${lie%:*}" "${lie#*:}" --last-leap 1483228800
			sends $((from + 10)) 5
			from=$((from + 15))
		done
		sends $AFTER 30 --tai-error 100 --offset 35
	} >"$TMP/liar"
	sends 5 $HONEST --every timels=255 >"$TMP/slow"

	# shellcheck disable=SC2046,SC2086 # lists of words
	guest "in_guest $BOARDS" --warp --start $START --append $MANY_TTYS \
		$(printf -- "--board %s --cold --gnss1 $TMP/liar " $BOARDS) \
		--board meta --cold --gnss1 "$TMP/slow"
}

run_test "$@"
