#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A request for timestamps, an output or a pin does what it asks, or fails.  On
# each card a cable joins SMA4 to SMA2.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/signals.inc
. "$(dirname "$0")/signals.inc"

MS=1000000

edges()
{
	put sma4 'OUT: GEN1'
	put sma2 'IN: TS1'
	put gen1/signal "$SECOND 25 0 1"
	check_match "$BOARD: a falling edge is stamped" '\.250000000$' "$(stamps 1 falling 1)"
	check_match "$BOARD: and then a rising one" '\.000000000$' "$(stamps 1 rising 1)"
	check_match "$BOARD: the old ioctl needs no edge" '\.000000000$' \
		"$(timeout 3 ptp_request "$PHC" extts1 1 enable 1)"

	unsupported "a request for both edges" extts 1 enable,rising,falling
	unsupported "the same by the old ioctl" extts1 1 enable,rising,falling
	unsupported "the GNSS pulse's falling edge" extts 0 enable,falling
	unsupported "that of the clock's own" extts1 5 enable,falling
	# A kernel that does not know the flag refuses it itself.
	for clock in "$PHC" "/dev/$(basename "$(readlink utc/ptp)")"; do
		check_error "$BOARD: $clock refuses PTP_EXT_OFFSET" 'not supported|Invalid' \
			ptp_request "$clock" extts 1 enable,rising,offset
	done
}

generators()
{
	pass_seconds 1
	check "$BOARD: a pulse of 1 ms each second is taken" \
		request perout 1 phase,width $SECOND 0 $MS
	check_match "$BOARD: and is that long" '\.001000000$' "$(stamps 1 falling 1)"
	check_error "$BOARD: a period of 10 ns is refused" Invalid request perout 1 phase 10 0

	pass_seconds 1
	request perout 1 once $((100 * MS)) $(((NOW + 1) * SECOND))
	check_eq "$BOARD: a one-shot is one pulse" $((NOW + 1)).000000000 "$(stamps 1 rising 2)"
	holds "$BOARD: after which the generator is not running" gen1/running 0
	put gen1/signal $((100 * MS))
	check_eq "$BOARD: its next signal goes on" 3 "$(stamps 1 rising 3 | wc -w)"
	put gen1/signal 0
}

own_pulse()
{
	ptp -i 0 -L 3,2 >/dev/null
	unsupported "a phase on output 0" perout 0 phase $SECOND 300
	unsupported "a start off the second" perout 0 - $SECOND $(((NOW + 60) * SECOND + 300))
	unsupported "a one-shot there" perout 0 once $SECOND 0
	unsupported "a width of 1.5 ms" perout 0 phase,width $SECOND 0 1500000
	check "$BOARD: half a second, on the second, is taken" \
		request perout 0 phase,width $SECOND 0 $((500 * MS))
	check_match "$BOARD: and given" '\.500000000$' "$(stamps 1 falling 1)"
	[ "$BOARD" != open ] || unsupported "any other width" perout 0 phase,width $SECOND 0 $MS

	request perout 0 - 0 0
	check_eq "$BOARD: a period of 0 stops output 0" "" "$(stamps 1 rising 1)"
	request perout 0 - $SECOND 0
	check_match "$BOARD: until it is asked for again" '\.000000000$' "$(stamps 1 rising 1)"
}

moved_output()
{
	ptp -i 1 -L 2,2 >/dev/null
	ptp -i 1 -L 3,2 >/dev/null
	check_match "$BOARD: an output that is moved leaves its old pin" "$1,OUT: GEN1,\$" \
		"$(routes)"
}

# follows OPTION...: whether ts2phc gets a pulse from the card, with these settings
follows()
{
	printf '%s\n' "[$PHC]" "$@" | sed 's/^[a-z]/ts2phc.&/' >"$TMP/config"
	timeout 3 ts2phc -f "$TMP/config" -s generic --free_running 1 -q -m -l 7 2>&1 |
		grep -E 'offset +-?[0-9]|failed'
}

