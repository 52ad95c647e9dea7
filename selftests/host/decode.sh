#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# timecard decode, on constructed input and on the recordings in CAPTURES.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

M=1483228800
EXAMPLE="\$GNUTC,000001483228826,036,00000010,37*41"

unhex()
{
	perl -ne 'print pack "H*", (split)[-1]'
}

decode()
{
	"$build/timecard" decode "$@"
}

json()
{
	decode --json "$@" 2>/dev/null
}

messages()
{
	{ decode "$@" >/dev/null; } 2>&1
}

status()
{
	decode "$@" >/dev/null 2>&1
	echo $?
}

# line TYPE TAI OFFSET LEAP COUNTDOWN
line()
{
	printf '{"type":"%s","tai_time":%s,"tai_offset":%s,"leap":"%s","time_to_leap":%s}\n' "$@"
}

# sentence BODY JSON-VALUE...
sentence()
{
	body=$1
	shift
	check_eq "JSON for $body" "$(line gxutc "$@")" \
		"$(feed --at 1 --sentence "$body" | unhex | json)"
}

reports()
{
	check_eq "a sentence becomes a line of JSON" "$(line gxutc 1483228826 36 insert 10)" \
		"$(echo "$EXAMPLE" | json)"
	check_match "or a line of text, with the leap's date" \
		"GNUTC +2017-01-01T00:00:26 TAI +offset 36 +leap insert +countdown 10 \
\(2016-12-31\)\$" \
		"$(echo "$EXAMPLE" | decode - 2>&1)"
	sentence GPUTC,281474976710655,-128,-5,3B 281474976710655 -128 delete -5
	sentence GPUTC,1,2,3,04 null null unknown null
	sentence GPUTC,1,2,-99999999,33 1 2 none null
	sentence GPUTC,1,2,3,3F 1 2 unknown 3

	set -- --start $((M + 26)) --seconds 1 --offset 36 --insert $M --send timels
	check_eq "NAV-TIMELS has no TAI" "$(line ubx null 36 insert 10)" \
		"$(feed "$@" | unhex | json)"
	check_eq "a firmware default is no offset" "$(line ubx null null insert 10)" \
		"$(feed "$@" --ls-source 0 | unhex | json)"
}

refusals()
{
	feed --at 1 --text "${EXAMPLE%1}2" --sentence GNUTC,1,2,33 --sentence GNUTC,1,129,0,33 \
		--text "${EXAMPLE%\**}" --hex 0a --sentence GNUTC,1,2,3,33 | unhex >"$TMP/bad"
	check_eq "each refused frame has its place and its cause" "\
standard input: byte 0: sentence refused: wrong checksum
standard input: byte 41: sentence refused: it does not have four fields
standard input: byte 59: sentence refused: a value is out of range
standard input: byte 81: sentence refused: it ends before its checksum
140 bytes, 1 reports, 1 checksum errors, 3 format errors
good frames: NMEA 3, UBX 0, RTCM3 0, TSIP timing 0" "$(messages <"$TMP/bad")"
	check_eq "and only reports reach standard output" \
		"$(line gxutc 1 2 none 3)" "$(json "$TMP/bad")"
}

# explains NAME REGEX: the message for standard input
explains()
{
	check_match "$1" "$2" "$(messages)"
}

no_reports()
{
	explains "empty input is called that" "input is empty" </dev/null
	feed --start $M --seconds 2 --send nmea,ubx | unhex |
		explains "u-blox without NAV-TIMELS is explained" "not been told to send NAV-TIMELS"
	feed --start $M --seconds 2 --send nmea | unhex |
		explains "so is plain NMEA" "but no .GxUTC"
	# A false start, a frame with no payload, and that frame with a wrong CRC.
	echo d303ffd3000047ea4bd3000047ea4c | unhex | explains "RTCM3 is counted" "RTCM3 1,"
	echo 108fab0000101000081c001200000000160a07e31003108fab001003 | unhex |
		explains "TSIP timing packets are counted" "TSIP timing 1$"
}

# same NAME COMMAND...: the log decodes the same after this filter.
same()
{
	name=$1
	shift
	check_eq "$name" "$(json "$TMP/log")" "$("$@" <"$TMP/log" | json)"
}

