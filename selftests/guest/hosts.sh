#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Hosts that give the card less than it wants, and one that runs gpsd.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# gpsd takes an older date for a roll-over of the GPS week.
RECENT=1798000000

tracks()
{
	# A burst may have fallen into probe, before the port's interrupt was let out.
	card clear
	wait_tai $((RECENT + 8)).9
	holds "$1: the offset is tracked" "$UTC/tai_offset" 37
	read -r before <gnss1/reports
	wait_tai $((RECENT + 18)).9
	holds "$1: with every report" gnss1/reports $((before + 10))
	check_eq "$1: and no byte lost" 0 "$(card get gnss1.overruns)"
}

with_gpsd()
{
	gpsd -n -N -S 2947 "/dev/$(cat tty/ttyGNSS)" 2>"$TMP/gpsd" &
	daemon=$!
	# By then it has stopped trying other speeds, at which nobody hears the receiver.
	wait_tai $((RECENT + 22)).9
	read -r before <gnss1/reports
	{ echo '?WATCH={"enable":true,"json":true}' && sleep 5; } |
		timeout 6 nc 127.0.0.1 2947 >"$TMP/reports"
	wait_tai $((RECENT + 29)).9
	kill $daemon

	# TAI 1798000025 is this UTC.
	check_match "$1: gpsd has the receiver's fix" \
		'"TPV".*"mode":3,"time":"2026-12-23T04:26:28.000Z".*"lat":51\.4779' \
		"$(cat "$TMP/reports")"
	holds "$1: while the kernel counts every report" gnss1/reports $((before + 7))
	holds "$1: and stays locked" "$UTC/state" locked
}

# Debian's 5.10 and 6.1 have four ttyS slots, and the console has one of them.
default_arguments()
{
	use_card 0
	tracks "default arguments"
	remedies=$(dmesg | grep -c "ptp_ocp $PCI.*8250\.nr_uarts=")
	ttys=$(find tty -type f | wc -l)
	if [ "$KERNEL" = 5.10 ] || [ "$KERNEL" = 6.1 ]; then
		check_eq "three ports of four get a tty, and one line names the remedy" "3 1" \
			"$ttys $remedies"
	else
		check_eq "all four ports get a tty" "4 0" "$ttys $remedies"
	fi
	with_gpsd "default arguments"

	use_card 1
	holds "a second card, on 6.1 with no tty at all, tracks the offset" "$UTC/tai_offset" 37
}

one_vector()
{
	use_card 0
	check_eq "the card has a single vector" 1 "$(find device/msi_irqs -type f | wc -l)"
	tracks "one vector"
	with_gpsd "one vector"

	pass_seconds 1
	check_match "the clock's own pulse is still stamped" "at $((NOW + 1))\\.0{9}" \
		"$(ptp -i 5 -e 1)"
	check_match "the other timestampers are refused" 'No such device or address' \
		"$(ptp -i 0 -e 1)"
	holds "the serial number is out of reach" serialnum 00:00:00:00:00:00

	use_card 1
	holds "MSI-X needs no remapping: LitePCIe has it" serialnum 02:54:43:00:00:02
	holds "and tracks the offset" "$UTC/tai_offset" 37
}

main()
{
	feed --start $RECENT --seconds 40 --send gxutc,nmea >"$TMP/feed"
	guest default_arguments --warp --with gpsd --board meta --gnss1 "$TMP/feed" \
		--board art --gnss1 "$TMP/feed"
	guest one_vector --warp --with gpsd --no-iommu --append $MANY_TTYS \
		--board meta --gnss1 "$TMP/feed" --board litepcie --gnss1 "$TMP/feed"
}

run_test "$@"
