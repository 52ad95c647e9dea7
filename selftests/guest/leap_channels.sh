#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Several programs use the UTC clock's leap channels, and none spoils it for another.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/signals.inc
. "$(dirname "$0")/signals.inc"

# 2017-01-01, when TAI - UTC was 36 before the leap
MIDNIGHT=1483228800
LEAP=$((MIDNIGHT + 36))

# Whatever events come in two seconds to a program that asks for none.
overheard()
{
	while read -r _ <utc/ptp/fifo; do :; done
	sleep 2
	cat utc/ptp/fifo
}

readers()
{
	use_card 0
	PHC=/dev/$(basename "$(readlink utc/ptp)")
	wait_tai $((LEAP - 30))

	# shellcheck disable=SC2016 # for the other shell
	sh -c 'echo 0 1 >"$0"' utc/ptp/extts_enable
	check_match "a channel outlasts the process that enabled it" "^0 $MIDNIGHT 0" "$(overheard)"
	request extts 0 -
	check_eq "until any other disables it" "" "$(overheard)"

	echo 0 1 >utc/ptp/extts_enable
	check_eq "a second reader gets the announcement" $MIDNIGHT.000000000 "$(stamps 0 rising 1)"
	check_match "and the first still does when that has left" "^0 $MIDNIGHT 0" "$(overheard)"
	echo 0 0 >utc/ptp/extts_enable
	check_eq "the last to leave ends it" "" "$(overheard)"

	timeout 30 ptp_request "$PHC" extts 2 enable,rising 1 >"$TMP/leap" &
	sleep 1
	echo 2 1 >utc/ptp/extts_enable
	echo 2 0 >utc/ptp/extts_enable
	request extts 2 -
	wait
	holds "no other program's disable makes a reader miss the leap" "$TMP/leap" \
		$MIDNIGHT.000000000
}

main()
{
	feed --start $((LEAP - 40)) --seconds 45 --offset 36 --insert $MIDNIGHT >"$TMP/feed"
	guest readers --warp --start $((LEAP - 40)) --gnss1 "$TMP/feed"
}

run_test "$@"
