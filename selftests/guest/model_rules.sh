#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The model keeps the hardware's rules.  No driver takes part, so one kernel is enough.
#
# kernels: 6.12

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

rules()
{
	ktap model_clock
	ktap model_serial
	ktap model_signals
	ktap model_tod
	check "ptm=1 gives the processor an always-running timer" grep -qw art /proc/cpuinfo

	check_error "an unknown value is refused" "no value 'bogus'" cardctl get bogus
	check_error "a bad setting is refused" "takes 0 to 1" cardctl set removed 2
	check_error "an absent register is refused" "no register" cardctl peek clock+0x18
	check_error "an absent card is refused" "no card 9" cardctl -c 9 time
	check_error "odd hex is refused" "hex digits" cardctl inject gnss1 abc
	check_error "a read past a memory's end is refused" "256 bytes" cardctl dump eeprom 255 2
}

receivers()
{
	ktap model_ublox
	check "gxutc-output gives old firmware that sentence" cardctl -c 3 peek tod-master+0x104
	check_error "or takes it from the newest" "no register" cardctl peek tod-master+0x104
}

cold_start()
{
	check_range "a cold card's clock began at zero" 0 9 $(($(cardctl get phc) / 1000000000))
	check_eq "it is not in sync" 0x00000000 "$(cardctl peek clock+4)"
	check_eq "a phase can be given" -1699999999700000000 "$(cardctl -c 1 get phc-error)"

	wait_tai 1700000012.5
	check_eq "the pulse brings it into sync" 0x00000001 "$(cardctl peek clock+4)"
	cardctl set gnss1-antenna 0
	cardctl clear
	wait_tai 1700000017.5
	check_eq "with no antenna the feed stops" 0 "$(cardctl get gnss1.bytes)"
	check_eq "and the clock is in holdover" 0x00000003 "$(cardctl peek clock+4)"
	cardctl set gnss1-antenna 1
	wait_tai 1700000018.5
	check_eq "the feed goes on when it is back" 2 "$(cardctl get gnss1.bytes)"
}

# The real-time clock wakes the guest.
doze()
{
	echo +5 >/sys/class/rtc/rtc0/wakealarm && echo mem >/sys/power/state
}

suspend()
{
	cardctl -c 1 set aux-power 1
	echo deep >/sys/power/mem_sleep
	check "the guest suspends to RAM, and wakes" doze
	check "and does it again" doze
	check_range "the card wakes with its clock at zero" 0 60 \
		$(($(cardctl get phc) / 1000000000))
	check_eq "one with auxiliary power has kept the time" 0 "$(cardctl -c 1 get phc-error)"
}

# refusal CARD-OPTION...: the runner's complaint about a card that cannot be built.
refusal()
{
	"$TOP/tools/vm/run" --driver none "$@" /dev/null
}

main()
{
	guest rules --driver none --warp --start 1700000000 --board meta --board open \
		--board litepcie --card ptm=1 --board meta --card firmware=23
	guest receivers --driver none --warp --start 1700000000 \
		--board meta --card gnss1-ublox=8,gxutc-output=0 \
		--board open --card gnss1-ublox=9,gnss1-configured=1 --board art \
		--board meta --card gnss1-ublox=10,gnss1-fix-delay=20,gnss1-offset-delay=600 \
		--card firmware=26,gxutc-output=1
	seq -f '%.0f.1 2424' 1700000000 1700000020 >"$TMP/feed"
	guest cold_start --driver none --warp --board meta --cold --gnss1 "$TMP/feed" \
		--board art --cold --phc-error 0.3
	guest suspend --driver none --cpus 1 --timeout 200 --board meta \
		--card "exit-report=$TMP/report" --board meta
	check "the exit report has the registers" grep -qx 'clock+0x50 0x000001f4' "$TMP/report"

	echo '1700000000.5 24zz' >"$TMP/feed"
	check_error "a bad feed is refused" "burst 1 of the gnss1 feed" refusal --gnss1 "$TMP/feed"
	check_error "a feed beside a u-blox is refused" "both a feed and" \
		refusal --gnss1 "$TMP/feed" --card gnss1-ublox=9
	check_error "a bad property is refused" "one of: board edge" refusal --card irq-style=odd
}

run_test "$@"
