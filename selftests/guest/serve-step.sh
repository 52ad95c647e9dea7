#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Another program steps the clock that a grandmaster serves. ptp4l sends 128
# Announce messages a second here, so the wire shows how long class 6 outlives that.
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

# Of the messages since line $1: how many came from a clock 1 ms out, and how many
# of those had a class that vouches for it.
messages_out()
{
	awk -v from="$1" 'NR > from && ($3 >= 1000 || $3 <= -1000) { out++; wrong += $2 != 52 }
		END { print out + 0, wrong + 0 }' "$TMP/eth0"
}

# step SECONDS DELAY: the delay moves the step against serve's half-second round.
step()
{
	systemctl start timecard-to@eth0
	check_within "class 6 before a step of $1 s" 60 6 settings clockClass
	systemctl stop timecard-to@eth0
	wait_tai "$(($(cardctl get now) / 1000000000 + 1)).$2"

	seen=$(wc -l <"$TMP/eth0")
	phc_ctl eth0 -- adj "$1" >/dev/null 2>&1
	sleep 1
	counts=$(messages_out "$seen")
	check_range "ptp4l goes on announcing after it" 50 200 "${counts% *}"
	# 10 ms to the next comparison, and ptp4l's answers, span three messages at most.
	check_range "and is class 52 by its fourth message" 0 3 "${counts#* }"
	note "with class 6: ${counts#* }"
}

scene()
{
	boot_system
	plug_in
	install_recipe grandmaster-ptp4l grandmaster-phc2sys grandmaster-options
	sed -i '/^\[global\]/a logAnnounceInterval -7' /etc/linuxptp/ptp4l.conf
	eval "$(recipe grandmaster-start)"

	step 0.0011 1
	step -0.0011 2
	step 1 3
	step -37 4

	systemctl start timecard-to@eth0
	check_within "class 6 comes back" 60 6 settings clockClass
	seen=$(wc -l <"$TMP/eth0")
	sleep 5
	check_eq "and stays while nothing is stepped" 6 \
		"$(awk -v from="$seen" 'NR > from { print $2 }' "$TMP/eth0" | sort -u)"
	check_range "serve has no descriptors left over" 4 12 \
		"$(find "/proc/$(pidof timecard)/fd" -type l | wc -l)"
}

main()
{
	ptp_guest guest scene "${TIMECARD_PEERS:-host}" --start $START \
		--card gnss1-ublox=9,gnss1-configured=1
}

run_test "$@"
