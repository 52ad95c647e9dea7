#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Recordings of real receivers, from CAPTURES, played through the card's UART.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/scene.inc
. "$(dirname "$0")/scene.inc"

BYTES_A_SECOND=11520

# recording NUMBER BYTES REPORTS CHECKSUM-ERRORS FORMAT-ERRORS: as decoded on the host.
recording()
{
	seconds=$(($2 / BYTES_A_SECOND + 2))
	scene $QUIET $seconds
	[ -n "${IN_GUEST-}" ] || says gnss1 0 --file "$TMP/recordings/$1/"*
	play || return

	set -- "$(echo "/host/recordings/$1/"*)" "$2" "$3" "$4" "$5"
	name=${1##*/}
	cat "/dev/$(cat "$OCP/tty/ttyGNSS")" >"$TMP/received" &
	reader=$!
	utc_history "$origin" "$seconds" >"$TMP/history"
	kill $reader

	shows "$name: the driver counts what decode does" "$2 $3 $4 $5 0" ../gnss1/bytes \
		../gnss1/reports ../gnss1/checksum_errors ../gnss1/format_errors ../gnss1/overruns
	check "$name: the tty gets every byte" cmp "$1" "$TMP/received"
	[ "$3" -lt 3 ] || check_eq "$name: no offset is shown that the recording does not have" "" \
		"$(cut -d ' ' -f 4 "$TMP/history" | grep -vxF -e '?' -f "${1%/*}/.offsets")"
	if [ "$name" = m8t-timels.ubx ]; then
		shows "$name: it gives the offset at any pace" "locked gnss1-ubx 37 none" \
			state source tai_offset leap
	elif [ "$3" -lt 3 ]; then
		shows "$name: it has too few reports for an offset" "unknown ?" state tai_offset
	fi
}

# The arguments of locks(), for each recording that has enough seconds.  The mark
# starts a message that comes once a second.  The first was sent at that TAI,
# which is gpsd's date for it or, for a Furuno, the second before.
PACED="
m8t-timels.ubx:gnss1:ubx:b5620120:1614103506:36
m8t-timels.ubx:gnss2:ubx:b5620120:1614103506:14
f9t-nmea-ubx.bin:gnss2:ubx:b5620120:1753990451:9
f9t-ubx-rtcm3.bin:gnss1:ubx:b5620120:1571300046:14
trimble-res720.tsip:gnss1:tsip:10a100:1645476724:14
trimble-smt360.tsip:gnss2:tsip:108fab:1571769528:14
furuno-gt88.nmea:gnss1:esip:2450455244435257:1659268969:14
"

# pace RECEIVER MARK SECONDS: plays standard input, a piece from each MARK each second.
pace()
{
	# shellcheck disable=SC2016 # Perl's variables
	perl -0777 -se '
		my $bytes = pack "H*", $mark;
		my (undef, @pieces) = split /(?=\Q$bytes\E)/, "-" . <STDIN>;
		printf "%d.050000000 %s\n", $origin + $_, unpack "H*", $pieces[$_]
			for 0 .. $seconds - 1;
	' -- -mark="$2" -seconds="$3" -origin="$origin" >>"$TMP/$1"
}

# locks NAME RECEIVER PROTOCOL MARK TAI SECONDS: the PHC starts with UTC in it.
locks()
{
	scene "$5" $(($6 + 2))
	[ -n "${IN_GUEST-}" ] || pace "$2" "$4" "$6" <"$CAPTURES/$1"
	play_with -37 || return

	at "$6"
	shows "$1 on $2: at its own pace it locks the card" "locked $2-$3 37 0 0 locked" \
		state source tai_offset conflict phc_error phc_state
	check_range "$1 on $2: and the PHC is set to its time" -1000000 1000000 "$(phc_error)"
}

main()
{
	[ -n "$CAPTURES" ] || {
		skip "recordings of real receivers" "CAPTURES is not set"
		return
	}

	build=$(tc_checkout_cache "$TOP")/captures
	# shellcheck disable=SC2046 # a list of names
	tc_ensure perl $(cat "$TOP/tools/timecard/build-deps")
	# The same test may be starting for another kernel.
	tc_locked captures tc_quiet make -C "$TOP/tools/timecard" O="$build" || exit

	scenes='' number=0
	for file in "$CAPTURES"/*; do
		case ${file##*/} in
		README* | LICENSE*) continue ;;
		esac
		[ -n "$(find -L "$file" -prune -type f -size +0)" ] || continue

		copy=$TMP/recordings/$((number += 1))
		mkdir -p "$copy"
		cp "$file" "$copy"
		if "$build/timecard" decode --json "$file" >"$TMP/reports" 2>"$TMP/counts"; then
			sed 's/.*"tai_offset":\([^,]*\),.*/\1/' "$TMP/reports" |
				sort -u >"$copy/.offsets"
			scenes="$scenes recording:$number:$(grep '^[0-9]* bytes, ' "$TMP/counts" |
				grep -o '[0-9]\+' | paste -sd :)"
		elif [ $? -eq 1 ]; then
			skip "${file##*/}" "$(cat "$TMP/counts")"
		else
			fail "${file##*/} can be decoded" "$(cat "$TMP/counts")"
		fi
	done

	for paced in $PACED; do
		[ ! -e "$CAPTURES/${paced%%:*}" ] || scenes="$scenes locks:$paced"
	done

	if [ -n "$scenes" ]; then
		play_scenes "$scenes" --warp --copy "$TMP/recordings"
	else
		fail "CAPTURES holds a recording" "there is none in $CAPTURES"
	fi
}

run_test "$@"
