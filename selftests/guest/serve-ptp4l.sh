#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Two grandmasters fed by one "timecard serve", each with a client across a veth
# pair, through leaps. One runs Debian 12's linuxptp, the other linuxptp 4.
#
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"

V3=/opt/host/bin
V4=/opt/$LATER/bin
QUICK='-S -q --logAnnounceInterval -1 --logSyncInterval 0 --tx_timestamp_timeout 100'
PROFILE='--domainNumber 24 --transportSpecific 1'

# cable END END NET: two namespaces, with an eth0 in each.
cable()
{
	ip netns add "$1"
	ip netns add "$2"
	ip -n "$1" link add eth0 type veth peer name eth0 netns "$2"
	ip -n "$1" address add "192.0.2.$3/30" dev eth0
	ip -n "$2" address add "192.0.2.$(($3 + 1))/30" dev eth0
	ip -n "$1" link set eth0 up
	ip -n "$2" link set eth0 up
}

# shellcheck disable=SC2086 # lists of options
start_grandmasters()
{
	ip netns exec gm3 $V3/ptp4l -f ptp4l.conf -i eth0 $QUICK &
	gm3=$!
	ip netns exec gm4 $V4/ptp4l -f ptp4l.conf -i eth0 $QUICK $PROFILE \
		--uds_address /run/gm4 --uds_ro_address /run/gm4ro &
	gm4=$!
}

# shellcheck disable=SC2086
start_clients()
{
	cd "$TMP" || exit
	recipe grandmaster-ptp4l >ptp4l.conf
	modprobe veth
	cable gm3 client4 1
	cable gm4 client3 5
	ip netns exec client4 $V4/ptp4l -s -i eth0 $QUICK --free_running 1 \
		--uds_address /run/client4 --uds_ro_address /run/client4ro &
	ip netns exec client3 $V3/ptp4l -s -i eth0 $QUICK --free_running 1 $PROFILE \
		--uds_address /run/client3 &
}

# ask SOCKET "REQUEST" FIELD...: print the values.
ask()
{
	case $1 in
	gm4 | client3) profile='-d 24 -t 1' ;;
	*) profile= ;;
	esac
	# shellcheck disable=SC2086
	$V3/pmc -u -b 0 $profile -s "/run/$1" "$2" | (shift 2 && fields "$@")
}

# clients_see WHEN "OFFSET VALID LEAP61 LEAP59"
clients_see()
{
	for pair in 3.1.1:client4 4.x:client3; do
		check_eq "the client of ${pair%:*} sees $2 $1" "$2" \
			"$(ask "${pair#*:}" 'GET TIME_PROPERTIES_DATA_SET' currentUtcOffset \
				currentUtcOffsetValid leap61 leap59)"
	done
}

classes_are()
{
	sleep 2
	check_eq "$1" "$2" "$(for client in client4 client3; do
		ask $client 'GET PARENT_DATA_SET' gm.ClockClass
	done | xargs)" || note "$(cat "$TMP/serve.log")"
}

serve_both()
{
	serve --kernel --ptp4l /var/run/ptp4l --ptp4l /run/gm4 --ptp4l-domain 24 \
		--ptp4l-transport 1 "$@"
}

