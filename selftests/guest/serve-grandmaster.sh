#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Two grandmasters from the manual's recipes, and a client, from power-on through
# bad days. The client prefers the first while they are equally good.
#
# The debug kernel has no control groups for systemd.
# kernels: 6.12 newest

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"
# shellcheck source=selftests/guest/server.inc
. "$(dirname "$0")/server.inc"

START=1900000000
BOUND=25
FIRST=020000.fffe.000001
SECOND=020000.fffe.000002
QUALITY='clockClass timeTraceable frequencyTraceable timeSource'

# The client's grandmaster, and its class
followed()
{
	pmc -u -b 0 -s /run/client 'GET PARENT_DATA_SET' | fields grandmasterIdentity gm.ClockClass
}

# shellcheck disable=SC2086 # a list of names
quality_is()
{
	check_within "$version: $1" "$2" "$3" settings $QUALITY
}

class_is()
{
	check_within "$version: $1" "$2" "$3" settings clockClass
}

client_follows()
{
	check_within "$version: $1" 20 "$2" followed
}

set_up()
{
	boot_system
	plug_in
	version="linuxptp $(ptp4l -v)"
	install_recipe grandmaster-ptp4l grandmaster-phc2sys grandmaster-options \
		second-ptp4l second-phc2sys second-options
	sed -i "s/--holdover 4h/--holdover ${BOUND}s/" /etc/default/timecard
	ptp4l -s -q -i eth2 --uds_address /run/client &

	systemctl start ptp4l@eth0
	class_is "ptp4l starts degraded by itself" 5 52
	check "$version: the recipe starts" eval "$(recipe grandmaster-start)"
	check "$version: and so does the second card's" eval "$(recipe second-start)"
}

antenna()
{
	client_follows "the client takes the grandmaster that has a fix" "$SECOND 6"
	quality_is "the one with none is class 52" 0 "52 0 0 0xa0"

	cardctl set gnss1-antenna 1
	quality_is "it is class 6 once it has locked" 45 "6 1 1 0x20"
	client_follows "and the client moves to it" "$FIRST 6"
	check_eq "$version: which is told that the time is valid and traceable" "$OLD 1 1" \
		"$(pmc -u -b 0 -s /run/client 'GET TIME_PROPERTIES_DATA_SET' |
			fields currentUtcOffset currentUtcOffsetValid timeTraceable)"

	cardctl set gnss1-antenna 0
	quality_is "a pulled antenna makes it class 7" 8 "7 1 0 0xa0"
	client_follows "and the client moves to the healthy one" "$SECOND 6"
	quality_is "past the bound on holdover it is class 52" $BOUND "52 0 0 0xa0"
	check_range "$version: and no sooner" $BOUND $((BOUND + 4)) "$(cat $UTC/holdover_time)"

	cardctl set gnss1-antenna 1
	quality_is "with the antenna back it is class 6" 45 "6 1 1 0x20"
	client_follows "and the client comes back" "$FIRST 6"
}

# From here on the first is alone, so that it goes on announcing whatever its class.
bad_days()
{
	systemctl stop timecard@0000:02:00.0 ptp4l@eth1 timecard-to@eth1

	systemctl stop timecard-to@eth0
	phc_ctl eth0 freq 100000 >/dev/null 2>&1
	client_follows "a network card that drifts with no phc2sys is class 52" "$FIRST 52"
	check_match "$version: and the log says why" 'eth0 is not at .*phc2sys' \
		"$(cat /var/log/timecard.log)"
	sleep 8
	systemctl start timecard-to@eth0
	class_is "and class 6 when phc2sys has caught up" 20 6

	address=$(basename "$(readlink $OCP/device)")
	echo "$address" >/sys/bus/pci/drivers/ptp_ocp/unbind
	class_is "an unbound card is class 52" 2 52
	phc_ctl eth0 adj 3 >/dev/null 2>&1
	echo "$address" >/sys/bus/pci/drivers/ptp_ocp/bind
	class_is "and class 6 after a rebind, since phc2sys starts again" 45 6
}

# client_sees_end SIGNAL HOW
client_sees_end()
{
	systemctl kill --signal "$1" timecard
	client_follows "the client sees 52 when serve $2" "$FIRST 52"
	class_is "and it is started again" 10 6
	within 5 "$FIRST 6" followed >/dev/null
}

serve_ends()
{
	before=$(pidof timecard)
	systemctl kill --signal HUP timecard
	sleep 2
	check_eq "$version: SIGHUP changes nothing" "$before 6" \
		"$(pidof timecard) $(settings clockClass)"
	client_sees_end KILL "is killed"
	client_sees_end STOP hangs
	systemctl stop timecard
	check_within "$version: the client sees 52 within seconds of a stop" 4 "$FIRST 52" followed
}

# By true time, and the messages on the wire
judge()
{
	check_eq "$version: class 6 or 7 was never announced by a clock 1 ms out" "" \
		"$(awk '$2 != 52 && ($3 >= 1000 || $3 <= -1000)' "$TMP/eth0")"
	check_eq "$version: though it announced when right, and when that far out" "1 1" \
		"$(awk '$2 == 6 { right = 1 } $3 >= 1000 || $3 <= -1000 { out = 1 }
			END { print right, out }' "$TMP/eth0")"
}

scene()
{
	set_up
	within 45 "$SECOND 6" followed >/dev/null
	antenna
	bad_days
	# This is no different with another ptp4l.
	[ "$1" != host ] || serve_ends
	judge
}

main()
{
	receiver=gnss1-ublox=9,gnss1-configured=1
	for peer in host "$LATER"; do
		ptp_guest guest "scene $peer" "$peer" --start $START \
			--board meta --cold --card $receiver,gnss1-antenna=0 \
			--board meta --cold --card $receiver
	done
}

run_test "$@"
