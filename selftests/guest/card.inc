# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For the tests of selftests/card, the kselftest that owners run.

# kernel_tree: make $TMP/linux the part of Debian's kernel source that builds and
# runs kselftests, with ours copied in.
kernel_tree()
{
	tc_ensure make gcc libc6-dev rsync xz-utils
	_source=$("$TOP/tools/vm/kernel" source) || exit
	tc_once "$_source-kselftest" _unpack_kselftest
	cp -R "$_source-kselftest" "$TMP/linux"
	SELFTESTS=$TMP/linux/tools/testing/selftests
	cp -R "$TOP/selftests/card" "$SELFTESTS"
	rm -f "$SELFTESTS/card/card_test"
}

_unpack_kselftest()
{
	set -- '*/tools/testing/selftests'
	tar -xf "$_source/source.tar.xz" --no-same-owner --strip-components=1 --wildcards \
		--no-wildcards-match-slash '*/scripts/subarch.include' '*/tools/scripts' \
		"$1/Makefile" "$1/lib.mk" "$1/run_kselftest.sh" "$1/kselftest*"
}

# in_kernel_tree MAKE-ARGUMENT...
in_kernel_tree()
{
	make -s -C "$SELFTESTS" TARGETS=card FORCE_TARGETS=1 "$@"
}

# with_kselftest "FUNCTION" "BOARD..." RUN-OPTION...: as guest_with, with the
# kselftest as /host/card_test.  Each card has a u-blox's time on GNSS1,
# and a cable from SMA3 to SMA2.
with_kselftest()
{
	_job=$1 _cards=$2
	shift 2
	_built=$(tc_checkout_cache "$TOP")/card
	mkdir -p "$_built"
	tc_ensure make gcc libc6-dev
	tc_locked "${_built#"$TC_CACHE"/}" make -s -C "$TOP/selftests/card" OUTPUT="$_built"
	# The cards are checked side by side on one processor, so their bursts take turns.
	_turn=0
	for _card in $_cards; do
		feed --start "$START" --seconds 900 --send timels,timeutc --latency 0.${_turn}5 \
			>"$TMP/feed$_turn"
		# shellcheck disable=SC2046 # a list of words
		set -- "$@" $(boards "$_card") --card sma2=sma3 --gnss1 "$TMP/feed$_turn"
		_turn=$((_turn + 1))
	done
	guest "$_job $_cards" --warp --start "$START" --append "$MANY_TTYS" \
		--copy "$_built/card_test" "$@"
}

in_sync()
{
	read -r _state <"$UTC/phc_state"
	[ "$_state" = locked ] || [ "$_state" = steered ]
}

await_sync()
{
	for _ in $(seq 60); do
		in_sync && return
		sleep 2
	done
	fail "$BOARD: the card comes into sync" "$_state"
}

# The kernel forgets this when it changes its clock source, soon after boot.
synchronise_system_clock()
{
	sleep 3
	system_clock set 37 0
	card_synchronise
}

# start [VARIABLE=VALUE...]: start the kselftest on this card alone.
start()
{
	env CARD="ocp$CARD" "$@" /host/card_test >"$TMP/output$CARD" 2>&1 &
	echo $! >"$TMP/pid$CARD"
}

# collect: wait for it to end, and set STATUS and OUTPUT.
collect()
{
	wait "$(cat "$TMP/pid$CARD")"
	STATUS=$?
	OUTPUT=$(cat "$TMP/output$CARD")
}

# ends NAME STATUS
ends()
{
	check_eq "$1" "$2" "$STATUS" || note "$OUTPUT"
}

# assumptions VERDICT: those of which the report says that, on one line.
assumptions()
{
	echo "$OUTPUT" | awk -v verdict="$1:" '/^#   [a-z-]+ / && $3 == verdict {
		printf "%s%s", count++ ? " " : "", $2 }'
}

# Less what is no setting: a UART's latest byte, and the clock's bit for a finished latch.
registers()
{
	card regs | sed -E '/^(gnss.|nmea)\+0x00 /d; s/^(clock\+0x00 0x)8/\10/'
}

# Every register and setting, but for the operands of the clock's last command
# and the instant at which a generator began.
snapshot()
{
	registers | grep -Ev '^(clock\+0x(20|24|30|34|44)|gen.\+0x4[04]) '
	grep -s '' clock_source holdover sma? utc/phc_step freq?/seconds \
		gen?/period gen?/duty gen?/phase gen?/polarity gen?/running
	card get drift
}

remember()
{
	# Reading the EEPROM, which the driver does once, goes through registers too.
	cat serialnum >"$TMP/serial$CARD"
	snapshot >"$TMP/before$CARD"
}

# is_as_before NAME
is_as_before()
{
	snapshot >"$TMP/after$CARD"
	check "$1" diff "$TMP/before$CARD" "$TMP/after$CARD"
}

# Give the card an owner's settings, so that putting back defaults will not do.
furnish()
{
	for _file in gen?/signal; do
		[ -e "$_file" ] && put "$_file" '2000000000 30 5000 1' && put "$_file" 0
	done
	[ ! -e gen2 ] || put gen2/signal '1000000000 10 250000000 0'
	for _file in freq?/seconds; do
		[ ! -e "$_file" ] || put "$_file" 7
	done
	[ ! -e holdover ] || put holdover 3
	[ "$BOARD" != art ] || return 0
	put sma3 'OUT: GNSS1'
	ptp -f 20 >/dev/null
}
