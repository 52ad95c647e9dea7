#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Interrupts of both styles that come late, or never stop.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/hardware.inc
. "$TOP/selftests/stress/hardware.inc"

# The level style makes the most work of each byte.
beside_busy_processor()
{
	irq=$(awk -F '[ :]+' '/ttyGNSS$/ { print $2 }' /proc/interrupts)
	cardctl set irq-style level
	for mask in 1 2; do
		echo $mask >"/proc/irq/$irq/smp_affinity"
		sleep 1
		cardctl clear
		taskset $((3 - mask)) sh -c 'while :; do :; done' &
		sleep 1
		kill $!
		wait $! 2>/dev/null
		check_eq "processor $((mask - 1)) loses no byte while the other is busy" 0 \
			"$(cardctl get gnss1.overruns)"
	done
	cardctl set irq-style board
}

interrupts()
{
	begin
	interrupt_styles
	beside_busy_processor
	start_pestering
	for vector in $(seq 0 16); do
		stuck_interrupt "in use" "$vector"
	done
	stop_pestering "stuck vectors"
	finish
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest interrupts --cpus 2 --warp
}

run_test "$@"
