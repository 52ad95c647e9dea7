#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A program steps, sets and tunes the clock, and hands it back to the FPGA.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/signals.inc
. "$(dirname "$0")/signals.inc"

steps()
{
	for size in 1 -1234 1000000 -1000001 40000000 -100000000; do
		check_eq "$BOARD: three steps of $size ns are complete on return" $((3 * size)) \
			"$(request step "$CARD" $size 3)"
	done
	card step $((-$(card get phc-error)))
}

generator_runs_on()
{
	card set sma2 sma4
	put sma4 'OUT: GEN1'
	put sma2 'IN: TS1'
	put gen1/signal "$SECOND 50 5000 1"
	card clear
	request step "$CARD" -500000 1 >/dev/null
	check_eq "$BOARD: a small step is no jump" 0 "$(card get jumps)"
	for size in 300000000 -299500000; do
		request step "$CARD" $size 1 >/dev/null
		check_match "$BOARD: after a step of $size ns a generator keeps its phase" \
			'\.000005000$' "$(stamps 1 rising 1)"
	done
	put gen1/signal 0
}

# The slew is one such as the servo leaves behind.
set_ends_slew()
{
	card write clock+0x30 40000000
	card write clock+0x34 $SECOND
	card write clock+0x00 5
	ptp -s >/dev/null
	before=$(card get phc-error)
	sleep 1
	check_eq "$BOARD: a set ends a slew" "$before" "$(card get phc-error)"
}

fast_servo()
{
	ptp -S >/dev/null
	card step 300000000
	timeout 3 phc2sys -s CLOCK_REALTIME -c "$PHC" -O 0 -R 8 -q -m >"$TMP/log" 2>&1
	check_range "$BOARD: phc2sys -R 8 takes out 0.3 s within 3 s" -5000 5000 \
		"$(awk '$4 == "offset" { last = $5 } END { print last }' "$TMP/log")"
	ptp -f 0 >/dev/null
	card step $((-$(card get phc-error)))
}

# hand_back ERROR SOURCE: after a minute on REGS, with the PHC so far out.  Four
# small steps leave the core believing that it is in sync.
hand_back()
{
	request step "$CARD" 1 4 >/dev/null
	card step $(($1 - $(card get phc-error)))
	pass_seconds 60
	put clock_source "$2"

	least=${1#-} grew=0 locked=0
	for second in $(seq 45); do
		wait_tai $((NOW + second)).8
		error=$(card get phc-error)
		error=${error#-}
		[ "$error" -le "$least" ] || [ "$error" -lt 1000 ] || grew=$error
		[ "$error" -gt "$least" ] || least=$error
		read -r state <utc/phc_state
		[ "$state" != locked ] || [ "$error" -lt 1000 ] || locked=$error
	done
	check_eq "$BOARD: back on $2 from $1 ns out, the error only shrinks" 0 "$grew"
	check_range "$BOARD: to under a microsecond" 0 999 "$error"
	check_eq "$BOARD: and only then is the clock locked" "0 locked" "$locked $state"
}

# Only the integral term can hold the phase against an error of rate.
usual_gains()
{
	card set oscillator 300
	sleep 150
	pass_seconds 1
	check_range "$BOARD: $1" -300 300 "$(card get phc-error)"
	card set oscillator 0
}

one_card()
{
	read -r servo <clock_source
	put clock_source REGS
	steps
	generator_runs_on
	set_ends_slew
	fast_servo
	hand_back 10000000 "$servo"
	usual_gains "the servo then has its integral term again"
}

reload()
{
	use_card 0
	put clock_source NONE
	ptp -f 5000 >/dev/null
	use_card 1
	put clock_source NONE
	put clock_source TOD
	cd / && driver unload
	BOARD=open
	usual_gains "also if the driver leaves in the meantime"

	driver load ours
	use_card 0
	check_match "after a reload phc_ctl reports no frequency" 'offset is -?0\.0+ppb' \
		"$(phc_ctl -q "$PHC" freq 2>&1)"
	check_eq "and the card has none" 0 "$(card get drift)"
}

cards()
{
	each_card one_card "$@"
	reload
}

main()
{
	guest_with cards "meta open" --with phc2sys
}

run_test "$@"
