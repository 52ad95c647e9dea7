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
}

# eve MESSAGES FEED-OPTION...: what is sent ten seconds before 2016's insertion
eve()
{
	feed --start $((M + 26)) --seconds 1 --offset 36 --insert $M --send "$@" | unhex
}

receivers()
{
	tai=$((M + 26))
	check_eq "NAV-TIMELS implies the time" "$(line ubx $tai 36 insert 10)" \
		"$(eve timels | json)"
	check_eq "a firmware default is no offset" "$(line ubx $tai null insert 10)" \
		"$(eve timels --ls-source 0 | json)"
	check_eq "NAV-TIMEGPS has time and offset" "$(line ubx-timegps $tai 36 unknown null)" \
		"$(eve timegps | json)"
	check_eq "NAV-TIMEUTC has the time" "$(line ubx-timeutc $tai null unknown null)" \
		"$(eve timeutc | json)"
	check_eq "a Trimble's old packets give a leap no direction" \
		"$(line tsip $tai 36 unknown null tsip null null unknown null)" "$(eve tsip | json)"
	check_match "which the text says" "^8F-AC .* one is pending" "$(eve tsip | decode 2>&1)"
	check_eq "its new ones do" \
		"$(line tsip $tai 36 unknown null tsip null null insert null)" "$(eve tsip1 | json)"
	check_eq "a Furuno names the coming second" "$(line esip $((tai - 9)) 36 insert 19)" \
		"$(eve esip --start $((tai - 10)) | json)"
	check_eq "a receiver with only the time of week gives neither time nor offset" "" \
		"$(eve timels,timegps,timeutc,tsip,tsip1,esip --fix tow | json |
			grep -v '"tai_time":null,"tai_offset":null')"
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
	eve timeutc | explains "and NAV-TIMEUTC alone" "no offset: NAV-TIMEUTC has only the time"
	eve timegps --fix time | explains "and a cold start" "no offset: .* 12.5 minutes"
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
	for program in gzip xz bzip2 zstd zip; do
		refused $program "compressed with $program; pipe it" $program -q
	done
	refused "pzstd" "compressed with zstd" pzstd -q -p 1 -c
	refused "zip that only stores" "compressed with zip" zip -q -0
}

# interrupt SIGNAL: sends it once a report is out, while the input is still open.
interrupt()
{
	# shellcheck disable=SC2016 # Perl's variables
	perl -MIPC::Open3 -e '
		my ($signal, $sentence, @command) = @ARGV;
		$SIG{INT} = "DEFAULT";
		alarm 60;
		my $pid = open3(my $in, my $out, undef, @command);
		print $in $sentence;
		readline $out;
		kill $signal, $pid;
		print readline $out;
		waitpid $pid, 0;
		print "signal $?\n";
	' "$1" "$EXAMPLE" "$build/timecard" decode
}

live_stream()
{
	counts="41 bytes, 1 reports, 0 checksum errors, 0 format errors
good frames: NMEA 1, UBX 0, RTCM3 0, TSIP timing 0"
	check_eq "Ctrl-C on a live stream prints the counts" "$counts
signal 2" "$(interrupt INT)"
	check_eq "so does timeout's signal" "$counts
signal 15" "$(interrupt TERM)"
}

usage()
{
	check_eq "a log is read with status 0" 0 "$(status "$TMP/log")"
	check_error "a missing file is named" "absent: No such file" decode "$TMP/absent"
	check_eq "that, a directory, two files and a wrong option give status 3" "3 3 3 3" \
		"$(status "$TMP/absent") $(status "$TMP") $(status - -) $(status --yaml)"
}

# countdowns NAME [LEAP FIRST-COUNTDOWN COUNT]...: the runs of its NAV-TIMELS
countdowns()
{
	file=$CAPTURES/$1
	[ -e "$file" ] || return 0
	shift

	while [ $# != 0 ]; do
		for i in $(seq 0 $(($3 - 1))); do
			line ubx T 37 "$1" "$([ "$2" = null ] && echo null || echo $(($2 - i)))"
		done
		shift 3
	done >"$TMP/wanted"
	check_eq "${file##*/} has its NAV-TIMELS" "$(cat "$TMP/wanted")" \
		"$(json "$file" | sed -n '/"ubx"/s/"tai_time":[^,]*/"tai_time":T/p')"
}

# valid KEY: each value that the lines of JSON have for it, once and in order
valid()
{
	sed -n "s/.*\"$1\":\([0-9]\+\).*/\1/p" | uniq
}

# recording NAME NMEA UBX RTCM3 TSIP [FIRST-UTC SECONDS [STEP]]
recording()
{
	file=$CAPTURES/$1
	[ -e "$file" ] || {
		skip "$1" "not in CAPTURES"
		return
	}
	check_match "$1 has its frames" "NMEA $2, UBX $3, RTCM3 $4, TSIP timing $5\$" \
		"$(messages "$file")"
	if [ $# = 5 ]; then
		check_eq "$1 has no report" "" "$(json "$file")"
		return
	fi

	first=$(($(date -u -d "$6" +%s) + 37))
	check_eq "$1 gives the offset" 37 "$(json "$file" | valid tai_offset)"
	check_eq "$1 gives the time" "$(seq $first "${8-1}" $((first + $7 - 1)))" \
		"$(json "$file" | valid tai_time)"
	check_eq "$1 gives the same a byte at a time" "$(json "$file")" \
		"$(dd if="$file" bs=1 status=none | json)"
}

# The dates are gpsd's, or those of a recording's own NAV-PVT.
recordings()
{
	recording m8t-timels.ubx 0 1511 0 0 2021-02-23T18:04:29 151
	recording m9n-timels.ubx 0 109 0 0 2021-11-12T16:52:57 3 2
	recording x20p-timels.ubx 0 60 0 0 2025-08-25T19:38:19 2
	recording ublox-nmea-timels.bin 28 26 0 0 2021-02-22T09:08:07 1
	recording f9t-nmea-ubx.bin 252 83 0 0 2025-07-31T19:33:34 9
	recording f9t-ubx-rtcm3.bin 0 136 182 0 2019-10-17T08:13:29 26
	recording trimble-res720.tsip 0 0 0 17 2022-02-21T20:51:27 17
	recording trimble-smt360.tsip 0 0 0 59 2019-10-22T18:38:11 59
	recording furuno-gt88.nmea 306 0 0 0 2022-07-31T12:02:13 15
	recording ublox-nmea-ubx-rtcm3.bin 2 1 7 0
	recording gps320fw-rollover.nmea 96 0 0 0

	countdowns m8t-timels.ubx unknown null 30 none -151499 121
	countdowns m9n-timels.ubx none 1321624 1
	countdowns x20p-timels.ubx none -118093099 2
	countdowns ublox-nmea-timels.bin none -32887 1
}

main()
{
	build=$(tc_checkout_cache "$TOP")/decode
	# shellcheck disable=SC2046 # a list of names
	tc_ensure perl xz-utils bzip2 zstd zip $(cat "$TOP/tools/timecard/build-deps")
	tc_quiet make -C "$TOP/tools/timecard" O="$build" \
		CFLAGS="-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all" || exit

	reports
	receivers
	refusals
	no_reports
	saved_logs
	live_stream
	usage
	if [ -n "$CAPTURES" ]; then
		recordings
	else
		skip "recordings of real receivers" "CAPTURES is not set"
	fi
}

run_test "$@"
