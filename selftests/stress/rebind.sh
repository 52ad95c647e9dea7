#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Unbind and bind, over and over, while the card is in use.  CYCLES= sets how often.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/life.inc
. "$TOP/selftests/stress/life.inc"

cycles()
{
	begin
	rebind "$1"
	finish
}

main()
{
	cycles=${CYCLES:-1000}
	busy_feed $((600 + 2 * cycles)) >"$TMP/feed"
	stress_guest "cycles $cycles" --cpus 2 --warp
	# Processors that run side by side meet more races, at several times the cost.
	stress_guest "cycles $((cycles / 50 + 1))" --cpus 2
}

run_test "$@"
