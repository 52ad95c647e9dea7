#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Debian's devlink reads each board's identity and updates its flash.
# kernels: 5.10 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# Two sectors and part of a third, and the last byte of that
SIZE=9000
LAST=12287

flash()
{
	devlink dev flash "pci/$PCI" file "$1"
}

info()
{
	case $BOARD in
	meta,golden=1) running='loader 0.28' ;;
	celestica) running='fw 1.14' ;;
	litepcie) running='fw 0.10' ;;
	art) running="fw 2.$(($(card peek clock+0xc) & 0xffff))" ;;
	adva*) running='fw 3.1' ;;
	esac
	serial=02:54:43:00:00:0$((CARD + 1))
	wanted="driver ptp_ocp serial_number $serial versions: fixed: board.id TIMECARD-SIM$CARD"
	check_eq "$BOARD: info has the serial number, board id and version" \
		"pci/$PCI: $wanted running: $running" "$(devlink dev info "pci/$PCI" | xargs)"
}

refusals()
{
	read -r vendor <device/vendor
	read -r device <device/device
	flash_image $((vendor + 1)) "$device" <"$TMP/payload" >/lib/firmware/vendor
	flash_image "$vendor" $((device + 1)) <"$TMP/payload" >/lib/firmware/device
	firmware long 1 <"$TMP/payload"
	head -c -1 /lib/firmware/good >/lib/firmware/cut
	firmware crc 0 1 <"$TMP/payload"
	cp "$TMP/payload" /lib/firmware/bare
	printf OCPC >/lib/firmware/stub
	firmware empty </dev/null

	card clear
	for case in vendor:another device:another long:length cut:length empty:length crc:CRC \
		bare:header stub:header; do
		check_error "the image '${case%:*}' is refused" "${case#*:}" flash "${case%:*}"
	done
	head -c $((6 * 1024 * 1024 + 1)) /dev/zero | firmware huge
	check_error "an image that would overrun the flash is refused" 'does not fit' flash huge
	check_eq "none of them has erased or written anything" "0 0" \
		"$(card get spi.erases spi.programs | xargs)"
}

update()
{
	offset=$(update_offset "$BOARD")
	check "$BOARD: an image is flashed" flash good
	card cat flash "$offset" $SIZE >"$TMP/back"
	check "$BOARD: and reads back whole" cmp "$TMP/payload" "$TMP/back"
	# The flash starts as zeros, and erasing makes ones.
	check_eq "$BOARD: only its own sectors are erased" "00:ff00" \
		"$(card dump flash $((offset - 1)) 1):$(card dump flash $((offset + LAST)) 2)"
}

erasing()
{
	[ "$(card get spi.erases)" -gt 0 ]
}

# A controller's driver may wait for ever for a card that has gone.
vanishes()
{
	card set removed 1
	card clear
	check_error "$BOARD: a card that has gone is not flashed" 'writing failed' flash good
	check_eq "$BOARD: its controller is left alone" 0 "$(card get spi.writes)"
	card set removed 0
}

# Not for Xilinx's controller, whose driver can spin if this happens in a transfer.
vanishes_meanwhile()
{
	card clear
	head -c $((4 * SIZE)) /dev/urandom | tee "$TMP/slow" | firmware slow
	flash slow >"$TMP/flashing" 2>&1 &
	until erasing; do :; done
	card set removed 1
	check_not "$BOARD: an update fails if the card goes meanwhile" wait $!
	check_match "$BOARD: and says what to do" 'flash again' "$(cat "$TMP/flashing")"
	card set removed 0

	# If the chip was left selected, it takes the next command for the rest of the last.
	flash slow >/dev/null 2>&1 || flash slow >/dev/null
	card cat flash "$offset" $((4 * SIZE)) >"$TMP/back"
	check "$BOARD: flashing again mends the image" cmp "$TMP/slow" "$TMP/back"
}

# ART keeps its oscillator's calibration in the EEPROM.
table()
{
	head -c "$3" /dev/urandom >"$TMP/table"
	check "art: $1 can be written" dd if="$TMP/table" of="$1" bs="$3"
	card cat eeprom "$2" "$3" >"$TMP/back"
	check "art: to its place in the EEPROM" cmp "$TMP/table" "$TMP/back"
	check_not "art: but not in part" dd if=/dev/zero of="$1" bs=100 count=1
	check "art: it reads back" cmp "$TMP/table" "$1"
}

one_card()
{
	info
	head -c $SIZE /dev/urandom >"$TMP/payload"
	firmware good <"$TMP/payload"
	[ "$BOARD" != adva ] || refusals
	update
	[ "$BOARD" != celestica ] || vanishes
	if [ "$BOARD" = art ]; then
		vanishes_meanwhile
		table disciplining_config 0 144
		table temperature_table 144 368
	fi
}

# bus_writes READERS: what it costs when that many ask for the serial number at once.
bus_writes()
{
	card clear
	for _ in $(seq "$1"); do
		cat serialnum >/dev/null &
	done
	wait
	card get i2c.writes
}

# Anyone may read the file, and each attempt on a dead bus takes a second.
dead_bus()
{
	card set irq-delay 10000000
	once=$(bus_writes 1)
	check "a reader of the serial number tries a bus that does not answer" test "$once" -gt 0
	name="those who queue behind it do not each try again"
	if [ "$KERNEL" = 5.10 ]; then
		skip "$name" "this kernel's i2c-xiic makes no further writes that could be counted"
	else
		check_range "$name" 1 $((2 * once)) "$(bus_writes 8)"
	fi
	card set irq-delay 0
	sleep 10
}

# As on Debian's own kernels
without_controllers()
{
	cd / && driver unload
	rmmod i2c_xiic spi_xilinx
	driver load ours
	use_card 0
	holds "without i2c-xiic the serial number is zeros" serialnum 00:00:00:00:00:00
	check_match "and the log says what is missing" 'EEPROM.*i2c-xiic' "$(dmesg)"
	firmware good <"$TMP/payload"
	check_error "without spi-xilinx flashing says what is missing" 'SPI controller' flash good

	modprobe i2c-xiic
	dead_bus
	holds "i2c-xiic can be loaded late" serialnum 02:54:43:00:00:01
	check "and the bus is then linked" test -d i2c/
}

devlinks()
{
	check_eq "flash_image gives CRC-16's published check value" 4b37 \
		"$(printf 123456789 | flash_image 0 0 | xxd -p | cut -c 29-32)"
	each_card one_card "$@"
	without_controllers
}

main()
{
	guest_with devlinks "meta,golden=1 celestica litepcie art adva adva-x1" --with devlink
}

run_test "$@"
