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
		"$(cut -d ' ' -f 4 "$TMP/history" | grep -vxFf "${1%/*}/.offsets")"
	if [ "$name" = m8t-timels.ubx ]; then
		shows "$name: it gives the offset" "locked gnss1-ubx 37 none" \
			state source tai_offset leap
	elif [ "$3" -lt 3 ]; then
		shows "$name: it has too few reports for an offset" "unknown ?" state tai_offset
	fi
}

main()
{
	[ -n "$CAPTURES" ] || {
		skip "recordings of real receivers" "CAPTURES is not set"
		return
	}

	build=$(tc_checkout_cache "$TOP")/captures
	# shellcheck disable=SC2046 # a list of names
	tc_ensure $(cat "$TOP/tools/timecard/build-deps")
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

	if [ -n "$scenes" ]; then
		play_scenes "$scenes" --warp --copy "$TMP/recordings"
	else
		fail "CAPTURES holds a recording" "there is none in $CAPTURES"
	fi
}

run_test "$@"
