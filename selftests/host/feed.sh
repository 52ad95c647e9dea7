#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The feed generator says what the specification, the calendar and gpsd expect.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

M=1483228800

bytes()
{
	feed "$@" | perl -ne 'print pack "H*", (split)[1]'
}

# field N SENTENCE-TYPE FEED-OPTION...: that field of each such sentence
field()
{
	column=$(($1 + 1)) type=$2
	shift 2
	bytes "$@" | grep -a "^.GN$type" | cut -d'*' -f1 | cut -d, -f$column | xargs
}

leaps()
{
	set -- --start $((M + 34)) --seconds 4 --offset 36 --send gxutc,nmea
	check_eq "an insertion has a 60th second" "235958.00 235959.00 235960.00 000000.00" \
		"$(field 1 ZDA "$@" --insert $M)"
	check_eq "the offset rises after it" "036 036 036 037" "$(field 2 UTC "$@" --insert $M)"
	check_eq "its flag is dropped after it" "37 37 37 33" "$(field 4 UTC "$@" --insert $M)"
	check_eq "a deletion has no 59th second" "235958.00 000000.00 000001.00 000002.00" \
		"$(field 1 ZDA "$@" --delete $M)"
	check_eq "the offset falls at it" "036 035 035 035" "$(field 2 UTC "$@" --delete $M)"
	check_eq "the countdown runs through it" "00000001 00000000 -00000001 -00000002" \
		"$(field 3 UTC "$@" --delete $M)"
	check_eq "an old leap is clamped" -99999999 \
		"$(field 3 UTC --start 1700000000 --seconds 1 --last-leap $M)"
}

timing()
{
	check_eq "gaps and latency set the times" "100.250000000 103.250000000" \
		"$(feed --start 100 --seconds 4 --gap 101-102 --latency 0.25 |
			cut -d' ' -f1 | xargs)"
	check_eq "the label can be the coming second" 000000000000101 \
		"$(field 1 UTC --start 100 --seconds 1 --label next)"
	check_eq "noise fills the line" 1920 \
		"$(bytes --start 100 --seconds 2 --noise 1 --baud 9600 | wc -c)"
	bytes --at 5 --file "$TOP/COPYING" >"$TMP/played"
	check "a file is played whole" cmp "$TOP/COPYING" "$TMP/played"
}

# gpsd's decoder is the judge of checksums and layouts.
decoded()
{
	fix='"mode":3,"time":"2026-12-31T23:59:5..000Z".*"lat":51.4779.*"lon":-0.0015'
	check_match "gpsd finds a fix in the NMEA" "$fix" "$(gpsdecode <sent/nmea)"
	check_match "gpsd finds a fix in the UBX" "$fix" "$(gpsdecode <sent/ubx)"
	check_match "gpsd reads the leap from NAV-TIMELS" 'Positive leap second' \
		"$(gpsdecode -D 5 <sent/timels 2>&1)"
}

# gpsd would take a date in 2016 for a week number that has rolled over.
peers()
{
	mkdir "$TMP/sent"
	for messages in nmea ubx timels; do
		bytes --start 1798761627 --seconds 3 --insert 1798761600 --send $messages \
			>"$TMP/sent/$messages"
	done
	guest decoded --warp --driver none --with gpsd-clients:gpsdecode --copy "$TMP/sent"
}

main()
{
	tc_ensure perl
	# shellcheck disable=SC2016 # a sentence starts with $
	check_eq "a sentence is padded and summed" '$GNUTC,000001483228826,036,00000010,37*41' \
		"$(bytes --start $((M + 26)) --seconds 1 --offset 36 --insert $M | tr -d '\r')"
	leaps
	timing
	peers
	check_error "an unknown message is refused" "cannot be 'rmc'" \
		"$TOP/tools/vm/feed" --start 1 --seconds 1 --send rmc
	check_error "half a byte is refused" "cannot be 'abc'" "$TOP/tools/vm/feed" --at 1 --hex abc
}

run_test "$@"