# refused NAME REGEX COMMAND...: after this filter it gets such a message.
refused()
{
	name=$1 message=$2
	shift 2
	"$@" <"$TMP/log" >"$TMP/saved"
	check_match "$name is named, in one line" "^1 1 timecard: .* is $message" \
		"$(status "$TMP/saved") $(messages "$TMP/saved" | wc -l) $(messages "$TMP/saved")"
}

saved_logs()
{
	feed --start $((M + 26)) --seconds 20 --offset 36 --insert $M --send gxutc,nmea |
		unhex >"$TMP/log"
	check_eq "a log has a report for each second" 20 "$(json "$TMP/log" | wc -l)"

	same "LF alone ends a line" tr -d '\r'
	same "so does CR alone" tr -d '\n'
	same "a byte-order mark does no harm" sed '1s/^/\xef\xbb\xbf/'
	same "nor does a time stamp before each line" sed 's/^/[2016-12-31 23:59:50.123456789] /'
	same "nor one that is a long number" sed 's/^/1483228790123456789 00000001 20161231235950 /'
	same "nor reading a byte at a time" dd bs=1 status=none

	refused "UTF-16 with a mark" UTF-16 iconv -t UTF-16
	refused "big-endian UTF-16 without one" UTF-16 iconv -t UTF-16BE
	refused "UTF-32" UTF-32 iconv -t UTF-32
	refused "a hex dump with its text" "a hex dump" od -A x -t x1z
	refused "a hex dump of narrow rows" "a hex dump" od -A n -t x1 -w8
	# shellcheck disable=SC2016 # Perl's variable
	refused "plain hex" "a hex dump" perl -ne 'print unpack "H*", $_'
	refused "hex as C writes it" "a hex dump" perl -pe 's/./sprintf "0x%02X, ", ord $&/ge'
	refused "gzip" "compressed" gzip
}

usage()
{
	check_eq "a log is read with status 0" 0 "$(status "$TMP/log")"
	check_error "a missing file is named" "absent: No such file" decode "$TMP/absent"
	check_eq "that, a directory, two files and a wrong option give status 3" "3 3 3 3" \
		"$(status "$TMP/absent") $(status "$TMP") $(status - -) $(status --yaml)"
}

# recording NAME NMEA UBX RTCM3 TSIP [LEAP FIRST-COUNTDOWN COUNT]...: with runs of reports
recording()
{
	file=$CAPTURES/$1
	[ -e "$file" ] || {
		skip "$1" "not in CAPTURES"
		return
	}
	check_match "$1 has its frames" "NMEA $2, UBX $3, RTCM3 $4, TSIP timing $5\$" \
		"$(messages "$file")"
	shift 5

	while [ $# != 0 ]; do
		for i in $(seq 0 $(($3 - 1))); do
			line ubx null 37 "$1" "$([ "$2" = null ] && echo null || echo $(($2 - i)))"
		done
		shift 3
	done >"$TMP/wanted"
	check_eq "${file##*/} has its reports" "$(cat "$TMP/wanted")" "$(json "$file")"
}

recordings()
{
	recording m8t-timels.ubx 0 1511 0 0 unknown null 30 none -151499 121
	recording m9n-timels.ubx 0 109 0 0 none 1321624 1
	recording x20p-timels.ubx 0 60 0 0 none -118093099 2
	recording ublox-nmea-timels.bin 28 26 0 0 none -32887 1
	recording f9t-nmea-ubx.bin 252 83 0 0
	recording f9t-ubx-rtcm3.bin 0 136 182 0
	recording ublox-nmea-ubx-rtcm3.bin 2 1 7 0
	recording trimble-res720.tsip 0 0 0 17
	recording trimble-smt360.tsip 0 0 0 59
	recording furuno-gt88.nmea 306 0 0 0
	recording gps320fw-rollover.nmea 96 0 0 0
}

main()
{
	build=$(tc_checkout_cache "$TOP")/decode
	# shellcheck disable=SC2046 # a list of names
	tc_ensure perl $(cat "$TOP/tools/timecard/build-deps")
	tc_quiet make -C "$TOP/tools/timecard" O="$build" \
		CFLAGS="-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all" || exit

	reports
	refusals
	no_reports
	saved_logs
	usage
	if [ -n "$CAPTURES" ]; then
		recordings
	else
		skip "recordings of real receivers" "CAPTURES is not set"
	fi
}

run_test "$@"
