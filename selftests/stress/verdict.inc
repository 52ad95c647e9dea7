# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the variables are for the tests
#
# What every fault is followed by.  The runner fails a guest that warns or
# hangs; these functions look for leaks, floods and wrong values.

START=1800000000
OFFSET=37
# The ttys and clocks of the card
DEVICES=6
DRIVER=/sys/bus/pci/drivers/ptp_ocp
KMEMLEAK=/sys/kernel/debug/kmemleak
SCANS_FOR_LEAKS=yes

# The most that the kernel may log for a fault, a probe and remove, and a suspend
FAULT_LINES=10
LIFE_LINES=20
SUSPEND_LINES=60

# busy_feed SECONDS: a fix and a sentence each second, and stray bytes between.
busy_feed()
{
	feed --start $START --seconds "$1" --send gxutc,nmea
	awk -v start=$START -v seconds="$1" 'BEGIN {
		for (second = start; second < start + seconds; second++)
			for (part = 16; part < 100; part += 4)
				printf "%d.%d 0d0a2d2d2d2d0d0a\n", second, part
	}'
}

# stress_guest "FUNCTION [ARGUMENT...]" RUN-OPTION...: $TMP/feed is GNSS1's.
stress_guest()
{
	job=$1
	shift
	# The firmware hands AER only to a kernel with ASPM, which the debug one lacks.
	[ "$KERNEL" != debug ] || set -- "$@" --append pcie_ports=native
	guest "$job" --start $START --gnss1 "$TMP/feed" --append 8250.nr_uarts=16 \
		--driver none --timeout 7000 "$@"
}

# node LINK: print the device that a link of the card's names.
node()
{
	echo "/dev/$(basename "$(readlink "$OCP/$1")")"
}

true_second()
{
	now=$(cardctl time)
	echo "${now%.*}"
}

# Sleep until four more sentences have been sent whole.  Each starts 50 ms into
# its second.
four_sentences()
{
	now=$(cardctl time)
	case $now in
	*.0[0-4]*) wait_tai $((${now%.*} + 3)).3 ;;
	*) wait_tai $((${now%.*} + 4)).3 ;;
	esac
}

# Holdover would keep the offset with no byte heard, hence the age.
summary()
{
	(cd "$UTC" && cat state source tai_offset age 2>&1) | xargs
}

# tracks NAME: the driver is following the receiver.
tracks()
{
	check_match "$1" "^locked gnss1-gxutc $OFFSET [01]\$" "$(summary)"
}

# logged_at_most LINES NAME: since the last such check.
logged_at_most()
{
	dmesg -c >"$TMP/logged"
	check_range "$2: the log is not flooded" 0 "$1" "$(wc -l <"$TMP/logged")" ||
		note "$(head -n 40 "$TMP/logged")"
}

# recovers NAME [LINES]: call as the fault ends.
recovers()
{
	four_sentences
	tracks "$1: the offset is right within four sentences"
	logged_at_most "${2:-$FAULT_LINES}" "$1"
}

# Whatever a card takes that stays reachable, and so is no leak to kmemleak
inventory()
{
	(cd /sys && echo class/timecard/* class/tty/ttyS* class/ptp/* class/pps/* class/mtd/* \
		bus/platform/devices/* bus/i2c/devices/* bus/spi/devices/* bus/nvmem/devices/* \
		kernel/debug/clk/* kernel/debug/timecard/* kernel/irq/*) | tr ' ' '\n'
	cat /proc/iomem
	grep -c ioremap /proc/vmallocinfo
	cat /sys/class/tty/ttyS*/iomem_base
}

# Take stock of a guest with no driver, and load ours.
begin()
{
	inventory >"$TMP/inventory"
	dmesg -c >/dev/null
	driver load ours
	for device in "$DRIVER"/0000:*; do
		DEVICE=${device##*/}
	done
	recovers "at first" $((2 * LIFE_LINES))
}

finish()
{
	check "the driver unloads" driver unload
	# Some of what the kernel frees waits for a grace period, and kmemleak
	# spares objects younger than five seconds.
	sleep 6
	check_eq "it leaves no device, interrupt or mapping behind" "" \
		"$(inventory | grep -vxFf "$TMP/inventory")"
	[ "$KERNEL" = debug ] || return 0

	# It takes two scans to be sure of a leak.
	check "kmemleak is still on" sh -c "echo scan >$KMEMLEAK && echo scan >$KMEMLEAK"
	check_eq "kmemleak finds nothing" "" "$(head -n 100 $KMEMLEAK)"
	check "lockdep is still on" grep -Eq 'debug_locks: +1' /proc/lockdep_stats
}

start_pestering()
{
	pester $OFFSET >"$TMP/pestered" &
	PESTER=$!
	sleep 1
}

# stop_pestering NAME [OPENS]: by default, one for each device.
stop_pestering()
{
	second=$(true_second)
	kill "$PESTER"
	wait "$PESTER"
	# A tty whose transmitter has stalled takes thirty seconds to close.
	check_range "$1: the ttys close at once" 0 20 $(($(true_second) - second))
	counts=$(tail -n 1 "$TMP/pestered")
	note "$counts"
	check_match "$1: users saw no wrong offset or time" \
		'bytes=[1-9].* times=[1-9].* offsets=[1-9].* wrong=0$' "$counts" ||
		note "$(head -n 10 "$TMP/pestered")"
	opens=${counts%% *}
	check "$1: they held every device" test "${opens#opens=}" -ge "${2:-$DEVICES}"
}
