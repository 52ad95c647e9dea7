#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Probe meets a failure at each allocation in turn that the driver, or a function
# that it calls, makes.  Then at those deeper in the kernel: there are about two
# thousand, so at every 29th unless STEP= says otherwise.
#
# kernels: debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"

FAILSLAB=/sys/kernel/debug/failslab

# kmemleak allocates a record of its own for each allocation.  Spare those.
spare_kmemleak()
{
	# shellcheck disable=SC2046 # the function's address, and the next one's
	set -- $(grep -A1 ' __alloc_object$' /proc/kallsyms | cut -d' ' -f1)
	echo "0x$1" >$FAILSLAB/reject-start && echo "0x$2" >$FAILSLAB/reject-end
}

# near_driver FRAMES: fail only what has the driver that far up the stack at most.
near_driver()
{
	grep -i ' t .*\[ptp_ocp\]' /proc/kallsyms | sed 's/^/0x/; s/ .*//' | sort >"$TMP/text"
	head -n 1 "$TMP/text" >$FAILSLAB/require-start &&
		tail -n 1 "$TMP/text" >$FAILSLAB/require-end &&
		echo "$1" >$FAILSLAB/stacktrace-depth
}

# fail_each NAME FRAMES STEP
fail_each()
{
	check "$1: they are picked out" near_driver "$2"
	# shellcheck disable=SC2046 # two counts
	set -- "$1" $(starve "$DEVICE" "$3")
	note "of ${2:-no} injected failures, ${3:-none} ended the probe"
	check "$1: probe gives up cleanly, and succeeds afterwards" test "${3:-0}" -gt 0
	recovers "$1" $((${2:-0} * LIFE_LINES))
}

# starved STEP
starved()
{
	begin
	echo N >$FAILSLAB/ignore-gfp-wait
	echo 0 >$FAILSLAB/verbose
	check "kmemleak's own allocations are spared" spare_kmemleak
	fail_each "the driver's allocations" 5 1
	fail_each "the kernel's on its behalf" 32 "$1"
	finish
}

main()
{
	feed --start $START --seconds 3000 >"$TMP/feed"
	# The kernel warns as it removes a file of /proc/irq that it could not create.
	stress_guest "starved ${STEP:-29}" --cpus 2 --warp --append printk.devkmsg=on \
		--allow 'fs/proc/generic.c.*remove_proc_entry'
}

run_test "$@"
