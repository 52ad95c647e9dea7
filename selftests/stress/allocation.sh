#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Probe meets a failure at each of its allocations in turn.  FIRST= and STEP=
# choose fewer.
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

# fail_each FIRST STEP
fail_each()
{
	begin
	echo N >$FAILSLAB/ignore-gfp-wait
	echo 0 >$FAILSLAB/verbose
	check "kmemleak's own allocations are spared" spare_kmemleak

	# shellcheck disable=SC2046 # two counts
	set -- $(starve "$DEVICE" "$1" "$2")
	note "of ${1:-no} injected failures, ${2:-none} ended the probe"
	check "the probe after the last failure succeeds" test "${2:-0}" -gt 0
	recovers "after that" $((${1:-0} * LIFE_LINES))
	finish
}

main()
{
	feed --start $START --seconds 7000 >"$TMP/feed"
	stress_guest "fail_each ${FIRST:-1} ${STEP:-1}" --cpus 2 --warp
}

run_test "$@"
