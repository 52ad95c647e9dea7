#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The recipe for an NTP server: chronyd, with no leap table, fed by "timecard serve".
#
# kernels: 6.1 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"

start_chronyd()
{
	mkdir -p /var/lib/chrony /run/chrony
	chown _chrony:_chrony /var/lib/chrony /run/chrony
	chmod 700 /run/chrony
	recipe ntp-chrony >"$TMP/chrony.conf"
	"/opt/$1/bin/chronyd" -d -f "$TMP/chrony.conf" >"$TMP/chronyd.log" 2>&1 &
	chronyd=$!
}

# through_leap insert|delete SUITE
through_leap()
{
	choose_leap "$1"
	system_clock set "$OLD" -4300
	serve_recipe ntp-options
	wait_tai $((AT - 48))
	check_logged "an absent chronyd is logged once" 1 'no chronyd'
	start_chronyd "$2"

	wait_tai $((AT - 15))
	check_match "chronyd ($2) locks to the card" '\(CARD\)' "$(tracking 'Reference ID')" ||
		note "$(cat "$TMP/chronyd.log")"
	check_eq "chronyd announces the leap" "$1 second" "$(tracking 'Leap status' | tr ID id)"
	check_eq "chronyd has armed the kernel" "$(echo "$1" | cut -c -3)" "$(kernel_has leap)"
	check_system_clocks "$OLD"

	wait_tai $((AT - 4))
	check_range "CLOCK_TAI runs evenly through the leap" 0 50 "$(system_clock steady 8)"
	wait_tai $((AT + 15))
	check_system_clocks "$NEW"
	check_eq "chronyd announces no more" Normal "$(tracking 'Leap status')"
	check_eq "chronyd stepped the clock only at its start" 1 \
		"$(grep -c 'clock was stepped' "$TMP/chronyd.log")"

	stop $chronyd
	start_chronyd "$2"
	sleep 20
	check_match "a restarted chronyd locks again" '\(CARD\)' "$(tracking 'Reference ID')"
}

last_day_begins()
{
	choose_leap insert
	start_chronyd "$1"
	serve_recipe ntp-options
	wait_tai $((AT - 86400 - 2))
	check_eq "the card knows of the leap" insert "$(cat $UTC/leap)"
	check_match "chronyd is locked" '\(CARD\)' "$(tracking 'Reference ID')"
	check_eq "chronyd announces nothing on 30 December" Normal "$(tracking 'Leap status')"
	check_logged "nor do the samples" 0 'samples that announce'
	wait_tai $((AT - 86400 + 8))
	check_eq "chronyd announces the leap on 31 December" "Insert second" \
		"$(tracking 'Leap status')"

	echo 0 >$UTC/phc_step
	phc_ctl "/dev/$(basename "$(readlink $OCP/ptp)")" adj 5 >/dev/null
	sleep 30
	check_logged "a PHC on the wrong second stops the samples" 1 'on the wrong second'
	check_system_clocks "$OLD"
}

# with_chrony FUNCTION START SUITE
with_chrony()
{
	serve_guest "$1 $3" "$2" --with "chronyd@$3" --with "chronyc@$3"
}

main()
{
	# Between them, two kernels take both versions through both leaps.
	set -- host "$LATER"
	[ "$KERNEL" != 6.1 ] || set -- "$LATER" host
	choose_leap insert
	leap_feed insert $((AT - 86430)) 80 >"$TMP/feed"
	with_chrony last_day_begins $((AT - 86430)) "$2"
	for leap in insert delete; do
		choose_leap $leap
		leap_feed $leap $((AT - 60)) 100 >"$TMP/feed"
		with_chrony "through_leap $leap" $((AT - 60)) "$1"
		shift
	done
}

run_test "$@"
