#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Pulses: timestampers, the PPS source, generators and counters.  On each card a
# cable joins SMA4 to SMA2.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# events CHANNEL COUNT
events()
{
	timeout 5 testptp -d "$PHC" -i "$1" -e "$2" | sed -n "s/^event index $1 at //p" | xargs
}

pulses()
{
	pass_seconds 1
	check_eq "$BOARD: channel 0 stamps the GNSS pulse" \
		"$((NOW + 1)).000000000 $((NOW + 2)).000000000" "$(events 0 2)"
	check_eq "$BOARD: channel 5 stamps the clock's own" "$((NOW + 3)).000000000" "$(events 5 1)"

	read -r before <pps/assert
	ptp -S -P 1 >/dev/null
	pass_seconds 3
	read -r assert <pps/assert
	check_eq "$BOARD: -P 1 gives the kernel a pulse each second" $((${before#*#} + 3)) \
		"${assert#*#}"
	# Each card's GNSS pulse interrupts at the same instant, which is slow under sanitizers.
	[ "$KERNEL" = debug ] && digits=3 || digits=4
	check_match "$BOARD: within 1e-$digits s of the second" \
		"^($NOW\\.0{$digits}|$((NOW - 1))\\.9{$digits})" "$assert"
	events 5 1 >/dev/null
	pass_seconds 1
	read -r before <pps/assert
	check_eq "$BOARD: closing channel 5 does not stop it" $((${assert#*#} + 2)) "${before#*#}"
	ptp -P 0 >/dev/null
	pass_seconds 2
	holds "$BOARD: -P 0 does" pps/assert "$before"
}

# Each generator is stamped and counted by the blocks that have its number.
generators()
{
	for n in 1 2 3 4; do
		[ -d gen$n ] || continue
		put sma4 "OUT: GEN$n"
		put sma2 "IN: TS$n FREQ$n"
		pass_seconds 1
		put gen$n/signal "250000000 50 $n 1"
		check_eq "$BOARD: generator $n is stamped" \
			"$NOW.25000000$((n * closed)) $NOW.50000000$((n * closed))" "$(events $n 2)"

		put gen$n/signal $((n * 1000))
		put freq$n/seconds 1
		pass_seconds 3
		read -r hz <freq$n/frequency
		check_range "$BOARD: and counted" $((1000000 / n)) $((1000000 / n + 1)) "$hz"
		put gen$n/signal 0
		pass_seconds 2
		holds "$BOARD: until it is stopped" freq$n/frequency 0
	done
}

periodic_outputs()
{
	put sma2 'IN: TS1 FREQ1'
	ptp -i 2 -L 3,2 >/dev/null
	check_match "$BOARD: -L and -l set and list a pin" 'name sma4 index 3 func 2 chan 2' \
		"$(ptp -l)"
	pass_seconds 1
	ptp -i 2 -p 500000000 >/dev/null
	check_eq "$BOARD: -p starts an output at the given time" \
		"$((NOW + 2)).000000000 $((NOW + 2)).500000000" "$(events 1 2)"

	pass_seconds 1
	ptp -i 2 -p $SECOND -H 300 >/dev/null
	check_eq "$BOARD: -H gives it a phase" "$((NOW + 1)).000000300" "$(events 1 1)"

	# With the polarity reversed, the rising edge is the pulse's end.
	put gen2/signal "$SECOND 50 0 0"
	pass_seconds 1
	ptp -i 2 -p $SECOND -H 0 -w 200000000 >/dev/null
	check_eq "$BOARD: -w gives it a width" "$((NOW + 1)).200000000" "$(events 1 1)"
	ptp -i 2 -p 0 >/dev/null
	holds "$BOARD: -p 0 stops it" gen2/running 0

	ptp -i 0 -L 3,2 -p $SECOND >/dev/null
	pass_seconds 1
	check_eq "$BOARD: output 0 is the clock's pulse" "$((NOW + 1)).000000000" "$(events 1 1)"

	put sma4 'OUT: 10Mhz'
	put sma2 'IN: FREQ1'
	pass_seconds 3
	holds "$BOARD: the 10 MHz output is counted" freq1/frequency 10000000
}

clock_jump()
{
	put sma4 'OUT: GEN1'
	put gen1/signal 1000
	sleep 1
	card clear
	ptp -t 2 >/dev/null
	holds "$BOARD: a step of the clock stops a generator" gen1/running 0
	sleep 2
	check_eq "$BOARD: which leaves no interrupt behind" "0 0x00000000" \
		"$(card get gen1.interrupts) $(card peek gen1+0x30)"
	put gen1/signal 1000
	pass_seconds 3
	holds "$BOARD: it can be started again" freq1/frequency 1000000
	ptp -t -2 >/dev/null
}

sync_state()
{
	holds "$BOARD: gnss_sync shows the pulse" gnss_sync SYNC
	card set gnss1-pps 0
	sleep 5
	read -r lost <gnss_sync
	check_match "$BOARD: and its loss" '^LOST @ 2020-09-13T' "$lost"
	sleep 10
	holds "$BOARD: for as long as that lasts" gnss_sync "$lost"
	card set gnss1-pps 1
	sleep 7
	holds "$BOARD: and its return" gnss_sync SYNC
}

one_card()
{
	card set sma2 sma4
	pulses
	if [ "$BOARD" = art ]; then
		pass_seconds 1
		check_eq "art: a connector is stamped" "$((NOW + 1)).000000000" "$(events 2 1)"
		check_match "art: there is no generator" 'No such device or address' \
			"$(ptp -i 1 -p $SECOND)"
		return
	fi

	# The open design stamps in steps of 5 ns.
	closed=1
	case $BOARD in open | litepcie) closed=0 ;; esac
	put sma2 'IN: None'
	sync_state
	generators
	periodic_outputs
	clock_jump
}

signals()
{
	each_card one_card "$@"

	use_card 0
	put gen1/signal 1000
	ptp -P 1 >/dev/null
	echo 0 1 >ptp/extts_enable
	cd / && driver unload
	card clear
	sleep 5
	check_eq "after removal the card is left alone, and is quiet" "0 0 0" \
		"$(card get reads writes interrupts | xargs)"
}

main()
{
	guest_with signals "celestica litepcie art adva"
}

run_test "$@"
