#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# "timecard serve" with no daemon: it alone looks after the kernel's offset and leap.
#
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"

# through_leap insert|delete MS: the system clock is that far from the card's.
through_leap()
{
	choose_leap "$1"
	system_clock set "$OLD" 0
	serve --kernel
	wait_tai $((AT - 32))
	check_system_clocks "$OLD"
	check_eq "--kernel arms nothing" none "$(kernel_has leap)"
	system_clock tai 12
	sleep 2
	check_eq "an overwritten offset is repaired" "$OLD" "$(kernel_has tai)"
	stop $server

	serve --kernel-leap
	sleep 2
	check_eq "--kernel-leap arms the leap" "$(echo "$1" | cut -c -3)" "$(kernel_has leap)"
	stop $server
	driver unload
	serve --kernel-leap
	sleep 2
	check_eq "a restart with no card leaves it armed" "$(echo "$1" | cut -c -3)" \
		"$(kernel_has leap)"
	driver load ours
	sleep 5
	system_clock set "$OLD" -172800000
	sleep 3
	check_eq "but not while the system clock shows another day" none "$(kernel_has leap)"
	check_logged "which is logged" 1 'cannot arm'
	system_clock set "$OLD" 0
	sleep 4

	# A step makes the kernel forget the midnight, and keep the flag.
	system_clock set "$OLD" "$2"
	wait_tai $((AT - 5))
	check_range "CLOCK_TAI runs evenly, with the system clock $2 ms off" 0 20 \
		"$(system_clock steady 10)"
	check_eq "the kernel's offset is the new one" "$NEW" "$(kernel_has tai)"
	check_range "CLOCK_REALTIME has made the leap" $(($2 - 50)) $(($2 + 50)) \
		"$(kernel_has realtime "$NEW")"
	check_eq "the flag is cleared afterwards" none "$(kernel_has leap)"
}

last_day_begins()
{
	choose_leap insert
	system_clock set "$OLD" 0
	serve --kernel-leap
	wait_tai $((AT - 86400 - 1))
	check_eq "the card knows of the leap" insert "$(cat $UTC/leap)"
	check_eq "nothing is armed on 30 December" none "$(kernel_has leap)"
	wait_tai $((AT - 86400 + 4))
	check_eq "the leap is armed on 31 December" ins "$(kernel_has leap)"
	check_system_clocks "$OLD"
	wait_tai $((AT - 86400 + 16))
	check_eq "a withdrawn leap is disarmed" none "$(kernel_has leap)"
	stop $server

	system_clock tai 0
	as_nobody serve --kernel >"$TMP/serve.log" 2>&1 &
	sleep 4
	check_logged "a missing capability is named, once" 1 CAP_SYS_TIME
	check "and is not fatal" stop $!
}

main()
{
	for run in insert:-2400 delete:2400; do
		choose_leap ${run%:*}
		leap_feed ${run%:*} $((AT - 42)) 60 >"$TMP/feed"
		serve_guest "through_leap ${run%:*} ${run#*:}" $((AT - 42))
	done

	choose_leap insert
	leap_feed insert $((AT - 86412)) 20 >"$TMP/feed"
	feed --start $((AT - 86392)) --seconds 20 --offset "$OLD" >>"$TMP/feed"
	serve_guest last_day_begins $((AT - 86412))
}

run_test "$@"
