#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The owners' kselftest when it is interrupted, when the card is busy or faulty,
# and under the kernel's own runner.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"
# shellcheck source=selftests/guest/card.inc
. "$(dirname "$0")/card.inc"

# eventually COMMAND...: this pauses without sleep, as starting programs is dear.
eventually()
{
	for _ in $(seq 800); do
		"$@" && return
		# shellcheck disable=SC3045 # the guest's shell has it
		read -r -t 0.25 _ <>"$TMP/silence"
	done
	fail "$BOARD: the test gets as far as $*" "$(cat "$TMP/output$CARD")"
}

reads()
{
	read -r value <"$1" && [ "$value" = "$2" ]
}

runs_fast()
{
	read -r value <clock_status_drift && [ "$value" -gt 5000 ]
}

# interrupt SIGNAL WHEN COMMAND...: signal the test as soon as the command succeeds.
interrupt()
{
	name="SIG$1 $2" signal=$1
	shift 2
	eventually "$@"
	kill "-$signal" "$(cat "$TMP/pid$CARD")"
	collect
	ends "$name: the test fails" 1
	check_match "$name: the report says so" 'stopped early: interrupted' "$OUTPUT"
	sleep 3
	is_as_before "$name: every register and setting is restored"
	check_range "$name: the clock is on true time" -500 500 "$(card get phc-error)"
}

interrupted()
{
	furnish
	await_sync
	remember
	case $CARD in
	0)
		start DISRUPT=1 CABLE=sma3:sma2
		interrupt INT 'with a test signal on the cable' reads sma2 'IN: FREQ2'
		;;
	1)
		start DISRUPT=1
		interrupt INT 'with the clock a second out' reads utc/phc_state wrong
		;;
	2)
		start DISRUPT=1
		interrupt TERM 'with the clock running fast' runs_fast
		;;
	3)
		start DISRUPT=1
		interrupt HUP 'with the reference taken away' reads holdover 1
		;;
	esac
}

# says NAME REGEX
says()
{
	check_match "$1" "$2" "$OUTPUT"
}

in_service()
{
	await_sync
	# shellcheck disable=SC2217 # it only holds them open
	sleep 200 <"$PHC" 3<"/dev/$(cat tty/ttyGNSS)" &
	holder=$!
	card clear
	start DISRUPT=1
	collect
	kill $holder
	says "a tty that a program has open is not read" 'every byte # SKIP sleep has /dev/ttyS'
	says "a clock that a program has open is not tried" 'step +not tried: sleep has /dev/ptp'
	check_eq "and does not move" 0 "$(card get jumps)"
}

faulty()
{
	await_sync
	card set sma2 none
	put utc/phc_step 0
	put clock_source NONE
	card step $((5 * SECOND))
	start DISRUPT=1 CABLE=sma3:sma2
	for _ in $(seq 15); do
		sleep 2
		card inject gnss1 "$(printf '%s\r\n' "\$GPUTC,0,0,0,00*00" | xxd -p)"
	done
	collect
	ends "a faulty card fails" 1
	says "a wrong checksum is found" 'failed: .*checksum_errors rose'
	says "a wrong second is found by the receiver" 'failed: .*time of gnss1 is 5 s'
	says "and by the system clock" "failed: .*the system's is [45]\\."
	says "a missing cable is found" 'failed: each generator.*is the cable from sma3 to sma2'
	says "by the timestampers" 'failed: each timestamper.*no edge came'
	says "and by the counters" 'failed: each counter.*freq1 reads'
	says "a clock that is out of sync is not moved" 'drift +not tried: .* is wrong'
}

deaf()
{
	start
	collect
	ends "a card that hears no receiver fails" 1
	says "and is told so" 'failed: reports arrive: no byte came'
}

# pretend FILE VALUE
pretend()
{
	echo "$2" >"$TMP/pretend.${1##*/}"
	mount --bind "$TMP/pretend.${1##*/}" "$1"
}

misreporting()
{
	await_sync
	pretend utc/state ready
	pretend utc/tai_offset 36
	pretend gnss1/bytes 1000
	start
	collect
	says "a word that is not documented is found" "failed: every file.*utc/state reads 'ready'"
	says "so is an offset that the clocks do not bear out" 'failed: the two clocks.* is 36 s'
	says "and a count that the tty does not" 'failed: a tty reader.*driver counted 0'
}

refused()
{
	check_error "CARD must name a card" "'ocp99' is not" env CARD=ocp99 /host/card_test
	check_error "with several cards, CABLE needs CARD" 'which card has the cable' \
		env DISRUPT=1 CABLE=sma3:sma2 /host/card_test
	OUTPUT=$(start-stop-daemon -S -c nobody -x /host/card_test)
	STATUS=$?
	ends "without privilege it is skipped" 4
}

one_story()
{
	case $CARD in
	4) in_service ;;
	5) faulty ;;
	6) deaf ;;
	7) misreporting ;;
	*) interrupted ;;
	esac &
}

stories()
{
	synchronise_system_clock
	mkfifo "$TMP/silence"
	refused
	each_card one_story "$@"
	wait
	under_the_runner
}

under_the_runner()
{
	OUTPUT=$(env CARD=ocp0 /host/installed/run_kselftest.sh 2>&1)
	says "the kernel's run_kselftest.sh passes it" '^ok 1 selftests: card: card_test$'
	says "with its settings" '^# timeout set to 900'
	says "and shows its results" '^# ok 1 ocp0: every file'

	driver unload
	OUTPUT=$(/host/installed/run_kselftest.sh 2>&1)
	says "with no card the runner skips it" '^ok 1 selftests: card: card_test # SKIP'

	# The kernel's own driver trips the debug kernel's checks.
	[ "$KERNEL" != debug ] || return 0
	driver load stock
	OUTPUT=$(/host/installed/card/card_test)
	STATUS=$?
	ends "under the kernel's own driver it is skipped" 4
	says "and says why" 'SKIP the loaded ptp_ocp is an older one'
}

main()
{
	kernel_tree
	check "it installs from a kernel tree" in_kernel_tree install INSTALL_PATH="$TMP/installed"
	with_kselftest stories "meta meta celestica meta meta meta adva,gnss1-antenna=0 art" \
		--copy "$TMP/installed"
}

run_test "$@"