through_leap()
{
	choose_leap "$1"
	flags=$([ "$1" = insert ] && echo 1 0 || echo 0 1)
	start_clients
	serve_both
	wait_tai $((AT - 42))
	check_logged "an absent ptp4l is logged once" 1 '/var/run/ptp4l: ptp4l is not running'
	start_grandmasters
	wait_tai $((AT - 34))
	clients_see "before the leap" "$OLD 1 $flags"

	stop $gm3 $gm4
	start_grandmasters
	wait_tai $((AT - 26))
	clients_see "after a restart before the leap" "$OLD 1 $flags"

	ask ptp4l 'SET GRANDMASTER_SETTINGS_NP clockClass 7 clockAccuracy 0x21
		offsetScaledLogVariance 0x4e5d currentUtcOffset 12 leap61 0 leap59 0
		currentUtcOffsetValid 0 ptpTimescale 1 timeTraceable 1 frequencyTraceable 1
		timeSource 0x10'
	sleep 2
	check_eq "an operator's settings are kept, but for the offset" \
		"7 0x21 0x4e5d 1 1 1 0x10 $OLD 1" \
		"$(ask ptp4l 'GET GRANDMASTER_SETTINGS_NP' clockClass clockAccuracy \
			offsetScaledLogVariance ptpTimescale timeTraceable frequencyTraceable \
			timeSource currentUtcOffset currentUtcOffsetValid)"

	stop $server
	sleep 2
	clients_see "while serve restarts on the leap's day" "$OLD 0 $flags"
	serve_both

	wait_tai $((AT - 2))
	clients_see "in the last seconds" "$OLD 1 $flags"
	wait_tai $((AT + 2))
	clients_see "after the leap" "$NEW 1 0 0"
	check_logged "no grandmaster counted the second twice" 0 "offset $((2 * NEW - OLD)) s"

	stop $gm3 $gm4
	start_grandmasters
	wait_tai $((AT + 10))
	clients_see "after a restart after the leap" "$NEW 1 0 0"

	driver unload
	sleep 3
	clients_see "while the card is gone" "$NEW 0 0 0"
	driver load ours
	sleep 8
	clients_see "when the card is back" "$NEW 1 0 0"
	check_logged "the missing card is logged once" 1 '^ocp0: absent'
	check_logged "and is never taken for the in-tree driver's" 0 "kernel's own"

	check "serve ends cleanly" stop $server
	sleep 2
	clients_see "once serve has stopped" "$NEW 0 0 0"
	check_eq "serve leaves no socket behind" "" "$(find /run -name 'timecard.*')"
}

at_noon()
{
	choose_leap insert
	start_clients
	start_grandmasters
	serve_both
	wait_tai $((AT - 43200 - 2))
	clients_see "just before noon" "$OLD 1 0 0"
	wait_tai $((AT - 43200 + 3))
	clients_see "just after noon" "$OLD 1 1 0"
	classes_are "without --ptp4l-quality the class is left alone" "52 52"
	stop $server

	# With software time stamps, the clock that ptp4l serves is the system's.
	system_clock set "$OLD" 0
	serve_both --ptp4l-quality
	classes_are "a system clock that is right is class 6" "6 6"
	system_clock set "$OLD" 2
	classes_are "one that is 2 ms out is class 52" "52 52"
	stop $server
	sleep 2
	clients_see "when that serve has stopped" "$OLD 0 1 0"

	serve --ptp4l /run/gm4 --ptp4l /run/client4ro
	sleep 8
	check_logged "a wrong domain is named, once" 1 '/run/gm4: no answer in domain 0'
	check_logged "a read-only socket is named, once" 1 'client4ro: .*read-only'
}

# A receiver that gives no leap information leaves the end of June in doubt.
at_expiry()
{
	choose_leap delete
	start_clients
	start_grandmasters
	serve_both
	wait_tai $((AT - 20))
	check_eq "the card is in holdover" holdover "$(cat $UTC/state)"
	clients_see "in holdover" "$OLD 1 0 0"
	wait_tai $((AT + 4))
	check_eq "the offset has expired" expired "$(cat $UTC/state)"
	clients_see "after expiry" "$OLD 0 0 0"
}

with_ptp4l()
{
	serve_guest "$@" --with ip --with ptp4l@host --with pmc@host --with "ptp4l@$LATER"
}

main()
{
	for leap in insert delete; do
		choose_leap $leap
		leap_feed $leap $((AT - 50)) 90 >"$TMP/feed"
		with_ptp4l "through_leap $leap" $((AT - 50))
	done

	choose_leap insert
	leap_feed insert $((AT - 43215)) 50 >"$TMP/feed"
	with_ptp4l at_noon $((AT - 43215))

	choose_leap delete
	feed --start $((AT - 45)) --seconds 10 --offset "$OLD" --status 21 >"$TMP/feed"
	with_ptp4l at_expiry $((AT - 45))
}

run_test "$@"
