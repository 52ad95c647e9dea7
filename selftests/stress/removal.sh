#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A card in use vanishes, and every read of it is all ones.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/life.inc
. "$TOP/selftests/stress/life.inc"

vanish()
{
	begin
	drop_out
	pull 0
	pull 3

	echo "$DEVICE" >"$DRIVER/unbind"
	cardctl set removed 1
	check_not "a card that has gone is not bound" sh -c "echo $DEVICE >$DRIVER/bind"
	cardctl set removed 0
	echo "$DEVICE" >"$DRIVER/bind"
	recovers "it is bound once it is back" $((2 * LIFE_LINES))
	finish
}

main()
{
	busy_feed 900 >"$TMP/feed"
	stress_guest vanish --cpus 2 --warp
}

run_test "$@"
