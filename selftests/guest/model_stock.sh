#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The kernel's own ptp_ocp, which was written for real cards, works on the model.
# It trips the debug kernel's checks, so that kernel is left out.
#
# kernels: 6.1 6.12 newest

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

START=1700000000
PHC=/dev/ptp0

phc_seconds()
{
	phc_ctl $PHC get | sed -n 's/.*clock time is \([0-9]*\)\..*/\1/p'
}

clock()
{
	check_eq "the driver binds" ptp_ocp "$(cat /sys/class/ptp/ptp0/clock_name)"
	wait_tai $((START + 5)).2
	check_eq "phc_ctl reads TAI" $((START + 5)) "$(phc_seconds)"
	check_eq "the ToD slave decodes the feed" 0x125 \
		"$(printf %#x $(($(cardctl peek tod-slave+0x30) & 0x1ff)))"
	check_match "testptp reads TAI" "clock time: $((START + 5))\\." "$(testptp -d $PHC -g)"
	check_match "testptp timestamps the receiver's PPS" \
		"index 0 at $((START + 6))\\.000000000" \
		"$(testptp -d $PHC -i 0 -e 1)"
	check_match "the card is the kernel's PPS source" '#[1-9]' \
		"$(testptp -d $PHC -P 1 && sleep 2 && cat /sys/class/pps/pps0/assert)"

	echo NONE >$OCP/clock_source
	phc_ctl $PHC adj 0.001 >/dev/null
	sleep 2
	check_eq "phc_ctl slews the clock" 1000000 "$(cardctl get phc-error)"
	phc_ctl $PHC set 1000 >/dev/null
	check_eq "phc_ctl sets it" 1000 $(($(cardctl get phc) / 1000000000))
}

signals()
{
	cardctl set sma2 sma3
	echo 'OUT: GEN1' >$OCP/sma3
	echo 'IN: TS1 FREQ1' >$OCP/sma2
	echo 1 >$OCP/freq1/seconds
	echo '250000000 50 0 1' >$OCP/gen1/signal
	sleep 4
	check_eq "a generator is counted through a cable" 4 "$(cat $OCP/freq1/frequency)"
	check_match "and timestamped" 'index 1 at [0-9]+\.(00|25|50|75)0000000' \
		"$(testptp -d $PHC -i 1 -e 1)"

	check_eq "the driver sees the receiver's PPS" SYNC "$(cat $OCP/gnss_sync)"
	cardctl set gnss1-pps 0
	sleep 3
	check_match "and its loss" '^LOST' "$(cat $OCP/gnss_sync)"
}

# open_gnss DIRECTORY: that card's tty becomes descriptor 3.
open_gnss()
{
	tty=$(cat "$1/tty/ttyGNSS" 2>/dev/null || readlink "$1/ttyGNSS")
	exec 3<>"/dev/${tty##*/}"
	stty 115200 raw -echo <&3
}

serial()
{
	open_gnss $OCP
	cardctl inject gnss1 "$(seq 100 | hexdump -ve '/1 "%02x"')"
	check_eq "the GNSS tty gets every byte" "$(seq 100 | xargs)" \
		"$(timeout 5 head -n 100 <&3 | xargs)"
	printf hi >&3
	sleep 0.1
	check_eq "and transmits" 6869 "$(cardctl sent gnss1)"
	exec 3>&-
}

# gpsd's decoder, which was written for real receivers, reads the second card's u-blox.
ublox()
{
	second=$(($(cardctl time | cut -d. -f1) + 1))
	wait_tai $second.5
	open_gnss /sys/class/timecard/ocp1
	timeout 3 cat <&3 >"$TMP/heard"
	exec 3>&-
	gpsdecode <"$TMP/heard" >"$TMP/decoded"
	utc=$(date -u -d @$((second + 3 - 37)) +%Y-%m-%dT%H:%M:%S)
	check_match "gpsd finds the u-blox's fix, UTC and offset" \
		"\"mode\":3,\"time\":\"$utc.000Z\",\"leapseconds\":18," "$(cat "$TMP/decoded")"
	check_match "and its satellites" '"nSat":8,"uSat":8' "$(cat "$TMP/decoded")"
}

# interrupts_of STAMPER: on ART, which is the fourth card
interrupts_of()
{
	awk -v name="ocp3.$1" '$NF == name { print $2 }' /proc/interrupts
}

art_vectors()
{
	testptp -d /dev/ptp3 -i 0 -e 1 >/dev/null
	check_eq "art: the receiver's PPS has the driver's vector" "1 0" \
		"$(interrupts_of ts0) $(interrupts_of pps)"
	cardctl -c 3 set art-vectors swapped
	timeout 2 testptp -d /dev/ptp3 -i 0 -e 1 >/dev/null
	check_eq "art: or the other" "1 1" "$(interrupts_of ts0) $(interrupts_of pps)"
}

# board INDEX NAME: the controllers' drivers reach its EEPROM and its flash.
board()
{
	check_eq "$2: the serial number is read" "02:54:43:00:00:0$(($1 + 1))" \
		"$(cat "/sys/class/timecard/ocp$1/serialnum")"

	mtd=$(find "/sys/class/timecard/ocp$1/device/" -name 'mtd[0-9]')
	mtd=/dev/${mtd##*/}
	cardctl -c "$1" load flash 0xff0000 ffff0f
	printf 'OK\377' | dd of="$mtd" bs=4096 seek=$((0xff0)) conv=notrunc 2>/dev/null
	check_eq "$2: the flash is programmed, which only clears bits" 4f4b0f \
		"$(cardctl -c "$1" dump flash 0xff0000 3)"
	check_eq "$2: and read" OK "$(dd if="$mtd" bs=2 skip=$((0x7f8000)) count=1 2>/dev/null)"
	check_eq "$2: no absent register is touched" 0 "$(cardctl -c "$1" get absent)"
}

stock()
{
	clock
	signals
	serial
	ublox
	[ $# -lt 4 ] || art_vectors
	index=0
	for name; do
		board $index "$name"
		index=$((index + 1))
	done
}

main()
{
	# Linux 6.1 knows only Meta's map.
	boards='meta celestica open'
	[ "$KERNEL" = 6.1 ] || boards="$boards art adva"

	feed --start $START --seconds 6 --send timels >"$TMP/feed"
	set --
	for name in $boards; do
		set -- "$@" --board "$name"
		[ "$name" != celestica ] || set -- "$@" --card gnss1-ublox=9,gnss1-configured=1
	done
	guest "stock $boards" --driver stock --warp --append 8250.nr_uarts=32 \
		--with gpsd-clients:gpsdecode --gnss1 "$TMP/feed" "$@"
}

run_test "$@"
