#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A reader that never reads, and a user with no privilege.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/stress/verdict.inc
. "$TOP/selftests/stress/verdict.inc"
# shellcheck source=selftests/stress/users.inc
. "$TOP/selftests/stress/users.inc"

users()
{
	begin
	unprivileged
	# The tty layer buffers 640 KiB, which takes this feed a minute to fill.
	deaf_reader 90 raw
	deaf_reader 90 icanon ixoff crtscts
	finish
}

main()
{
	feed --start $START --seconds 400 --send gxutc,nmea --noise 1 >"$TMP/feed"
	stress_guest users --cpus 2 --warp
}

run_test "$@"