pin_index()
{
	card set sma3 pps
	put sma1 'IN: 10Mhz'
	put sma2 'IN: PPS1'
	put sma3 'OUT: 10Mhz'
	before=$(routes)
	check_match "ts2phc with no settings follows the GNSS pulse" offset "$(follows)"
	check_eq "and changes no connector" "$before" "$(routes)"
	check_match "that channel is refused on a pin that is named" 'SETFUNC.*failed' \
		"$(follows 'pin_index 2')"

	put sma3 'IN: TS2'
	before=$(routes)
	check_match "ts2phc with only a channel uses the route in sysfs" offset \
		"$(follows 'channel 2')"
	check_eq "and leaves SMA1 alone" "$before" "$(routes)"

	put sma3 'OUT: 10Mhz'
	check_match "ts2phc with pin_index gets that pin's pulse" offset \
		"$(follows 'channel 1' 'pin_index 2')"
	put sma3 'OUT: 10Mhz'
	check_match "also after sysfs has changed the connector" offset \
		"$(follows 'channel 1' 'pin_index 2')"

	ptp -i 1 -L 1,1 >/dev/null
	check_match "an input that is moved leaves its old pin, and joins the new one's sinks" \
		'^IN: 10Mhz,IN: PPS1 TS1,IN: None,' "$(routes)"

	card set sma1 10mhz
	sleep 8
	check_match "a 10 MHz reference in use keeps its pin" 'not supported' "$(ptp -i 3 -L 0,1)"
	card set sma1 none
	sleep 8
}

# floods NAME: the core is fed too fast, and somebody wants its events.
floods()
{
	echo 1 1 >ptp/extts_enable
	card clear
	sleep 3
	echo 1 0 >ptp/extts_enable
	check_range "$BOARD: $1 on a timestamper costs few interrupts" 1 5000 \
		"$(card get ts1.interrupts)"
}

fast_signals()
{
	put sma4 'OUT: GEN1'
	put sma2 'IN: TS1'
	put gen1/signal 1000
	floods '1 MHz'
	put sma4 'OUT: 10Mhz'
	floods '10 MHz'
	check_eq "$BOARD: the log says so once" 1 \
		"$(dmesg | grep -c "$PCI: timestamper 1 gets over")"

	echo 1 1 >ptp/extts_enable
	sleep 0.5
	put sma4 'OUT: GEN1'
	put gen1/signal $MS
	sleep 1.5
	check_eq "$BOARD: 1 kHz is then stamped without a gap" "600 0" \
		"$(stamps 1 rising 600 | tr ' ' '\n' | awk -F. '{ ms = (1 $2) / 1000000 }
			NR > 1 && (ms - last + 1000) % 1000 != 1 { gaps++ } { last = ms }
			END { print NR, gaps + 0 }')"
	put gen1/signal 0
}

one_card()
{
	card set sma2 sma4
	edges
	generators
	own_pulse
	moved_output 'IN: None'
	fast_signals
}

cards()
{
	each_card one_card "$1" "$2"
	use_card 0
	pin_index

	use_card 2
	BOARD=$3
	moved_output 'OUT: GND'
	check_match "$BOARD: an output's pin cannot be an input" 'not supported' \
		"$(ptp -i 1 -L 2,1)"

	use_card 3
	BOARD=$4
	ptp -i 0 -L 3,2 >/dev/null
	before=$(routes)
	check_match "$BOARD: an output cannot leave its pin" 'not supported' "$(ptp -i 0 -L 2,2)"
	check_eq "$BOARD: and the attempt changes nothing" "$before" "$(routes)"
	unsupported "stopping it" perout 0 - 0 0
}

main()
{
	guest_with cards "meta open meta,fixed-sma=1 art" --with ts2phc
}

run_test "$@"
